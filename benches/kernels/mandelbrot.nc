// The Mandelbrot set in fixed point: pure arithmetic in registers. Input: 600 250
int escape_time(int real, int imaginary, int limit) {
    int x = 0;
    int y = 0;
    int steps;
    for (steps = 0; steps < limit; steps = steps + 1) {
        int xx = x * x / 4096;
        int yy = y * y / 4096;
        if (xx + yy > 4 * 4096) return steps;
        y = x * y / 2048 + imaginary;
        x = xx - yy + real;
    }
    return limit;
}

int main() {
    int size;
    int limit;
    int row;
    int column;
    int check = 0;
    readInt(&size);
    readInt(&limit);
    for (row = 0; row < size; row = row + 1)
        for (column = 0; column < size; column = column + 1)
            check = check * 31 + escape_time(column * 12288 / size - 8192, row * 10240 / size - 5120, limit);
    printInt(check);
    printStr("\n");
    return 0;
}
