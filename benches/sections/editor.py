"""How soon `gram lsp` answers while a file is edited, and whether it grows."""
import json
import queue
import re
import statistics
import subprocess
import threading
import time
from pathlib import Path
from typing import Any, Callable

from harness.bench import Bench
from harness.cache import generated
from harness.commands import ROOT, Failure, ours
from harness.report import at_most, below
from inputs.grammars import large_grammar

Message = dict[str, Any]
NANOC = [ROOT / "grammars" / "nanoc.l", ROOT / "grammars" / "nanoc.y"]
SECONDS_BETWEEN_KEYS = 0.03


class Editor:
    """A server with one grammar open."""

    def __init__(self, path: Path) -> None:
        self.server = subprocess.Popen([ROOT / "gram", "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.messages: queue.Queue[Message] = queue.Queue()
        self.document = {"uri": path.as_uri(), "version": 0}
        self.last_line = path.read_text().count("\n")
        self.analyses = 0
        threading.Thread(target=self.listen, daemon=True).start()
        self.ask("initialize", {"capabilities": {}, "trace": "messages"})
        item = {**self.document, "languageId": "yacc", "text": path.read_text()}
        self.send(method="textDocument/didOpen", params={"textDocument": item})
        self.await_findings()

    def __enter__(self) -> "Editor":
        return self

    def __exit__(self, *_: object) -> None:
        self.server.kill()
        self.server.wait()

    def listen(self) -> None:
        while header := self.server.stdout.readline() + self.server.stdout.readline():
            message = json.loads(self.server.stdout.read(int(header.split(b":")[1])))
            self.analyses += message.get("method") == "$/logTrace"
            self.messages.put(message)

    def send(self, **message: Any) -> None:
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def receive(self, is_wanted: Callable[[Message], bool]) -> Message:
        try:
            while not is_wanted(message := self.messages.get(timeout=60)):
                pass
        except queue.Empty:
            raise Failure("gram lsp did not answer") from None
        return message

    def ask(self, method: str, params: Message) -> Any:
        self.send(id=1, method=method, params=params)
        return self.receive(lambda message: "id" in message).get("result")

    def type(self) -> None:
        """Puts a new comment on the last line, in place of the one before."""
        self.document["version"] += 1
        version = self.document["version"]
        line = {"start": {"line": self.last_line, "character": 0}, "end": {"line": self.last_line, "character": 99}}
        change = {"range": line, "text": f"/* {version} */"}
        self.send(method="textDocument/didChange", params={"textDocument": self.document, "contentChanges": [change]})

    def await_findings(self) -> None:
        self.receive(lambda message: self.document.items() <= message.get("params", {}).items())

    def edit(self) -> None:
        self.type()
        self.await_findings()

    def hover(self, line: int) -> None:
        params = {"textDocument": self.document, "position": {"line": line, "character": 0}}
        if "FIRST" not in json.dumps(self.ask("textDocument/hover", params)):
            raise Failure("hover gave no FIRST set")

    def resident_bytes(self) -> int:
        return 1024 * int(re.search(r"VmRSS:\s*(\d+)", Path(f"/proc/{self.server.pid}/status").read_text())[1])


def timed(step: Callable[[], None]) -> float:
    start = time.perf_counter()
    step()
    return time.perf_counter() - start


def editor(bench: Bench) -> None:
    latency(bench)
    burst(bench)
    memory(bench)


def latency(bench: Bench) -> None:
    bench.report.heading("From an edit of nanoC's grammar to its findings")
    [check] = bench.race({"gram check": ours("gram", "check", *NANOC)}, rounds=25).values()
    with Editor(NANOC[1]) as client:
        seconds = statistics.median(timed(client.edit) for _ in range(bench.size(100)))
        bench.report.measurement("gram lsp", seconds, client.resident_bytes())
    bench.report.figure("of the time of gram check", seconds / check.seconds, at_most(2))


def burst(bench: Bench) -> None:
    rules = bench.size(3000)
    grammar = generated(large_grammar, rules, ".y")
    first_rule = grammar.read_text().splitlines().index("%%") + 1
    bench.report.heading(f"A burst of 30 edits to a grammar of {rules:,} rules")
    [check] = bench.race({"gram check": ours("gram", "check", grammar)}, rounds=5).values()
    with Editor(grammar) as client:
        before, hovers = client.analyses, []
        for _ in range(30):
            client.type()
            time.sleep(SECONDS_BETWEEN_KEYS)
        # These go on through the pause and the analysis.
        deadline = time.perf_counter() + 60
        while (client.analyses == before or not hovers) and time.perf_counter() < deadline:
            hovers.append(timed(lambda: client.hover(first_rule)))
        time.sleep(1)
        bench.report.measurement("slowest hover meanwhile", max(hovers), client.resident_bytes())
        bench.report.figure("analyses", client.analyses - before, at_most(1))
    bench.report.figure("slowest hover, of the time of gram check", max(hovers) / check.seconds, below(0.5))


def memory(bench: Bench) -> None:
    edits = bench.size(10_000)
    bench.report.heading(f"Memory over {edits:,} edits of nanoC's grammar, each analysed")
    with Editor(NANOC[1]) as client:
        sizes = []
        for _ in range(edits):
            client.edit()
            sizes.append(client.resident_bytes())
    tenth = edits // 10
    growth = max(sizes[-tenth:]) / max(sizes[:tenth])
    bench.report.figure("peak of the last tenth, over that of the first", growth, at_most(1.1))
