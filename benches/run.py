#!/usr/bin/env python3
"""Time gramkit against its peers, and print each ratio beside its target.

Run `make bench`, or build with `make` and run this. It needs flex, bison, re2c, tcc, gcc and cargo.
Inputs and peers are kept in target/bench. A missed target is reported, but only a command that
fails or disagrees with its peers makes the exit status 1.
"""
import argparse
import sys
from typing import Callable

from harness.bench import Bench
from harness.commands import Failure
from sections import (assignments, classroom, compiler, editor, front_ends, generator, playground, scale, standin,
                      streams, textbook, trees, workbench)

SECTIONS: dict[str, Callable[[Bench], None]] = {
    "scan": front_ends.scan,
    "parse": front_ends.parse,
    "languages": front_ends.languages,
    "poly": front_ends.poly,
    "compile": compiler.compile_time,
    "growth": compiler.growth,
    "kernels": compiler.kernels,
    "flex": standin.scanners,
    "bison": standin.parsers,
    "builds": standin.builds,
    "gram": workbench.against_bison,
    "teaching": workbench.teaching,
    "scale": scale.scale,
    "grade": classroom.grade,
    "editor": editor.editor,
    "textbook": textbook.textbook,
    "assignments": assignments.assignments,
    "playground": playground.playground,
    "trees": trees.trees,
    "streams": streams.streams,
    "json": generator.json,
    "operators": generator.operators,
    "dialects": generator.dialects,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument("--quick", action="store_true", help="small inputs, to check that the sections work")
    options = parser.parse_args()
    for name in options.sections:
        if name not in SECTIONS:
            parser.error(f"no section is named {name}; choose from {', '.join(SECTIONS)}")

    bench = Bench(options.quick)
    failed: list[str] = []
    for name in options.sections or SECTIONS:
        try:
            SECTIONS[name](bench)
        except Failure as failure:
            print(f"error: {name}: {failure}", file=sys.stderr)
            failed.append(name)
    bench.report.summary(failed)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
