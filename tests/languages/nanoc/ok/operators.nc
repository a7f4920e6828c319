/* Every operator, and the corners of 32 bits. */
int calls;
void show(int n) { printInt(n); printStr(" "); return; }
int next(void) { calls = calls + 1; return calls; }
int pair(int, int); // A prototype needs no names.
int pair(int a, int b) { return a * 10 + b; }

int main() {
    int n = +7;
    int m;
    show(n-1); show(-n / 2); show(-n % 2); show(2 + 3 * (4 - 1));
    show(2147483647 + 1); show(-2147483648);
    show(pair(next(), next()));
    show(n + (n = 1));
    m = n = 5;
    show(m < n ? 1 : m > n ? 2 : 3);
    if (m <= n && m >= n && !(m != n)) show(1); else show(0);
    if (m == n || next()) show(calls);
    if (m) if (!n) show(8); else show(9);
    for (;;) { ; {} printStr("\n"); return 0; }
}
