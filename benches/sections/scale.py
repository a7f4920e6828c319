"""How the time and the memory of each command grow, from a large grammar to one of ten times its size."""
import shutil
from pathlib import Path

from harness.bench import Bench, Result, measure
from harness.commands import CACHE, Command, Word, agree, ours
from harness.report import at_most
from inputs.shapes import Shape, chain, operators, statements

FACTOR = 10
# Each shape with its smaller size. The larger has 3,000 productions of statements, a chain of as many, or 1,000 operators.
SHAPES: dict[Shape, int] = {statements: 100, chain: 300, operators: 100}
ROUNDS = 3
MAIN = """mod statements;

fn main() {
    println!("{}", statements::parse(&std::io::read_to_string(std::io::stdin()).unwrap()).is_ok());
}
"""


def scale(bench: Bench) -> None:
    for shape, full in SHAPES.items():
        size = full // 20 if bench.quick else full
        bench.report.heading(f"Growth from {size:,} to {FACTOR * size:,}, for the shape `{shape.__name__}`")
        small, large = commands(shape, size), commands(shape, FACTOR * size)
        if shape is operators:
            # These item sets grow as the cube, so that the larger are past their limit, and refused.
            del small["automaton"]
        for name in small:
            compare(bench, name, small[name], large[name])
    generated_rust(bench)


def write(shape: Shape, size: int, in_rust: bool) -> tuple[Path, Path, Path]:
    """The scanner, the grammar and the input. They get a folder, since `check` reads the files beside them."""
    folder = CACHE / f"{shape.__name__}-{size}{'-rust' * in_rust}"
    folder.mkdir(parents=True, exist_ok=True)
    language = shape(size, in_rust)
    scanner, grammar, text = folder / "g.l", folder / "g.y", folder / "input"
    scanner.write_text(language.scanner)
    grammar.write_text(language.grammar)
    text.write_text(language.text)
    return scanner, grammar, text


def commands(shape: Shape, size: int) -> dict[str, Command]:
    """What one writes goes to standard output, or into the folder `made`."""
    scanner, grammar, text = write(shape, size, in_rust=False)
    both = [scanner, grammar]
    lines: dict[str, list[Word]] = {
        "check": both,
        "scan": [scanner, text],
        "parse": [*both, text],
        "sets": [grammar],
        "table": [grammar],
        "automaton": [grammar],
        "show": [grammar],
        "cover": [*both, text],
        "generate --size 1000": both,
        "generate --cover": both,
        "diff (.l)": [scanner, scanner],
        "diff (.l and .y)": [*both, *both],
        "report": [*both, text],
        "import": [*both, "-o", "made"],
        "build": [*write(shape, size, in_rust=True)[:2]],
        "flex": ["-o", "made/scanner.c", scanner],
        "bison": ["-o", "made/parser.c", grammar],
    }
    return {name: ours("gram", *name.partition(" (")[0].split(), *rest) for name, rest in lines.items()}


def cost(command: Command) -> tuple[float, int, int]:
    """Its seconds, its peak of memory, and the bytes that it writes."""
    made = CACHE / "made"
    shutil.rmtree(made, ignore_errors=True)
    made.mkdir()
    result: Result = measure(command)
    return result.seconds, result.peak_bytes, len(result.output) + sum(file.stat().st_size for file in made.iterdir())


def compare(bench: Bench, name: str, small: Command, large: Command) -> None:
    """Where the output grows more than tenfold, both ratios are divided by its further growth."""
    rounds = [(cost(small), cost(large)) for _ in range(1 if bench.quick else ROUNDS)]
    before, after = ([min(figures) for figures in zip(*runs)] for runs in zip(*rounds))
    time, memory, output = (new / old for old, new in zip(before, after))
    excess = max(1, output / FACTOR)
    bench.report.measurement(f"{name}, with {output:.0f} times the output", after[0], int(after[1]))
    bench.report.figure(f"times the time for {name}", time / excess, at_most(15))
    bench.report.figure(f"times the memory for {name}", memory / excess, at_most(15))


def generated_rust(bench: Bench) -> None:
    size = bench.size(1000)
    bench.report.heading(f"The Rust for a grammar of {3 * size:,} rules, in {size:,} statements")
    scanner, grammar, text = write(statements, size, in_rust=True)
    code = CACHE / "statements.rs"
    ours("gram", "build", scanner, grammar, "-o", code).run()
    megabytes = code.stat().st_size / 1e6
    bench.report.figure("megabytes of Rust", megabytes, at_most(3))
    main = CACHE / "statements-main.rs"
    main.write_text(MAIN)
    compiled = measure(Command(["rustc", "--edition=2024", "-O", main, "-o", "statements"]))
    agree({"its verdict": Command([CACHE / "statements"], text).run(), "the right one": b"true\n"})
    bench.report.figure("seconds for rustc -O", compiled.seconds, at_most(30))
