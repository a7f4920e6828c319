void quiet() { return 1; }
int loud() { return; }
int *main() {
    int n;
    int a[2];
    int *p = n;
    char *s = p;
    void *v;
    n = p;
    printStr('c');
    n = quiet();
    n = loud;
    n = loud(1);
    n = n(1);
    (n + 1) = 2;
    a = p;
    p = &3;
    n = n[0];
    n = *n;
    n = *v;
    n = -p;
    n = p * 2;
    n = p->next;
    if (p == n) n = "text";
    return p;
}
