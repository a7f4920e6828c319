// A program's stages as listings. A row says in `data-line` which source line it comes from, and lights up with it.
import { make, panel } from "../../views/dom.js";

export interface Row {
  text: string;
  line?: number | null | undefined;
  className?: string;
}

export interface TreeNode {
  kind: string;
  text?: string;
  line?: number;
  children?: TreeNode[];
}

export interface Tac {
  globals: string[];
  functions: { name: string; signature: string; quads: { number: number; text: string; line: number }[] }[];
}

export interface FlowGraph {
  name: string;
  blocks: { label: string; quads: string[]; lines?: (number | null)[] }[];
}

const MAX_ROWS = 3000;
const MAX_INDENT = 40;

export function listing(name: string, rows: Row[]): HTMLElement {
  const elements = rows
    .slice(0, MAX_ROWS)
    .map(({ text, line, className = "" }) => make("div", { className, ...(line && { "data-line": line }) }, text));
  const rest =
    rows.length > MAX_ROWS &&
    make("p", { className: "remark" }, `And ${rows.length - MAX_ROWS} more lines, which an export has.`);
  return panel(name, "flush listing", make("h3", {}, name), make("div", { className: "rows" }, elements), rest);
}

/** In preorder, as a drawing has its nodes. A tree can be too deep to recurse into. */
export function treeRows(root: TreeNode): Row[] {
  const rows: Row[] = [];
  const pending = [{ node: root, depth: 0 }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node, depth } = next;
    rows.push({
      text: `${"  ".repeat(Math.min(depth, MAX_INDENT))}${node.kind}${node.text ? ` [${node.text}]` : ""}`,
      line: node.line,
    });
    for (const child of (node.children ?? []).toReversed()) pending.push({ node: child, depth: depth + 1 });
  }
  return rows;
}

export function quadRows({ globals, functions }: Tac): Row[] {
  const rows = functions.flatMap(({ signature, quads }): Row[] => [
    { text: signature, className: "title" },
    ...quads.map(({ number, text, line }) => ({ text: `${number}: ${text}`, line, className: `quad-${number}` })),
  ]);
  return [...globals.map((text) => ({ text })), ...rows];
}

export function blockRows(graphs: FlowGraph[]): Row[] {
  return graphs.flatMap(({ name, blocks }): Row[] => [
    { text: `function ${name}`, className: "title" },
    ...blocks.flatMap(({ label, quads, lines }): Row[] => [
      { text: `${label}:`, className: "label" },
      ...quads.map((quad, at) => ({ text: `    ${quad}`, line: lines?.[at] })),
    ]),
  ]);
}

/**
 * The program's own instructions and labels, from assembly with `-g`. There `.loc 1 N` gives a line to those after it.
 * Other directives, the comments and the run-time library are left out.
 */
export function instructionRows(assembly: string[]): Row[] {
  const rows: Row[] = [];
  let line: number | undefined;
  for (const text of assembly) {
    if (text.startsWith("# The run-time library")) break;
    const [first = "", , number] = text.trim().split(/\s+/);
    if (first === ".loc") line = Number(number);
    else if (first.endsWith(":"))
      rows.push(
        ...(/^\.L(end|scope)/.test(first) ? [] : [{ text, className: first.startsWith(".") ? "label" : "title" }]),
      );
    else if (/^[a-z]/.test(first)) rows.push({ text: text.replace(/^ {4}/, "  "), line });
  }
  return rows;
}
