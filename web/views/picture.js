// A drawing of gramkit's, which can be zoomed and dragged.
import { button, make, panel } from "./dom.js";

/** Below this scale a drawing cannot be read, so it starts larger than its frame. */
const SMALLEST_READABLE = 0.6;
const ZOOM_STEP = 1.3;

/**
 * @param {string} name
 * @param {SVGSVGElement} svg
 * @returns {{ element: HTMLElement, frame: HTMLElement }} `frame` is the part that scrolls.
 */
export function pictureView(name, svg) {
  const { width, height } = svg.viewBox.baseVal;
  const frame = panel(name, "frame", svg);
  let [scale, isZoomed] = [1, false];
  const fitting = () => Math.min(1, (frame.clientWidth - 2) / width, (frame.clientHeight - 2) / height);

  /** Keeps the middle of the frame where it is. @param {number} wanted */
  const zoom = (wanted) => {
    const middle = [
      (frame.scrollLeft + frame.clientWidth / 2) / scale,
      (frame.scrollTop + frame.clientHeight / 2) / scale,
    ];
    [scale, isZoomed] = [Math.min(3, Math.max(wanted, Math.min(0.1, fitting()))), true];
    Object.assign(svg.style, { width: `${width * scale}px`, height: `${height * scale}px` });
    frame.scrollTo((middle[0] ?? 0) * scale - frame.clientWidth / 2, (middle[1] ?? 0) * scale - frame.clientHeight / 2);
  };
  const observer = new ResizeObserver(() => {
    if (isZoomed || !frame.clientWidth) return;
    scale = Math.max(SMALLEST_READABLE, fitting());
    Object.assign(svg.style, { width: `${width * scale}px`, height: `${height * scale}px` });
    const start = (svg.querySelector(".node.now") ?? svg.querySelector(".node") ?? svg).getBoundingClientRect();
    const box = frame.getBoundingClientRect();
    frame.scrollBy(start.x + start.width / 2 - box.x - box.width / 2, start.y - box.y - box.height / 2);
  });

  frame.onpointermove = (event) => {
    if (event.buttons === 1 && event.pointerType === "mouse") frame.scrollBy(-event.movementX, -event.movementY);
  };
  const controls = make(
    "div",
    { className: "zoom" },
    button("−", () => zoom(scale / ZOOM_STEP), "Zoom out"),
    button("Fit", () => zoom(fitting()), "Show all of it"),
    button("+", () => zoom(scale * ZOOM_STEP), "Zoom in"),
  );
  const element = make("div", { className: "picture" }, frame, controls);
  element.style.setProperty("--drawn-height", `${height + 4}px`);
  observer.observe(element);
  return { element, frame };
}
