// Heat spreads over a grid: each cell becomes the mean of its neighbours. Input: 300 500
int old[90000];
int new[90000];

void step(int *from, int *to, int n) {
    int row;
    int column;
    for (row = 1; row < n - 1; row = row + 1)
        for (column = 1; column < n - 1; column = column + 1) {
            int at = row * n + column;
            to[at] = (from[at - 1] + from[at + 1] + from[at - n] + from[at + n]) / 4;
        }
}

int main() {
    int n;
    int rounds;
    int i;
    int check = 0;
    readInt(&n);
    readInt(&rounds);
    for (i = 0; i < n * n; i = i + 1) old[i] = i * 7919 % 100003;
    for (i = 0; i < rounds; i = i + 2) {
        step(&old[0], &new[0], n);
        step(&new[0], &old[0], n);
    }
    for (i = 0; i < n * n; i = i + 1) check = check * 31 + old[i];
    printInt(check);
    printStr("\n");
    return 0;
}
