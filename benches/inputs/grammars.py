"""Grammars for gram and bison."""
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
