"""Where things are, and how to run a command."""
import os
import shlex
import shutil
import subprocess
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Sequence

ROOT = Path(__file__).resolve().parents[2]
BENCHES = ROOT / "benches"
CACHE = ROOT / "target" / "bench"

Word = str | Path


class Failure(Exception):
    """A command failed or disagreed with its peers, so its section has no figures."""


@dataclass(frozen=True)
class Command:
    """One process. It runs in the cache folder, so that is where a relative path leads."""

    words: Sequence[Word]
    stdin: Path = Path(os.devnull)
    status: int = 0
    # How many it may use while it is timed.
    cores: int = 1

    def run(self, under: Sequence[Word] = ()) -> bytes:
        """Its standard output. That goes through a file, so that no reader competes for a core."""
        if not shutil.which(self.words[0]):
            raise Failure(f"{self.words[0]} is missing")
        CACHE.mkdir(parents=True, exist_ok=True)
        out, errors = CACHE / "stdout", CACHE / "stderr"
        with self.stdin.open("rb") as stdin, out.open("wb") as stdout, errors.open("wb") as stderr:
            words = [*under, *self.words]
            status = subprocess.call(words, stdin=stdin, stdout=stdout, stderr=stderr, cwd=CACHE)
        if status != self.status:
            line = shlex.join(map(str, self.words))
            raise Failure(f"`{line}` exited with {status}\n{errors.read_text(errors='replace')[-2000:]}")
        return out.read_bytes()


def run(*words: Word) -> bytes:
    return Command(words).run()


def ours(program: str, *arguments: Word, status: int = 0) -> Command:
    """One of the programs that `make` leaves in the root."""
    return Command([ROOT / program, *arguments], status=status)


def on_two_cores(command: Command) -> Command:
    return replace(command, cores=2)


def agree(outputs: dict[str, bytes]) -> None:
    """Insists that every command printed the same, and printed something."""
    if len(set(outputs.values())) > 1 or not all(outputs.values()):
        shown = "".join(f"\n  {name}: {output[:200]!r}" for name, output in outputs.items())
        raise Failure(f"the outputs differ or are empty:{shown}")
