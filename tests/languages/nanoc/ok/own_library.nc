int printStr(char *s);
int printInt(int n) { return printStr("mine\n"); }
int rax;
int t1;
int _start(int call) { return call + rax + t1; }
int main() { printInt(1); return _start(3); }
