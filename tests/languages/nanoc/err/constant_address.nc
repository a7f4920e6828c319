int main() {
    readInt(3);
    return 0;
}
