"""Parsers from `gram build`, in both dialects."""
from pathlib import Path

from harness.bench import Bench, outputs
from harness.cache import bison_peer, cached, generated, rust_peer
from harness.commands import BENCHES, CACHE, ROOT, Command, agree, run
from harness.report import above, at_least, at_most
from inputs import programs, twins
from inputs.documents import formulas, records


# The last commit whose parsers were only a table loop.
TABLE_LOOP = "9547daf"


def rustc(name: str, main: Path, scanner: Path, grammar: Path, gram: Path = ROOT / "gram") -> Command:
    """Generates a parser, and gives the command that builds it as `cargo build --release` builds the Rust peer."""
    code = CACHE / f"{name}.rs"
    run(gram, "build", scanner, grammar, "-o", code)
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
        bench.report.figure(f"seconds for {name}", result.seconds, at_most(3.5))


def operators(bench: Bench) -> None:
    def build_earlier(path: Path) -> None:
        checkout = CACHE / TABLE_LOOP
        run("git", "-C", ROOT, "archive", f"--prefix={TABLE_LOOP}/", "-o", CACHE / "earlier.tar", TABLE_LOOP)
        run("tar", "-xf", "earlier.tar")
        run("cargo", "build", "--locked", "--bin", "gram", "--manifest-path", checkout / "Cargo.toml", "--target-dir", checkout / "target")
        (checkout / "target" / "debug" / "gram").replace(path)

    text, folder = generated(formulas, bench.size(600_000), ".txt"), BENCHES / "operators"
    bench.report.heading(f"{text.stat().st_size / 1e6:.1f} MB of formulas, by flex and bison files with %left")
    commands: dict[str, Command] = {}
    for name, gram in {"today": ROOT / "gram", TABLE_LOOP: cached(f"gram-{TABLE_LOOP}", [], build_earlier)}.items():
        rustc(f"operators-{name}", folder / "main.rs", folder / "formulas.l", folder / "formulas.y", gram).run()
        commands[name] = Command([CACHE / f"operators-{name}"], text)
    results = bench.race(commands, rounds=25)
    agree(outputs(results))
    speed = results[TABLE_LOOP].seconds / results["today"].seconds
    bench.report.figure(f"times as fast as commit {TABLE_LOOP}", speed, at_least(1.3))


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
        bench.report.figure(f"times as fast as {peer}", speed, at_least(1.5) if "logos" in peer else above(1))
