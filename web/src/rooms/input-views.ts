// The Grammar room's views of the input.
import { make } from "../../views/dom.js";
import { type Parse, stepperView } from "../../views/stepper.js";
import { type Token, tokensView } from "../../views/tokens.js";
import { type Section, askJson, column, drawing, markup, picture, sheet, textPanel, workingView } from "./answers";
import { type Choice, PICTURES, SHEETS, type Tools, type View, extensionOf } from "./room";

export const NEEDS_GRAMMAR = "This view needs a grammar. Type one on the left, drop a file, or choose an example.";

export const LR_METHODS: Choice["values"] = [
  ["lalr", "LALR(1)"],
  ["slr", "SLR(1)"],
  ["lr0", "LR(0)"],
  ["lr1", "Canonical LR(1)"],
];

export function languageFiles({ fileNames }: Tools): string[] {
  return [fileNames.scanner, fileNames.grammar].filter((name) => name !== undefined);
}

/** The files of the language and the input, for a command whose answer an action could change. */
function withInput(tools: Tools): string[] {
  if (tools.fileNames.scanner || extensionOf(tools.fileNames.grammar ?? "").startsWith("y")) {
    tools.remark("Actions are read here, and not run. With gramkit installed, --run runs them.");
  }
  return [...languageFiles(tools), "input.txt"];
}

export const TREE: View = {
  name: "tree",
  title: "Tree",
  choices: [
    {
      name: "tree",
      title: "Show",
      values: [
        ["drawing", "A drawing"],
        ["outline", "An outline"],
        ["all", "Every tree"],
      ],
    },
  ],
  async show(tools) {
    if (!tools.fileNames.grammar) return NEEDS_GRAMMAR;
    const command = ["gram", "parse", ...withInput(tools)];
    const exports = [...PICTURES, "sexp" as const];
    if (tools.choice("tree") === "outline")
      return textPanel("Parse tree", (await tools.ask({ command, format: "text", exports })).stdout);
    if (tools.choice("tree") === "drawing")
      return picture("Parse tree", (await tools.ask({ command, format: "svg", exports })).stdout);
    command.push("--all");
    const { summary } = await askJson<{ summary: string }>(tools, { command, exports });
    const { stdout } = await tools.askQuietly({ command, format: "svg", exports });
    return column(make("p", { className: "verdict" }, summary), picture("Parse trees", stdout));
  },
};

async function traceTable(tools: Tools, method: string): Promise<HTMLElement> {
  const command = ["gram", "parse", ...withInput(tools), "--trace", "--method", method];
  const lines = await askJson<{ stack: string; input: string; action: string }[]>(tools, { command, exports: SHEETS });
  return sheet("Trace", [
    ["Stack", "Input", "Action"],
    ...lines.map(({ stack, input, action }) => [stack, input, action]),
  ]);
}

export const STEPS: View = {
  name: "steps",
  title: "Steps",
  choices: [
    {
      name: "steps",
      title: "Show",
      values: [
        ["stepper", "One step at a time"],
        ["trace", "All steps, as a table"],
      ],
    },
    {
      name: "parser",
      title: "Table",
      values: [["parser", "The parser's own"], ...LR_METHODS, ["ll1", "LL(1), all steps"]],
    },
  ],
  async show(tools) {
    if (!tools.fileNames.grammar) return NEEDS_GRAMMAR;
    const method = tools.choice("parser");
    if (tools.choice("steps") === "trace" || method === "ll1") return traceTable(tools, method);
    const command = [
      "gram",
      "report",
      ...withInput(tools),
      "--only",
      "parse",
      ...(method === "parser" ? [] : ["--method", method]),
    ];
    const { parse } = await askJson<{ parse: { html: string; data: Parse } }>(tools, {
      command,
      exports: ["html", "json"],
    });
    if (parse.html && parse.data.table.conflicts.length > 0) {
      tools.remark("The table has conflicts. In such a cell the parser shifts, or takes the earlier production.");
    }
    const stepper = stepperView(
      parse.data,
      parse.html ? drawing(parse.html) : null,
      (count) => (tools.progress.steps = count),
    );
    stepper.element.addEventListener("shown", () => stepper.go(tools.progress.steps));
    return stepper.element;
  },
};

export const DERIVATION: View = {
  name: "derivation",
  title: "Derivation",
  choices: [
    {
      name: "derivation",
      title: "Order",
      values: [
        ["leftmost", "Leftmost"],
        ["rightmost", "Rightmost, with handles"],
      ],
    },
  ],
  async show(tools) {
    if (!tools.fileNames.grammar) return NEEDS_GRAMMAR;
    const command = ["gram", "parse", ...withInput(tools), "--derivation", tools.choice("derivation")];
    return workingView((await askJson<{ working: Section[] }>(tools, { command, exports: SHEETS })).working);
  },
};

export const TOKENS: View = {
  name: "tokens",
  title: "Tokens",
  async show(tools) {
    const { scanner, grammar } = tools.fileNames;
    const files = withInput(tools);
    if (scanner)
      return tokensView(
        await askJson<Token[]>(tools, { command: ["gram", "scan", scanner, "input.txt"], exports: ["text", "json"] }),
      );
    if (!grammar) return NEEDS_GRAMMAR;
    const command = ["gram", "report", ...files, "--only", "tokens"];
    const { tokens } = await askJson<{ tokens: { html: string; data: Token[] } }>(tools, {
      command,
      exports: ["html", "json"],
    });
    return column(markup(tokens.html), tokensView(tokens.data));
  },
};
