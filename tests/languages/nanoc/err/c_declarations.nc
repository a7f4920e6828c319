int a, b;
float ratio;
int sum(int values[], int n);
int **handle;
int grid[2][2];
int buffer[N];
const int limit = 1;
struct point origin;
int primes[3] = {2, 3, 5};
