int square(int a, int b) {
    return (a + b) * (b + a);
}

int main() {
    return square(0, 0);
}
