// The user's text is never lost: not to a reload, a link, a file, a full storage, a trap or an endless program.
import assert from "node:assert/strict";
import { test } from "node:test";
import { deflateSync } from "node:zlib";
import { PLAYGROUND, User, read, usePlayground } from "./browser.js";

const start = usePlayground();
const MINE = "Mine -> a Mine | b";

/** A link of release 0.1.0, as its Share button made it. It must open in every later release. */
const RELEASED_LINK =
  "#v1.eJyFkEFuwyAQRa-CZgVu6kVVqZIr9RLZdjMQ2iAZsACnllyO1Wv0TB0cxcbZdDHw9Zk_PJgheG-hg8-A1mKAw2JE6ObVIunQ6r0HehqCjtF4F1vpPiho3DAmOln2Nk0J8gGSntJd8sge3xhnRyaovtnvT5XlZFKRExU6p0t_GXMx-otkQtlrOlRnb9SV6Gp1EPsAmTqVt4Pp9R57CL7cX96pTq2y_9JugYs3J2bROF6UYDPzY6IIX4JciNeb8fxEOlejXyryMLodd0EdMCUd3J705gGsOEX6dF4_Y6NcmzlK8VAlEKV8dyhxWWU1gGMjG9EUc6O7Q8v5D__YrfY";

const fragmentOf = (work) => `#v1.${deflateSync(JSON.stringify(work)).toString("base64url")}`;

async function startWithOwnWork(options) {
  const user = await start(options);
  await user.write({ scanner: "", grammar: MINE, input: "a b" });
  return user;
}

/** Loads the page anew, as a click on a link in another page does. */
async function visit(user, fragment = "") {
  await user.page.goto("about:blank");
  await user.page.goto(PLAYGROUND + fragment);
  await user.settle();
}

test("work survives a reload, in every room", async () => {
  const user = await startWithOwnWork();
  await user.tab("Sets");
  await user.tab("Pattern");
  await user.write({ pattern: "x+" });
  await user.page.reload();
  await user.settle();
  assert.equal(await user.textOf("pattern"), "x+");
  await user.tab("Grammar");
  assert.deepEqual([await user.textOf("grammar"), await user.text("footer code")], [MINE, "gram sets calc.bnf"]);
});

test("a link holds all the work", async () => {
  const author = await startWithOwnWork();
  await author.tab("Compiler");
  await author.write({ program: 'int main() { printStr("é\\n"); return 0; }' });
  await author.tab("Run");
  await author.click("Share");
  const link = await author.page.getByRole("textbox", { name: "Link" }).inputValue();
  const reader = await start({ fragment: link.slice(link.indexOf("#")) });
  assert.equal(await reader.text(".content .text"), "é\n");
  await reader.tab("Grammar");
  assert.equal(await reader.textOf("grammar"), MINE);
});

test("a link of release 0.1.0 opens", async () => {
  const user = await start({ fragment: RELEASED_LINK });
  assert.deepEqual([await user.textOf("grammar"), await user.textOf("input")], ["S -> ( S ) S | ε", "( ) ( )"]);
  assert.equal(await user.text("footer code"), "gram table expressions.bnf --method slr");
  await user.tab("Pattern");
  assert.equal(await user.textOf("pattern"), "(ab)+");
  await user.tab("Compiler");
  assert.deepEqual(
    [await user.text("[data-slot=program] .file"), await user.text(".content .text")],
    ["gcd.cm", "7\n42\n"],
  );
});

test("a link never replaces saved work without a way back", async () => {
  const user = await startWithOwnWork();
  await visit(user, RELEASED_LINK);
  assert.notEqual(await user.textOf("grammar"), MINE);
  await user.click("Bring it back");
  assert.equal(await user.textOf("grammar"), MINE);

  // The way back outlasts the notice, and a reload does not open the link again.
  await visit(user, RELEASED_LINK);
  await user.write({ input: "( )" });
  await user.page.reload();
  await user.settle();
  assert.equal(await user.textOf("input"), "( )");
  await user.example((await user.texts(".examples option")).find((label) => label.includes(MINE)));
  assert.equal(await user.textOf("grammar"), MINE);
});

test("two tabs keep each other's work", async () => {
  const first = await startWithOwnWork();
  const second = new User(await first.page.context().newPage());
  await visit(second);
  await second.write({ grammar: "Theirs -> c" });
  await visit(second);
  await first.write({ input: "b" });
  await visit(first);
  assert.equal(await first.textOf("grammar"), MINE);
  assert.match(await first.text(".examples"), /Theirs -> c/);
});

test("a damaged link gets a message, and changes nothing", async () => {
  const user = await startWithOwnWork();
  const huge = fragmentOf({ rooms: { grammar: { texts: { grammar: "x".repeat(20_000_000) } } } });
  for (const fragment of [
    RELEASED_LINK.slice(0, -9),
    "#v1.%%",
    "#nonsense",
    fragmentOf([1]),
    fragmentOf({ rooms: { grammar: 1 } }),
    huge,
  ]) {
    await visit(user, fragment);
    assert.match(await user.text(".notice"), /This link is damaged/);
  }
  await visit(user, "#v2.AAAA");
  assert.match(await user.text(".notice"), /a later release/);
  assert.equal(await user.textOf("grammar"), MINE);
});

test("what a link holds stays text", async () => {
  const markup = "<img/src=x/onerror=window.ran=1></svg></script>";
  const names = { grammar: `-o${markup}`, program: `${markup}.constructor` };
  const choices = { table: markup, level: "--run" };
  const rooms = {
    grammar: { texts: { grammar: `S -> "${markup}" | S S`, input: markup }, names, view: markup, choices },
    pattern: { texts: { pattern: `"${markup}"`, texts: markup, other: "a" } },
    compiler: { texts: { program: `int main() { printStr("${markup}"); return 0; }` }, names, choices },
  };
  const user = await start({ fragment: fragmentOf({ room: markup, rooms }) });
  for (const room of ["Grammar", "Pattern", "Compiler"]) {
    await user.tab(room);
    let shown = 0;
    for (const tab of await user.page.locator(".views button").all()) {
      await tab.click();
      await user.settle();
      shown += (await user.text(".pane")).includes(markup);
      assert.equal(await user.page.locator(".pane img, .pane script").count(), 0);
    }
    assert.ok(shown >= 3, room);
  }
  assert.equal(await user.page.evaluate(() => window.ran), undefined);
});

test("dropped files go to their editors, however they were saved", async () => {
  const user = await startWithOwnWork();
  const scanner = Buffer.from(`\ufeff${read("examples/grammars/broken.l").replaceAll("\n", "\r\n")}`, "utf16le");
  await user.drop({ "my lexer.l": scanner, "broken.y": read("examples/grammars/broken.y"), "case 1": "x = y" });
  await user.sees(".notice", "has replaced your text");
  await user.settle();
  assert.deepEqual(
    [await user.textOf("scanner"), await user.textOf("input")],
    [read("examples/grammars/broken.l"), "x = y"],
  );
  assert.deepEqual(await user.texts("[data-slot=scanner] .cm-lintRange"), ['"print"']);
  await user.drop({ "gcd.cm": read("examples/gcd.cm") });
  await user.sees("footer code", "cminus gcd.cm");
});

test("a dropped binary file gets a message", async () => {
  const user = await startWithOwnWork();
  await user.drop(
    { "calc.y": Buffer.from([0x7f, 0x45, 0x4c, 0x46, 2, 1, 1, ...Array(200).fill(0)]) },
    "[data-slot=grammar] .cm-content",
  );
  await user.sees(".notice", "calc.y is a binary file");
  assert.equal(await user.textOf("grammar"), MINE);
});

test("a full storage gets a message, and a link then replaces nothing that is stored", async () => {
  const user = await startWithOwnWork();
  await visit(user);
  await user.page.evaluate(() => {
    for (let size = 1 << 22, key = 0; size > 0; key++) {
      try {
        localStorage.setItem(`filler ${key}`, "x".repeat(size));
      } catch {
        size >>= 1;
      }
    }
  });
  user.page.on("dialog", (dialog) => dialog.accept());
  await user.write({ input: "a ".repeat(200) + "b" });
  await user.sees(".notice", "storage is full");
  assert.equal((await user.textOf("input")).length, 401);
  await visit(user, fragmentOf({ rooms: { grammar: { texts: { grammar: "S -> s" } } } }));
  assert.match(await user.text(".notices"), /storage is full/);
  await visit(user);
  assert.equal(await user.textOf("grammar"), MINE);
});

test("the page works with no storage at all", async () => {
  const prepare = () =>
    Object.defineProperty(window, "localStorage", {
      get: () => {
        throw new DOMException("denied", "SecurityError");
      },
    });
  const user = await startWithOwnWork({ prepare });
  await user.sees(".notice", "storage is full or switched off");
  assert.match(await user.text(), /Mine/);
});

test("every prefix of a grammar and of a program gets an answer or a message", async () => {
  const user = await start();
  for (const [room, slot, path] of [
    ["Grammar", "grammar", "examples/calculator/calc.y"],
    ["Compiler", "program", "examples/average.nc"],
  ]) {
    await user.tab(room);
    for (let length = 1, text = read(path); length < text.length; length += 47) {
      await user.write({ [slot]: text.slice(0, length) });
      assert.doesNotMatch(await user.text(".explanation"), /cannot be shown|started again/);
      assert.ok((await user.text(".content, .trouble")).trim());
    }
  }
});

test("deep nesting gets a message, and gramkit starts again", async () => {
  const user = await start();
  await user.tab("Compiler");
  await user.tab("Run");
  const nested = (depth) => `int main() { printInt(${"-(".repeat(depth)}7${")".repeat(depth)}); return 0; }`;
  await user.write({ program: nested(300) });
  assert.equal(await user.text(".content .text"), "7");
  await user.write({ program: nested(4900) });
  assert.match(await user.text(), /nested too deeply.*started again|7$/s);
  await user.write({ program: nested(20_000) });
  assert.match(await user.text(), /10,000|nested too deeply/);
  assert.equal(await user.textOf("program"), nested(20_000));
  await user.write({ program: nested(1) });
  assert.equal(await user.text(".content .text"), "-7");
});

test("a worker that dies is replaced", async () => {
  // Makes the worker throw on a job that has a certain input.
  const prepare = () => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (job) {
      if (job.files?.["input.txt"] === "666") this.dispatchEvent(new ErrorEvent("error"));
      else post.call(this, job);
    };
  };
  const user = await start({ prepare });
  await user.write({ input: "666" });
  assert.match(await user.text(), /worker has failed.*started again/s);
  await user.write({ input: "667" });
  assert.match(await user.text(".content svg"), /667/);
});

test("an endless program ends at its limit, or when it is stopped", async () => {
  const user = await start();
  const program = "int main() { int i = 0; for (;;) i = i + 1; return 0; }";
  await user.tab("Compiler");
  await user.tab("Run");
  await user.write({ program });
  assert.match(await user.text(), /Exit status 70/);
  await user.page.getByRole("combobox", { name: "Stop" }).selectOption({ label: "Only when I say" });
  await user.click("Stop");
  assert.match(await user.text(), /Stopped/);
  assert.equal(await user.textOf("program"), program);
  await user.write({ program: "int main() { return 3; }" });
  assert.match(await user.text(), /Exit status 3/);
});

test("a huge grammar can be stopped", async () => {
  const user = await start();
  // The automaton must remember which tokens it has seen, and so has a state for each set of them.
  const numbers = [...Array(15).keys()];
  const rule = (n) => `A${n} -> ${numbers.map((other) => (other === n ? `b${n}` : `a${other} A${n}`)).join(" | ")}`;
  const grammar = `S -> ${numbers.map((n) => `A${n}`).join(" | ")}\n${numbers.map(rule).join("\n")}`;
  await user.paste("grammar", grammar);
  await user.click("Stop");
  assert.equal(await user.textOf("grammar"), grammar);
  await user.write({ scanner: "", grammar: MINE, input: "b" });
  assert.match(await user.text(".content svg"), /Mine/);
});
