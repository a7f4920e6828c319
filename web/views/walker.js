// An automaton, one state at a time.
import { button, fill, make } from "./dom.js";

/** @typedef {{ items: string[], conflict: boolean, transitions: [symbol: string, target: number][] }} State */

/**
 * Shows a state's items, with a button for each transition. It lights that state in the drawing, if there is one.
 * @param {State[]} states
 * @param {Element | undefined} drawing
 */
export function walkerView(states, drawing) {
  const number = make("input", { type: "number", min: "0", max: String(states.length - 1) });
  const [items, moves] = [make("ul"), make("div", { className: "moves" })];
  const nodes = [...(drawing?.querySelectorAll(".node") ?? [])];
  /** @param {number} position */
  const show = (position) => {
    const state = states[position];
    if (!state) return;
    number.valueAsNumber = position;
    items.className = state.conflict ? "conflict" : "";
    fill(
      items,
      state.items.map((text) => make("li", {}, text)),
    );
    fill(
      moves,
      state.transitions.map(([symbol, target]) => button(`${symbol} → ${target}`, () => follow(target))),
    );
    nodes.forEach((node, at) => node.classList.toggle("now", at === position));
  };
  /** @param {number} target */
  const follow = (target) => {
    show(target);
    number.focus({ preventScroll: true });
    nodes[target]?.scrollIntoView({ block: "nearest", inline: "center" });
  };
  number.oninput = () => show(number.valueAsNumber);
  nodes.forEach((node, position) => node.addEventListener("click", () => show(position)));
  show(0);
  const label = make("label", {}, "State ", number, ` of 0 to ${states.length - 1}`);
  return make("div", { className: "walker panel" }, label, items, moves);
}
