int *unset;
int main() {
    int which;
    readInt(&which);
    printStr("flushed\n");
    if (which == 1) return 1 / (which - 1);
    if (which == 2) return -2147483648 / (1 - which);
    return *unset;
}
