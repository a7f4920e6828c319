// A row of tabs. It is one stop for the Tab key, and the arrow keys move within it.
import { fill, make } from "../../views/dom.js";

export class Tabs {
  readonly element: HTMLElement;
  #names = "";

  constructor(
    label: string,
    className: string,
    private readonly choose: (name: string) => void,
  ) {
    this.element = make("div", { className: `tabs ${className}`, role: "tablist", ariaLabel: label });
    this.element.onkeydown = (event) => {
      const tabs = [...this.element.querySelectorAll("button")];
      const at = tabs.findIndex((tab) => tab === event.target);
      const wanted = { ArrowLeft: at - 1, ArrowRight: (at + 1) % tabs.length, Home: 0, End: -1 }[event.key];
      if (wanted === undefined) return;
      event.preventDefault();
      tabs.at(wanted)?.focus();
      tabs.at(wanted)?.click();
    };
  }

  show(tabs: { name: string; title: string }[], current: string): void {
    const names = tabs.map(({ name }) => name).join();
    if (names !== this.#names) {
      const tab = ({ name, title }: (typeof tabs)[number]) =>
        make("button", { type: "button", role: "tab", name, onclick: () => this.choose(name) }, title);
      fill(this.element, tabs.map(tab));
      this.#names = names;
    }
    for (const tab of this.element.querySelectorAll("button")) {
      Object.assign(tab, { ariaSelected: String(tab.name === current), tabIndex: tab.name === current ? 0 : -1 });
    }
  }

  /** Puts a number on a tab, or with 0 takes it off. */
  badge(name: string, count: number, isError: boolean): void {
    const tab = this.element.querySelector(`[name=${name}]`);
    tab?.querySelector(".badge")?.remove();
    if (count > 0) tab?.append(make("span", { className: isError ? "badge" : "badge doubt" }, count));
  }
}
