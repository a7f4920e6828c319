"""A parser from `gram build`, for a language that is not one of ours."""
from pathlib import Path

from harness.bench import Bench, outputs
from harness.cache import bison_peer, generated, rust_peer
from harness.commands import BENCHES, CACHE, Command, agree, ours, run
from harness.report import above
from inputs.documents import records


def our_parser() -> Path:
    """Built as `cargo build --release` would, which is how the Rust peer is built."""
    folder, code = BENCHES / "json", CACHE / "json.rs"
    ours("gram", "build", folder / "json.l", folder / "json.y", "-o", code).run()
    run("env", f"PARSER={code}", "rustc", "--edition=2024", "-Copt-level=3", folder / "main.rs", "-o", "json")
    return CACHE / "json"


def json(bench: Bench) -> None:
    text = generated(records, bench.size(150_000), ".json")
    bench.report.heading(f"Parsing {text.stat().st_size / 1e6:.1f} MB of JSON")
    peers = {
        "flex -Cf + bison": Command([bison_peer("json.l", "flex", "-Cf")], text),
        "logos + lalrpop": Command([rust_peer("json_lalrpop")], text),
    }
    results = bench.race({"gram build": Command([our_parser()], text)} | peers, rounds=9)
    agree(outputs(results))
    for peer in peers:
        speed = results[peer].seconds / results["gram build"].seconds
        bench.report.figure(f"times as fast as {peer}", speed, above(1))
