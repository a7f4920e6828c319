"""A program for polyc that asks for all five tasks."""
import random
from typing import Iterator

PARAMETERS = ["x", "y", "z"]


def polynomials(size: int) -> Iterator[str]:
    """So many polynomials and so many statements, with both kinds of warning among them."""
    rng = random.Random(1)

    def factor(names: list[str]) -> str:
        name = rng.choice(names)
        base = f"({name} + {rng.randrange(1, 9)})" if rng.random() < 0.2 else name
        return f"{base}^{rng.randrange(2, 6)}" if rng.random() < 0.5 else base

    def term(names: list[str]) -> str:
        return " ".join([str(rng.randrange(1, 99)), *(factor(names) for _ in range(rng.randrange(3)))])

    def variable() -> str:
        return f"v{rng.randrange(size // 10)}"

    def evaluation(depth: int) -> str:
        number = rng.randrange(size)
        return f"P{number}({', '.join(argument(depth) for _ in range(number % 3 + 1))})"

    def argument(depth: int) -> str:
        roll = rng.random()
        if roll < 0.1 and depth < 3:
            return evaluation(depth + 1)
        return str(rng.randrange(100)) if roll < 0.3 else variable()

    yield from ["TASKS 1 2 3 4 5", "POLY"]
    for number in range(size):
        names = PARAMETERS[: number % 3 + 1]
        rest = "".join(f" {rng.choice('+-')} {term(names)}" for _ in range(rng.randrange(1, 4)))
        yield f"P{number}({', '.join(names)}) = {term(names)}{rest};"
    yield "EXECUTE"
    for number in range(size):
        if number % 5 == 0:
            yield f"INPUT {variable()};"
        else:
            yield f"OUTPUT {variable()};" if number % 5 == 4 else f"{variable()} = {evaluation(0)};"
    yield "INPUTS " + " ".join(str(rng.randrange(1000)) for _ in range(0, size, 5))
