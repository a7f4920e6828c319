// Reads numbers until the input ends, and prints their average.

int main() {
    int number;
    int sum = 0;
    int count;
    for (count = 0; readInt(&number); count = count + 1)
        sum = sum + number;
    if (count == 0) {
        printStr("no numbers\n");
        return 1;
    }
    printInt(sum / count);
    printStr("\n");
    return 0;
}
