// Interpret a small program for a stack machine: a long chain of tests. Input: 2500000
int memory[4];

int run(char *code) {
    int stack[16];
    int top = 0;
    int loop = 0;
    int at;
    for (at = 0; code[at] != '.'; at = at + 1) {
        char op = code[at];
        if (op == 'n') {
            stack[top] = memory[0];
            top = top + 1;
        } else if (op == 's') {
            stack[top] = memory[1];
            top = top + 1;
        } else if (op == '1' || op == '7') {
            stack[top] = op == '1' ? 1 : 7;
            top = top + 1;
        } else if (op == '[') {
            loop = at;
        } else {
            top = top - 1;
            if (op == '+') stack[top - 1] = stack[top - 1] + stack[top];
            else if (op == '-') stack[top - 1] = stack[top - 1] - stack[top];
            else if (op == '*') stack[top - 1] = stack[top - 1] * stack[top];
            else if (op == 'N') memory[0] = stack[top];
            else if (op == 'S') memory[1] = stack[top];
            else if (stack[top] != 0) at = loop;
        }
    }
    return memory[1];
}

int main() {
    readInt(&memory[0]);
    // Repeat s = s * 7 + n * n - 1 and n = n - 1, until n is 0.
    printInt(run("[s7*nn*+1-Sn1-Nn]."));
    printStr("\n");
    return 0;
}
