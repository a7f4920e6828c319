// Count the ways to make change, modulo a prime. Input: 400 100000
int ways[100001];

int main() {
    int coins;
    int total;
    int coin;
    int amount;
    int check;
    readInt(&coins);
    readInt(&total);
    ways[0] = 1;
    for (coin = 1; coin <= coins; coin = coin + 1)
        for (amount = coin; amount <= total; amount = amount + 1)
            ways[amount] = (ways[amount] + ways[amount - coin]) % 1000000007;
    check = ways[total];
    printInt(check);
    printStr("\n");
    return 0;
}
