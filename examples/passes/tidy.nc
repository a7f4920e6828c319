int check(int x) {
    int verbose = 0;
    if (verbose) printInt(x);
    return x;
}

int main() {
    return check(0);
}
