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
    one, _ = against(bench, 300, "-O0", ["tcc"], rounds=201)
    bench.report.figure("time over tcc's", one, at_most(0.7))
    one, two = against(bench, bench.size(100_000), "-O0", ["tcc"], rounds=31)
    bench.report.figure("time over tcc's", one, at_most(1))
    bench.report.figure("on two cores, time over tcc's", two, at_most(0.7))
    one, two = against(bench, bench.size(10_000), "-O2", ["gcc", "-O2", "-fwrapv"], rounds=3)
    bench.report.figure("times as fast as gcc -O2", 1 / one, at_least(20))
    bench.report.figure("on two cores, times as fast as gcc -O2", 1 / two)


def against(bench: Bench, lines: int, level: str, peer: list[str], rounds: int) -> tuple[float, float]:
    """nanoc's time from source to executable over the peer's: on one core, and on two."""
    source = generated(programs.nanoc, lines, ".nc")
    bench.report.heading(f"Compiling {lines:,} lines at {level}")
    us = ours("nanoc", source, level, "-o", "by-nanoc")
    commands = {"nanoc": us, "nanoc, two cores": on_two_cores(us), peer[0]: Command([*peer, as_c(source), "-o", "by-peer"])}
    one, two, them = bench.race(commands, rounds).values()
    agree({name: run(CACHE / name) for name in ["by-nanoc", "by-peer"]})
    return one.seconds / them.seconds, two.seconds / them.seconds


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
    bench.report.heading("Compiled code: time at -O2 over that of gcc -O2 -fwrapv")
    folder = BENCHES / "kernels"
    ratios: list[float] = []
    for source in sorted(folder.glob("*.nc")):
        if source.stem != LIBRARY_KERNEL:
            ratios.append(kernel(bench, source))
            bench.report.figure(source.stem, ratios[-1], at_most(1.2))
    bench.report.figure(f"geometric mean of {len(ratios)}", statistics.geometric_mean(ratios), at_most(0.85))
    bench.report.figure(f"{LIBRARY_KERNEL}, not in the mean", kernel(bench, folder / f"{LIBRARY_KERNEL}.nc"))


def kernel(bench: Bench, source: Path) -> float:
    """A kernel's first line ends with its standard input."""
    stdin = CACHE / "kernel-input"
    ours("nanoc", source, "-O2", "-o", "by-nanoc").run()
    stdin.write_text(source.read_text().splitlines()[0].partition("Input:")[2] + "\n")
    commands = {
        "nanoc": Command([CACHE / "by-nanoc"], stdin),
        "gcc": Command([gcc(f"{source.stem}-gcc", as_c(source), "-fwrapv")], stdin),
    }
    results = bench.race(commands, rounds=21)
    agree(outputs(results))
    return results["nanoc"].seconds / results["gcc"].seconds
