// The buttons, slider and keys with which one steps through something.
import { button, make } from "./dom.js";

/**
 * @typedef {object} Jump
 * @property {string} label
 * @property {string} key It jumps on with this key, and back with Shift too.
 * @property {(count: number) => boolean} stopsAfter Whether it stops when this many steps are taken.
 */

/**
 * `show` is told how many steps have been taken, whenever that changes.
 * @param {number} total
 * @param {Jump[]} jumps
 * @param {(count: number) => void} show
 */
export function player(total, jumps, show) {
  const slider = make("input", { type: "range", min: "0", max: String(total), ariaLabel: "Step" });
  const counter = make("span", { className: "counter" });
  let count = 0;
  /** @param {number} wanted */
  const go = (wanted) => {
    count = slider.valueAsNumber = Math.max(0, Math.min(wanted, total));
    counter.textContent = `step ${count} of ${total}`;
    show(count);
  };
  /** The nearest stop in a direction, if there is one. @param {Jump} jump @param {number} from @param {1 | -1} by */
  const stop = (jump, from, by) => {
    for (let at = from + by; at >= 0 && at <= total; at += by) if (jump.stopsAfter(at)) return at;
    return undefined;
  };
  /** Past the last stop it goes round to the first. @param {Jump} jump @param {boolean} goesBack */
  const take = (jump, goesBack) =>
    go(goesBack ? (stop(jump, count, -1) ?? 0) : (stop(jump, count, 1) ?? stop(jump, -1, 1) ?? count));
  slider.oninput = () => go(slider.valueAsNumber);

  const jumpButtons = jumps.map((jump) => {
    const title = `Key: ${jump.key.toUpperCase()}. With Shift, the one before`;
    const made = make("button", { type: "button", title, disabled: stop(jump, -1, 1) === undefined }, jump.label);
    made.onclick = (event) => take(jump, event.shiftKey);
    return made;
  });
  const moves = [
    button("«", () => go(0), "First step"),
    button("←", () => go(count - 1), "Step back"),
    button("→", () => go(count + 1), "Next step"),
    button("»", () => go(total), "Last step"),
  ];
  moves[2]?.classList.add("primary");
  return {
    element: make(
      "div",
      { className: "controls player" },
      make("span", { className: "joined" }, moves),
      jumpButtons,
      slider,
      counter,
    ),
    go,
    /** @param {KeyboardEvent} event */
    press: (event) => {
      const isField = event.target instanceof Element && event.target.matches("select, input:not([type=range])");
      if (event.altKey || event.ctrlKey || event.metaKey || isField) return;
      const jump = jumps.find(({ key }) => key === event.key.toLowerCase());
      if (jump) take(jump, event.shiftKey);
      else if (event.key === "ArrowLeft") go(count - 1);
      else if (event.key === "ArrowRight") go(count + 1);
      else return;
      event.preventDefault();
    },
  };
}
