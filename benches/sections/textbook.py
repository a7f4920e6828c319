"""How soon each exercise of a first course is answered."""
from pathlib import Path

from harness.bench import Bench
from harness.commands import BENCHES, CACHE, Command, Failure, ours
from harness.report import below

PATTERN = "(a|b)*abb"
NUMBER = r"[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?"
PROGRAM = BENCHES / "kernels" / "quicksort.nc"
# Each stage of the data flow, with a word of its answer.
STAGES = {"dominators": "loop", "liveness": "def", "reaching": "kill", "available": "kill", "interference": "colour"}

FILES = {
    "sums.bnf": "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id\n",
    "ambiguous.bnf": "E -> E + E | E * E | ( E ) | id\n",
    "palindromes.bnf": "S -> aSa | bSb | ε\n",
    "hidden.bnf": "S -> A S b | B a\nA -> a | ε\nB -> S c | B d | e\n",
    "else.bnf": "S -> iEtS | iEtSeS | a\nE -> b\n",
    "sums.ebnf": 'sum ::= term { "+" term }\nterm ::= factor { "*" factor }\nfactor ::= "(" sum ")" | id\n',
    "sum.txt": "id + id * (id + id) * id + id\n",
    "palindrome.txt": "abaabbaaba\n",
}


def exercises() -> dict[str, tuple[Command, str]]:
    """Each command, with a part of the right answer."""
    folder = CACHE / "textbook"
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in FILES.items():
        (folder / name).write_text(text, encoding="utf-8")

    def gram(line: str, *patterns: str) -> Command:
        words: list[str | Path] = [folder / word if word in FILES else word for word in line.split()]
        return ours("gram", *words, *patterns)

    return {
        "regex": (gram("regex", PATTERN), "{0, 1, 2, 4, 7}"),
        "regex --direct": (gram("regex --direct", PATTERN), "{1, 2, 3, 6}"),
        "regex --input": (gram("regex --input 6.02e+23", NUMBER), "It matches"),
        "regex --format svg": (gram("regex --graph nfa --format svg", NUMBER), "</svg>"),
        "regex, two patterns": (gram("regex", "(a*|b*)*", "(a|b)*"), "one language"),
        "classify": (gram("classify sums.bnf"), "12 states"),
        "classify, ambiguous": (gram("classify ambiguous.bnf"), "two trees"),
        "classify, search in vain": (gram("classify palindromes.bnf"), "unknown"),
        "rewrite --left-recursion": (gram("rewrite hidden.bnf --left-recursion --steps"), "B' ::="),
        "rewrite --left-factor": (gram("rewrite else.bnf --left-factor --steps"), "S' ::= e S"),
        "rewrite --empty --unit --useless": (gram("rewrite hidden.bnf --empty --unit --useless --steps"), "S → S b"),
        "rewrite --chomsky": (gram("rewrite sums.bnf --chomsky --steps"), "cut into pairs"),
        "sets --steps": (gram("sets sums.ebnf --steps"), "FOLLOW(term)"),
        "parse --derivation": (gram("parse sums.bnf sum.txt --derivation rightmost"), "[E + T]"),
        "parse --all": (gram("parse ambiguous.bnf sum.txt --all"), "14 trees"),
        "parse, not LR": (gram("parse palindromes.bnf palindrome.txt"), 'b "b"'),
        **{f"--emit {stage}": (ours("nanoc", PROGRAM, "--emit", stage, "--steps"), word) for stage, word in STAGES.items()},
    }


def textbook(bench: Bench) -> None:
    bench.report.heading("The exercises of a first course, with their working")
    cases = exercises()
    results = bench.race({name: command for name, (command, _) in cases.items()}, rounds=7)
    for name, (_, wanted) in cases.items():
        if wanted not in results[name].output.decode():
            raise Failure(f"the answer of `{name}` lacks {wanted!r}")
    slowest = max(results, key=lambda name: results[name].seconds)
    bench.report.figure(f"ms for the slowest, {slowest}", results[slowest].seconds * 1e3, below(50))
