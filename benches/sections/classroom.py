"""`gram grade`, against the shell loop that it replaces."""
import shutil
from pathlib import Path

from harness.bench import Bench, outputs
from harness.commands import CACHE, Command, agree, on_two_cores, ours, run
from harness.report import at_most

CASES = 50

SUBMISSION = r"""
#include <stdio.h>
int main(void) { for (int n; scanf("%d", &n) == 1;) printf("%d\n", n == MISTAKE ? 0 : n * n); }
"""

LOOP = r"""
echo submission,passed,total
for submission in class/submissions/*; do
    passed=0 total=0
    for input in class/tests/*.txt; do
        total=$((total + 1))
        "$submission/main" < "$input" | diff -Bw - "$input.expected" > /dev/null && passed=$((passed + 1))
    done
    echo "$submission,$passed,$total"
done
"""


def make_class(folder: Path, students: int) -> list[Path]:
    """The programs come built, so that the compiler is not what is timed. Every other one fails a case."""
    shutil.rmtree(folder, ignore_errors=True)
    (folder / "tests").mkdir(parents=True)
    for case in range(CASES):
        numbers = range(20 * case, 20 * case + 20)
        (folder / "tests" / f"{case:02}.txt").write_text("".join(f"{n}\n" for n in numbers))
        (folder / "tests" / f"{case:02}.txt.expected").write_text("".join(f"{n * n}\n" for n in numbers))
    (folder / "main.c").write_text(SUBMISSION)
    for kind, mistake in enumerate([7, -1]):
        run("gcc", "-O2", f"-DMISTAKE={mistake}", folder / "main.c", "-o", folder / f"main{kind}")
    submissions = [folder / "submissions" / f"{student:03}" for student in range(students)]
    for student, submission in enumerate(submissions):
        submission.mkdir(parents=True)
        shutil.copy(folder / f"main{student % 2}", submission / "main")
    return [submission.relative_to(CACHE) for submission in submissions]


def first_columns(table: bytes) -> bytes:
    return b"\n".join(b",".join(row.split(b",")[:3]) for row in table.splitlines())


def grade(bench: Bench) -> None:
    submissions = make_class(CACHE / "class", bench.size(100))
    bench.report.heading(f"Grading {len(submissions)} submissions of {CASES} cases")
    grader = ours("gram", "grade", "class/tests", *submissions, "--format", "csv", "--", "./main", status=1)
    results = bench.race({"gram grade": on_two_cores(grader), "a shell loop": Command(["bash", "-c", LOOP], cores=2)}, rounds=3)
    agree({name: first_columns(table) for name, table in outputs(results).items()})
    share = results["gram grade"].seconds / results["a shell loop"].seconds
    bench.report.figure("of the time of a shell loop", share, at_most(0.6))
