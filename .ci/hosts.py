"""Installs the packages in dist/ for one Rust target outside the checkout, and runs them with no Rust on PATH.

Each command must give what the programs in the checkout's root give. Windows programs run under Wine, and AArch64
ones under qemu-user. Generated C is built with a cross compiler, and run there too.
"""
import difflib
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT: Path = Path(__file__).resolve().parents[1]
TARGET: str = sys.argv[1]
IS_WINDOWS: bool = "windows" in TARGET
IS_ARM: bool = TARGET.startswith("aarch64")
EXE: str = ".exe" if IS_WINDOWS else ""
CROSS: str = "x86_64-w64-mingw32-" if IS_WINDOWS else "aarch64-linux-gnu-" if IS_ARM else ""
PLAIN_PATH: str = "/usr/bin:/bin"

# Each runs in a copy of examples/, on this input.
INPUT: bytes = b"12 18\n"
ALIKE: list[str] = [
    "nanoc queens.nc", "nanoc queens.nc -O2 --emit tac,cfg,asm", "nanoc hanoi.nc -O2 --run", "nanoc factorial.tac --run",
    "nanoc gcd.cm --check", "nanoc deep.nc --check", "nanoc large.nc --stop-after parse", "nanoc fault.nc --interpret",
    "nanoc hanoi.nc -O2 -o hanoi.out", "nanoc -c hanoi.nc", "nanoc absent.nc -o hanoi.nc --check", "nanoc hanoi.nc -o hanoi.nc",
    "cminus gcd.cm", "cminus gcd.cm --run", "bitsc sum.bits", "bitsc sum.bits --run", "toyc stack.toy", "polyc area.poly",
    "gram check grammars/broken.l grammars/broken.y", "gram scan grammars/calc.l", "gram sets grammars/calc.y",
    "gram parse grammars/calc.l grammars/calc.y --trace", "gram parse grammars/calc.l grammars/calc.y sum.txt --format svg",
    "gram table grammars/calc.y --method lr1", "gram automaton grammars/calc.l --format svg", "gram show grammars/lists.bnf",
    "gram cover grammars/calc.l grammars/calc.y sum.txt", "gram generate grammars/calc.l grammars/calc.y -n 3 --seed 4",
    "gram diff grammars/calc.l grammars/student.l", "gram report grammars/calc.l grammars/calc.y sum.txt -o report.html",
    "gram import grammars/calc.l grammars/calc.y -o imported", "gram build rust/tokens.l -o rust/lexer.rs",
    "gram flex -o 'a b/scan.c' calculator/calc.l", "gram bison -dv -o 'a b/calc.tab.c' calculator/calc.y",
    "gram test cases -- nanoc --run", "gram grade cases class/ada class/bob -- nanoc --interpret",
]
FILES: dict[str, str] = {
    "deep.nc": "int x = " + "(" * 9_999 + "1" + ")" * 9_999 + ";",
    "large.nc": "int f();\n" * 150_000,
    "fault.nc": "int main() { int a[2]; return a[2]; }",
    "sum.txt": "1 + 2 * 3",
    "a b/empty": "",
    "cases/one.nc": "int main() { printInt(1); return 0; }", "cases/one.nc.expected": "1",
    "cases/two.nc": "int main() { printInt(3); return 0; }", "cases/two.nc.expected": "2",
    "class/ada/empty": "", "class/bob/empty": "",
    "single/a.txt": "", "single/a.txt.expected": "done",
}

# A student's program. Its argument says what it does.
STUDENT: str = r"""
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
int main(int count, char **words) {
    char line[999];
    if (!strcmp(words[1], "crash")) *(volatile int *) 0 = 0;
    if (!strcmp(words[1], "hog")) for (int i = 0; i < 1000; i++) { char *volatile more = malloc(1 << 20); memset(more, 1, 1 << 20); usleep(1000); }
    if (!strcmp(words[1], "parent")) { sprintf(line, "\"%s\" child", words[0]); return system(line); }
    if (!strcmp(words[1], "child")) for (;;) { FILE *log = fopen("beats", "a"); fputc('.', log); fclose(log); usleep(20000); }
    puts("done");
    return 0;
}
"""
# Debian's Wine lacks the library from which Rust gets random numbers.
RANDOM_LIBRARY: str = """
unsigned char SystemFunction036(void *, unsigned long);
__declspec(dllexport) int ProcessPrng(void *bytes, unsigned long long count) { return SystemFunction036(bytes, count); }
"""


@dataclass
class Outcome:
    status: int
    stdout: str
    stderr: str


class Host:
    """Runs command lines in a folder of its own, with some programs first on its PATH."""

    def __init__(self, programs: Path, folder: Path, is_target: bool) -> None:
        self.programs, self.folder, self.uses_wine = programs, folder, is_target and IS_WINDOWS
        shutil.copytree(ROOT / "examples", folder, ignore=shutil.ignore_patterns("calc", "*.tab.*", "lex.yy.c"))
        for name, text in FILES.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text)
        self.environment = {**os.environ, "PATH": f"{programs}:{PLAIN_PATH}", "WINEPATH": in_wine(programs)}

    def run(self, line: str, stdin: bytes = INPUT, folder: str = ".", **variables: str) -> Outcome:
        words = ["wine"] * self.uses_wine + shlex.split(line)
        # Files and not pipes, which the servers that Wine starts would keep open.
        with tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr:
            environment = {**self.environment, **variables}
            done = subprocess.run(words, cwd=self.folder / folder, env=environment, input=stdin, stdout=stdout, stderr=stderr, timeout=300)
            stdout.seek(0), stderr.seek(0)
            return Outcome(done.returncode, stdout.read().decode(), stderr.read().decode())

    def files(self) -> dict[Path, bytes]:
        return {path.relative_to(self.folder): path.read_bytes() for path in self.folder.rglob("*") if path.is_file()}


def in_wine(path: Path) -> str:
    return "Z:" + str(path).replace("/", "\\")


def expect(outcome: Outcome, status: int, *parts: str) -> None:
    if outcome.status != status or not all(part in outcome.stdout + outcome.stderr for part in parts):
        sys.exit(f"hosts: {TARGET}: wanted status {status} and {parts}, and got {outcome}")


def build(folder: Path, line: str) -> None:
    subprocess.run(line, shell=True, cwd=folder, check=True)


def give_linux_results(ours: Host, linux: Host) -> None:
    for line in ALIKE:
        got, wanted = ours.run(line), linux.run(line)
        if CROSS and re.search(r"nanoc.* (-c|-o hanoi.out)", line):
            expect(got, 0, "is for x86-64 Linux", "--run")
            got.stderr = ""
        # Neither Windows nor qemu-user has namespaces to give.
        if CROSS and "grade" in line:
            expect(got, 1, "could not be kept from the cases")
            got.stderr = ""
        if IS_WINDOWS and "import" in line:
            got.stdout = got.stdout.replace("\\", "/")
        if got != wanted:
            shown = [f"status {run.status}\n{run.stdout}{run.stderr}".splitlines(True) for run in (wanted, got)]
            sys.exit(f"hosts: `{line}` differs:\n" + "".join(difflib.unified_diff(*shown, "x86-64 Linux", TARGET)))
    got_files, wanted_files = ours.files(), linux.files()
    if differing := [name for name in got_files | wanted_files if got_files.get(name) != wanted_files.get(name)]:
        sys.exit(f"hosts: {TARGET}: these files differ: {differing}")


def build_a_project(ours: Host) -> None:
    """The calculator, by make where there is one, and else by the names that people on Windows type."""
    project = ours.folder / "calculator"
    if not IS_WINDOWS:
        # Unlike the host's own, a cross compiler does not look at LIBRARY_PATH.
        compiler = ours.folder / "compiler"
        compiler.write_text(f'#!/bin/sh\nexec {CROSS}gcc "-L${{LIBRARY_PATH:-.}}" "$@"\n')
        compiler.chmod(0o755)
        variables = {"CC": "../compiler"} if CROSS else {}
        expect(ours.run("gram with -- make", folder="calculator", **variables), 0)
    else:
        # Wine has no C compiler, and none is needed so far.
        expect(ours.run("gram with -- cmd /C 'win_bison -d calc.y && flex.exe calc.l'", folder="calculator"), 0)
        (project / "poison").mkdir()
        (project / "poison/unistd.h").write_text("#error no unistd.h\n")
        sources = f"calc.tab.c lex.yy.c {ROOT}/src/gram/toolbox/yywrap.c"
        build(project, f"{CROSS}gcc -Wall -Wextra -Werror -Ipoison {sources} -o calc.exe")
    expect(Outcome(0, (project / "lex.yy.c").read_text(), ""), 0, "gramkit")
    expect(ours.run(f"calculator/calc{EXE}", b"6 * 7\n"), 0, "42")
    expect(ours.run("nanoc hanoi.nc --run"), 0, "left -> right")


def watch_programs(ours: Host) -> None:
    (ours.folder / "class/ada/student.c").write_text(STUDENT)
    build(ours.folder / "class/ada", f"{CROSS}gcc student.c -o student{EXE}")
    student = "class/ada/student"
    expect(ours.run(f"gram test single --timeout 60 -- {student} fine"), 0, "1 passed")
    expect(ours.run(f"gram test single --timeout 60 -- {student} crash"), 1, "segmentation fault")
    expect(ours.run(f"gram test single --timeout 60 --memory 100 -- {student} hog"), 1, "limit of 100 MiB")
    expect(ours.run("gram grade single class/ada --timeout 60 --build 'echo \"a b\" > built' -- ./student fine"), 0, "1 of 1")
    expect(ours.run("gram grade single class/ada --build 'exit 3' -- ./student fine"), 1, "its exit status is 3")
    # A silent loop meets its time limit, and so does its child.
    expect(ours.run(f"gram test single --timeout 5 -- {student} parent"), 1, "time limit of 5 s")
    time.sleep(0.5)
    beats = (ours.folder / "beats").stat().st_size
    time.sleep(1)
    if (ours.folder / "beats").stat().st_size != beats:
        sys.exit(f"hosts: {TARGET}: a child has outlived the time limit")

    expect(ours.run("gram with --record -- bison -d calc.y", folder="grammars"), 0)
    expect(ours.run("gram with --record -- flex calc.l", folder="grammars"), 0)
    (ours.folder / "grammars/rest.c").write_text("int yyparse(void); int yywrap(void) { return 1; }\n"
                                                 "void yyerror(const char *s) {} int main(void) { return yyparse(); }\n")
    build(ours.folder / "grammars", f"{CROSS}gcc -w -include calc.tab.h calc.tab.c lex.yy.c rest.c -o recorded{EXE}")
    program = "recorded" if IS_WINDOWS else "./recorded"
    line = "gram parse calc.l calc.y ../sum.txt"
    expect(ours.run(f"{line} --timeout 60 --program '{program} < {{}}'", folder="grammars"), 0, ours.run(line, folder="grammars").stdout)
    if IS_WINDOWS:
        expect(ours.run(f"{line} --run", folder="grammars"), 2, "no C compiler was found", "MSYS2")
    else:
        expect(ours.run(f"{line} --run", folder="grammars", CC=f"{CROSS}gcc"), 0, ours.run(line, folder="grammars").stdout)


def take_windows_paths(ours: Host) -> None:
    (ours.folder / "out dir").mkdir()
    expect(ours.run(r"gram bison -d '..\calculator\calc.y'", folder="out dir"), 0)
    shutil.copy(ours.programs / "gram.exe", ours.folder / "out dir/WIN_FLEX.EXE")
    expect(ours.run(f"WIN_FLEX.EXE --wincompat '{in_wine(ours.folder)}\\calculator\\calc.l'", folder="out dir"), 0)
    expect(ours.run(r"gram bison -d -o 'a b\other.c' 'calculator\calc.y'"), 0)
    build(ours.folder / "out dir", f"{CROSS}gcc -Wall -Werror -c calc.tab.c lex.yy.c '../a b/other.c'")

    # The editor's scanner finds its grammar on the disk, through a URI with a drive.
    uri = f"file:///z%3A{ours.folder}/grammars/calc.l".replace(" ", "%20")
    text = (ours.folder / "grammars/calc.l").read_text()
    line, column = next((at, row.index("NUM")) for at, row in enumerate(text.splitlines()) if "return NUM" in row)
    messages = [
        {"id": 1, "method": "initialize", "params": {"capabilities": {}}},
        {"method": "textDocument/didOpen", "params": {"textDocument": {"uri": uri, "languageId": "", "version": 1, "text": text}}},
        {"id": 2, "method": "textDocument/definition", "params": {"textDocument": {"uri": uri}, "position": {"line": line, "character": column}}},
        {"id": 3, "method": "shutdown"},
    ]
    bodies = [json.dumps({"jsonrpc": "2.0", **message}).encode() for message in messages]
    expect(ours.run("gram lsp", b"".join(b"Content-Length: %d\r\n\r\n%s" % (len(body), body) for body in bodies)), 0, uri[:-1] + "y")


def run_generated_rust(ours: Host, linux: Host) -> None:
    """The text is long enough for the scanner's batches, which have a second form without x86-64's vectors."""
    text = b"side = 1.5; # a comment\nprint side * (side + 2);\n" * 500
    printed: list[Outcome] = []
    for host, target in [(ours, TARGET), (linux, "x86_64-unknown-linux-gnu")]:
        expect(host.run("gram new calc"), 0)
        expect(host.run("gram build calc/calc.l calc/calc.y -o calc/parser.rs"), 0)
        (host.folder / "calc/Cargo.toml").write_text('package = { name = "calc", edition = "2024" }\nbin = [{ name = "calc", path = "main.rs" }]')
        # Only the other host needs its standard library built.
        prefix = "" if host is ours else "unset CARGO_UNSTABLE_BUILD_STD;"
        build(host.folder / "calc", f"{prefix} cargo build --quiet --target {target} --target-dir built")
        printed.append(host.run(f"calc/built/{target}/debug/calc", text))
    expect(printed[0], 0, printed[1].stdout, "5.25")


def install_wheel(work: Path) -> Path:
    """By pip, which for another host is told to take that host's wheel. Returns the folder of the programs."""
    marks = "win_amd64" if IS_WINDOWS else f"linux*{TARGET.split('-')[0]}"
    wheel = max((ROOT / "dist").glob(f"*{marks}.whl"), key=os.path.getmtime)
    subprocess.run([sys.executable, "-m", "venv", work / "venv"], check=True)
    elsewhere = ["--target", work / "site", "--platform", wheel.stem.split("-")[-1].split(".")[0], "--only-binary=:all:"]
    subprocess.run([work / "venv/bin/pip", "install", "-q", "--no-index", "--disable-pip-version-check", wheel, *(elsewhere if CROSS else [])], check=True)
    return work / ("site/bin" if CROSS else "venv/bin")


def check(work: Path) -> None:
    archive = max((ROOT / "dist").glob(f"gramkit-*-{TARGET}.*"), key=os.path.getmtime)
    shutil.unpack_archive(archive, work / "un packed")
    [package] = (work / "un packed").iterdir()
    for file in ["README.md", "LICENSE-MIT", "LICENSE-APACHE", "docs/gram.md", "examples/hanoi.nc"]:
        if not (package / file).is_file():
            sys.exit(f"hosts: {archive.name} lacks {file}")
    if not IS_WINDOWS and b"INTERP" in subprocess.check_output(["readelf", "-l", package / "bin/gram"]):
        sys.exit(f"hosts: the programs in {archive.name} are not static")
    if IS_WINDOWS:
        subprocess.run(["wineboot", "--init"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
        (work / "random.c").write_text(RANDOM_LIBRARY)
        build(work, f"{CROSS}gcc -shared random.c -ladvapi32 -o wine/drive_c/windows/system32/bcryptprimitives.dll")

    ours, linux = Host(package / "bin", work / "ours", True), Host(ROOT, work / "linux", False)
    give_linux_results(ours, linux)
    build_a_project(ours)
    watch_programs(ours)
    if IS_WINDOWS:
        take_windows_paths(ours)
    if IS_ARM:
        run_generated_rust(ours, linux)
    build_a_project(Host(install_wheel(work), work / "from wheel", True))


def main() -> None:
    # In namespaces of this run's own, the kernel can be told to give each AArch64 program to qemu-user.
    if IS_ARM and "QEMU_LD_PREFIX" not in os.environ:
        header = r"\x7fELF\x02\x01\x01" + r"\x00" * 9 + r"\x02\x00\xb7\x00"
        mask = r"\xff" * 7 + r"\x00" + r"\xff" * 8 + r"\xfe\xff\xff\xff"
        rule = f":aarch64:M::{header}:{mask}:{shutil.which('qemu-aarch64')}:P"
        script = 'at=/proc/sys/fs/binfmt_misc; mount -t binfmt_misc none $at && printf %s "$0" > $at/register && exec "$@"'
        os.environ["QEMU_LD_PREFIX"] = "/usr/aarch64-linux-gnu"
        os.execvp("unshare", ["unshare", "--map-root-user", "--mount", "sh", "-c", script, rule, sys.executable, *sys.argv])
    with tempfile.TemporaryDirectory() as work:
        os.environ.update(WINEPREFIX=f"{work}/wine", WINEDEBUG="-all", WINEDLLOVERRIDES="mscoree,mshtml=", XDG_CACHE_HOME=f"{work}/a cache", NO_COLOR="1")
        try:
            check(Path(work))
        finally:
            if IS_WINDOWS:
                subprocess.run("wineserver --kill; wineserver --wait", shell=True)
    print(f"hosts: {TARGET} is ok")


if __name__ == "__main__":
    main()
