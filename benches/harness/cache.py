"""Generated inputs and built peers, made again only when what they come from has changed."""
import inspect
from pathlib import Path
from typing import Callable, Iterable

from .commands import BENCHES, CACHE, Word, run

PEERS = BENCHES / "peers"
Lines = Callable[[int], Iterable[str]]


def cached(name: str, sources: Iterable[Path], make: Callable[[Path], object]) -> Path:
    """The file `name` in the cache. It appears only once `make` has written all of it."""
    path = CACHE / name
    if not path.exists() or any(source.stat().st_mtime > path.stat().st_mtime for source in sources):
        partial = CACHE / f"partial-{name}"
        CACHE.mkdir(parents=True, exist_ok=True)
        make(partial)
        partial.replace(path)
    return path


def generated(lines: Lines, size: int, suffix: str) -> Path:
    def write(path: Path) -> None:
        with path.open("w") as file:
            file.writelines(line + "\n" for line in lines(size))

    return cached(f"{lines.__name__}-{size}{suffix}", [Path(inspect.getfile(lines))], write)


def as_c(program: Path) -> Path:
    """A nanoC program as a C program."""
    parts = [PEERS / "prelude.c", program]
    return cached(f"{program.stem}.c", parts, lambda c: c.write_text("".join(map(Path.read_text, parts))))


def gcc(name: str, source: Path, *options: str) -> Path:
    return cached(name, [source], lambda out: run("gcc", "-O2", *options, source, "-o", out))


def bison_peer(scanner: str, tool: str, *options: str) -> Path:
    """A scanner in peers/, made by flex or re2c, joined to the bison grammar of the same name."""
    source = PEERS / scanner
    grammar = source.with_suffix(".y")

    def build(out: Path) -> None:
        run("bison", "-d", grammar)
        run(tool, *options, "-o", "scanner.c", source)
        run("gcc", "-O2", "-I.", "scanner.c", f"{source.stem}.tab.c", "-o", out)

    return cached(f"{source.stem}-{tool}{''.join(options)}", [source, grammar], build)


def rust_peer(name: str) -> Path:
    places: list[Word] = ["--manifest-path", PEERS / "rust" / "Cargo.toml", "--target-dir", CACHE / "rust"]
    run("nice", "cargo", "build", "--release", "--locked", "--examples", *places)
    return CACHE / "rust" / "release" / "examples" / name
