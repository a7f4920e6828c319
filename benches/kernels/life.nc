// Conway's game of life on a torus: a stencil with small helpers. Input: 200 300
int board[65536];
int next[65536];
int size;

int wrap(int i) {
    if (i < 0) return i + size;
    return i >= size ? i - size : i;
}

int row_sum(int row, int column) {
    int start = wrap(row) * size;
    return board[start + wrap(column - 1)] + board[start + column] + board[start + wrap(column + 1)];
}

int step() {
    int row;
    int column;
    int i;
    int alive = 0;
    for (row = 0; row < size; row = row + 1)
        for (column = 0; column < size; column = column + 1) {
            int around = row_sum(row - 1, column) + row_sum(row, column) + row_sum(row + 1, column);
            int here = row * size + column;
            next[here] = around == 3 || around == 4 && board[here] == 1 ? 1 : 0;
        }
    for (i = 0; i < size * size; i = i + 1) {
        board[i] = next[i];
        alive = alive + next[i];
    }
    return alive;
}

int main() {
    int steps;
    int i;
    int seed = 5;
    int check = 0;
    readInt(&size);
    readInt(&steps);
    for (i = 0; i < size * size; i = i + 1) {
        seed = (seed * 1103 + 12345) % 1000003;
        board[i] = seed % 3 == 0 ? 1 : 0;
    }
    for (i = 0; i < steps; i = i + 1) check = check * 31 + step();
    printInt(check);
    printStr("\n");
    return 0;
}
