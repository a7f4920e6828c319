// What every view is made with. Text from a user's files only ever becomes a text node.
//
// The files of this folder serve the playground and `gram report`. The report joins them into one script with no
// build step, so they are plain JavaScript, an import takes one line, and no two share a top-level name.

/** @typedef {Node | string | number | null | undefined | false} Child */

/**
 * An element with these properties and children. A key with a hyphen is an attribute.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]> & Record<`${string}-${string}`, string | number | boolean>} properties
 * @param {(Child | Child[])[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  for (const [key, value] of /** @type {[string, string | number][]} */ (Object.entries(properties))) {
    if (key.includes("-")) element.setAttribute(key, String(value));
    else Reflect.set(element, key, value);
  }
  return fill(element, ...children);
}

/**
 * Replaces the children of an element.
 * @template {Element} Parent
 * @param {Parent} parent
 * @param {(Child | Child[])[]} children
 */
export function fill(parent, ...children) {
  const content = document.createDocumentFragment();
  for (const child of children.flat()) {
    if (child || child === 0) content.append(typeof child === "number" ? String(child) : child);
  }
  parent.replaceChildren(content);
  return parent;
}

/**
 * @param {string} label
 * @param {() => void} action
 * @param {string} title What it does, if the label is too short to say.
 */
export function button(label, action, title = "") {
  const made = make("button", { type: "button", onclick: action }, label);
  if (title) made.title = title;
  if (title && !/\w/.test(label)) made.ariaLabel = title;
  return made;
}

/**
 * A drop-down list that tells `choose` the position of the chosen label.
 * @param {string} name
 * @param {string[]} labels
 * @param {(position: number) => void} choose
 */
export function menu(name, labels, choose) {
  const select = make(
    "select",
    { ariaLabel: name },
    labels.map((label) => make("option", {}, label)),
  );
  select.onchange = () => choose(select.selectedIndex);
  return select;
}

/**
 * A box that scrolls, also by keyboard.
 * @param {string} name
 * @param {string} className
 * @param {(Child | Child[])[]} children
 */
export function panel(name, className, ...children) {
  return make("div", { className: `panel ${className}`, tabIndex: 0, role: "group", ariaLabel: name }, ...children);
}

/**
 * A table whose first row has the titles.
 * @param {Child[][]} rows
 */
export function plainTable([titles = [], ...rows]) {
  const head = make(
    "tr",
    {},
    titles.map((title) => make("th", { scope: "col" }, title)),
  );
  const body = rows.map((row) =>
    make(
      "tr",
      {},
      row.map((cell) => make("td", {}, cell)),
    ),
  );
  return make("table", { className: "prose" }, make("thead", {}, head), make("tbody", {}, body));
}

/**
 * Scrolls a panel, and not the page, until `inner` is well in view.
 * @param {Element} outer
 * @param {Element | null | undefined} inner
 * @param {number} margin The room that sticky titles take at the top and on the left.
 */
export function reveal(outer, inner, margin = 0) {
  if (!inner) return;
  const [frame, box] = [outer.getBoundingClientRect(), inner.getBoundingClientRect()];
  if (box.left < frame.left + margin || box.right > frame.left + outer.clientWidth) {
    outer.scrollLeft += box.x + Math.min(box.width, frame.width) / 2 - frame.x - frame.width / 2;
  }
  if (box.top < frame.top + margin || box.bottom > frame.top + outer.clientHeight) {
    outer.scrollTop += box.y + box.height / 2 - frame.y - frame.height / 2;
  }
}

/** Switches between light and dark, and says which it now is. */
export function switchTheme() {
  const style = document.documentElement.style;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
  return style.colorScheme;
}
