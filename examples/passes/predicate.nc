void bubble(int *a, int n) {
    int j;
    for (j = 0; j < n; j = j + 1)
        if (a[j] > a[j + 1]) {
            int held = a[j];
            a[j] = a[j + 1];
            a[j + 1] = held;
        }
}

int main() {
    return 0;
}
