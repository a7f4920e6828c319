int row_sum(int *cells, int first, int n) {
    int j;
    int sum = 0;
    for (j = 0; j < n; j = j + 1) sum = sum + cells[first + j];
    return sum;
}

int main() {
    return 0;
}
