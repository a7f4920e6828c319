// Trial division and Euclid's algorithm: division by variables. Input: 700000
int is_prime(int n) {
    int d;
    for (d = 2; d * d <= n; d = d + 1)
        if (n % d == 0) return 0;
    return 1;
}

int gcd(int a, int b) {
    return b == 0 ? a : gcd(b, a % b);
}

int main() {
    int n;
    int i;
    int check = 0;
    readInt(&n);
    for (i = 2; i < n; i = i + 1) check = check + is_prime(i) + gcd(n, i);
    printInt(check);
    printStr("\n");
    return 0;
}
