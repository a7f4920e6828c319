// Bubble sort: a swap that cannot be predicted. Input: 8000
int numbers[8000];

void sort(int *a, int n) {
    int i;
    int j;
    for (i = 0; i < n - 1; i = i + 1)
        for (j = 0; j < n - i - 1; j = j + 1)
            if (a[j] > a[j + 1]) {
                int held = a[j];
                a[j] = a[j + 1];
                a[j + 1] = held;
            }
}

int main() {
    int n;
    int i;
    int seed = 5;
    int check = 0;
    readInt(&n);
    for (i = 0; i < n; i = i + 1) numbers[i] = seed = (seed * 1103 + 12345) % 1000003;
    sort(&numbers[0], n);
    for (i = 0; i < n; i = i + 1) check = check * 31 + numbers[i];
    printInt(check);
    printStr("\n");
    return 0;
}
