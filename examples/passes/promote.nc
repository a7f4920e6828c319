int sum(int n) {
    int total = 0;
    for (; n > 0; n = n - 1) total = total + n;
    return total;
}

int main() {
    return sum(0);
}
