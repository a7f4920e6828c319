// A parse to step through: the input, the stack, the table and the tree after any number of steps.
import { fill, make, panel, reveal } from "./dom.js";
import { ROWS_IN_A_PAGE, gridPage } from "./grid.js";
import { pictureView } from "./picture.js";
import { player } from "./player.js";

/**
 * The code that a reduction runs. It has values only if a program was run.
 * @typedef {object} Code
 * @property {number} line
 * @property {string} text
 * @property {(string | null)[]} [values]
 * @property {string | null} [result]
 * @property {string} [printed]
 */

/**
 * @typedef {object} Step
 * @property {"shift" | "reduce" | "accept" | "error" | "pop" | "recover" | "discard"} kind
 * @property {string} action
 * @property {number} pops
 * @property {number} reads
 * @property {[symbol: string, state: number] | null} pushes
 * @property {number | null} node The node of the tree that it builds, or adds a rule to.
 * @property {Code} [code]
 */

/**
 * @typedef {object} Parse
 * @property {string} messages
 * @property {{ before: string, text: string, name: string }[]} tokens `before` is the skipped text before each.
 * @property {Step[]} steps
 * @property {number[]} parents
 * @property {string[][]} chains The rules that each node stands for, from the top down.
 * @property {import("./grid.js").Grid} table
 */

/**
 * The state of the parser after some steps.
 * @typedef {object} Moment
 * @property {[symbol: string, state: number][]} stack
 * @property {number} position How many tokens have been read.
 * @property {Map<number, number>} built How many rules of its chain each node has so far.
 * @property {Step | undefined} last
 * @property {Step | undefined} next
 */

/** Of a table that does not fit one page, this many rows are shown at a time. */
const ROWS_BESIDE_THE_STACK = 8;
const MAX_SHOWN_STACK = 200;

/** @param {Step[]} steps @param {number} count @returns {Moment} */
function momentAfter(steps, count) {
  /** @type {Moment} */
  const moment = { stack: [["", 0]], position: 0, built: new Map(), last: steps[count - 1], next: steps[count] };
  for (const { pops, pushes, reads, node } of steps.slice(0, count)) {
    moment.stack.length -= pops;
    if (pushes) moment.stack.push(pushes);
    moment.position += reads;
    if (node !== null) moment.built.set(node, (moment.built.get(node) ?? 0) + 1);
  }
  return moment;
}

/** Each part of the stepper is an element, and a way to bring it up to date. */
/** @typedef {{ element: HTMLElement, show: (moment: Moment) => void }} StepperPart */

/** The text as it was typed, with the next token lit. @param {Parse} parse @returns {StepperPart} */
function inputPart({ tokens }) {
  const marks = tokens.map(({ text, name }) => make("span", { title: name }, text.replaceAll("\n", "↵\n")));
  const text = make(
    "pre",
    {},
    tokens.flatMap(({ before }, at) => [before, marks[at]]),
  );
  const element = panel("Input", "input", make("h3", {}, "Input"), text);
  return {
    element,
    show({ position }) {
      const current = Math.min(position, marks.length - 1);
      marks.forEach((mark, at) => {
        const className = at < current ? "read" : at === current ? "now" : "unread";
        if (mark.className !== className) mark.className = className;
      });
      reveal(element, marks[current]);
    },
  };
}

/** @returns {StepperPart} */
function stackPart() {
  const list = make("ol");
  return {
    element: panel("Stack", "stack", make("h3", {}, "Stack"), list),
    show({ stack }) {
      const shown = stack.slice(-MAX_SHOWN_STACK).reverse();
      const items = shown.map(([symbol, state]) => make("li", {}, make("span", {}, symbol), make("small", {}, state)));
      items[0]?.classList.add("now");
      fill(list, items, stack.length > shown.length && make("li", {}, `and ${stack.length - shown.length} more`));
    },
  };
}

/** The cell of the state on top and the next token is lit. @param {Parse} parse @returns {StepperPart} */
function tablePart({ table, tokens }) {
  const element = panel("Table", "flush table");
  const size = table.rows.length > ROWS_IN_A_PAGE ? ROWS_BESIDE_THE_STACK : ROWS_IN_A_PAGE;
  const lookaheads = [...new Set(tokens.map(({ name }) => table.columns.indexOf(name)))].filter(
    (column) => column >= 0,
  );
  let [first, page] = [-1, gridPage(table, [], [])];
  return {
    element,
    show({ stack, position, next }) {
      const state = String(stack.at(-1)?.[1]);
      const row = table.rows.findIndex(([name]) => name === state);
      if (row < 0) return void fill(element, make("p", { className: "remark" }, table.title));
      if (first !== row - (row % size)) {
        first = row - (row % size);
        page = gridPage(table, table.rows.slice(first, first + size), lookaheads);
        fill(element, page.table);
      }
      const token = next?.kind === "recover" ? "error" : (tokens[position] ?? tokens.at(-1))?.name;
      const cell = page.cell(state, table.columns.indexOf(token ?? ""));
      for (const lit of element.querySelectorAll(".now")) lit.classList.remove("now");
      cell?.classList.add("now");
      cell?.parentElement?.classList.add("now");
      reveal(element, cell, 36);
    },
  };
}

/**
 * What is not built yet is faint. A node that stands for a chain of rules is named for the latest of them.
 * @param {Parse} parse
 * @param {SVGSVGElement} svg
 * @returns {StepperPart}
 */
function treePart({ parents, chains }, svg) {
  const { element, frame } = pictureView("Parse tree", svg);
  const [nodes, edges] = [[...svg.querySelectorAll(".node")], [...svg.querySelectorAll(".e")]];
  const folded = chains.flatMap((chain, at) => {
    const [node, texts] = [nodes[at], nodes[at]?.querySelectorAll("text")];
    if (chain.length < 2 || !node || !texts?.[0] || !texts[1]) return [];
    node.append(fill(document.createElementNS("http://www.w3.org/2000/svg", "title"), chain.join(" → ")));
    return [{ at, chain, upper: texts[0], lower: texts[1], links: 0 }];
  });
  element.classList.add("tree");
  return {
    element,
    show({ built, last }) {
      nodes.forEach((node, at) => {
        node.classList.toggle("built", built.has(at));
        node.classList.toggle("now", at === last?.node);
        edges[at - 1]?.classList.toggle("built", built.has(parents[at] ?? 0));
      });
      for (const node of folded) {
        const links = built.get(node.at) ?? node.chain.length;
        if (links === node.links) continue;
        node.links = links;
        fill(node.upper, node.chain.at(-links));
        fill(node.lower, links > 1 && `${links > 2 ? "⋮" : "↓"} ${node.chain.at(-1)}`);
      }
      reveal(frame, nodes[last?.node ?? nodes.findIndex((node) => node.querySelector(".leaf"))]);
    },
  };
}

/** The step just taken with its code, and the one to come. @param {Parse} parse @returns {StepperPart} */
function storyPart({ tokens }) {
  const element = make("div", { className: "story", "aria-live": "polite" });
  /** @param {string} name @param {string | null | undefined} value */
  const valueOf = (name, value) =>
    typeof value === "string" && make("span", { className: "value" }, make("i", {}, name), value);
  return {
    element,
    show({ stack, position, last, next }) {
      const code = last?.code;
      const token = (tokens[position] ?? tokens.at(-1))?.name;
      fill(
        element,
        make(
          "p",
          { className: `action ${last?.kind ?? ""}` },
          last?.action ?? "Press → to take the first step, and ← to go back.",
        ),
        make(
          "p",
          { className: "code" },
          code && make("span", { title: code.text }, make("i", {}, `line ${code.line}`), code.text),
          code?.values?.map((value, at) => valueOf(`$${at + 1}`, value)),
          valueOf("$$", code?.result),
          code?.printed && valueOf("printed", JSON.stringify(code.printed)),
        ),
        make("p", { className: "next" }, next && `Next, in state ${stack.at(-1)?.[1]} on ${token}: ${next.action}`),
      );
    },
  };
}

/**
 * @param {Parse} parse
 * @param {SVGSVGElement | null} tree There is none if the input cannot be stepped through.
 * @param {(count: number) => void} onStep
 */
export function stepperView(parse, tree, onStep) {
  const messages = parse.messages && make("pre", { className: "messages", tabIndex: 0 }, parse.messages.trimEnd());
  const element = make("div", { className: "stepper" }, messages);
  if (!tree) return { element, go() {}, press() {} };

  const { steps } = parse;
  const parts = [storyPart(parse), inputPart(parse), stackPart(), tablePart(parse), treePart(parse, tree)];
  const hasCode = steps.some((step) => step.code);
  /** @type {import("./player.js").Jump[]} */
  const jumps = [
    { label: "Next token", key: "t", stopsAfter: (count) => steps[count - 1]?.reads === 1 },
    hasCode
      ? { label: "Next action", key: "a", stopsAfter: (count) => steps[count - 1]?.code !== undefined }
      : { label: "Next reduction", key: "a", stopsAfter: (count) => steps[count - 1]?.kind === "reduce" },
    { label: "Error", key: "e", stopsAfter: (count) => steps[count - 1]?.kind === "error" },
  ];
  const controls = player(steps.length, jumps, (count) => {
    const moment = momentAfter(steps, count);
    for (const part of parts) part.show(moment);
    onStep(count);
  });
  element.append(
    controls.element,
    make(
      "div",
      { className: "stage" },
      parts.map((part) => part.element),
    ),
  );
  element.onkeydown = controls.press;
  return { element, go: controls.go, press: controls.press };
}
