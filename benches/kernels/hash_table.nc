// Count keys in a hash table with linear probing: scattered loads. Input: 6000000
int keys[262144];
int counts[262144];

int *find(int key) {
    int slot = key * 40503 % 262144;
    if (slot < 0) slot = slot + 262144;
    for (; keys[slot] != 0 && keys[slot] != key; slot = (slot + 1) % 262144) {}
    keys[slot] = key;
    return &counts[slot];
}

int main() {
    int n;
    int i;
    int seed = 1;
    int check = 0;
    readInt(&n);
    for (i = 0; i < n; i = i + 1) {
        int *count;
        seed = seed * 1664525 + 1013904223;
        count = find(seed / 256 % 90000 * 14 + 1);
        *count = *count + 1;
    }
    for (i = 0; i < 262144; i = i + 1) check = check * 31 + counts[i];
    printInt(check);
    printStr("\n");
    return 0;
}
