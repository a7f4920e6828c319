int g = 2;
int main() { return g; }
