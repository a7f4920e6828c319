void printInt(int n);
int twice(int n) = 3;
int sign(int n) { if (n > 0) return 1; }
void main() {
    int a[3] = 7;
    char word[4] = "abc";
    char cut[2] = "abc";
    char letter = 300;
    int flag = 1 < 2;
    int *p = a;
    int *none = 0;
    void *any = p;
    *(p + 1) = 010;
    printStr(word);
    printInt(letter);
    printInt(flag);
    printInt(- -a[1]);
    printInt('ab');
    printInt(sign(0));
    printStr("\n");
}
