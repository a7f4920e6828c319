char *name(void) { return "nano"; }
char first(void) { return name()[0]; }
