// The work that a student does in each room.
import assert from "node:assert/strict";
import { test } from "node:test";
import { LAPTOP, PHONE, read, usePlayground } from "./browser.js";

const start = usePlayground();

async function startIn(room, example) {
  const user = await start();
  await user.tab(room);
  if (example) await user.example(example);
  return user;
}

const leaves = async (user) => (await user.texts(".content .node:has(.leaf) text:last-child")).join(" ");

test("it opens on a working example, whose tree follows the typing", async () => {
  const user = await start();
  assert.equal(await leaves(user), "1 '+' 2 '*' '(' 3 '+' 4 ')'");
  assert.equal(await user.text("footer .command code"), "gram parse calc.l calc.y input.txt --format svg");
  assert.match(await user.text("footer .remark"), /Actions are read here, and not run/);
  await user.editor("input").press("ControlOrMeta+End");
  await user.page.keyboard.type(" *");
  await user.sees(".trouble", "unexpected end of input");
  assert.equal(await user.page.locator(".content[inert] svg").count(), 1, "the last tree stays");
  await user.page.keyboard.type("56");
  await user.settle();
  assert.deepEqual([await leaves(user), await user.text(".trouble")], ["1 '+' 2 '*' '(' 3 '+' 4 ')' '*' 56", ""]);
});

test("a pasted grammar is read in its own dialect", async () => {
  const user = await start();
  await user.write({ scanner: "", grammar: "S -> aSb | ε", input: "a a b b" });
  assert.equal(await leaves(user), "a a b b");
  await user.write({ grammar: 'S ::= { "x" }', input: "x x" });
  await user.choose("Language", "EBNF");
  assert.equal(await leaves(user), "x x");
  await user.write({ grammar: "%token N\n%%\nlist: N | list N;\n", input: "N N N" });
  assert.deepEqual([await leaves(user), await user.text("[data-slot=grammar] .file")], ["N N N", "calc.y"]);
});

test("findings stand at their places, and their fixes mend them", async () => {
  const user = await startIn("Grammar", "Mistakes to find (flex and bison)");
  assert.deepEqual(await user.texts("[data-slot=scanner] .cm-lintRange"), ['"print"']);
  const before = (await user.texts(".finding")).length;
  await user.page.locator(".finding", { hasText: "'-'" }).locator("button.primary").first().click();
  await user.settle();
  assert.match(await user.textOf("grammar"), /%left '-'/);
  assert.equal((await user.texts(".finding")).length, before - 1);

  await user.page.locator("[data-slot=scanner] .cm-lintRange").first().hover();
  await user.page.locator(".cm-diagnosticAction").first().click();
  await user.settle();
  assert.match(await user.textOf("scanner"), /"print".*\n\[a-z\]\+/);
  assert.deepEqual(await user.texts(".finding b"), ["warning: shift/reduce conflict on ELSE"]);
  assert.equal(await user.text(".badge"), "1");
});

test("the editor has the language server's colours, hovers and completions", async () => {
  const user = await start();
  await user.page.locator("[data-slot=grammar] .colour-function", { hasText: "factor" }).first().hover();
  await user.sees(".hover", /FIRST.*NUM/);
  await user.editor("grammar").press("ControlOrMeta+End");
  await user.page.keyboard.type("other: fac");
  await user.sees(".cm-tooltip-autocomplete", "factor");
  // For a moment after it opens, the list takes no key.
  await user.page.waitForTimeout(150);
  await user.page.keyboard.press("ArrowDown");
  await user.page.keyboard.press("Enter");
  assert.match(await user.textOf("grammar"), /other: factor$/);
});

test("a parse is stepped through beside the chosen table, and keeps its place over an edit", async () => {
  const user = await startIn("Grammar", "Expressions (textbook)");
  await user.choose("Table", "SLR(1)");
  await user.click("Next token");
  await user.page.keyboard.press("ArrowRight");
  const moment = async () => [
    await user.text(".story .action"),
    await user.text(".stage tr.now th"),
    await user.text(".stage td.now"),
  ];
  assert.deepEqual(await moment(), ["reduce F → id", "3", "r4"]);
  await user.write({ input: "id * id" });
  assert.deepEqual(await moment(), ["reduce F → id", "3", "r4"]);
  await user.click("Next step");
  assert.deepEqual(await moment(), ["reduce T → F", "2", "s7"]);
});

test("sets, classes, tables, automata and diagrams are shown", async () => {
  const user = await startIn("Grammar", "LALR(1), but not SLR (textbook)");
  assert.match(await user.text(), /SLR.*no.*LALR.*yes/s);
  await user.tab("Sets");
  assert.deepEqual(await user.texts(".content tbody tr:nth-child(2) td"), ["L", "no", "* id", "$ ="]);
  await user.tab("Table");
  await user.choose("Method", "SLR(1)");
  assert.deepEqual(await user.texts(".conflict"), ["s6\nr5"]);
  await user.tab("Automaton");
  await user.click("L → 2");
  assert.deepEqual(await user.texts(".walker li"), ["S → L • = R, $", "R → L •, $"]);
  assert.equal(await user.text(".node.now .t"), "I2");
  await user.tab("Diagrams");
  assert.deepEqual(await user.texts("figcaption"), ["S", "L", "R"]);
});

test("a rewriting is applied with a click, and undone with its actions", async () => {
  const user = await start();
  await user.tab("Rewrite");
  await user.click("Apply");
  assert.match(await user.textOf("grammar"), /sum' ::= '\+' term sum'/);
  await user.tab("Tree");
  assert.match(await user.text(), /sum'/);
  await user.tab("Rewrite");
  await user.click("Undo");
  assert.equal(await user.textOf("grammar"), read("examples/grammars/calc.y"));
  assert.equal(await user.text("[data-slot=grammar] .file"), "calc.y");
});

test("the generated C and Rust are downloaded", async () => {
  const user = await start();
  const get = async (name) => (await user.download(user.page.getByRole("button", { name: `Download ${name}` }))).text;
  await user.tab("Code");
  assert.match(await get("calc.tab.c"), /yyparse/);
  assert.match(await get("lex.yy.c"), /yylex/);
  await user.example("Actions in Rust");
  assert.match(await get("prompt.rs"), /pub fn parse/);
});

test("a pattern is followed to its minimal DFA, tried and compared", async () => {
  const user = await startIn("Pattern");
  assert.match(await user.text(), /\{0, 1, 2, 4, 7\}/);
  const sizes = await user.page
    .locator(".content svg")
    .evaluateAll((pictures) => pictures.map((svg) => svg.querySelectorAll(".node").length));
  assert.ok(sizes.length === 3 && sizes[0] > sizes[1] && sizes[1] > sizes[2], String(sizes));
  await user.tab("Try texts");
  await user.write({ pattern: "-?a+", texts: "-aa\nab" });
  assert.deepEqual(await user.texts(".tried summary"), ["✓ matches-aa", "✗ no matchab"]);
  await user.tab("Compare");
  await user.write({ other: "-aa*|a+" });
  assert.equal(await user.text(".verdict"), "✓ The same language");
  await user.write({ other: "-?a*a?" });
  assert.equal(await user.text(".verdict"), "✗ Different languages");
  await user.write({ other: "(a" });
  assert.match(await user.text(".trouble"), /^error/);
});

test("pointing at a line lights up its nodes, quads and instructions, and the other way round", async () => {
  const user = await startIn("Compiler");
  await user.page.locator(".cm-line", { hasText: "sum = sum + number" }).hover();
  const lit = async (name) =>
    (await user.page.getByRole("group", { name }).locator(".lit").allTextContents()).join("\n");
  await user.sees(".rows .lit", "sum + number");
  assert.match(await lit("Tree"), /binary \[\+\]/);
  assert.match(await lit("Instructions"), /addl/);
  assert.doesNotMatch(await lit("Instructions"), /call/);
  await user.choose("Optimise", "-O2");
  await user.page.locator(".rows div", { hasText: "idivl" }).hover();
  await user.sees(".cm-line.lit", "sum / count");
});

test("a program runs with input, and a fault has its line", async () => {
  const user = await startIn("Compiler");
  await user.tab("Run");
  await user.write({ input: "1 2 6" });
  assert.equal(await user.text(".content .text"), "3\n");
  await user.write({ program: "int main() {\n  int a[2]; int i = 2;\n  return a[i];\n}" });
  assert.match(await user.text(), /Exit status 70.*average.nc:3:\d+: runtime error/s);
});

test("a program's quads are stepped through", async () => {
  const user = await startIn("Compiler", "Factorial (TAC)");
  await user.tab("Step");
  await user.click("Next call or return");
  await user.click("Next step");
  assert.equal(await user.text(".rows .now"), "102: t1 = n - 1");
  await user.click("Next step");
  assert.deepEqual(await user.texts(".machine table:first-child td"), ["n", "10", "t1", "9"]);
  assert.equal((await user.text(".cm-line.lit")).trim(), "t1 = call factorial, 1");
  await user.click("Next output");
  assert.equal(await user.text(".machine pre"), "3628800");
});

test("each pass shows what it changes, and the data flow has its tables", async () => {
  const user = await startIn("Compiler", "A loop to optimise (nanoC)");
  const hoist = (await user.texts(".content option")).find((label) => label.endsWith("hoist"));
  await user.choose("Pass", hoist);
  assert.deepEqual(await user.texts(".listing h3"), ["Before hoist", "After hoist"]);
  const [before, after] = await user.texts(".listing .rows");
  assert.notEqual(before, after);
  await user.tab("Data flow");
  assert.match(await user.text(".content thead"), /use.*def.*in.*out/is);
  await user.choose("Analysis", "Reaching definitions");
  assert.match(await user.text(".content thead"), /gen.*kill/is);
});

test("the keyboard reaches the rooms, the editors and the views", async () => {
  const user = await start();
  const focused = () =>
    user.page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent);
  const stops = [];
  while (stops.length < 40 && stops.at(-1) !== "Tree") {
    await user.page.keyboard.press("Tab");
    stops.push(await focused());
  }
  assert.deepEqual(
    stops.filter((stop) => ["Examples", "Share", "Tree"].includes(stop)),
    ["Examples", "Share", "Tree"],
  );
  await user.page.keyboard.press("ArrowRight");
  await user.settle();
  while ((await focused()) !== "Next step") await user.page.keyboard.press("Tab");
  await user.page.keyboard.press("Enter");
  await user.page.keyboard.press("a");
  assert.equal(await user.text(".story .action"), "reduce sum → sum '+' term");
});

for (const [device, viewport, colorScheme] of [
  ["a laptop", LAPTOP, "light"],
  ["a phone", PHONE, "dark"],
]) {
  test(`every view fits ${device}, in ${colorScheme}`, async () => {
    const user = await start({ viewport, colorScheme });
    const paper = await user.page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    assert.equal(Number(/\d+/.exec(paper)) > 128, colorScheme === "light");
    for (const room of ["Grammar", "Pattern", "Compiler"]) {
      await user.tab(room);
      for (const tab of await user.page.locator(".views button").all()) {
        await tab.click();
        await user.settle();
        const size = await user.page.evaluate(() => [
          document.documentElement.scrollWidth,
          document.documentElement.scrollHeight,
        ]);
        assert.deepEqual(
          size,
          [viewport.width, viewport === PHONE ? size[1] : viewport.height],
          await tab.textContent(),
        );
      }
    }
  });
}
