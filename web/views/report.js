// Brings the sections of `gram report` to life. Each has its pictures in the page, and the rest as data.
import { fill, make, menu, switchTheme } from "./dom.js";
import { gridView } from "./grid.js";
import { pictureView } from "./picture.js";
import { stepperView } from "./stepper.js";
import { tokensView } from "./tokens.js";
import { walkerView } from "./walker.js";

/**
 * @typedef {object} Report
 * @property {import("./stepper.js").Parse} [parse]
 * @property {import("./tokens.js").Token[]} [tokens]
 * @property {{ grids: import("./grid.js").Grid[], productions: string[] }} [tables]
 * @property {import("./walker.js").State[]} [states]
 * @property {import("./walker.js").State[]} [scanner]
 */

/** @param {string} id */
const sectionOf = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {import("./stepper.js").Parse} parse */
function showParse(parse) {
  const stepper = stepperView(parse, sectionOf("parse").querySelector("svg"), () => {});
  sectionOf("parse").append(stepper.element);
  stepper.go(Number(/^#step-(\d+)$/.exec(location.hash)?.[1] ?? 0));
  document.addEventListener("keydown", (event) => {
    if (event.target instanceof Element && event.target.matches("body, nav *")) stepper.press(event);
  });
}

/** @param {NonNullable<Report["tables"]>} tables */
function showTables({ grids, productions }) {
  const place = make("div");
  /** @param {number} position */
  const show = (position) => {
    const grid = grids[position];
    if (grid) fill(place, gridView(grid, productions));
  };
  const methods = menu(
    "Method",
    grids.map((grid) => grid.title),
    show,
  );
  sectionOf("tables").append(make("div", { className: "controls" }, methods), place);
  show(0);
}

/** @param {string} id @param {import("./walker.js").State[]} states */
function showAutomaton(id, states) {
  const svg = sectionOf(id).querySelector("svg") ?? undefined;
  const parts = [walkerView(states, svg), svg && pictureView("Automaton", svg).element];
  sectionOf(id).append(make("div", { className: "automaton" }, parts));
}

/** @type {unknown} */
const embedded = JSON.parse(sectionOf("data").textContent);
const report = /** @type {Report} */ (embedded);
sectionOf("theme").onclick = switchTheme;
if (report.parse) showParse(report.parse);
if (report.tokens) sectionOf("tokens").append(tokensView(report.tokens));
if (report.tables) showTables(report.tables);
if (report.states?.length) showAutomaton("states", report.states);
if (report.scanner?.length) showAutomaton("scanner", report.scanner);
