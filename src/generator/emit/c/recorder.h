/* The recorder. It appends each event to the file that GRAMKIT_LOG names, for `gram` to read: a line with
   the fingerprint of the .l or .y file, the event, two numbers and a length, and then that much text. */
#ifndef YY_RECORDER
#define YY_RECORDER
#include <stdio.h>
#include <stdlib.h>

static void yy_record(const char *yy_file, const char *yy_event, long yy_a, long yy_b, const char *yy_text, long yy_length)
{
    static FILE *yy_log;
    static long yy_written;
    if (!yy_log) {
        if (!getenv("GRAMKIT_LOG") || !(yy_log = fopen(getenv("GRAMKIT_LOG"), "ab")))
            return;
        /* What the program prints must not be lost in a crash. */
        fflush(stdout);
        setvbuf(stdout, NULL, _IONBF, 0);
    }
    yy_written += fprintf(yy_log, "%s %s %ld %ld %ld\n", yy_file, yy_event, yy_a, yy_b, yy_length);
    yy_written += (long) fwrite(yy_text, 1, (size_t) yy_length, yy_log);
    if (yy_written > 1L << 28)
        fprintf(yy_log, "%s full 0 0 0\n", yy_file);
    /* Each event is flushed, as the program may crash at any moment. */
    if (fflush(yy_log) || yy_written > 1L << 28)
        exit(2);
}
#endif
