int table[+3];
char *greeting = "tab\there \"quoted\" \\ \?\n";
int size = 2 * 3 + 1;
char initial = '\'';

int *last(int *first, char tag) { return &first[2]; }

int main() {
    int size = 1;
    {
        char size = 'x';
        int *p = last(&table[0], size);
        *p = 40;
    }
    printStr(greeting);
    int total = table[2] + table[0] + size;
    printInt(total);
    return 0;
}
