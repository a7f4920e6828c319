"use strict";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

/** @type {(tag: string, text?: string, className?: string) => HTMLElement} */
const element = (tag, text = "", className = "") =>
  Object.assign(document.createElement(tag), { textContent: text, className });

/** The stack, the input and the tree after any number of steps. */
function setUpStepper(/** @type {object} */ parse) {
  byId("messages").textContent = parse.messages;
  const tokens = parse.tokens.map((text) => element("span", text.replaceAll("\n", "↵")));
  const nodes = byId("tree").querySelectorAll(".node");
  const edges = byId("tree").querySelectorAll(".e");
  const slider = Object.assign(byId("slider"), { max: parse.steps.length });
  byId("tokens").append(...tokens);
  setUpTree(nodes, parse.chains);

  const show = (/** @type {number} */ wanted) => {
    const count = Math.max(0, Math.min(wanted, parse.steps.length));
    const [stack, built, last] = [[["", 0]], new Set(), parse.steps[count - 1]];
    let position = 0;
    for (const step of parse.steps.slice(0, count)) {
      stack.length -= step.pops;
      if (step.pushes) stack.push(step.pushes);
      position += step.reads;
      built.add(step.node);
    }
    slider.value = count;
    byId("counter").textContent = `step ${count} of ${parse.steps.length}`;
    byId("action").textContent = last?.action ?? "Press → to take the first step, and ← to go back.";
    byId("stack").replaceChildren(...stack.map(([symbol, state], at) => {
      const item = element("li", symbol, last?.pushes && at === stack.length - 1 ? "now" : "");
      item.append(element("small", state));
      return item;
    }));
    tokens.forEach((token, at) => (token.className = at < position ? "read" : at === position ? "now" : ""));
    nodes.forEach((node, at) => {
      node.classList.toggle("built", built.has(at));
      node.classList.toggle("now", at === last?.node);
      edges[at - 1]?.classList.toggle("built", built.has(parse.parents[at]));
    });
    reveal(byId("tree"), nodes[last?.node]);
    reveal(byId("tokens"), tokens[position]);
  };
  const moves = { first: -Infinity, back: -1, next: 1, last: Infinity };
  for (const [id, by] of Object.entries(moves)) byId(id).onclick = () => show(Number(slider.value) + by);
  slider.oninput = () => show(Number(slider.value));
  document.addEventListener("keydown", (event) => {
    const button = { ArrowLeft: "back", ArrowRight: "next" }[event.key];
    const isFree = event.target === document.body || event.target.matches("#parse button, #parse-link, #theme, #tree");
    if (button && isFree && !event.altKey) {
      event.preventDefault();
      byId(button).click();
    }
  });
  show(Number(location.hash.match(/^#step-(\d+)$/)?.[1] ?? 0));
}

/** The tree shrinks to fit its pane, unless that would leave nothing to read. A node's tooltip has its whole chain. */
function setUpTree(/** @type {NodeList} */ nodes, /** @type {string[][]} */ chains) {
  const SMALLEST = 0.3;
  const [pane, svg] = [byId("tree"), byId("tree").querySelector("svg")];
  const fit = (/** @type {boolean} */ fits) => byId("zoom").setAttribute("aria-pressed", !pane.classList.toggle("fitted", fits));
  nodes.forEach((node, at) => {
    if (chains[at].length < 2) return;
    const title = document.createElementNS(svg.namespaceURI, "title");
    node.append(Object.assign(title, { textContent: chains[at].join(" → ") }));
  });
  byId("zoom").onclick = () => fit(!pane.classList.contains("fitted"));
  fit(true);
  if (svg && nodes.length > 100) fit(svg.getBoundingClientRect().width >= SMALLEST * svg.viewBox.baseVal.width);
}

/** Scrolls a panel, and not the page, until `inner` is in view. */
function reveal(/** @type {Element} */ panel, /** @type {?Element} */ inner) {
  if (!inner) return;
  const [outer, box] = [panel.getBoundingClientRect(), inner.getBoundingClientRect()];
  if (box.left < outer.left || box.right > outer.right) panel.scrollLeft += box.x - outer.x - outer.width / 2;
  if (box.top < outer.top || box.bottom > outer.bottom) panel.scrollTop += box.y - outer.y - outer.height / 2;
}

/** One table at a time, and of that one page, with only the columns that it uses. */
function setUpTables() {
  const ROWS = 40;
  const [method, page] = [byId("method"), byId("page")];
  const cellsOfRun = ([first, length, entries]) => Array.from({ length }, (_, at) => [first + at, entries]);
  const showPage = () => {
    const table = data.tables[method.selectedIndex];
    const rows = table.rows.slice(page.selectedIndex * ROWS, (page.selectedIndex + 1) * ROWS)
      .map(([name, runs]) => [name, runs.flatMap(cellsOfRun)]);
    const columns = [...new Set(rows.flatMap(([, cells]) => cells.map(([column]) => column)))].sort((a, b) => a - b);
    const header = element("tr");
    header.append(element("th"), ...columns.map((column) => element("th", table.columns[column])));
    byId("grid").replaceChildren(header, ...rows.map(([name, cells]) => {
      const [row, filled] = [element("tr"), new Map(cells)];
      const cell = (entries = []) => element("td", entries.join("\n"), entries.length > 1 ? "conflict" : "");
      row.append(element("th", name), ...columns.map((column) => cell(filled.get(column))));
      return row;
    }));
  };
  const showTable = () => {
    const { rows, conflicts } = data.tables[method.selectedIndex];
    const firsts = [...rows.keys()].filter((at) => at % ROWS === 0);
    page.replaceChildren(...firsts.map((at) => element("option", `${rows[at][0]} to ${(rows[at + ROWS - 1] ?? rows.at(-1))[0]}`)));
    page.hidden = firsts.length < 2;
    byId("conflicts").replaceChildren(...conflicts.map((text) => element("li", text)));
    showPage();
  };
  method.append(...data.tables.map((table) => element("option", table.title)));
  [method.onchange, page.onchange] = [showTable, showPage];
  byId("productions").append(...data.productions.map((text) => element("li", text)));
  showTable();
}

/** Shows one state of an automaton, with a button for each transition. */
function setUpWalker(/** @type {Element} */ panel, /** @type {object[]} */ states) {
  if (!states.length) return;
  const number = Object.assign(element("input"), { type: "number", min: 0, max: states.length - 1 });
  const [label, items, moves] = [element("label", "State"), element("ul"), element("div")];
  const show = (/** @type {number} */ at) => {
    if (!states[at]) return;
    number.value = at;
    items.className = states[at].conflict ? "conflict" : "";
    items.replaceChildren(...states[at].items.map((text) => element("li", text)));
    moves.replaceChildren(...states[at].transitions.map(([symbol, to]) =>
      Object.assign(element("button", `${symbol} → ${to}`), { onclick: () => { show(to); number.focus(); } })));
  };
  number.oninput = () => show(number.valueAsNumber);
  label.append(number);
  panel.append(label, items, moves);
  show(0);
}

byId("theme").onclick = () => {
  const style = document.documentElement.style;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
};
byId("parse").hidden = byId("parse-link").hidden = !data.parse;
byId("scanner").hidden = byId("scanner-link").hidden = !data.automata[1].length;
if (data.parse) setUpStepper(data.parse);
setUpTables();
document.querySelectorAll(".walker").forEach((panel, at) => setUpWalker(panel, data.automata[at]));
