/* stopwatch RESULT COMMAND...: runs COMMAND, and writes its seconds and peak bytes to RESULT.

   A child's peak memory starts at its parent's, so the parent has to be small, which Python is not. */
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec / 1e9;
}

int main(int argc, char **argv) {
    if (argc < 3) return 2;
    double start = now();
    pid_t child = vfork();
    if (child == 0) {
        execvp(argv[2], argv + 2);
        _exit(127);
    }
    int status;
    struct rusage usage;
    if (child < 0 || wait4(child, &status, 0, &usage) < 0) return 2;
    double seconds = now() - start;

    FILE *result = fopen(argv[1], "w");
    if (!result) return 2;
    fprintf(result, "%.9f %ld\n", seconds, usage.ru_maxrss * 1024);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
