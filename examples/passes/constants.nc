int scale(int x) {
    int size = 4;
    int factor = size * 25;
    if (size > 8) factor = x;
    return x * factor;
}

int main() {
    return scale(0);
}
