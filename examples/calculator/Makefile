# An ordinary flex and bison project. `gram with -- make` builds it with gramkit instead.
calc: calc.tab.c lex.yy.c
	$(CC) -o $@ $^ -lfl

calc.tab.c: calc.y
	bison -d calc.y

lex.yy.c: calc.l calc.tab.c
	flex calc.l

clean:
	rm -f calc calc.tab.c calc.tab.h lex.yy.c
