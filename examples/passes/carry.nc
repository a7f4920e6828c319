void accumulate(int *a, int n) {
    int i;
    for (i = 1; i < n; i = i + 1) a[i] = a[i] + a[i - 1];
}

int main() {
    return 0;
}
