// The Compiler room's views of a program at work: a whole run, and one quad at a time.
import { fill, make, panel, plainTable, reveal } from "../../views/dom.js";
import { type Jump, player } from "../../views/player.js";
import { askJson, column, shortened, textPanel } from "./answers";
import { type Tac, listing, quadRows } from "./listings";
import type { Choice, Tools, View } from "./room";

interface Variable {
  name: string;
  value: string;
}

interface Step {
  function: string;
  depth: number;
  quad: number;
  text: string;
  line: number;
  values: Variable[];
  set: Variable | null;
  printed: string;
}

interface Trace {
  steps: Step[];
  status: number;
  fault: { message: string } | null;
}

/** A function that has been called, and what is known of its variables. */
interface Frame {
  function: string;
  variables: Map<string, string>;
}

const MAX_STEPPED = 5000;

const LIMIT: Choice = {
  name: "limit",
  title: "Stop",
  values: [
    ["5000000", "After 5 million quads"],
    ["never", "Only when I say"],
  ],
};

/** `compile` gives the start of the command line. A language that makes no TAC has its course's output. */
export function runView(compile: (tools: Tools) => string[], makesTac: boolean): View {
  return {
    name: "run",
    title: "Run",
    choices: makesTac ? [LIMIT] : [],
    async show(tools) {
      const limit = tools.choice("limit") === "never" ? [] : ["--max-steps", tools.choice("limit")];
      const command = [...compile(tools), ...(makesTac ? ["--interpret", ...limit] : [])];
      const { stdout, stderr, status } = await tools.ask({
        command,
        format: "text",
        exports: ["text"],
        stdin: "input",
        ownsMessages: true,
      });
      const messages =
        stderr && make("pre", { className: "messages", tabIndex: 0 }, shortened(stderr.trimEnd(), 20_000));
      const verdict = make(
        "p",
        { className: `verdict ${status === 0 ? "good" : "bad"}` },
        `Exit status ${status}${stdout ? "" : ", and no output"}`,
      );
      return column(verdict, messages, stdout && textPanel("Output", stdout));
    },
  };
}

/** The calls in progress and all that is printed, after some steps. */
function replay(steps: Step[], count: number): { frames: Frame[]; output: string } {
  const frames: Frame[] = [];
  let output = "";
  for (const [at, step] of steps.slice(0, count).entries()) {
    frames.length = step.depth + 1;
    const frame = (frames[step.depth] ??= { function: step.function, variables: new Map<string, string>() });
    for (const { name, value } of step.values) frame.variables.set(name, value);
    // A `return` sets a variable of the caller.
    const returns = (steps[at + 1]?.depth ?? step.depth) < step.depth;
    if (step.set) frames[returns ? step.depth - 1 : step.depth]?.variables.set(step.set.name, step.set.value);
    if (returns) frames.pop();
    output += step.printed;
  }
  return { frames, output };
}

function stepThrough(tools: Tools, tac: Tac, { steps, status, fault }: Trace): HTMLElement {
  const quads = listing("Quads", quadRows(tac));
  const [variables, output] = [panel("Variables", "flush"), panel("Output", "text")];
  const story = make("div", { className: "story", "aria-live": "polite" });
  const jumps: Jump[] = [
    { label: "Next line", key: "l", stopsAfter: (count) => count > 0 && steps[count]?.line !== steps[count - 1]?.line },
    {
      label: "Next call or return",
      key: "c",
      stopsAfter: (count) => count > 0 && steps[count]?.depth !== steps[count - 1]?.depth,
    },
    { label: "Next output", key: "o", stopsAfter: (count) => Boolean(steps[count - 1]?.printed) },
  ];
  const ending = fault ? `Stopped: ${fault.message}` : `The program ends with status ${status}.`;
  const controls = player(steps.length, jumps, (count) => {
    const [last, next, { frames, output: printed }] = [steps[count - 1], steps[count], replay(steps, count)];
    const values = [
      ...(last?.values ?? []).map(({ name, value }) => `${name} is ${value}`),
      ...(last?.set ? [`${last.set.name} becomes ${last.set.value}`] : []),
    ];
    fill(
      story,
      make(
        "p",
        { className: "action" },
        last ? `${last.quad}: ${last.text}` : "Press → to run the first quad, and ← to go back.",
      ),
      make(
        "p",
        { className: "code" },
        values.map((text) => make("span", { className: "value" }, text)),
      ),
      make(
        "p",
        { className: !next && fault ? "error" : "next" },
        next ? `Next, from line ${next.line}: ${next.text}` : ending,
      ),
    );
    const innermost = frames.slice(-20).reverse();
    fill(
      variables,
      innermost.map((frame) => plainTable([[frame.function, "last seen as"], ...frame.variables])),
    );
    fill(output, make("h3", {}, "Output"), make("pre", {}, printed));
    quads.querySelector(".now")?.classList.remove("now");
    const current = quads.querySelector(`.quad-${next?.quad}`);
    current?.classList.add("now");
    reveal(quads, current, 30);
    tools.lightSource(next?.line);
    tools.progress.steps = count;
  });
  const element = column(controls.element, story, make("div", { className: "machine" }, quads, variables, output));
  element.onkeydown = controls.press;
  element.addEventListener("shown", () => controls.go(tools.progress.steps));
  return element;
}

export function stepView(compile: (tools: Tools) => string[], stage: string): View {
  return {
    name: "step",
    title: "Step",
    async show(tools) {
      const command = [...compile(tools), "--interpret", "--trace", "--max-steps", String(MAX_STEPPED)];
      const trace = await askJson<Trace>(tools, { command, exports: ["json"], stdin: "input" });
      const { stdout } = await tools.askQuietly({
        command: [...compile(tools), "--emit", stage],
        format: "json",
        exports: [],
      });
      return stepThrough(tools, JSON.parse(stdout) as Tac, trace);
    },
  };
}
