"""Programs for peers/pascal.l and peers/pascal.y."""
import random
from typing import Iterator

NAMES = ["i", "j", "n", "count", "Total", "index", "limit", "result", "value", "lowBound", "high_bound", "offset"]


def expression(rng: random.Random, depth: int = 0) -> str:
    choice = rng.randrange(10 if depth < 3 else 5)
    if choice < 3:
        return rng.choice(NAMES)
    if choice < 5:
        return str(rng.randrange(10 ** rng.randint(1, 4)))
    if choice < 6:
        return rng.choice(["table[{}]", "({})", "compute({})"]).format(expression(rng, depth + 1))
    operator = rng.choice(["+", "+", "-", "*", "div", "MOD"])
    return f"{expression(rng, depth + 1)} {operator} {expression(rng, depth + 1)}"


def statement(rng: random.Random, depth: int) -> list[str]:
    indent = "  " * depth
    test = f"{rng.choice(NAMES)} {rng.choice(['<', '<=', '=', '<>'])} {expression(rng, 2)}"
    choice = rng.randrange(10 if depth < 4 else 7)
    if choice < 5:
        return [f"{indent}{rng.choice(NAMES)} := {expression(rng)}"]
    if choice < 6:
        return [f"{indent}WriteLn('the {rng.choice(NAMES)} isn''t known: ', {expression(rng, 2)})"]
    if choice < 7:
        return [f"{indent}{{ Bring the {rng.choice(NAMES)} up to date. }}", *statement(rng, depth)]
    head = [f"if {test} then", f"WHILE {test} DO", f"for i := 1 to {expression(rng, 2)} do"][choice - 7]
    return [indent + head, *block(rng, depth)]


def block(rng: random.Random, depth: int) -> list[str]:
    lines = ["  " * depth + "begin", *statement(rng, depth + 1)]
    for _ in range(rng.randint(1, 4)):
        lines[-1] += ";"
        lines += statement(rng, depth + 1)
    return [*lines, "  " * depth + "end"]


def pascal(size: int) -> Iterator[str]:
    rng = random.Random(1)
    yield "program Large;"
    while size > 0:
        lines = [f"function Step{size % 1000}(n, limit: integer): Integer;", "var i, j: integer;"]
        lines += ["var table: array [1..100] of real;", *block(rng, 0), ";"]
        size -= len(lines)
        yield from lines
    yield "begin Step1(1, 2) end."
