"""How fast the languages scan and parse."""
from pathlib import Path

from harness.bench import Bench, outputs
from harness.cache import bison_peer, generated, rust_peer
from harness.commands import Command, agree, ours
from harness.report import Target, at_least, at_most
from inputs import programs
from inputs.polynomials import polynomials


def describe(lines: int, source: Path) -> str:
    return f"{lines:,} lines of nanoC ({source.stat().st_size / 1e6:.1f} MB)"


def c_peers(source: Path, *arguments: str) -> dict[str, Command]:
    return {
        "flex": Command([bison_peer("nanoc.l", "flex"), *arguments], source),
        "flex -Cf": Command([bison_peer("nanoc.l", "flex", "-Cf"), *arguments], source),
        "re2c": Command([bison_peer("nanoc.re", "re2c", "-b"), *arguments], source),
    }


def scan(bench: Bench) -> None:
    lines = bench.size(1_000_000)
    source = generated(programs.nanoc, lines, ".nc")
    bench.report.heading(f"Scanning {describe(lines, source)}")
    peers = c_peers(source, "scan") | {"logos": Command([rust_peer("nanoc_logos")], source)}
    results = bench.race({"nanoc": ours("nanoc", source, "--stop-after", "scan")} | peers, rounds=31)
    agree(outputs(results))
    targets: dict[str, Target] = {"flex -Cf": at_least(1.5), "re2c": at_least(2.5), "logos": at_least(1)}
    for peer in peers:
        speed = results[peer].seconds / results["nanoc"].seconds
        bench.report.figure(f"times as fast as {peer}", speed, targets.get(peer))
    agree(against_grmtools(bench, "scan", "lrlex", "scan"))


def parse(bench: Bench) -> None:
    lines = bench.size(1_000_000)
    source = generated(programs.nanoc, lines, ".nc")
    bench.report.heading(f"Parsing {describe(lines, source)}")
    peers = {f"{name} + bison": command for name, command in c_peers(source).items()}
    us = ours("nanoc", source, "--stop-after", "parse")
    results = bench.race({"nanoc": us} | peers, rounds=11)
    # Our tree has other nodes than theirs, so with us they need only agree that the text parses.
    agree({peer: results[peer].output for peer in peers})
    for peer in peers:
        speed = results[peer].seconds / results["nanoc"].seconds
        bench.report.figure(f"times as fast as {peer}", speed, at_least(3) if "-Cf" in peer else None)
    memory = results["nanoc"].peak_bytes / source.stat().st_size
    bench.report.figure("bytes of memory per source byte", memory, at_most(10))
    against_grmtools(bench, "parse", "lrlex + lrpar")


def against_grmtools(bench: Bench, step: str, peer: str, *arguments: str) -> dict[str, bytes]:
    """grmtools' own run time gets a tenth of the input, or it would take minutes."""
    lines = bench.size(100_000)
    source = generated(programs.nanoc, lines, ".nc")
    us, them = f"nanoc, {lines:,} lines", f"{peer}, {lines:,} lines"
    commands = {
        us: ours("nanoc", source, "--stop-after", step),
        them: Command([rust_peer("nanoc_grmtools"), *arguments], source),
    }
    results = bench.race(commands, rounds=3)
    bench.report.figure(f"times as fast as {peer}", results[them].seconds / results[us].seconds)
    return outputs(results)


def languages(bench: Bench) -> None:
    lines = bench.size(1_000_000)
    sources = {
        "nanoc": generated(programs.nanoc, lines, ".nc"),
        "cminus": generated(programs.cminus, lines, ".cm"),
        "bitsc": generated(programs.bits, lines, ".bits"),
    }
    for step in ["scan", "parse"]:
        bench.report.heading(f"C-Minus and BITS: --stop-after {step} on {lines:,} lines")
        commands = {name: ours(name, source, "--stop-after", step) for name, source in sources.items()}
        results = bench.race(commands, rounds=5)
        speed = {name: source.stat().st_size / results[name].seconds for name, source in sources.items()}
        for name in ["cminus", "bitsc"]:
            label = f"{name}'s bytes per second ({speed[name] / 1e6:.0f} MB/s) over nanoc's"
            bench.report.figure(label, speed[name] / speed["nanoc"], at_least(0.5))


def poly(bench: Bench) -> None:
    size = bench.size(100_000)
    source, tenth = generated(polynomials, size, ".txt"), generated(polynomials, size // 10, ".txt")
    bench.report.heading(f"polyc on {size:,} polynomials and {size:,} statements")
    commands = {
        "--stop-after parse": ours("polyc", source, "--stop-after", "parse"),
        "five tasks": ours("polyc", source),
        "five tasks, a tenth of the input": ours("polyc", tenth),
    }
    parsing, tasks, small = bench.race(commands, rounds=9).values()
    bench.report.figure("time of the five tasks over parsing's", tasks.seconds / parsing.seconds, at_most(5))
    bench.report.figure("growth in time for ten times the input", tasks.seconds / small.seconds, at_most(12))
