int table[100];

int total(int n) {
    int i;
    int sum = 0;
    for (i = 0; i < n; i = i + 1) sum = sum * 3 + table[i + 1];
    return sum;
}

int main() {
    return total(0);
}
