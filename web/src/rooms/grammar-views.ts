// The Grammar room's views of the grammar and the scanner themselves.
import { button, make } from "../../views/dom.js";
import { type Grid, type Run, gridView } from "../../views/grid.js";
import { pictureView } from "../../views/picture.js";
import { type State, walkerView } from "../../views/walker.js";
import { decode } from "../engine/module";
import { download } from "../shell/download";
import {
  type Section,
  askJson,
  column,
  drawing,
  flow,
  markup,
  sectionView,
  sheet,
  shortened,
  textPanel,
  workingView,
} from "./answers";
import { LR_METHODS, NEEDS_GRAMMAR, languageFiles } from "./input-views";
import { PICTURES, SHEETS, type Tools, type View, stemOf } from "./room";

/** A larger automaton is only drawn for an export. */
const MAX_DRAWN_STATES = 70;
const MAX_PREVIEW = 20_000;
const OWN_METHOD: [string, string] = ["parser", "The parser's own, numbered as in the findings"];

function ofGrammar(view: Omit<View, "show">, show: (tools: Tools, grammar: string) => ReturnType<View["show"]>): View {
  return {
    ...view,
    show: async (tools) => (tools.fileNames.grammar ? show(tools, tools.fileNames.grammar) : NEEDS_GRAMMAR),
  };
}

interface Sets {
  nullable: string[];
  first: Record<string, string[]>;
  follow: Record<string, string[]>;
  working: Section[];
}

export const SETS = ofGrammar(
  {
    name: "sets",
    title: "Sets",
    choices: [
      {
        name: "sets",
        title: "Show",
        values: [
          ["result", "The sets"],
          ["steps", "Each round"],
        ],
      },
    ],
  },
  async (tools, grammar) => {
    const hasSteps = tools.choice("sets") === "steps";
    const sets = await askJson<Sets>(tools, {
      command: ["gram", "sets", grammar, ...(hasSteps ? ["--steps"] : [])],
      exports: SHEETS,
    });
    if (hasSteps) return workingView(sets.working);
    const nullable = new Set(sets.nullable);
    const rows = Object.entries(sets.first).map(([rule, first]) => {
      const isNullable = nullable.has(rule);
      return [
        rule,
        isNullable ? "yes" : "no",
        [...first, ...(isNullable ? ["ε"] : [])].join(" "),
        sets.follow[rule]?.join(" ") ?? "",
      ];
    });
    return sheet("Sets", [["Rule", "Nullable", "FIRST", "FOLLOW"], ...rows]);
  },
);

export const CLASSES = ofGrammar({ name: "classes", title: "Classes" }, async (tools, grammar) =>
  workingView(
    (await askJson<{ working: Section[] }>(tools, { command: ["gram", "classify", grammar], exports: SHEETS })).working,
  ),
);

interface Table {
  method: string;
  conflicts: number;
  states?: number;
  productions?: string[];
  columns: string[];
  table: Record<string, Record<string, string[]>>;
  explanations: string[];
}

const counted = (count: number, thing: string): string => `${count} ${thing}${count === 1 ? "" : "s"}`;

function gridOf({ method, conflicts, states, columns, table, explanations }: Table): Grid {
  const positions = new Map(columns.map((name, position) => [name, position]));
  const runs = (cells: Record<string, string[]>) =>
    Object.entries(cells).map(([name, entries]): Run => [positions.get(name) ?? 0, 1, entries]);
  return {
    title: `${method} table: ${states === undefined ? "" : `${counted(states, "state")}, `}${counted(conflicts, "conflict")}`,
    columns,
    conflicts: explanations.slice(0, 200),
    rows: Object.entries(table).map(([name, cells]) => [name, runs(cells)]),
  };
}

export const TABLE = ofGrammar(
  {
    name: "table",
    title: "Table",
    choices: [
      { name: "table", title: "Method", values: [...LR_METHODS, ["ll1", "LL(1)"], OWN_METHOD] },
      {
        name: "precedence",
        title: "Precedence",
        values: [
          ["off", "Not applied"],
          ["on", "Applied"],
        ],
      },
    ],
  },
  async (tools, grammar) => {
    const command = [
      "gram",
      "table",
      grammar,
      "--method",
      tools.choice("table"),
      ...(tools.choice("precedence") === "on" ? ["--precedence"] : []),
    ];
    const table = await askJson<Table>(tools, { command, exports: SHEETS });
    return flow(gridView(gridOf(table), table.productions ?? []));
  },
);

export const AUTOMATON: View = {
  name: "automaton",
  title: "Automaton",
  choices: [{ name: "automaton", title: "Of", values: [...LR_METHODS, OWN_METHOD, ["scanner", "The scanner"]] }],
  async show(tools) {
    const { grammar, scanner } = tools.fileNames;
    const method = tools.choice("automaton");
    const subject = grammar && method !== "scanner" ? [grammar, "--method", method] : scanner && [scanner];
    if (!subject)
      return grammar ? "There is no scanner. Open its editor on the left, or drop a flex file." : NEEDS_GRAMMAR;
    const question = { command: ["gram", "automaton", ...subject], exports: PICTURES };
    const { automaton } = await askJson<{ automaton: State[] }>(tools, question);
    if (automaton.length > MAX_DRAWN_STATES) {
      tools.remark(`With ${automaton.length} states it is not drawn here. The SVG export draws it.`);
      return flow(walkerView(automaton, undefined));
    }
    const svg = drawing((await tools.askQuietly({ ...question, format: "svg" })).stdout);
    return make("div", { className: "automaton" }, walkerView(automaton, svg), pictureView("Automaton", svg).element);
  },
};

export const DIAGRAMS = ofGrammar({ name: "diagrams", title: "Diagrams" }, async (tools, grammar) => {
  const command = ["gram", "report", grammar, "--only", "rules"];
  return flow(markup((await askJson<{ rules: { html: string } }>(tools, { command, exports: ["html"] })).rules.html));
});

const REWRITINGS: [string, string][] = [
  ["left-recursion", "Remove left recursion"],
  ["left-factor", "Left-factor"],
  ["empty", "Remove empty productions"],
  ["unit", "Remove unit productions"],
  ["useless", "Remove useless symbols"],
  ["chomsky", "Chomsky normal form"],
];

export const REWRITE = ofGrammar(
  { name: "rewrite", title: "Rewrite", choices: [{ name: "rewrite", title: "Step", values: REWRITINGS }] },
  async (tools, grammar) => {
    const command = ["gram", "rewrite", grammar, `--${tools.choice("rewrite")}`, "--steps"];
    const { text, working } = await askJson<{ text: string; working: Section[] }>(tools, {
      command,
      exports: ["text", "markdown", "latex", "json"],
    });
    const { texts, names } = tools.state;
    const rewritten = {
      ...tools.state,
      texts: { ...texts, grammar: text },
      names: { ...names, grammar: `${stemOf(grammar)}.bnf` },
    };
    const apply = Object.assign(
      button("Apply", () => tools.rewrite(rewritten)),
      { className: "primary", disabled: text === texts.grammar },
    );
    const undo = Object.assign(
      button("Undo", () => tools.undo?.()),
      { disabled: !tools.undo },
    );
    if (!grammar.endsWith("bnf"))
      tools.remark("The result is a bare grammar, without the actions. Undo brings them back.");
    // The last section is the new grammar again.
    const changes = working.slice(0, -1).map((section) => sectionView(section));
    return flow(make("div", { className: "controls" }, apply, undo), textPanel("The rewritten grammar", text), changes);
  },
);

function generatingCommands(tools: Tools): string[][] {
  const { grammar, scanner } = tools.fileNames;
  if (tools.choice("code") === "rust")
    return [["gram", "build", ...languageFiles(tools), "-o", `${stemOf(grammar ?? scanner ?? "")}.rs`]];
  if (tools.choice("code") === "stubs") return [["gram", "import", "--rust", ...languageFiles(tools), "-o", "rust"]];
  return [...(grammar ? [["gram", "bison", "-d", grammar]] : []), ...(scanner ? [["gram", "flex", scanner]] : [])];
}

export const CODE: View = {
  name: "code",
  title: "Code",
  choices: [
    {
      name: "code",
      title: "Generate",
      values: [
        ["c", "C or C++, from C actions"],
        ["rust", "Rust, from Rust actions"],
        ["stubs", "These files with Rust stubs"],
      ],
    },
  ],
  async show(tools) {
    if (languageFiles(tools).length === 0) return NEEDS_GRAMMAR;
    if (tools.fileNames.grammar?.endsWith("bnf"))
      return "A textbook grammar has no actions to make code from. Paste a bison file, or choose such an example.";
    const files = [];
    for (const command of generatingCommands(tools))
      files.push(...(await tools.ask({ command, format: "text", exports: [] })).files);
    const cards = files.map(({ name, bytes }) => {
      const save = Object.assign(
        button(`Download ${name}`, () => download(name, bytes)),
        { className: "primary" },
      );
      const size = make("span", { className: "remark" }, `${Math.ceil(bytes.length / 1000)} kB`);
      const start = shortened(decode(bytes), MAX_PREVIEW);
      return make(
        "section",
        { className: "generated" },
        make("div", { className: "controls" }, save, size),
        textPanel(name, start),
      );
    });
    return column(cards);
  },
};
