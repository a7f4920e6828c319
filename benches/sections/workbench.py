"""How soon gram answers."""
import json
import re
import shlex
import shutil
from pathlib import Path

from harness.bench import Bench
from harness.cache import PEERS, generated
from harness.commands import BENCHES, CACHE, ROOT, Command, Word, agree, ours, run
from harness.report import above, at_least, at_most, below
from inputs import programs
from inputs.grammars import large_grammar, large_scanner

SMALL_PROGRAM = BENCHES / "kernels" / "quicksort.nc"


def against_bison(bench: Bench) -> None:
    first_tree(bench)
    tables(bench)
    automaton(bench)
    explanations(bench)


def first_tree(bench: Bench) -> None:
    bench.report.heading("From nanoC's flex and bison files to the tree of a small program")
    scanner, grammar = PEERS / "nanoc.l", PEERS / "nanoc.y"
    steps: list[list[Word]] = [
        ["bison", "-d", grammar],
        ["flex", scanner],
        ["gcc", "-O0", "-I.", "lex.yy.c", "nanoc.tab.c", "-o", "by-gcc"],
        ["./by-gcc"],
    ]
    script = " && ".join(shlex.join(map(str, step)) for step in steps)
    commands = {
        "gram parse": ours("gram", "parse", scanner, grammar, SMALL_PROGRAM),
        "gram parse --run": ours("gram", "parse", scanner, grammar, SMALL_PROGRAM, "--run"),
        "flex, bison and gcc -O0": Command(["sh", "-c", script], SMALL_PROGRAM),
    }
    us, running, them = bench.race(commands, rounds=15).values()
    bench.report.figure("times as fast as flex, bison and gcc -O0", them.seconds / us.seconds, at_least(5))
    bench.report.figure("of their time, with --run", running.seconds / them.seconds, at_most(2))


def tables(bench: Bench) -> None:
    rules = bench.size(3000)
    grammar = generated(large_grammar, rules, ".y")
    bench.report.heading(f"Tables for a grammar of {rules:,} rules")
    commands = {
        "gram check": ours("gram", "check", grammar, "--format", "json"),
        "bison": Command(["bison", grammar, "-o", "large.c"]),
    }
    us, them = bench.race(commands, rounds=5).values()
    run("bison", "-v", grammar, "-o", "large.c")
    states = len(re.findall(r"^State \d+$", (CACHE / "large.output").read_text(), re.MULTILINE))
    agree({"gram's states": b"%d" % json.loads(us.output)["states"], "bison's states": b"%d" % states})
    bench.report.figure("times as fast as bison", them.seconds / us.seconds, above(1))


def automaton(bench: Bench) -> None:
    rules = max(bench.size(1000), 100)
    scanner = generated(large_scanner, rules, ".l")
    bench.report.heading(f"The DFA for a scanner of {rules:,} rules")
    commands = {"gram check": ours("gram", "check", scanner), "flex": Command(["flex", "-o", "large.c", scanner])}
    us, them = bench.race(commands, rounds=11).values()
    bench.report.figure("times as fast as flex", them.seconds / us.seconds, at_least(1))


def explanations(bench: Bench) -> None:
    """bison searches until its clock runs out, so one round is as good as many."""
    bench.report.heading("Explaining the conflicts of a grammar of palindromes")
    grammar = PEERS / "palindromes.y"
    limit = ["env", "TIME_LIMIT=0.1"] if bench.quick else []
    commands = {
        "gram check": ours("gram", "check", grammar),
        "bison -Wcounterexamples": Command([*limit, "bison", "-Wcounterexamples", grammar]),
    }
    us, them = bench.race(commands, rounds=1).values()
    bench.report.figure("times as fast as bison -Wcounterexamples", them.seconds / us.seconds, at_least(20))


def teaching(bench: Bench) -> None:
    bench.report.heading("The teaching commands on grammars/nanoc.l and nanoc.y")
    results = bench.race(teaching_commands(), rounds=3)
    slowest = max(results, key=lambda name: results[name].seconds)
    bench.report.figure(f"seconds for the slowest, {slowest}", results[slowest].seconds, below(1))


def teaching_commands() -> dict[str, Command]:
    scanner, grammar = ROOT / "grammars" / "nanoc.l", ROOT / "grammars" / "nanoc.y"
    both = [scanner, grammar]
    lines: dict[str, list[Word]] = {
        "check": both,
        "scan": [scanner, SMALL_PROGRAM],
        "parse": [*both, SMALL_PROGRAM],
        "parse --trace": [*both, SMALL_PROGRAM],
        "sets": [grammar],
        "show": [grammar],
        **{f"table --method {method}": [grammar] for method in ["ll1", "lr0", "slr", "lalr", "lr1"]},
        "automaton --format svg (.l)": [scanner],
        "automaton --format svg (.y)": [grammar],
        "cover": [*both, SMALL_PROGRAM],
        "generate --seed 1": both,
        "generate --cover": [*both, "-o", fresh("covering")],
        "diff (.l)": [scanner, scanner],
        "diff (.l and .y)": [*both, *both],
        "report": [*both, SMALL_PROGRAM, "-o", "report.html"],
        "test": [test_cases(), "--", ROOT / "nanoc", "--run"],
    }
    return {name: ours("gram", *name.partition(" (")[0].split(), *rest) for name, rest in lines.items()}


def fresh(name: str) -> Path:
    shutil.rmtree(CACHE / name, ignore_errors=True)
    return CACHE / name


def test_cases() -> Path:
    """A folder of twenty programs, each with what it prints."""
    folder = fresh("cases")
    folder.mkdir(parents=True)
    for lines in range(50, 1050, 50):
        case = folder / f"{lines}.nc"
        case.write_text("\n".join(programs.nanoc(lines)))
        (folder / f"{case.name}.expected").write_bytes(ours("nanoc", case, "--interpret").run())
    return folder
