/* What -d prints for a rule and its text. Rule 0 stands for a NUL. */
static void yy_trace_rule(int yy_rule, const char *yy_from, const char *yy_to)
{
    int yy_length = (int) (yy_to - yy_from);
    if (yy_rule == 0)
        fputs("--(end of buffer or a NUL)\n", stderr);
    else if (yy_rule < YY_NUM_RULES)
        fprintf(stderr, "--accepting rule at line %d (\"%.*s\")\n", (int) yy_rule_linenum[yy_rule], yy_length, yy_from);
    else if (yy_rule == YY_NUM_RULES)
        fprintf(stderr, "--accepting default rule (\"%.*s\")\n", yy_length, yy_from);
    else
        fprintf(stderr, "--EOF (start condition %d)\n", yy_rule - YY_STATE_EOF(0));
}
