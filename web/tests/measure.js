// For `make bench`: times the playground in Chromium, and prints milliseconds as JSON.
// Usage: node measure.js LARGE_GRAMMAR.y ROUNDS
import assert from "node:assert/strict";
import { LAPTOP, PLAYGROUND, User, launch, read } from "./browser.js";

const [largeGrammar, rounds] = [read(process.argv[2]), Number(process.argv[3])];
const BETWEEN_KEYS = 80;
const PROGRAM =
  "int main() {\n    int i;\n    int sum = 0;\n    for (i = 1; i < 10; i = i + 1)\n        sum = sum + i;\n    return sum;\n}\n";

/** Runs in the page. It notes when the last key came, and when a frame has shown each finished answer. */
function watch() {
  window.answered = [];
  addEventListener("keydown", (event) => (window.pressed = event.timeStamp), true);
  new MutationObserver((changes) => {
    if (!changes.some(({ target }) => target.matches(".desk[aria-busy=false]"))) return;
    requestAnimationFrame(() => setTimeout(() => window.answered.push(performance.now() - (window.pressed ?? 0))));
  }).observe(document, { subtree: true, attributeFilter: ["aria-busy"] });
}

async function nextAnswer({ page }) {
  // The page tells us, since polling would take time from it.
  return page.evaluate(async () => {
    while (window.answered.length === 0) await new Promise((resume) => setTimeout(resume, 100));
    return window.answered.splice(0).at(-1);
  });
}

/** In a browser of its own, so that nothing is cached. */
async function withPage(work) {
  const browser = await launch();
  try {
    const page = await browser.newPage({ viewport: LAPTOP });
    await page.addInitScript(watch);
    await page.goto(PLAYGROUND);
    const user = new User(page);
    return await work(user, await nextAnswer(user));
  } finally {
    await browser.close();
  }
}

const assertTree = async ({ page }) => assert.equal(await page.locator(".content:not([inert]) svg").count(), 1);

async function keystrokes(user) {
  await user.example("nanoC (grmtools)");
  await user.tab("Tree");
  await user.write({ input: PROGRAM });
  await user.editor("grammar").press("ControlOrMeta+End");
  const times = [];
  for (let key = 0; key < 6 * rounds; key++) {
    await user.page.waitForTimeout(2 * BETWEEN_KEYS);
    await user.page.evaluate(() => (window.answered = []));
    await user.page.keyboard.press("Space");
    times.push(await nextAnswer(user));
    await assertTree(user);
  }
  return times;
}

/** The longest time for which the page could not have taken a key, while bursts are typed and their answers come. */
async function longestStall(user, slot, pause) {
  await user.editor(slot).press("ControlOrMeta+End");
  await user.page.evaluate(() => {
    let last = performance.now();
    window.stall = 0;
    setInterval(
      () => ([window.stall, last] = [Math.max(window.stall, performance.now() - last), performance.now()]),
      4,
    );
  });
  for (let burst = 0; burst < rounds; burst++) {
    await user.page.keyboard.type("/* a remark */ ", { delay: BETWEEN_KEYS });
    await pause();
  }
  return user.page.evaluate(() => window.stall);
}

async function stallInLargeGrammar(user) {
  await user.write({ scanner: "", input: "BEGIN0 ID ;", grammar: largeGrammar });
  await assertTree(user);
  return longestStall(user, "grammar", () => user.settle());
}

async function stallInEndlessRun(user) {
  await user.tab("Compiler");
  await user.tab("Run");
  await user.choose("Stop", "Only when I say");
  await user.paste("program", "int main() { int i = 0; for (;;) i = i + 1; return 0; }\n");
  return longestStall(user, "program", () => user.sees(".working:visible", "Stop"));
}

const ready = [];
for (let round = 0; round < rounds; round++)
  ready.push(await withPage(async (user, time) => (await assertTree(user), time)));
const [keys, large, endless] = [
  await withPage(keystrokes),
  await withPage(stallInLargeGrammar),
  await withPage(stallInEndlessRun),
];
console.log(JSON.stringify({ ready, keys, large, endless }));
