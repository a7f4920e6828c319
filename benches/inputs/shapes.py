"""Languages that grow in one direction each: a flex file, a bison file and an input for a size."""
from dataclasses import dataclass
from typing import Callable


@dataclass(frozen=True)
class Language:
    scanner: str
    grammar: str
    text: str


Shape = Callable[[int, bool], Language]


def language(keywords: int, rules: list[str], text: str, in_rust: bool) -> Language:
    """It has the keywords k0, k1, ..., numbers, and four signs."""
    tokens = {f"k{n}": f"K{n}" for n in range(keywords)} | {"[0-9]+": "NUM"} | {f'"{c}"': f"'{c}'" for c in "+();"}
    patterns = [f"{pattern} {token}" if in_rust else f"{pattern} return {token};" for pattern, token in tokens.items()]
    option = '%option emit="rust"' if in_rust else "%option noyywrap"
    declarations = ['%language "Rust"'] * in_rust + ["%token NUM", *(f"%token K{n}" for n in range(keywords))]
    scanner = "\n".join([option, "%%", *patterns, r"[ \n] ;", ". ;", ""])
    return Language(scanner, "\n".join([*declarations, "%%", *rules, ""]), text)


def statements(size: int, in_rust: bool) -> Language:
    """So many keywords, each with a statement of its own: three productions a keyword."""
    rules = ["p: %empty | p s;", "s: " + " | ".join(f"s{n}" for n in range(size)) + ";"]
    rules += ["e: e '+' t | t;", "t: NUM | '(' e ')';"]
    rules += [f"s{n}: K{n} e ';' | K{n} '(' ')' ';';" for n in range(size)]
    return language(size, rules, "k0 1 + (2 + 3);\nk1 ();\n", in_rust)


def chain(size: int, in_rust: bool) -> Language:
    """So many rules, each of which only names the next."""
    rules = ["p: %empty | p a0 ';';", *(f"a{n}: a{n + 1};" for n in range(size))]
    rules += [f"a{size}: NUM | K0 '+' | K1 '(' NUM ')';"]
    return language(2, rules, "1;\nk1 (2);\n", in_rust)


def operators(size: int, in_rust: bool) -> Language:
    """So many operators in one rule, each with a precedence of its own. The automaton grows as the square."""
    rules = ["p: %empty | p e ';';", "e: NUM | '(' e ')'" + "".join(f" | e K{n} e" for n in range(size)) + ";"]
    plain = language(size, rules, "1 k0 (2 k1 3);\n", in_rust)
    return Language(plain.scanner, plain.grammar.replace("%token K", "%left K"), plain.text)
