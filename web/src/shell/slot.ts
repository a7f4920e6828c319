// An editor with the bar above it: its title, which folds it away, and its file.
import { button, fill, make, menu } from "../../views/dom.js";
import { Editor, type EditorHost } from "../editor/editor";
import { type Slot, extensionOf } from "../rooms/room";
import type { RoomState } from "../work/work";
import { download } from "./download";

export interface SlotHost extends Omit<EditorHost, "label" | "placeholder"> {
  onKind(extension: string): void;
}

export class SlotBox {
  readonly element: HTMLElement;
  readonly editor: Editor;
  readonly #toggle: HTMLButtonElement;
  readonly #file = make("span", { className: "file" });
  readonly #kinds = make("span");
  readonly #actions: HTMLElement;
  #text = "";

  constructor(
    private readonly slot: Slot,
    text: string,
    private readonly host: SlotHost,
  ) {
    const place = make("div", { className: "editor" });
    this.editor = new Editor(place, slot.name, text, { ...host, label: slot.title, placeholder: slot.placeholder });
    this.#toggle = Object.assign(
      button(slot.title, () => this.setOpen(this.#toggle.ariaExpanded !== "true")),
      { className: "quiet toggle" },
    );
    const actions = [
      button(
        "Save",
        () => download(this.#file.textContent || `${slot.name}.txt`, this.#text),
        `Download the ${slot.title.toLowerCase()}`,
      ),
      button("Clear", () => this.editor.replace(""), "Empty this editor. Ctrl-Z in it takes that back"),
    ];
    this.#actions = make(
      "span",
      { className: "actions" },
      actions.map((action) => Object.assign(action, { className: "quiet" })),
    );
    const bar = make("div", { className: "bar" }, this.#toggle, this.#file, this.#kinds, this.#actions);
    this.element = make("section", { className: "slot", "data-slot": slot.name }, bar, place);
    this.element.style.setProperty("--share", String(slot.share));
    this.foldIfUnused(text);
  }

  setOpen(isOpen: boolean): void {
    this.#toggle.ariaExpanded = String(isOpen);
    this.element.classList.toggle("folded", !isOpen);
  }

  foldIfUnused(text: string): void {
    this.setOpen(!this.slot.isOptional || text !== "");
  }

  showFile(state: RoomState, name: string | undefined): void {
    this.#text = state.texts[this.slot.name] ?? "";
    this.#file.textContent = name ?? (this.slot.isOptional ? "none" : "");
    this.#actions.hidden = !this.#text;
    const kinds = Object.entries(this.slot.kinds?.(state) ?? {});
    let select = this.#kinds.querySelector("select");
    if ((select?.length ?? 0) !== kinds.length) {
      select =
        kinds.length > 0
          ? menu(
              "Language",
              kinds.map(([, title]) => title),
              (at) => this.host.onKind(kinds[at]?.[0] ?? ""),
            )
          : null;
      fill(this.#kinds, select);
    }
    const current = extensionOf(name ?? state.names[this.slot.name] ?? "");
    if (select)
      select.selectedIndex = Math.max(
        0,
        kinds.findIndex(([extension]) => extension === current),
      );
  }
}
