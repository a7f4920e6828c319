"""nanoC's grammar in both dialects, with the same actions: each counts the nodes and the letters of names below it."""
import re
from pathlib import Path

NAMES = {"->": "ARROW", "<=": "LE", ">=": "GE", "==": "EQ", "!=": "NE", "&&": "AND", "||": "OR"}


def productions(grammar: Path) -> list[tuple[str, list[str]]]:
    found: list[tuple[str, list[str]]] = []
    rule = ""
    for line in grammar.read_text().split("\n%%\n")[1].splitlines():
        if head := re.match(r"(\w+) ->", line):
            rule = head[1]
        elif body := re.match(r" +[:|]((?: +(?:'[^']+'|\w+|%empty))*)", line):
            found.append((rule, [symbol for symbol in body[1].split() if symbol != "%empty"]))
    return found


def action(symbols: list[str], name_length: str) -> str:
    terms = [name_length.replace("N", str(at)) if symbol == "'IDENTIFIER'" else f"${at}"
             for at, symbol in enumerate(symbols, 1) if symbol == "'IDENTIFIER'" or symbol[0] != "'"]
    return " + ".join(terms if len(symbols) == 1 and symbols[0][0] != "'" else [*terms, "1"])


def as_grmtools(grammar: Path) -> str:
    rules: dict[str, list[str]] = {}
    for rule, symbols in productions(grammar):
        code = action(symbols, "$lexer.span_str($N.unwrap().span()).len()")
        rules.setdefault(rule, []).append(f"{' '.join(symbols)} {{ {code} }}")
    lines = [f"{rule} -> usize: {' | '.join(bodies)};\n" for rule, bodies in rules.items()]
    return "%start translation_unit\n%expect 1\n%%\n" + "".join(lines)


def as_bison(grammar: Path) -> str:
    def named(symbol: str) -> str:
        return NAMES.get(symbol[1:-1], symbol[1:-1].upper()) if symbol[0] == "'" and len(symbol) > 3 else symbol

    found = productions(grammar)
    tokens = {named(symbol) for _, symbols in found for symbol in symbols if named(symbol) != symbol}
    lines = [f"{rule}: {' '.join(map(named, symbols))} {{ {action(symbols, '$N.len()')} }};\n" for rule, symbols in found]
    return (
        '%language "Rust"\n%start translation_unit\n%expect 1\n%token <&\'input str> IDENTIFIER\n'
        f"%token {' '.join(sorted(tokens - {'IDENTIFIER'}))}\n%type <usize> {' '.join(dict(found))}\n%%\n" + "".join(lines)
    )
