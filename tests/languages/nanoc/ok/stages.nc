int limit = 3;
int main() {
    if (limit-1 > 0) printStr("hi\n");
    return 0;
}
