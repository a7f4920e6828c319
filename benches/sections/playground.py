"""How soon the playground is ready in Chromium, how soon it follows a key, and whether typing ever stalls."""
import json
import statistics

from harness.bench import Bench
from harness.cache import generated
from harness.commands import ROOT, Failure, run
from harness.report import at_most
from inputs.grammars import large_grammar

PAGE = ROOT / "dist" / "playground.html"
# People notice a key that takes longer than this many milliseconds to show.
STALL = 100


def playground(bench: Bench) -> None:
    if not PAGE.exists() or not (ROOT / "web" / "node_modules").exists():
        raise Failure("run `make playground` first")
    rules = bench.size(3000)
    grammar = generated(large_grammar, rules, ".y")
    times = json.loads(run("node", ROOT / "web" / "tests" / "measure.js", grammar, "1" if bench.quick else "5"))
    figure = bench.report.figure

    bench.report.heading("The playground, opened from disk")
    figure("megabytes", PAGE.stat().st_size / 1e6, at_most(4))
    figure("seconds until its first answers are drawn", statistics.median(times["ready"]) / 1e3, at_most(1.5))
    bench.report.heading("From a key in nanoC's grammar to its findings, and the tree of a 7-line program")
    figure("median milliseconds", statistics.median(times["keys"]), at_most(150))
    figure("slowest", max(times["keys"]))
    bench.report.heading("The longest stall of the page while one types")
    figure(f"milliseconds, in a grammar of {rules:,} rules", times["large"], at_most(STALL))
    figure("milliseconds, in a program that loops for ever", times["endless"], at_most(STALL))
