#include <stdio.h>
#define N 10
int a = 1.5;
int b = 1 | 2;
char c = '';
char *d = "\q";
char *e = “pasted”;
int f = 3 – 1 @;
char *g = "open;
char h = 'x;
/* never closed
