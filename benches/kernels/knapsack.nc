// The 0/1 knapsack by dynamic programming over one row. Input: 2000 40000
int best[40001];

int main() {
    int items;
    int capacity;
    int item;
    int room;
    int seed = 7;
    int check;
    readInt(&items);
    readInt(&capacity);
    for (item = 0; item < items; item = item + 1) {
        int weight;
        int value;
        seed = (seed * 1103 + 12345) % 1000003;
        weight = 1 + seed % 300;
        value = 1 + seed / 300 % 500;
        for (room = capacity; room >= weight; room = room - 1)
            if (best[room - weight] + value > best[room]) best[room] = best[room - weight] + value;
    }
    check = best[capacity];
    printInt(check);
    printStr("\n");
    return 0;
}
