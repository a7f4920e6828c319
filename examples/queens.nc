// Places eight queens so that none attacks another, and counts the ways.

int size = 8;
int column[8]; // Where the queen of each row stands.
int found;

int is_safe(int row, int place) {
    int above;
    for (above = 0; above < row; above = above + 1) {
        int apart = column[above] - place;
        if (apart == 0 || apart == row - above || apart == above - row)
            return 0;
    }
    return 1;
}

void show_board() {
    int row;
    int place;
    for (row = 0; row < size; row = row + 1) {
        for (place = 0; place < size; place = place + 1)
            printStr(column[row] == place ? " Q" : " .");
        printStr("\n");
    }
}

void fill(int row) {
    int place;
    if (row == size) {
        if (found == 0)
            show_board();
        found = found + 1;
        return;
    }
    for (place = 0; place < size; place = place + 1)
        if (is_safe(row, place)) {
            column[row] = place;
            fill(row + 1);
        }
}

int main() {
    fill(0);
    printInt(found);
    printStr(" solutions\n");
    return 0;
}
