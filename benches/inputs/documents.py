"""JSON text, and formulas."""
import json
import random
from typing import Iterator

WORDS = [*"id name tags price owner created status items note width".split(), 'a "quote"', "café", "a\nb"]


def records(size: int) -> Iterator[str]:
    """An array of so many objects, half of them indented and half on one line."""
    rng = random.Random(1)

    def record(depth: int) -> dict[str, object]:
        return {key: value(depth) for key in rng.sample(WORDS, rng.randrange(8))}

    def value(depth: int) -> object:
        roll = rng.random()
        if roll < 0.12 and depth < 4:
            return record(depth + 1)
        if roll < 0.24 and depth < 4:
            return [value(depth + 1) for _ in range(rng.randrange(6))]
        if roll < 0.6:
            return " ".join(rng.choices(WORDS, k=rng.randrange(1, 6)))
        if roll < 0.9:
            return rng.choice([rng.randrange(-100, 100_000), round(rng.uniform(0, 1000), 3)])
        return rng.choice([True, False, None])

    yield "["
    for number in range(size):
        yield json.dumps(record(0), indent=2 if number % 2 else None) + ("," if number + 1 < size else "")
    yield "]"


def formulas(lines: int) -> Iterator[str]:
    """Statements for operators/formulas.y, one on a line."""
    rng = random.Random(1)
    names = "total width height rate count left right step x y".split()

    def operand(depth: int) -> str:
        roll = rng.random()
        if roll < 0.5 or depth > 3:
            return rng.choice(names)
        if roll < 0.8:
            return str(rng.randrange(1000))
        if roll < 0.9:
            return f"({formula(depth + 1)})"
        if roll < 0.95:
            return f"-{operand(depth + 1)}"
        return f"{rng.choice(['min', 'max'])}({formula(depth + 1)}, {formula(depth + 1)})"

    def formula(depth: int) -> str:
        signs = rng.choices(["+", "-", "*", "/", "%"], weights=[8, 4, 5, 2, 1], k=rng.randrange(4))
        return operand(depth) + "".join(f" {sign} {operand(depth)}" for sign in signs)

    def test() -> str:
        comparisons = (f"{formula(2)} {rng.choice(['<', '>', '==', '!='])} {operand(2)}" for _ in range(rng.randrange(1, 3)))
        return rng.choice([" && ", " || "]).join(comparisons)

    for _ in range(lines):
        assignment = f"{rng.choice(names)} = {formula(0)};"
        yield f"if ({test()}) {assignment}" if rng.random() < 0.25 else assignment
