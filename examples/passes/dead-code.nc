int next(int x) {
    int cube = x * x * x;
    int share = 100 / x;
    return x + 1;
}

int main() {
    return next(-1);
}
