int last;

int update(int x) {
    last = 0;
    last = x;
    return last + 1;
}

int main() {
    return update(-1);
}
