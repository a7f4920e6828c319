void a(int n) { while (n > 0) { n = n - 1; } }
void b(int n) { do { n = n - 1; } while (n); }
void c(int n) { switch (n) { } }
void d(int n) { for (int i = 0; i < n; i = i + 1) ; }
void e(int n) { n += 2; }
void f(int n) { n++; }
void g(int n) { n = n << 1; }
void h(int n) { n = n & 1; }
void i(int n) { n = 0x1F; }
void j(char c) { printInt((int) c); }
void k(int n) { n = sizeof(int); }
void l(int n) { goto done; }
