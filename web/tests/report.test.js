// `gram report`, as its reader uses it.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { PHONE, User, read, run, useBrowser } from "./browser.js";

const open = useBrowser();
const folder = mkdtempSync(join(tmpdir(), "gramkit-"));
after(() => rmSync(folder, { recursive: true }));

async function visit(files, { flags = [], fragment = "", ...options } = {}) {
  const { status, stdout, stderr } = run(["gram", "report", ...Object.keys(files), ...flags], files);
  assert.equal(status, 0, stderr);
  writeFileSync(join(folder, "report.html"), stdout);
  return new User(await open(pathToFileURL(join(folder, "report.html")).href + fragment, options));
}

const calculator = (input) => ({
  "calc.l": read("examples/grammars/calc.l"),
  "calc.y": read("examples/grammars/calc.y"),
  input,
});
const nanoc = (input) => ({ "nanoc.l": read("grammars/nanoc.l"), "nanoc.y": read("grammars/nanoc.y"), input });
const PROGRAM = "int main() {\n    int x = 1;\n    if (x < 2)\n        x = x * (3 + 4);\n    return x;\n}\n";

const click = (user, name) => user.page.getByRole("button", { name, exact: true }).first().click();

/** The last action, the stack, the tokens read, the nodes built and the lit cell. */
async function moment(user) {
  const stack = (await user.texts(".stack li span")).reverse().join(" ").trim();
  const counts = [(await user.texts(".input .read")).length, (await user.texts(".tree .node.built")).length];
  return [await user.text(".story .action"), stack, ...counts, await user.text(".stage td.now")];
}

/** For `1+2`, after each of: back from the start, forward twice, back, far forward, and back. */
const WALK = [
  ["Press → to take the first step, and ← to go back.", "", 0, 0, "s5"],
  ["shift 5", "NUM", 1, 1, "r6"],
  ["reduce factor → NUM", "factor", 1, 2, "r4"],
  ["shift 5", "NUM", 1, 1, "r6"],
  ["accept", "sum", 3, 6, "acc"],
  ["reduce sum → sum '+' term", "sum", 3, 6, "acc"],
];

test("buttons step through a parse", async () => {
  const user = await visit(calculator("1+2"));
  for (const [at, name] of ["Step back", "Next step", "Next step", "Step back", "Last step", "Step back"].entries()) {
    await click(user, name);
    assert.deepEqual(await moment(user), WALK[at]);
  }
});

test("arrow keys step through a parse", async () => {
  const user = await visit(calculator("1+2"));
  for (const [at, by] of [-1, 1, 1, -1, 12, -1].entries()) {
    for (let press = 0; press < Math.abs(by); press++)
      await user.page.keyboard.press(by < 0 ? "ArrowLeft" : "ArrowRight");
    assert.deepEqual(await moment(user), WALK[at]);
  }
});

test("an address names a step", async () => {
  assert.deepEqual(await moment(await visit(calculator("1+2"), { fragment: "#step-2" })), WALK[2]);
});

test("one can jump to the next token, the next action and the error", async () => {
  const user = await visit(calculator("1+2+*"));
  await click(user, "Next token");
  await click(user, "Next token");
  assert.deepEqual((await moment(user)).slice(1, 3), ["sum '+'", 2]);
  await click(user, "Next action");
  assert.equal(await user.text(".story .action"), "reduce sum → sum '+' term");
  assert.equal(await user.text(".story .code"), "line 4{ $$ = $1 + $3; }");
  await user.page.keyboard.press("e");
  assert.deepEqual(await moment(user), ["error", "sum '+'", 4, 7, ""]);
  assert.match(await user.text(".messages"), /^error: unexpected `\*`/);
  await user.page.keyboard.press("Shift+A");
  assert.equal(await user.text(".story .action"), "reduce sum → sum '+' term");
});

test("with --run an action shows its values and what it printed", async () => {
  const files = {
    "calc.l": read("examples/calculator/calc.l"),
    "calc.y": read("examples/calculator/calc.y"),
    input: "6*7\n",
  };
  const user = await visit(files, { flags: ["--run"] });
  await click(user, "Next action");
  const values = await user.texts(".story .value");
  assert.deepEqual([values[0], ...values.slice(-2)], ["$16.0", "$37.0", "$$42.0"]);
  await click(user, "Next action");
  assert.equal((await user.texts(".story .value")).at(-1), 'printed"42\\n"');
});

test("the input keeps its lines, and a folded node is named for the rule that is reduced", async () => {
  const user = await visit(nanoc(PROGRAM));
  assert.equal(await user.text(".input pre"), `${PROGRAM.trimEnd()}$`);
  for (let token = 0; token < 9; token++) await user.page.keyboard.press("t");
  const names = [];
  for (let step = 0; step < 10; step++) {
    await user.page.keyboard.press("ArrowRight");
    const [, rule] = (await user.text(".story .action")).split(" ");
    const node = user.page.locator(".tree .node.now");
    assert.equal(await node.locator("text").first().textContent(), rule);
    const width = (part) =>
      node
        .locator(part)
        .first()
        .evaluate((shape) => shape.getBBox().width);
    assert.ok((await width("text")) < (await width("rect")), `${rule} fits its node`);
    names.push(rule);
  }
  assert.equal(new Set(names).size, 10);
  assert.deepEqual([(await user.texts(".finding")).length, (await user.texts(".declared")).length], [0, 1]);
});

test("jumping by actions passes the reductions that only hand a value on", async () => {
  const user = await visit(nanoc(PROGRAM));
  const taken = async () => (await user.text(".counter")).match(/\d+/g).map(Number);
  let jumps = 0;
  for (let before = -1; (await taken())[0] > before; jumps++) {
    [before] = await taken();
    await user.page.keyboard.press("a");
  }
  assert.ok(jumps > 5 && jumps < (await taken())[1] / 4, `${jumps} jumps`);
});

test("the theme, the tables and the automata respond", async () => {
  const user = await visit(calculator("1"));
  const paper = () => user.page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const before = await paper();
  await click(user, "Light / dark");
  assert.notEqual(await paper(), before);
  await user.page.getByLabel("Method").selectOption({ index: 2 });
  assert.deepEqual(await user.texts("#tables .conflict"), ["s7\nr2", "s7\nr1"]);
  await user.page.locator("#states .moves button").first().click();
  await user.page.keyboard.press("ArrowRight");
  assert.deepEqual(await user.texts("#states li"), ["sum' → sum •", "sum → sum • '+' term"]);
  assert.equal(await user.text(".counter"), "step 0 of 5");
});

test("markup in the grammar and the input stays text", async () => {
  const markup = "</script></svg><b class=x><img src=x onerror=window.ran=1><script>window.ran=1</script>";
  const grammar = `%token LINE\n%%\ns: LINE { <img> } | "${markup}" | "${markup}"; /* <img> */\n`;
  const user = await visit({ "s.l": "%%\n.+ return LINE;\n", "<img>g.y": grammar, input: markup });
  await click(user, "Next action");
  assert.deepEqual(
    await user.page.evaluate(() => [window.ran, document.querySelectorAll("img, .x").length, document.scripts.length]),
    [undefined, 0, 2],
  );
  assert.equal(await user.text("h1"), "<img>g.y");
  for (const part of [".input", ".tree", "#findings", "#rules", "#sets", "#tables", "#states"])
    assert.ok((await user.text(part)).includes(markup), part);
});

test("a thousand states are shown a page at a time", async () => {
  const each = (piece) => Array.from({ length: 250 }, (_, n) => piece(n)).join("");
  const user = await visit({
    "s.l": `%%\n${each((n) => `k${n} return K${n};\n`)}. return *yytext;\n`,
    "g.y": `%token${each((n) => ` K${n}`)}\n%%\ns: %empty${each((n) => ` | s K${n} '(' 'x' ')'`)};\n`,
    input: "k7(x)k249(x)",
  });
  await click(user, "Last step");
  await user.page.getByLabel("Rows").selectOption({ index: 25 });
  assert.deepEqual(await user.texts("#tables tbody th"), ["1000", "1001"]);
  assert.deepEqual([await user.text(".story .action"), await user.text(".stage td.now")], ["accept", "acc"]);
});

test("a scanner alone gets its tokens, rules and automaton", async () => {
  const user = await visit({ "calc.l": read("examples/grammars/calc.l"), "input.txt": "12+\n3" });
  assert.deepEqual(await user.texts("nav a"), ["Tokens", "Findings", "Rules", "Scanner"]);
  assert.deepEqual(await user.texts("#tokens tbody tr"), ['1:1NUM"12"', `1:3'+'"+"`, '2:1NUM"3"']);
  assert.deepEqual(await user.texts("#scanner li"), ["start INITIAL"]);
});

test("it fits a phone", async () => {
  const user = await visit(nanoc(PROGRAM), { viewport: PHONE });
  assert.equal(await user.page.evaluate(() => document.documentElement.scrollWidth), PHONE.width);
});
