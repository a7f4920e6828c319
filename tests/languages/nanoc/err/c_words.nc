int main() {
    int i = true;
    int *p = NULL;
    for (;;) break;
    for (;;) continue;
    printf("%d", i);
    scanf("%d", &i);
    while (i);
    return 0;
}
