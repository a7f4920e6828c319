// Dijkstra's algorithm with a binary heap, on a generated graph. Input: 50000 8
int target[300000];
int weight[300000];
int distance[50000];
int heap_key[300001];
int heap_node[300001];
int heap_size;

void move(int to, int from) {
    heap_key[to] = heap_key[from];
    heap_node[to] = heap_node[from];
}

void push(int key, int node) {
    int at;
    heap_size = heap_size + 1;
    for (at = heap_size; at > 1 && heap_key[at / 2] > key; at = at / 2) move(at, at / 2);
    heap_key[at] = key;
    heap_node[at] = node;
}

void pop() {
    int last = heap_size;
    int at = 1;
    int child;
    heap_size = heap_size - 1;
    for (child = 2; child < last; child = at * 2) {
        if (heap_key[child + 1] < heap_key[child]) child = child + 1;
        if (heap_key[last] <= heap_key[child]) {
            move(at, last);
            return;
        }
        move(at, child);
        at = child;
    }
    move(at, last);
}

int total_distance(int n, int source) {
    int i;
    int total = 0;
    for (i = 0; i < n; i = i + 1) distance[i] = 1000000000;
    distance[source] = 0;
    for (push(0, source); heap_size > 0;) {
        int key = heap_key[1];
        int node = heap_node[1];
        pop();
        if (key == distance[node]) {
            total = total + key;
            for (i = node * 6; i < node * 6 + 6; i = i + 1)
                if (key + weight[i] < distance[target[i]]) {
                    distance[target[i]] = key + weight[i];
                    push(key + weight[i], target[i]);
                }
        }
    }
    return total;
}

int main() {
    int n;
    int sources;
    int i;
    int seed = 11;
    int check = 0;
    readInt(&n);
    readInt(&sources);
    for (i = 0; i < n * 6; i = i + 1) {
        seed = (seed * 1103 + 12345) % 1000003;
        target[i] = seed % n;
        weight[i] = seed / 7 % 100 + 1;
    }
    for (i = 0; i < sources; i = i + 1) check = check * 31 + total_distance(n, i);
    printInt(check);
    printStr("\n");
    return 0;
}
