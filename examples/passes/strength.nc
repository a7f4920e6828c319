int multiples(int n, int k) {
    int i;
    for (i = 0; i < n; i = i + 1) printInt(i * k);
    return 0;
}

int main() {
    return multiples(0, 7);
}
