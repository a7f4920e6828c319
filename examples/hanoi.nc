// Solves the towers of Hanoi for three discs.

void move(int discs, char *from, char *to, char *spare) {
    if (discs == 0)
        return;
    move(discs - 1, from, spare, to);
    printStr(from);
    printStr(" -> ");
    printStr(to);
    printStr("\n");
    move(discs - 1, spare, to, from);
}

int main() {
    move(3, "left", "right", "middle");
    return 0;
}
