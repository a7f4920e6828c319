"""How fast nanoc compiles, and how fast its code runs."""
import statistics
from pathlib import Path

from harness.bench import Bench, outputs
from harness.cache import as_c, gcc, generated
from harness.commands import BENCHES, CACHE, Command, agree, on_two_cores, ours, run
from harness.report import at_least, at_most, below
from inputs import programs

# This kernel measures the run-time library and not the compiler, so it is left out of the mean.
LIBRARY_KERNEL = "print_numbers"


def compile_time(bench: Bench) -> None:
    for lines, rounds, target in [(300, 201, 0.75), (bench.size(100_000), 31, 0.85)]:
        [share] = against(bench, lines, "-O0", ["tcc"], rounds)
        bench.report.figure("time over tcc's", share, at_most(target))
    one, two = against(bench, bench.size(10_000), "-O2", ["gcc", "-O2", "-fwrapv"], rounds=3)
    bench.report.figure("times as fast as gcc -O2", 1 / one, at_least(20))
    bench.report.figure("on two cores, times as fast as gcc -O2", 1 / two)


def against(bench: Bench, lines: int, level: str, peer: list[str], rounds: int) -> list[float]:
    """nanoc's time from source to executable over the peer's: on one core, and for the optimiser also on two."""
    source = generated(programs.nanoc, lines, ".nc")
    bench.report.heading(f"Compiling {lines:,} lines at {level}")
    us = ours("nanoc", source, level, "-o", "by-nanoc")
    commands = {peer[0]: Command([*peer, as_c(source), "-o", "by-peer"]), "nanoc": us}
    if level != "-O0":
        commands["nanoc, two cores"] = on_two_cores(us)
    them, *results = bench.race(commands, rounds).values()
    agree({name: run(CACHE / name) for name in ["by-nanoc", "by-peer"]})
    return [result.seconds / them.seconds for result in results]


def growth(bench: Bench) -> None:
    sizes = [bench.size(100_000), bench.size(1_000_000)]
    sources = {f"{lines:,} lines": generated(programs.nanoc, lines, ".nc") for lines in sizes}
    checksums: dict[str, bytes] = {}
    for level, rounds in [("-O0", 5), ("-O2", 3)]:
        bench.report.heading(f"Ten times the source at {level}")
        commands = {name: ours("nanoc", source, level, "-o", "by-nanoc") for name, source in sources.items()}
        small, large = bench.race(commands, rounds).values()
        checksums[level] = run(CACHE / "by-nanoc")
        bench.report.figure("growth in time", large.seconds / small.seconds, at_most(12))
        bench.report.figure("growth in memory", large.peak_bytes / small.peak_bytes, at_most(12))
        memory = large.peak_bytes / max(source.stat().st_size for source in sources.values())
        bench.report.figure("bytes of memory per source byte", memory, below(25) if level == "-O0" else None)
    agree(checksums)


def kernels(bench: Bench) -> None:
    bench.report.heading("Compiled code: time at -O2 over that of gcc -O2, and of gcc -O3 -mavx2")
    ratios: list[tuple[float, float]] = []
    for source in sorted((BENCHES / "kernels").glob("*.nc")):
        plain, vectorised = kernel(bench, source)
        if source.stem == LIBRARY_KERNEL:
            bench.report.figure(f"{LIBRARY_KERNEL}, not in the mean", plain)
            continue
        ratios.append((plain, vectorised))
        bench.report.figure(source.stem, plain, at_most(1.2))
        bench.report.figure(f"{source.stem}, over gcc -O3 -mavx2", vectorised)
    plain, vectorised = map(statistics.geometric_mean, zip(*ratios))
    bench.report.figure(f"geometric mean of {len(ratios)}", plain, at_most(0.85))
    bench.report.figure("the same over gcc -O3 -mavx2", vectorised)


def kernel(bench: Bench, source: Path) -> tuple[float, float]:
    """A kernel's first line ends with its standard input."""
    stdin = CACHE / "kernel-input"
    ours("nanoc", source, "-O2", "-o", "by-nanoc").run()
    stdin.write_text(source.read_text().splitlines()[0].partition("Input:")[2] + "\n")
    commands = {
        "nanoc": Command([CACHE / "by-nanoc"], stdin),
        "gcc -O2": Command([gcc(f"{source.stem}-gcc", as_c(source), "-fwrapv")], stdin),
        "gcc -O3 -mavx2": Command([gcc(f"{source.stem}-gcc-avx2", as_c(source), "-fwrapv", "-O3", "-mavx2")], stdin),
    }
    results = bench.race(commands, rounds=15)
    agree(outputs(results))
    us, plain, vectorised = (result.seconds for result in results.values())
    return us / plain, us / vectorised
