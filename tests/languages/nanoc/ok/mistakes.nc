int *first(int n) {
    int row[3];
    int spare = 1;
    row[3] = n / 0;
    return &row[0];
}

int forever(int n) {
    return forever(n - 1);
}

int main() {
    int best;
    int n;
    n = readInt(&n);
    if (n > 9)
        if (n = 10)
            best = n;
    else
        n == 0;
    for (; n < 5; n = n + 1);
        printInt(best);
    return 0;
}
