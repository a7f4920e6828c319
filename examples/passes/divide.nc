int tenth(int x) {
    return x / 10;
}

int main() {
    return tenth(9);
}
