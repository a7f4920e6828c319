int column_sum(int *cells, int n) {
    int row;
    int sum = 0;
    for (row = 0; row < n; row = row + 1) sum = sum + cells[row * n];
    return sum;
}

int main() {
    return 0;
}
