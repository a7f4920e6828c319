// The Compiler room: a program in one of the five languages or in TAC, and each stage of its compiler.
import { fill, make, menu } from "../../views/dom.js";
import { pictureView } from "../../views/picture.js";
import { type Token, tokensView } from "../../views/tokens.js";
import { programColours } from "../editor/server";
import type { RoomState } from "../work/work";
import { type Section, askJson, column, drawing, findingsView, flow, picture, sectionView, textPanel } from "./answers";
import { COMPILER_EXAMPLES } from "./examples";
import {
  type FlowGraph,
  type Tac,
  type TreeNode,
  blockRows,
  instructionRows,
  listing,
  quadRows,
  treeRows,
} from "./listings";
import { type Choice, type Format, PICTURES, type Room, type Tools, type View, extensionOf, stemOf } from "./room";
import { runView, stepView } from "./running";

interface Language {
  title: string;
  compiler: string;
  /** The stage that has its quads, if it makes any. */
  quads?: string;
  /** The stages that it has besides a tree and those of TAC. */
  stages: string[];
  hasTree: boolean;
}

const NANOC: Language = {
  title: "nanoC",
  compiler: "nanoc",
  quads: "tac",
  stages: ["tokens", "reductions", "symbols"],
  hasTree: true,
};

/** By their extensions. */
const LANGUAGES: Record<string, Language> = {
  nc: NANOC,
  cm: { title: "C-Minus", compiler: "cminus", quads: "tac", stages: ["tokens", "symbols"], hasTree: true },
  bits: {
    title: "BITS",
    compiler: "bitsc",
    quads: "quads",
    stages: ["tokens", "verdict", "symbols", "tac", "values"],
    hasTree: true,
  },
  toy: { title: "Toy", compiler: "toyc", stages: ["tokens", "trie", "symbols", "trace"], hasTree: true },
  poly: { title: "Poly", compiler: "polyc", stages: ["tokens", "symbols", "tasks"], hasTree: true },
  tac: { title: "TAC", compiler: "nanoc", quads: "tac", stages: [], hasTree: false },
};

const LEVEL: Choice = {
  name: "level",
  title: "Optimise",
  values: [
    ["0", "-O0"],
    ["1", "-O1"],
    ["2", "-O2"],
  ],
};
const PLAIN: Format[] = ["text", "json"];

function programName({ names }: RoomState): string {
  const name = names.program || "program";
  return Object.hasOwn(LANGUAGES, extensionOf(name)) ? name : `${stemOf(name)}.nc`;
}

const languageOf = (name: string): Language => LANGUAGES[extensionOf(name)] ?? NANOC;

/** The compiler, the file, and the level if the view has that choice. */
function compile(tools: Tools): string[] {
  const [name, level] = [programName(tools.state), tools.choice("level")];
  return [languageOf(name).compiler, name, ...(Number(level) ? [`-O${level}`] : [])];
}

/** The tree, the quads and the instructions, side by side. */
function overview({ quads, hasTree }: Language): View {
  return {
    name: "overview",
    title: "Overview",
    choices: quads ? [LEVEL] : [],
    async show(tools) {
      const stages = [...(quads ? [] : ["tokens"]), ...(hasTree ? ["ast"] : []), ...(quads ? [quads, "asm"] : [])];
      const command = [...compile(tools), "--emit", stages.join(), ...(quads ? ["-g"] : [])];
      const all = await askJson<{ tokens?: Token[]; ast?: TreeNode; tac?: Tac; quads?: Tac; asm?: string[] }>(tools, {
        command,
        exports: PLAIN,
      });
      const tac = all.tac ?? all.quads;
      tools.remark("Point at a line on either side, or put the cursor on it, to light up all that comes from it.");
      return make(
        "div",
        { className: "beside" },
        all.tokens && tokensView(all.tokens),
        all.ast && listing("Tree", treeRows(all.ast)),
        tac && listing("Quads", quadRows(tac)),
        all.asm && listing("Instructions", instructionRows(all.asm)),
      );
    },
  };
}

const TOKENS: View = {
  name: "tokens",
  title: "Tokens",
  show: async (tools) =>
    tokensView(await askJson<Token[]>(tools, { command: [...compile(tools), "--emit", "tokens"], exports: PLAIN })),
};

const TREE: View = {
  name: "ast",
  title: "Tree",
  async show(tools) {
    const question = { command: [...compile(tools), "--emit", "ast"], exports: PICTURES };
    const svg = drawing((await tools.ask({ ...question, format: "svg" })).stdout);
    const rows = treeRows(JSON.parse((await tools.askQuietly({ ...question, format: "json" })).stdout) as TreeNode);
    svg.querySelectorAll(".node").forEach((node, at) => node.setAttribute("data-line", String(rows[at]?.line ?? "")));
    return pictureView("Syntax tree", svg).element;
  },
};

/** Any stage, exactly as it is printed. */
function stagesView({ quads, stages, hasTree }: Language): View {
  const names = [...stages, ...(hasTree ? ["ast"] : []), ...(quads ? [quads, "cfg", "asm"] : [])];
  const first = names.includes("symbols") ? "symbols" : "tac";
  const values = [...new Set([first, ...names])].map((name): [string, string] => [name, name]);
  return {
    name: "stages",
    title: "Stages",
    choices: [{ name: "stage", title: "Stage", values }, ...(quads ? [LEVEL] : [])],
    async show(tools) {
      const command = [...compile(tools), "--emit", tools.choice("stage")];
      return textPanel(
        "The stage",
        (await tools.ask({ command, format: "text", exports: PLAIN, stdin: "input" })).stdout,
      );
    },
  };
}

const FLOW_GRAPH: View = {
  name: "cfg",
  title: "Flow graph",
  choices: [LEVEL],
  show: async (tools) =>
    picture(
      "Flow graph",
      (await tools.ask({ command: [...compile(tools), "--emit", "cfg"], format: "svg", exports: PICTURES })).stdout,
    ),
};

/** Each run of a pass lists the functions that it has changed. They are shown as they were before it, and after. */
const PASSES: View = {
  name: "passes",
  title: "Passes",
  choices: [
    {
      name: "passes",
      title: "Optimise",
      values: [
        ["2", "-O2"],
        ["1", "-O1"],
      ],
    },
  ],
  async show(tools) {
    const command = [...compile(tools), `-O${tools.choice("passes")}`, "--emit", "passes"];
    const runs = await askJson<{ pass: string; functions: FlowGraph[] }[]>(tools, { command, exports: PLAIN });
    const changing = runs.flatMap((run, at) => (at > 0 && run.functions.length > 0 ? [{ ...run, at }] : []));
    if (changing.length === 0) return "No pass changes this program.";
    const place = make("div", { className: "beside" });
    const show = (position: number) => {
      const run = changing[position];
      if (!run) return;
      const earlier = runs.slice(0, run.at).flatMap(({ functions }) => functions);
      const before = blockRows(
        run.functions.flatMap(({ name }) => earlier.findLast((graph) => graph.name === name) ?? []),
      );
      const after = blockRows(run.functions);
      const marked = (rows: typeof after, others: typeof after, className: string) => {
        const known = new Set(others.map(({ text }) => text));
        return rows.map((row) =>
          known.has(row.text) ? row : { ...row, className: `${row.className ?? ""} ${className}` },
        );
      };
      fill(
        place,
        listing(`Before ${run.pass}`, marked(before, after, "gone")),
        listing(`After ${run.pass}`, marked(after, before, "new")),
      );
      tools.progress.steps = passes.selectedIndex = position;
    };
    const passes = menu(
      "Pass",
      changing.map(({ pass, at }) => `${at}. ${pass}`),
      show,
    );
    const move = (label: string, by: number) =>
      make("button", { type: "button", onclick: () => show(passes.selectedIndex + by) }, label);
    const count = make(
      "span",
      { className: "remark" },
      `${changing.length} of ${runs.length - 1} passes change something`,
    );
    show(Math.min(tools.progress.steps, changing.length - 1));
    return column(
      make("div", { className: "controls" }, move("← Earlier", -1), passes, move("Later →", 1), count),
      place,
    );
  },
};

const ANALYSES: Choice["values"] = [
  ["liveness", "Live variables"],
  ["reaching", "Reaching definitions"],
  ["available", "Available expressions"],
  ["dominators", "Dominators and loops"],
  ["interference", "Interference and colouring"],
];

const DATA_FLOW: View = {
  name: "flow",
  title: "Data flow",
  choices: [
    { name: "analysis", title: "Analysis", values: ANALYSES },
    {
      name: "rounds",
      title: "Show",
      values: [
        ["result", "The result"],
        ["steps", "Each round"],
      ],
    },
    LEVEL,
  ],
  async show(tools) {
    const analysis = tools.choice("analysis");
    const command = [...compile(tools), "--emit", analysis, ...(tools.choice("rounds") === "steps" ? ["--steps"] : [])];
    const isDrawn = analysis === "dominators" || analysis === "interference";
    const exports: Format[] = [
      "text",
      "markdown",
      "latex",
      "csv",
      "json",
      ...(isDrawn ? (["svg", "dot"] as const) : []),
    ];
    const functions = await askJson<{ name: string; working: Section[] }[]>(tools, { command, exports });
    const drawn = isDrawn && picture(analysis, (await tools.askQuietly({ command, format: "svg", exports })).stdout);
    const sections = functions.flatMap(({ working }) => working.map((section) => sectionView(section)));
    return flow(drawn, sections);
  },
};

const FINDINGS = findingsView((tools) => [...compile(tools), "--check"], ["text"]);

export const COMPILER_ROOM: Room = {
  name: "compiler",
  title: "Compiler",
  slots: [
    {
      name: "program",
      title: "Program",
      placeholder: "Type, paste or drop a program",
      share: 6,
      extensions: Object.keys(LANGUAGES),
      kinds: () => Object.fromEntries(Object.entries(LANGUAGES).map(([extension, { title }]) => [extension, title])),
    },
    { name: "input", title: "Input", placeholder: "What the program reads", share: 1 },
  ],
  examples: COMPILER_EXAMPLES,
  fileNames: (state) => ({ program: programName(state), input: "input.txt" }),
  sourceSlots: ["program"],
  colours: async (sources, signal) =>
    Promise.all(
      sources.map(async (source) =>
        languageOf(source.name).hasTree ? programColours(languageOf(source.name).compiler, source, signal) : [],
      ),
    ),
  views(state) {
    const language = languageOf(programName(state));
    const { quads, hasTree } = language;
    return [
      overview(language),
      runView(compile, quads !== undefined),
      ...(quads ? [stepView(compile, quads)] : []),
      FINDINGS,
      ...(hasTree ? [TOKENS, TREE] : []),
      ...(quads ? [FLOW_GRAPH, PASSES, DATA_FLOW] : []),
      stagesView(language),
    ];
  },
};
