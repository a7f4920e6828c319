int count;
char count;
void nothing;
int empty[0];
int negative[-1];
int copy = count;
int huge = 2147483648;
int body { }
int area(int w);
int area(char w) { return 0; }
int once() { return 1; }
int once() { return 2; }
int unnamed(int) { return 0; }
int hollow(void v, int n);
int shared(int n) { int n; return 0; }
int printStr(int n);
int promised();
int main(int argc) { return promised() + cuont + later; }
int later;
int vast[2000000000];
