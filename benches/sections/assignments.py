"""`gram shrink` on a compiler with a planted slip, and the build of a new compiler."""
import json
import os
import shlex
import shutil
import subprocess

from harness.bench import Bench
from harness.commands import CACHE, ROOT, Command, Failure, ours, run
from harness.report import at_most, below

EXAMPLE = ROOT / "examples" / "quads"
LACKING = "pointers,chars,ternary"

# Each replaces a piece of examples/quads/quads.y.
SLIPS = {
    "one operand twice": ('"%s - %s", $1, $3', '"%s - %s", $1, $1'),
    "operands swapped": ('"%s / %s", $1, $3', '"%s / %s", $3, $1'),
    "the wrong list patched": ("backpatch($1.yes, $3); $$.yes = $4.yes;", "backpatch($1.no, $3); $$.yes = $4.yes;"),
    "the wrong list handed on": ("$$.no = $4.no; }", "$$.no = $1.no; }"),
    "lists not swapped": ("$$.yes = $2.no; $$.no = $2.yes;", "$$.yes = $2.yes; $$.no = $2.no;"),
    "an index not scaled": ('$$ = compute(format("%s * 4", $2));', "$$ = $2;"),
    "a jump forgotten": ("merge(merge($6, $8), $10)", "merge($6, $10)"),
    "a jump to the wrong place": ('emit("goto")), $8)', 'emit("goto")), $5)'),
    "a count not raised": ("$$ = $1 + 1;", "$$ = $1;"),
    "an action missing": ("| '(' expr ')'                   { $$ = $2; }", "| '(' expr ')'"),
    "a result not set": ('$$ = compute(format("0 - %s", $2));', 'compute(format("0 - %s", $2));'),
    "a backpatch missing": ("{ backpatch($1, $2); $$ = $3; }", "{ $$ = $3; }"),
}

INTERPRET = f"{shlex.quote(str(ROOT / 'nanoc'))} --interpret --max-steps"
REFERENCE = f"{INTERPRET} 300000"
COMPILER = f"slip/quads | {INTERPRET} 3000000"


def build_with(right: str, wrong: str) -> None:
    folder = CACHE / "slip"
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(EXAMPLE, folder)
    grammar = (EXAMPLE / "quads.y").read_text()
    if grammar.count(right) != 1:
        raise Failure(f"quads.y does not have `{right}` exactly once")
    (folder / "quads.y").write_text(grammar.replace(right, wrong))
    run(ROOT / "gram", "with", "--", "make", "-sBC", folder)


def output_of(line: str, program: bytes) -> bytes:
    return subprocess.run(line, shell=True, input=program, capture_output=True, cwd=CACHE).stdout


def failing_program(lines: int) -> bytes:
    """The first generated program that the compiler gets wrong."""
    for seed in range(1, 200):
        program = run(ROOT / "nanoc", "--generate", "--seed", str(seed), "--size", str(lines), "--without", LACKING)
        if output_of(COMPILER, program) != output_of(REFERENCE, program):
            return program
    raise Failure("no generated program shows the slip")


def shrinking(bench: Bench) -> None:
    lines = 60 if bench.quick else 500
    bench.report.heading(f"Shrinking a generated program of {lines} lines, for each slip in examples/quads")
    for name, (right, wrong) in list(SLIPS.items())[:1 if bench.quick else None]:
        build_with(right, wrong)
        (CACHE / "failing.nc").write_bytes(failing_program(lines))
        language = ["slip/quads.l", "slip/quads.y"]
        options = ["--format", "json", "--reference", REFERENCE, "--", "sh", "-c", COMPILER]
        result = json.loads(ours("gram", "shrink", *language, "failing.nc", *options).run())
        bench.report.figure(f"{name}: lines left", len(result["input"].splitlines()), below(15))
        bench.report.figure(f"{name}: runs", result["runs"], at_most(1000))


def new_compiler(bench: Bench) -> None:
    bench.report.heading("`make` in a new compiler")
    builds: dict[str, Command] = {}
    for name, folder, flags in [("Rust actions", "in_rust", []), ("C actions", "in_c", ["--c"])]:
        shutil.rmtree(CACHE / folder, ignore_errors=True)
        run(ROOT / "gram", "new", folder, "--compiler", *flags)
        make = ["env", f"PATH={ROOT}:{os.environ['PATH']}", "gram", "with", "--", "make", "-sC", folder]
        run(*make, "test")
        builds[name] = Command([*make, "-B"], cores=2)
    for name, result in bench.race(builds, rounds=3).items():
        bench.report.figure(f"{name}: seconds", result.seconds, below(5))


def assignments(bench: Bench) -> None:
    shrinking(bench)
    new_compiler(bench)
