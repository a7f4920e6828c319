int deeper(int *above) {
    int here = *above + 1;
    return deeper(&here) / here;
}
int main() { int top = 0; return deeper(&top); }
