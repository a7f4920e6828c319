// Parsing tables. A large one is shown a page at a time, with only the columns that the page uses.
import { fill, make, menu, panel, reveal } from "./dom.js";

/** @typedef {[first: number, length: number, entries: string[]]} Run Neighbouring cells with the same entries. */
/** @typedef {[name: string, runs: Run[]]} GridRow */
/** @typedef {{ title: string, columns: string[], conflicts: string[], rows: GridRow[] }} Grid */

export const ROWS_IN_A_PAGE = 40;

/**
 * The entries of a row's cells that are not empty, by their columns.
 * @param {GridRow} row
 */
export function cellsOfRow([, runs]) {
  /** @type {Map<number, string[]>} */
  const cells = new Map();
  for (const [first, length, entries] of runs) {
    for (let column = first; column < first + length; column++) cells.set(column, entries);
  }
  return cells;
}

/**
 * Some rows of a grid as a table, and a way to find a cell of it.
 * @param {Grid} grid
 * @param {GridRow[]} rows
 * @param {number[]} wanted Columns to show even if they are empty.
 */
export function gridPage(grid, rows, wanted) {
  const filled = rows.map(cellsOfRow);
  const columns = [...new Set([...filled.flatMap((cells) => [...cells.keys()]), ...wanted])].sort((a, b) => a - b);
  const titles = columns.map((column) => make("th", { scope: "col" }, grid.columns[column]));
  const lines = rows.map(([name], position) => {
    const cells = columns.map((column) => {
      const entries = filled[position]?.get(column) ?? [];
      return make("td", entries.length > 1 ? { className: "conflict" } : {}, entries.join("\n"));
    });
    return make("tr", {}, make("th", { scope: "row" }, name), cells);
  });
  const head = make("thead", {}, make("tr", {}, make("td"), titles));
  return {
    table: make("table", { className: "grid" }, head, make("tbody", {}, lines)),
    /** With no such column, it finds the row's name. @param {string} name @param {number} column */
    cell: (name, column) => lines[rows.findIndex((row) => row[0] === name)]?.cells[columns.indexOf(column) + 1],
  };
}

/**
 * A whole table, with its conflicts and the productions that it reduces by.
 * @param {Grid} grid
 * @param {string[]} productions
 */
export function gridView(grid, productions) {
  const frame = panel("Table", "flush");
  /** @param {number} page */
  const showPage = (page) => {
    const rows = grid.rows.slice(page * ROWS_IN_A_PAGE, (page + 1) * ROWS_IN_A_PAGE);
    fill(frame, gridPage(grid, rows, []).table);
    reveal(frame, frame.querySelector(".conflict"));
  };
  const pages = [];
  for (let first = 0; first < grid.rows.length; first += ROWS_IN_A_PAGE) {
    const last = grid.rows[first + ROWS_IN_A_PAGE - 1] ?? grid.rows.at(-1);
    pages.push(`${grid.rows[first]?.[0]} to ${last?.[0]}`);
  }
  showPage(0);
  const legend = make(
    "ol",
    { start: 0, className: "productions" },
    productions.map((text) => make("li", {}, text)),
  );
  const isShort = productions.length <= ROWS_IN_A_PAGE;
  return make(
    "div",
    { className: "tables" },
    make(
      "div",
      { className: "controls" },
      make("b", {}, grid.title),
      pages.length > 1 && menu("Rows", pages, showPage),
    ),
    grid.rows.length > 0 && frame,
    make(
      "ul",
      { className: "conflicts" },
      grid.conflicts.map((text) => make("li", {}, text)),
    ),
    productions.length > 0 &&
      make("details", { open: isShort }, make("summary", {}, "The productions, by number"), legend),
  );
}
