// Digit sums and palindromes: short loops that divide by ten. Input: 5000000
int digit_sum(int n) {
    int sum = 0;
    for (; n > 0; n = n / 10) sum = sum + n % 10;
    return sum;
}

int reversed(int n) {
    int result = 0;
    for (; n != 0; n = n / 10) result = result * 10 + n % 10;
    return result;
}

int main() {
    int n;
    int i;
    int check = 0;
    readInt(&n);
    for (i = 1; i < n; i = i + 1) {
        if (reversed(i) == i) check = check + 1;
        if (digit_sum(i) % 7 == 3) check = check + i;
    }
    printInt(check);
    printStr("\n");
    return 0;
}
