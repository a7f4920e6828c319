/* Lists the tokens of lex.yy.c as `gram scan` does. TOKENS is the names T0, T1 and so on. */
#include <stdio.h>

enum { BEFORE_TOKENS, TOKENS };
static int line = 1, column = 1, token_line, token_column;

static void advance(const char *text) {
    token_line = line, token_column = column;
    for (; *text; text++)
        if (*text == '\n') line++, column = 1;
        else column++;
}

#define YY_USER_ACTION advance(yytext);
#define ECHO
#include "lex.yy.c"

int main(void) {
    for (int token; (token = yylex());) {
        printf("%d:%d T%d \"", token_line, token_column, token - T0);
        for (const char *at = yytext; *at; at++)
            printf(*at == '\n' ? "\\n" : *at == '"' ? "\\\"" : "%c", *at);
        puts("\"");
    }
}
