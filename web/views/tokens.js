// The tokens of a text, as a table.
import { make, panel, plainTable } from "./dom.js";

/** @typedef {{ kind: string, text: string, line: number, column: number }} Token */

const MAX_LISTED_TOKENS = 2000;

/**
 * Each row says in `data-line` which line it is from.
 * @param {Token[]} tokens
 */
export function tokensView(tokens) {
  if (tokens.length === 0) return make("p", { className: "remark" }, "The text has no tokens.");
  const listed = tokens.slice(0, MAX_LISTED_TOKENS);
  const rows = listed.map(({ kind, text, line, column }) => [`${line}:${column}`, kind, JSON.stringify(text)]);
  const table = plainTable([["Place", "Token", "Text"], ...rows]);
  table.querySelectorAll("tbody tr").forEach((row, at) => row.setAttribute("data-line", String(listed[at]?.line)));
  const rest = tokens.length - listed.length;
  return panel("Tokens", "flush", table, rest > 0 && make("p", { className: "remark" }, `And ${rest} more.`));
}
