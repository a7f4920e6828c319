"""Trees from `gram build --tree`."""
from pathlib import Path

from harness.bench import Bench
from harness.cache import bison_peer, generated, rust_peer
from harness.commands import BENCHES, CACHE, ROOT, Command, agree, ours, run
from harness.report import at_least, at_most
from inputs import programs
from inputs.documents import records

OURS, WALKED, TREE_SITTER, BISON = "gram build --tree", "the same, and every node visited", "tree-sitter", "flex -Cf + bison"


def tree_builder(scanner: Path) -> Path:
    """Built as `cargo build --release` builds the Rust peer."""
    CACHE.mkdir(parents=True, exist_ok=True)
    name = f"{scanner.stem}-tree"
    code = CACHE / f"{name}.rs"
    ours("gram", "build", "--tree", scanner, scanner.with_suffix(".y"), "-o", code).run()
    run("env", f"PARSER={code}", "rustc", "--edition=2024", "-O", BENCHES / "trees" / "main.rs", "-o", name)
    return CACHE / name


def compare(bench: Bench, title: str, scanner: Path, language: str, text: Path, bison: Path | None = None) -> None:
    size = text.stat().st_size
    bench.report.heading(f"The tree of {size / 1e6:.1f} MB of {title}")
    builder = tree_builder(scanner)
    commands = {
        OURS: Command([builder], text),
        WALKED: Command([builder, "walk"], text),
        TREE_SITTER: Command([rust_peer("trees_tree_sitter"), language], text),
    }
    results = bench.race(commands | ({BISON: Command([bison], text)} if bison else {}), rounds=7)
    agree({name: results[name].output for name in commands})
    for peer, target in {BISON: 2, TREE_SITTER: 15}.items():
        if peer in results:
            speed = results[peer].seconds / results[OURS].seconds
            bench.report.figure(f"times as fast as {peer}", speed, at_least(target))
    bench.report.figure("bytes of memory per source byte", results[OURS].peak_bytes / size, at_most(12))


def trees(bench: Bench) -> None:
    source = generated(programs.nanoc, bench.size(300_000), ".nc")
    compare(bench, "nanoC", ROOT / "grammars" / "nanoc.l", "c", source, bison_peer("nanoc.l", "flex", "-Cf"))
    compare(bench, "JSON", BENCHES / "json" / "twin.l", "json", generated(records, bench.size(50_000), ".json"))
