"""`parse_reader` beside `parse`: its speed, and what its memory follows."""
from harness.bench import Bench, outputs
from harness.cache import generated
from harness.commands import BENCHES, CACHE, Command, agree
from harness.report import at_least, at_most
from inputs.documents import records

from .generator import our_parser


def streams(bench: Bench) -> None:
    folder = BENCHES / "json"
    parser = our_parser("stream-parser", folder / "stream.rs", folder / "stream.l", folder / "stream.y")
    text = generated(records, bench.size(150_000), ".json")
    bench.report.heading(f"{text.stat().st_size / 1e6:.1f} MB of JSON, as a string and as a stream")
    results = bench.race({"parse": Command([parser], text), "parse_reader": Command([parser, "stream"], text)}, rounds=15)
    agree(outputs(results))
    whole, stream = results.values()
    bench.report.figure("speed of a stream over a string's", whole.seconds / stream.seconds, at_least(0.5))

    token, depth = bench.size(20_000_000), bench.size(1_000_000)
    shapes = {"one number": "1", "one long string": '"' + "x" * token + '"', "deep nesting": "[" * depth + "]" * depth}
    commands = {}
    for name, shape in shapes.items():
        path = CACHE / f"stream-{name.replace(' ', '-')}.json"
        path.write_text(shape)
        commands[name] = Command([parser, "stream"], path)
    bench.report.heading("The memory of a stream")
    least, long, deep = (result.peak_bytes for result in bench.race(commands, rounds=3).values())
    bench.report.figure("MB more for all that JSON than for one number", (stream.peak_bytes - least) / 1e6, at_most(1))
    bench.report.figure("bytes for each byte of the longest token", (long - least) / token, at_most(3))
    bench.report.figure("bytes for each level of nesting", (deep - least) / depth, at_most(100))
