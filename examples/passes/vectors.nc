void add(int *to, int *from, int n) {
    int i;
    for (i = 0; i < n; i = i + 1) to[i] = to[i] + from[i];
}

int main() {
    return 0;
}
