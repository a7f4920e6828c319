// Holds the page to the command line: each job that it gives its workers, for every view of every example, is run
// again by the installed programs.
import assert from "node:assert/strict";
import { test } from "node:test";
import { run, usePlayground } from "./browser.js";

const start = usePlayground();

/** Runs in the page, before its own script. */
function recordJobs() {
  window.jobs = [];
  const post = Worker.prototype.postMessage;
  const text = (bytes) => new TextDecoder().decode(bytes);
  Worker.prototype.postMessage = function (job) {
    const note = ({ data }) => {
      const { status, stdout, stderr, files } = data;
      const written = files?.map(({ name, bytes }) => [name, text(bytes)]);
      window.jobs.push({
        ...job,
        reply: written ? { status, stdout: text(stdout), stderr: text(stderr), written } : data,
      });
    };
    if (job.command) this.addEventListener("message", note, { once: true });
    post.call(this, job);
  };
}

/** The debugging sections, which end the assembly, name the folder that the compiler ran in. */
const withoutFolder = (outcome) => ({ ...outcome, stdout: outcome.stdout.split(".section .debug_info")[0] });

async function compareJobs(user, checked, where) {
  const jobs = await user.page.evaluate(() => window.jobs.splice(0));
  for (const { command, files, stdin, reply } of jobs) {
    const key = JSON.stringify([command, files, stdin]);
    // The installed language server answers from a second thread. Its findings are compared below, with `check`'s.
    if (checked.has(key) || command[1] === "lsp") continue;
    checked.add(key);
    assert.equal(typeof reply, "object", `${where}: ${reply}`);
    const native = run(
      command,
      files,
      stdin,
      reply.written.map(([name]) => name),
    );
    const written = reply.written.map(([, text]) => text);
    assert.deepEqual(withoutFolder({ ...reply, written }), withoutFolder(native), `${where}: ${command.join(" ")}`);
  }
  // A command that is named is one that was run.
  const plain = (words) => words.replace(/ --format json| < input.txt|'/g, "");
  const ran = jobs.map(({ command }) => plain(command.join(" ")));
  for (const named of await user.texts("footer .command code"))
    assert.ok(ran.includes(plain(named)), `${where}: ${named}`);
  assert.doesNotMatch(await user.text(".explanation"), /cannot be shown|started again/, where);
  return jobs;
}

async function compareFindings(user, jobs, where) {
  const { reply } = jobs.findLast(({ command }) => command.includes("check") || command.includes("--check"));
  const headlines = reply.stderr.split("\n").filter((line) => /^(\S+: )?(error|warning): /.test(line));
  const causes = headlines.map((line) => line.replace(/^\S+: (?=(error|warning): )/, ""));
  assert.deepEqual((await user.texts(".finding b")).sort(), causes.sort(), where);
}

/** Each value of each menu of the view, with the other menus at their first. */
async function tryChoices(user, checked, where) {
  const menus = user.page.locator(".choices select");
  for (let menu = 0; menu < (await menus.count()); menu++) {
    const labels = await menus.nth(menu).locator("option").allTextContents();
    for (const label of [...labels.slice(1), labels[0]]) {
      await menus.nth(menu).selectOption({ label });
      await compareJobs(await user.settle(), checked, `${where}, ${label}`);
    }
  }
}

for (const [room, withAllChoices] of [
  ["Grammar", /^(Sums|Expressions \()/],
  ["Pattern", /./],
  ["Compiler", /^(An average|Collatz|A stack|Areas)/],
]) {
  test(`every example of the ${room} room has the command line's answers`, async () => {
    const user = await start({ prepare: recordJobs });
    await user.tab(room);
    const checked = new Set();
    const examples = (await user.texts(".examples optgroup:first-of-type option")).slice(0, -1);
    assert.ok(examples.length >= 4);
    for (const example of examples) {
      await user.example(example);
      assert.equal(await user.text(".trouble details:not(.doubt)"), "", `${example} opens with no error`);
      assert.equal(await user.text(".explanation"), "", `${example} opens on an answer`);
      await compareJobs(user, checked, example);
      for (const title of await user.page
        .locator(".views button")
        .evaluateAll((tabs) => tabs.map((tab) => tab.firstChild.data))) {
        await user.tab(title);
        const jobs = await compareJobs(user, checked, `${example}, ${title}`);
        if (title === "Findings") await compareFindings(user, jobs, example);
        if (withAllChoices.test(example)) await tryChoices(user, checked, `${example}, ${title}`);
      }
    }
    assert.ok(checked.size > 5 * examples.length, `${checked.size} commands were compared`);
  });
}

test("an export is what its command prints", async () => {
  const user = await start();
  await user.example("Expressions (textbook)");
  await user.tab("Table");
  const files = { "expressions.bnf": await user.textOf("grammar") };
  const command = (await user.text("footer .command code")).split(" ");
  for (const [title, format] of [
    ["Text", "text"],
    ["Markdown", "markdown"],
    ["LaTeX", "latex"],
    ["CSV", "csv"],
    ["JSON", "json"],
  ]) {
    const { text } = await user.download(user.page.getByRole("button", { name: title, exact: true }));
    assert.equal(text, run([...command, "--format", format], files).stdout);
  }
});

test("the page offers every stage of every compiler", async () => {
  const user = await start();
  await user.tab("Compiler");
  await user.tab("Stages");
  const inOtherViews = ["passes", "liveness", "reaching", "available", "dominators", "interference"];
  for (const [language, compiler] of [
    ["nanoC", "nanoc"],
    ["C-Minus", "cminus"],
    ["BITS", "bitsc"],
    ["Toy", "toyc"],
    ["Poly", "polyc"],
  ]) {
    await user.choose("Language", language);
    const stages = /possible values: (tokens[^\]]*)/.exec(run([compiler, "--help"], {}).stdout)[1].split(/,\s+/);
    const offered = await user.page.getByRole("combobox", { name: "Stage" }).locator("option").allTextContents();
    assert.deepEqual(offered.sort(), stages.filter((stage) => !inOtherViews.includes(stage)).sort());
  }
});
