int power_above(int n) {
    int power;
    for (power = 1; power <= n;) power = power + power;
    return power;
}

int main() {
    return power_above(0) - 1;
}
