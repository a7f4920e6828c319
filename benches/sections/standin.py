"""gram flex and gram bison beside the real tools, with the same files and compiler flags."""
import array
import inspect
import shlex
from pathlib import Path
from typing import Callable

from harness.bench import Bench, Result, outputs
from harness.cache import PEERS, cached, generated
from harness.commands import CACHE, ROOT, Command, agree
from harness.report import Target, above, at_least, at_most
from inputs import forms, programs, sql
from inputs.grammars import large_parser, large_sentence
from inputs.pascal import pascal

GRAM = ROOT / "gram"


def build(tools: str, grammar: Path, flags: str, out: Path) -> Command:
    """`tools` is "gram", "mixed" for our scanner with bison's parser, or "flex" with any flags.

    A grammar's scanner, if it has one, lies beside it.
    """
    gram = shlex.quote(str(GRAM))
    flex = f"{gram} flex" if tools in ["gram", "mixed"] else tools
    bison = f"{gram} bison" if tools == "gram" else "bison"
    compiler = "g++" if "lalr1.cc" in grammar.read_text() else "gcc"
    scanner, sources = grammar.with_suffix(".l"), [f"{grammar.stem}.tab.c"]
    steps = [f"{bison} -d {shlex.quote(str(grammar))}"]
    if scanner.exists():
        steps.append(f"{flex} {shlex.quote(str(scanner))}")
        sources.append("lex.yy.c")
    steps.append(f"{compiler} {flags} {' '.join(sources)} -o {shlex.quote(str(out))}")
    return Command(["sh", "-c", " && ".join(steps)])


def program(tools: str, grammar: Path, flags: str) -> Path:
    sources = [GRAM, *grammar.parent.glob(f"{grammar.stem}.[ly]")]
    name = f"{grammar.stem}-{tools}{flags}".replace(" ", "")
    return cached(name, sources, lambda out: build(tools, grammar, flags, out).run())


def derived(name: str, peer: str, grammar: Callable[[str], str], scanner: Callable[[str], str]) -> Path:
    """The grammar of a pair that two functions make from the texts of one in peers/."""
    for suffix, change in [(".l", scanner), (".y", grammar)]:
        source = PEERS / (peer + suffix)
        text = change(source.read_text()).replace(f"{peer}.tab.h", f"{name}.tab.h")
        path = cached(name + suffix, [source, Path(inspect.getfile(grammar))], lambda out: out.write_text(text))
    return path


def compare(
    bench: Bench, grammar: Path, flags: str, source: Path, targets: dict[str, Target], *arguments: str
) -> None:
    commands = {it: Command([program(it, grammar, flags), *arguments], source) for it in ["gram", *targets]}
    results = bench.race(commands, rounds=15)
    agree(outputs(results))
    for peer, target in targets.items():
        label = "bison behind our scanner" if peer == "mixed" else peer
        bench.report.figure(f"times as fast as {label}", results[peer].seconds / results["gram"].seconds, target)


def scanners(bench: Bench) -> None:
    lines, grammar = bench.size(1_000_000), PEERS / "nanoc.y"
    source = generated(programs.nanoc, lines, ".nc")
    bench.report.heading(f"gram flex: scanning {lines:,} lines of nanoC")
    compare(bench, grammar, "-O2", source, {"flex": at_least(3), "flex -Cf": at_least(1.7)}, "scan")
    bench.report.heading("The same, with no vector code")
    compare(bench, grammar, "-O2 -DYY_NO_VECTORS", source, {"flex -Cf": above(1)}, "scan")


def parsers(bench: Bench) -> None:
    lines, grammar = bench.size(1_000_000), PEERS / "nanoc.y"
    source = generated(programs.nanoc, lines, ".nc")
    bench.report.heading(f"gram flex and gram bison: parsing {lines:,} lines of nanoC")
    compare(bench, grammar, "-O2", source, {"flex": at_least(2.7), "flex -Cf": at_least(2.3), "mixed": at_least(1)})
    bench.report.heading("The same, with gcc -O0")
    compare(bench, grammar, "-O0", source, {"flex": at_least(2)})
    for form, title, targets in [
        ("traced", "with the trace compiled in, and off", {"flex": at_least(2.4), "flex -Cf": above(1)}),
        ("larger", f"with {forms.EXTRA_STATEMENTS} more statements", {"flex": at_least(2.1), "flex -Cf": above(1)}),
        ("class", "as a C++ class", {"flex": at_least(2), "flex -Cf": above(1)}),
        ("pushed", "as a push parser", {}),
        ("corrected", "with LAC", {}),
    ]:
        bench.report.heading(f"nanoC {title}")
        changed = derived(f"nanoc_{form}", "nanoc", forms.FORMS[form], str)
        compare(bench, changed, "-O2", source, targets | {"mixed": at_least(1)})
    bench.report.heading(f"A course's front end, on {lines:,} lines of Pascal")
    targets = {"flex": at_least(1.7), "flex -Cf": at_least(1.3), "mixed": at_least(1)}
    compare(bench, PEERS / "pascal.y", "-O2", generated(pascal, lines, ".pas"), targets)
    bench.report.heading(f"A database's front end, on {lines // 2:,} lines of SQL")
    grammar, source = derived("sql", "sql", sql.grammar, sql.scanner), generated(sql.sql, lines // 2, ".sql")
    compare(bench, grammar, "-O2", source, {"flex": at_least(1.5), "flex -Cf": above(1), "mixed": at_least(1)})


def race_builds(bench: Bench, grammar: Path, flags: str, target: Target, rounds: int) -> None:
    commands = {tools: build(tools, grammar, flags, CACHE / f"built-by-{tools}") for tools in ["gram", "flex"]}
    results: dict[str, Result] = bench.race(commands, rounds)
    bench.report.figure("of the real tools' time", results["gram"].seconds / results["flex"].seconds, target)


def builds(bench: Bench) -> None:
    for name in ["nanoc", "pascal"]:
        for flags, bound in [("-O0", 1.5), ("-O2", 2.5)]:
            bench.report.heading(f"Generating from {name}.l and {name}.y, and gcc {flags}")
            race_builds(bench, PEERS / f"{name}.y", flags, at_most(bound), rounds=7)

    rules, statements = bench.size(3000), bench.size(500_000)
    grammar = generated(large_parser, rules, ".y")
    tokens = cached(
        f"large-{rules}.tokens",
        [grammar],
        lambda out: out.write_bytes(array.array("h", large_sentence(rules, statements)).tobytes()),
    )
    for flags in ["-O0", "-O2"]:
        bench.report.heading(f"Generating from a grammar of {rules:,} rules, and gcc {flags}")
        race_builds(bench, grammar, flags, at_most(1), rounds=3)
    ours, theirs = ((CACHE / f"built-by-{tools}").stat().st_size for tools in ["gram", "flex"])
    bench.report.figure("of the size of their program", ours / theirs, at_most(3))
    bench.report.heading(f"That program, on {statements:,} statements")
    commands = {name: Command([CACHE / f"built-by-{tools}"], tokens) for name, tools in [("gram", "gram"), ("bison", "flex")]}
    results = bench.race(commands, rounds=11)
    agree(outputs(results))
    bench.report.figure("times as fast as bison", results["bison"].seconds / results["gram"].seconds, at_least(1))
