// Knuth-Morris-Pratt search: chars, pointers and unpredictable branches. Input: 1000000 20
char text[1000001];
char pattern[16];
int border[16];

void prepare(char *word, int length) {
    int i;
    int k = 0;
    border[0] = 0;
    for (i = 1; i < length; i = i + 1) {
        for (; k > 0 && word[i] != word[k]; k = border[k - 1]) {}
        if (word[i] == word[k]) k = k + 1;
        border[i] = k;
    }
}

int occurrences(char *haystack, char *word, int length) {
    int i;
    int k = 0;
    int found = 0;
    prepare(word, length);
    for (i = 0; haystack[i] != '\0'; i = i + 1) {
        for (; k > 0 && haystack[i] != word[k]; k = border[k - 1]) {}
        if (haystack[i] == word[k]) k = k + 1;
        if (k == length) {
            found = found + 1;
            k = border[k - 1];
        }
    }
    return found;
}

int main() {
    char *letters = "aacgt";
    int n;
    int searches;
    int i;
    int j;
    int seed = 3;
    int check = 0;
    readInt(&n);
    readInt(&searches);
    for (i = 0; i < n; i = i + 1) {
        seed = (seed * 1103 + 12345) % 1000003;
        text[i] = letters[seed % 5];
    }
    for (i = 0; i < searches; i = i + 1) {
        int length = 3 + i % 6;
        for (j = 0; j < length; j = j + 1) pattern[j] = text[i * 37 + j];
        check = check * 31 + occurrences(&text[0], &pattern[0], length);
    }
    printInt(check);
    printStr("\n");
    return 0;
}
