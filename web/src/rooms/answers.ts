// How the rooms show the kinds of answer that they have in common.
import { type Child, button, make, panel, plainTable } from "../../views/dom.js";
import { pictureView } from "../../views/picture.js";
import type { Finding } from "../editor/server";
import type { Question, Tools, View } from "./room";

/** A part of an exercise's working, as in the JSON of `gram regex`, `classify` and their like. */
export interface Section {
  title: string;
  lines: string[];
  table: string[][];
  graph?: string | null;
}

const MAX_SHOWN_CHARACTERS = 100_000;
const MAX_SHOWN_CELLS = 6000;

export async function askJson<T>(tools: Tools, question: Omit<Question, "format">): Promise<T> {
  return JSON.parse((await tools.ask({ ...question, format: "json" })).stdout) as T;
}

/** Only for markup that gramkit has written, in which the user's text is escaped. */
export function markup(html: string): DocumentFragment {
  return make("template", { innerHTML: html }).content;
}

export function drawing(svg: string): SVGSVGElement {
  const element = markup(svg).querySelector("svg");
  if (!element) throw new Error("there is nothing to draw");
  return document.adoptNode(element);
}

export const picture = (name: string, svg: string): HTMLElement => pictureView(name, drawing(svg)).element;

export function shortened(text: string, most = MAX_SHOWN_CHARACTERS): string {
  return text.length <= most
    ? text
    : `${text.slice(0, most)}\n… and ${(text.length - most).toLocaleString("en")} more characters`;
}

export const textPanel = (name: string, text: string): HTMLElement =>
  panel(name, "text", make("pre", {}, shortened(text)));

/** A view whose parts stand one below another, and scroll together. */
export const flow = (...children: (Child | Child[])[]): HTMLElement => make("div", { className: "flow" }, ...children);

/** A view whose last part takes the rest of the height, and scrolls by itself. */
export const column = (...children: (Child | Child[])[]): HTMLElement =>
  make("div", { className: "column" }, ...children);

export function sheet(name: string, rows: string[][]): HTMLElement {
  const shown = rows.slice(0, Math.max(2, MAX_SHOWN_CELLS / (rows[0]?.length ?? 1)));
  const rest =
    rows.length > shown.length &&
    make("p", { className: "remark" }, `And ${rows.length - shown.length} more rows, which an export has.`);
  return panel(name, "flush", plainTable(shown), rest);
}

export function sectionView({ title, lines, table }: Section, ...more: Child[]): HTMLElement {
  const words = lines.length > 0 && make("pre", { className: "lines" }, shortened(lines.join("\n")));
  return make("section", {}, title && make("h2", {}, title), words, table.length > 0 && sheet(title, table), more);
}

export const workingView = (working: Section[]): HTMLElement => flow(working.map((section) => sectionView(section)));

function findingCard(tools: Tools, finding: Finding): HTMLElement {
  const [cause, ...details] = finding.message.split("\n");
  const { line, character } = finding.range.start;
  const place = button(`${finding.source.name}:${line + 1}:${character + 1}`, () => tools.goTo(finding));
  const fixes = finding.fixes.map(({ title, edits }) =>
    Object.assign(
      button(title, () => tools.fix(finding, edits)),
      { className: "primary" },
    ),
  );
  return make(
    "article",
    { className: finding.isError ? "finding" : "finding doubt" },
    make("b", {}, `${finding.isError ? "error" : "warning"}: ${cause}`),
    details.length > 0 && make("pre", { tabIndex: 0 }, details.join("\n")),
    make("div", { className: "controls" }, Object.assign(place, { className: "place" }), fixes),
  );
}

/** The language server's findings, which are those of the command that `commandOf` gives. */
export function findingsView(commandOf: (tools: Tools) => string[] | undefined, exports: Question["exports"]): View {
  return {
    name: "findings",
    title: "Findings",
    async show(tools) {
      const command = commandOf(tools);
      if (!command) return "There is nothing to check yet.";
      const [{ stdout }, findings] = await Promise.all([
        tools.ask({ command, format: "text", exports, ownsMessages: true }),
        tools.findings(),
      ]);
      const cards = findings.map((finding) => findingCard(tools, finding));
      return flow(
        cards.length > 0 ? cards : make("p", { className: "verdict good" }, "✓ No mistakes found."),
        make("pre", { className: "lines remark" }, stdout),
      );
    },
  };
}
