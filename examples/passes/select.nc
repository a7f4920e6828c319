int larger(int a, int b) {
    if (a < b) a = b;
    return a;
}

int main() {
    return larger(0, -1);
}
