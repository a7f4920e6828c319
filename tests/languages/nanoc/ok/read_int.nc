int main() {
    int stored = 9;
    printInt(readInt(&stored));
    printStr(" ");
    printInt(stored);
    printStr("\n");
    return 0;
}
