"""Valid programs of about so many lines, in the three languages that compile to machine code.

All have the same mix of statements and expressions, so that their speeds can be compared. In the
nanoC program every function is called, no value overflows, and `main` prints one checksum.
"""
import random
from typing import Iterator

NAMES = "i n count total index value left right limit result step acc lo hi sum delta".split()
WORDS = "keep the running total in range before next pass over table entries".split()


class NanoC:
    """Writes random statements. The other languages override their spelling."""

    RELATIONS = ["<", ">", "<=", ">=", "==", "!="]
    CONNECTIVES = ["&&", "||"]
    NUMBER = "{}"
    REMAINDER = "({}) % {}"
    ASSIGN = "{} = {};"
    COMMENT = "// {}"
    IF, ELSE, END = "if ({}) {{", "} else {", "}"
    LOOP = "for (k = 0; k < {}; k = k + 1) {{"
    FIRST_INDEX = 0

    def __init__(self) -> None:
        self.rng = random.Random(1)
        self.names = NAMES

    def number(self, low: int, high: int) -> str:
        return self.NUMBER.format(self.rng.randrange(low, high))

    def element(self) -> str:
        return f"table[{self.number(self.FIRST_INDEX, self.FIRST_INDEX + 64)}]"

    def atom(self) -> str:
        roll = self.rng.random()
        if roll < 0.6:
            return self.rng.choice(self.names)
        return self.element() if roll < 0.7 else self.number(1, 500)

    def term(self) -> str:
        if self.rng.random() < 0.3:
            return f"{self.atom()} * {self.atom()}"
        return f"{self.atom()} / {self.number(2, 30)}" if self.rng.random() < 0.15 else self.atom()

    def value(self) -> str:
        text = self.term()
        for _ in range(self.rng.randrange(3)):
            text += f" {self.rng.choice('+-')} {self.term()}"
        return self.REMAINDER.format(text, self.NUMBER.format(self.rng.choice([997, 1009, 4093])))

    def condition(self) -> str:
        text = f"{self.atom()} {self.rng.choice(self.RELATIONS)} {self.atom()}"
        if self.CONNECTIVES and self.rng.random() < 0.25:
            return f"{text} {self.rng.choice(self.CONNECTIVES)} {self.condition()}"
        return text

    def statements(self, depth: int, count: int) -> Iterator[str]:
        pad = "    " * depth
        for _ in range(count):
            roll = self.rng.random()
            if roll < 0.08:
                yield pad + self.COMMENT.format(" ".join(self.rng.sample(WORDS, 6)))
            if roll < 0.2 and depth < 3:
                yield pad + self.IF.format(self.condition())
                yield from self.statements(depth + 1, 2)
                yield pad + self.ELSE
                yield from self.statements(depth + 1, 1)
                yield pad + self.END
            elif roll < 0.3 and depth == 1:
                yield pad + self.LOOP.format(self.number(2, 9))
                yield from self.statements(depth + 1, 2)
                yield pad + self.END
            else:
                place = self.element() if roll < 0.4 else self.rng.choice(self.names)
                yield pad + self.ASSIGN.format(place, self.value())

    def declarations(self) -> list[str]:
        return ["    int k;", *(f"    int {name} = {self.number(0, 100)};" for name in self.names[2:])]

    def function(self, name: str, number: int) -> list[str]:
        self.names = self.rng.sample(NAMES, 5)
        return [
            f"/* Stage {number}: {' '.join(self.rng.sample(WORDS, 8))}. */",
            f"int {name}(int {self.names[0]}, int {self.names[1]}) {{",
            *self.declarations(),
            *self.statements(1, self.rng.randrange(6, 16)),
            f"    return {self.value()};",
            "}",
            "",
        ]


class CMinus(NanoC):
    CONNECTIVES = []
    REMAINDER = "({}) / {}"
    COMMENT = "/* {} */"
    LOOP = "while ((k = k + 1) < {}) {{"

    def declarations(self) -> list[str]:
        declared = [f"    int {name};" for name in ["k", *self.names[2:]]]
        return [*declared, "    " + " ".join(f"{name} = 0;" for name in ["k", *self.names[2:]])]


class Bits(NanoC):
    RELATIONS = ["<", ">", "<=", ">=", "=", "<>"]
    CONNECTIVES = []
    NUMBER = "({}, 10)"
    ASSIGN = "{} := {};"
    IF, ELSE, END = "if ({}) begin", "end else begin", "end;"
    LOOP = "for k := (1, 10) to {} inc (1, 10) do begin"
    FIRST_INDEX = 1


def nanoc(size: int) -> Iterator[str]:
    writer, written, count = NanoC(), 2, 0
    yield from ["int table[64];", ""]
    while written + count < size:
        lines = writer.function(f"stage_{count}", count)
        yield from lines
        written, count = written + len(lines), count + 1
    yield from ["int main() {", "    int check = 1;"]
    yield from (f"    check = (check + stage_{n}(check, {n % 1000})) % 9973;" for n in range(count))
    yield from ["    printInt(check);", '    printStr("\\n");', "    return 0;", "}"]


def cminus(size: int) -> Iterator[str]:
    writer, written = CMinus(), 0
    yield "int table[64];"
    while written < size:
        letters = "".join("abcdefghij"[int(digit)] for digit in str(written))
        lines = writer.function(f"stage{letters}", written)
        yield from lines
        written += len(lines)
    yield "void main(void) { output(stagea(1, 2)); }"


def bits(size: int) -> Iterator[str]:
    writer, written = Bits(), 0
    yield from ["begin program:", "begin VarDecl:", "(table[64], int);"]
    yield from (f"({name}, int);" for name in ["k", *NAMES])
    yield "end VarDecl"
    yield from (f"    {name} := (1, 10);" for name in [*NAMES, "table[(1, 10)]"])
    while written < size:
        lines = list(writer.statements(1, 10))
        yield from lines
        written += len(lines)
    yield "end program"
