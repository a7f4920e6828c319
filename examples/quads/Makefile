quads: quads.l quads.y
	bison -d quads.y
	flex quads.l
	$(CC) -o quads quads.tab.c lex.yy.c
