/* A tour of nanoC: sort some numbers, then say a little about each.
   It needs no input, and uses every kind of token that a valid program can. */

int count = 6;
int numbers[6];
char *newline = "\n";

int is_prime(int n); // Defined after main.

void swap(int *a, int *b) {
    int kept = *a;
    *a = *b;
    *b = kept;
}

// Insertion sort.
void sort() {
    int i;
    int j;
    for (i = 1; i < count; i = i + 1)
        for (j = i; j > 0 && numbers[j - 1] > numbers[j]; j = j - 1)
            swap(&numbers[j - 1], &numbers[j]);
}

char sign(int n) {
    return n >= 0 ? '+' : '-';
}

void describe(int n) {
    printInt(n);
    if (sign(n) != '+')
        printStr(" is negative");
    else if (!is_prime(n))
        printStr(" is not prime");
    else
        printStr(" is prime");
    printStr(newline);
}

int main() {
    int i;
    for (i = 0; i < count; i = i + 1)
        numbers[i] = -4 + (i * 17 + 6) % 29;
    sort();
    for (i = 0; i < count; i = i + 1)
        describe(numbers[i]);
    return 0;
}

int is_prime(int n) {
    int d;
    if (n == 0 || n == 1)
        return 0;
    for (d = 2; d <= n / d; d = d + 1)
        if (n % d == 0)
            return 0;
    return 1;
}
