"""Grammars and scanners for gram and its peers."""
import random
from typing import Iterator

LEVELS = 8
RULES_IN_A_FAMILY = 2 * LEVELS + 14


def large_grammar(size: int) -> Iterator[str]:
    """About so many rules and no conflict, shaped like SQL: many statements with their own clauses."""
    families = range(size // RULES_IN_A_FAMILY)
    yield "%token ID NUMBER WHERE " + " ".join(f"OP{level}" for level in range(4 * LEVELS))
    yield from (f"%token BEGIN{n} OPTION{n}" for n in families)
    yield from ["%%", "program: %empty | program statement ';' ;"]
    for n in families:
        yield f"statement: BEGIN{n} options{n} list{n} where{n} | BEGIN{n} '{{' program '}}' ;"
        yield f"options{n}: %empty | options{n} OPTION{n} ID ;"
        yield f"where{n}: %empty | WHERE e{n}_0 ;"
        yield f"list{n}: e{n}_0 | list{n} ',' e{n}_0 ;"
        for level in range(LEVELS):
            this, tighter = f"e{n}_{level}", f"e{n}_{level + 1}"
            yield f"{this}: {tighter} | {this} OP{(n + level) % (4 * LEVELS)} {tighter} ;"
        atom = f"e{n}_{LEVELS}"
        yield f"{atom}: ID | NUMBER | '-' {atom} | '(' e{n}_0 ')' | ID '(' list{n} ')' | '[' statement ']' ;"


def large_parser(size: int) -> Iterator[str]:
    """That grammar as a program, with an action for each rule of several symbols. It reads tokens as numbers."""
    yield "%{\n#include <stdio.h>\nint yylex(void);\nvoid yyerror(const char *);\nstatic unsigned sum;\n%}"
    for number, line in enumerate(large_grammar(size)):
        head, colon, bodies = line.removesuffix(" ;").partition(": ")
        action = f" {{ $$ = sum = sum * 31 + $2 + {number}; }}"
        yield head + colon + " | ".join(body + action * (" " in body) for body in bodies.split(" | "))
    yield """%%
static short tokens[1 << 16], *next, *end;
int yylex(void) {
    if (next == end) end = (next = tokens) + fread(tokens, sizeof *tokens, 1 << 16, stdin);
    return yylval = next == end ? 0 : *next++;
}
void yyerror(const char *message) { fputs(message, stderr); }
int main(void) { int status = yyparse(); printf("%u\\n", sum); return status; }"""


def large_sentence(size: int, statements: int) -> Iterator[int]:
    """Input for large_parser, by the numbers that bison gives its tokens."""
    rng = random.Random(1)
    name, number, where, operators = 258, 259, 260, 261

    def expression(family: int) -> Iterator[int]:
        yield rng.choice([name, number])
        while rng.random() < 0.6:
            yield operators + (family + rng.randrange(LEVELS)) % (4 * LEVELS)
            yield from [ord("("), *expression(family), ord(")")] if rng.random() < 0.2 else [name]

    for _ in range(statements):
        family = rng.randrange(size // RULES_IN_A_FAMILY)
        begin = operators + 4 * LEVELS + 2 * family
        yield from [begin, *[begin + 1, name] * rng.randrange(3), *expression(family)]
        yield from [ord(","), *expression(family), where, *expression(family), ord(";")]


def large_scanner(size: int) -> Iterator[str]:
    """So many rules, shaped like SQL's: caseless keywords, and start conditions for what is quoted."""
    rng = random.Random(1)
    conditions = [f"QUOTED{n}" for n in range(8)]
    yield from ["%option noyywrap caseless", "%x " + " ".join(conditions), "DIGIT [0-9]", "%%"]
    words: set[str] = set()
    while len(words) < size - 4 * len(conditions) - 4:
        words.add("".join(rng.choices("etaoinshrdlucmfwypvbgk_", k=rng.randint(3, 12))))
    yield from (f"{word} {{ count({n}); return K{n}; }}" for n, word in enumerate(sorted(words)))
    for n, name in enumerate(conditions):
        yield from [f"q{n}' BEGIN({name});", f"<{name}>[^'\\\\]+ yymore();", f"<{name}>\\\\.|\\\\\\n|\\\\ yymore();"]
        yield f"<{name}>' {{ BEGIN(INITIAL); return STRING; }}"
    yield from ["[a-z_][a-z0-9_]* return ID;", r"{DIGIT}+(\.{DIGIT}*)?(e[-+]?{DIGIT}+)? return NUMBER;"]
    yield from [r"[ \t\n]+ ;", ". return *yytext;"]
