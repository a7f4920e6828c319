int climb(int x, int a, int b) {
    for (; x < 0;) x = x + a * b;
    return x;
}

int main() {
    return climb(0, 1, 1);
}
