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
