int f(int a) {
    int b = a + 1
    if (a > b return 1;
    b = (a + ) * 2;
    return b;
}
int main() {
    return f(1);
