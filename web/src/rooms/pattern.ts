// The Pattern room: a regular expression, texts to try, and another expression to compare it with.
import { button, make } from "../../views/dom.js";
import { type Section, askJson, flow, picture, sectionView } from "./answers";
import { PATTERN_EXAMPLES } from "./examples";
import { type Choice, type Question, type Room, SHEETS, type Tools, type View } from "./room";

const NEEDS_PATTERN = "Type a pattern on the left, or choose an example.";
const MAX_TRIED = 40;

const METHOD: Choice = {
  name: "construction",
  title: "By way of",
  values: [
    ["thompson", "Thompson's NFA and subsets"],
    ["direct", "followpos, directly"],
  ],
};

/** An editor invites a line end after the pattern, which is no part of it. */
const patternIn = (tools: Tools, slot: string): string => (tools.state.texts[slot] ?? "").replace(/\n+$/, "");

function regex(tools: Tools, ...options: string[]): string[] {
  return [
    "gram",
    "regex",
    ...(tools.choice("construction") === "direct" ? ["--direct"] : []),
    ...options,
    "--",
    patternIn(tools, "pattern"),
  ];
}

const CONSTRUCTION: View = {
  name: "construction",
  title: "To the minimal DFA",
  choices: [METHOD],
  async show(tools) {
    if (!patternIn(tools, "pattern")) return NEEDS_PATTERN;
    const { working } = await askJson<{ working: Section[] }>(tools, { command: regex(tools), exports: SHEETS });
    const sections: HTMLElement[] = [];
    for (const [at, section] of working.entries()) {
      const numbered = sectionView({ ...section, title: `${at + 1}. ${section.title}` });
      sections.push(numbered);
      if (!section.graph) continue;
      const question: Question = {
        command: regex(tools, "--graph", section.graph),
        format: "svg",
        exports: ["svg", "dot"],
      };
      const isSmall = section.table.length <= 100;
      const drawn = isSmall && picture(section.title, (await tools.askQuietly(question)).stdout);
      numbered.querySelector("h2")?.after(...(drawn ? [drawn] : []), tools.commandLine(question));
    }
    const links = working.map(({ title }, at) => button(`${at + 1}. ${title}`, () => sections[at]?.scrollIntoView()));
    return flow(make("div", { className: "controls" }, links), sections);
  },
};

const TRY: View = {
  name: "try",
  title: "Try texts",
  choices: [METHOD],
  async show(tools) {
    if (!patternIn(tools, "pattern")) return NEEDS_PATTERN;
    const texts = patternIn(tools, "texts").split("\n");
    if (texts.length > MAX_TRIED) tools.remark(`Only the first ${MAX_TRIED} texts are tried.`);
    const results: HTMLElement[] = [];
    for (const text of texts.slice(0, MAX_TRIED)) {
      const question: Question = { command: regex(tools, `--input=${text}`), format: "json", exports: SHEETS };
      const { matches, working } = JSON.parse((await tools.askQuietly(question)).stdout) as {
        matches: boolean;
        working: Section[];
      };
      const verdict = make("b", { className: matches ? "good" : "bad" }, matches ? "✓ matches" : "✗ no match");
      const summary = make("summary", {}, verdict, make("code", {}, text || "ε"));
      const run = working.slice(-1).map((section) => sectionView({ ...section, title: "" }));
      results.push(
        make("details", { className: "tried", open: results.length === 0 }, summary, run, tools.commandLine(question)),
      );
    }
    return flow(results);
  },
};

const COMPARE: View = {
  name: "compare",
  title: "Compare",
  async show(tools) {
    const patterns = [patternIn(tools, "pattern"), patternIn(tools, "other")];
    if (patterns.includes("")) return "Type two patterns on the left, to see whether they match the same texts.";
    const command = ["gram", "regex", "--", ...patterns];
    const { equivalent, working } = await askJson<{ equivalent: boolean; working: Section[] }>(tools, {
      command,
      exports: ["text", "json"],
    });
    const verdict = make(
      "p",
      { className: `verdict ${equivalent ? "good" : "bad"}` },
      equivalent ? "✓ The same language" : "✗ Different languages",
    );
    // The last section has the text that tells them apart, which one wants first.
    return flow(
      verdict,
      [...working.slice(-1), ...working.slice(0, -1)].map((section) => sectionView(section)),
    );
  },
};

export const PATTERN_ROOM: Room = {
  name: "pattern",
  title: "Pattern",
  slots: [
    { name: "pattern", title: "Pattern", placeholder: "As in flex, with ε:  (a|b)*abb", share: 1 },
    { name: "texts", title: "Texts to try", placeholder: "One a line", share: 3 },
    { name: "other", title: "Pattern to compare with", placeholder: "A second pattern", share: 1 },
  ],
  examples: PATTERN_EXAMPLES,
  fileNames: () => ({}),
  sourceSlots: [],
  views: () => [CONSTRUCTION, TRY, COMPARE],
};
