int *escape() { int gone = 1; return &gone; }
int main() {
    int which;
    int unset;
    int a[3];
    char *text = "fixed";
    readInt(&which);
    if (which == 1) a[3] = 0;
    if (which == 2) return unset;
    if (which == 3) return a[1];
    if (which == 4) return *escape();
    text[0] = 'm';
    return 0;
}
