"""Parsers from `gram build`, in both dialects."""
from pathlib import Path

from harness.bench import Bench, outputs
from harness.cache import bison_peer, generated, rust_peer
from harness.commands import BENCHES, CACHE, ROOT, Command, agree, ours
from harness.report import above, at_most
from inputs import programs, twins
from inputs.documents import records


def rustc(name: str, main: Path, scanner: Path, grammar: Path) -> Command:
    """Generates a parser, and gives the command that builds it as `cargo build --release` builds the Rust peer."""
    code = CACHE / f"{name}.rs"
    ours("gram", "build", scanner, grammar, "-o", code).run()
    return Command(["env", f"PARSER={code}", "rustc", "--edition=2024", "-O", main, "-o", name])


def our_parser(name: str, main: Path, scanner: Path, grammar: Path) -> Path:
    rustc(name, main, scanner, grammar).run()
    return CACHE / name


def json_parser(stem: str) -> Path:
    folder = BENCHES / "json"
    return our_parser(f"{stem}-parser", folder / "main.rs", folder / f"{stem}.l", folder / f"{stem}.y")


def dialects(bench: Bench) -> None:
    main, grammar = BENCHES / "twins" / "main.rs", ROOT / "grammars" / "nanoc.y"
    CACHE.mkdir(parents=True, exist_ok=True)
    (CACHE / "grmtools.y").write_text(twins.as_grmtools(grammar))
    (CACHE / "bison.y").write_text(twins.as_bison(grammar))
    old = ("nanoc-grmtools", main, grammar.with_suffix(".l"), CACHE / "grmtools.y")
    new = ("nanoc-bison", main, main.with_name("nanoc.l"), CACHE / "bison.y")
    source = generated(programs.nanoc, bench.size(1_000_000), ".nc")
    compare(bench, "nanoC", our_parser(*old), our_parser(*new), source)
    compare(bench, "JSON", json_parser("json"), json_parser("twin"), generated(records, bench.size(150_000), ".json"))
    bench.report.heading("rustc -O on nanoC's module")
    for name, result in bench.race({"grmtools": rustc(*old), "flex and bison": rustc(*new)}, rounds=3).items():
        bench.report.figure(f"seconds for {name}", result.seconds, at_most(3))


def compare(bench: Bench, language: str, grmtools: Path, bison: Path, text: Path) -> None:
    bench.report.heading(f"{language} in both dialects")
    commands = {
        "grmtools": Command([grmtools], text),
        "flex and bison": Command([bison], text),
        "flex and bison, parse_recovering": Command([bison, "recovering"], text),
    }
    results = bench.race(commands, rounds=25)
    agree(outputs(results))
    old, new, recovering = (result.seconds for result in results.values())
    bench.report.figure("time of flex and bison over grmtools'", new / old, at_most(1.1))
    bench.report.figure("time of parse_recovering over parse's", recovering / new, at_most(1.05))


def json(bench: Bench) -> None:
    text = generated(records, bench.size(150_000), ".json")
    bench.report.heading(f"Parsing {text.stat().st_size / 1e6:.1f} MB of JSON")
    peers = {
        "flex -Cf + bison": Command([bison_peer("json.l", "flex", "-Cf")], text),
        "logos + lalrpop": Command([rust_peer("json_lalrpop")], text),
    }
    results = bench.race({"gram build": Command([json_parser("json")], text)} | peers, rounds=9)
    agree(outputs(results))
    for peer in peers:
        speed = results[peer].seconds / results["gram build"].seconds
        bench.report.figure(f"times as fast as {peer}", speed, above(1))
