// A room on the screen. After each edit it asks anew for the view, the findings and the colours.
import { button, make } from "../../views/dom.js";
import * as server from "../editor/server";
import { Trap } from "../engine/lane";
import { type Room, stemOf } from "../rooms/room";
import { type RoomState, haveSameTexts } from "../work/work";
import { Pane } from "./pane";
import { SlotBox } from "./slot";

export interface DeskHost {
  /** There is something new to store. */
  onChange(): void;
  /** These texts are about to be replaced. */
  keep(state: RoomState): void;
}

/** With more characters than this, gramkit waits for a pause in the typing. */
const LARGE = 30_000;
const PAUSE = 300;
/** Work that takes longer gets a button to stop it. */
const PATIENCE = 400;

/** Lets the user drag the line between the editors and the views, or move it with the arrow keys. */
function divider(desk: HTMLElement): HTMLElement {
  const element = make("div", {
    className: "divider",
    role: "separator",
    tabIndex: 0,
    ariaLabel: "Width of the editors",
    ariaOrientation: "vertical",
  });
  const move = (percent: number) => {
    element.ariaValueNow = String(Math.round(Math.max(20, Math.min(70, percent))));
    desk.style.setProperty("--left", `${element.ariaValueNow}%`);
  };
  element.onpointerdown = (event) => element.setPointerCapture(event.pointerId);
  element.onpointermove = (event) =>
    element.hasPointerCapture(event.pointerId) && move((100 * event.clientX) / desk.clientWidth);
  element.onkeydown = ({ key }) => move(Number(element.ariaValueNow) + ({ ArrowLeft: -2, ArrowRight: 2 }[key] ?? 0));
  move(38);
  return element;
}

export class Desk {
  readonly element = make("main", { className: "desk" });
  readonly #boxes = new Map<string, SlotBox>();
  readonly #pane: Pane;
  readonly #working = make(
    "div",
    { className: "working", hidden: true },
    "Working…",
    button("Stop", () => this.#stop()),
  );
  #analysis = new AbortController();
  #findings: Promise<server.Finding[]> = Promise.resolve([]);
  #timer: number | undefined;
  /** How many things gramkit is working on for this room. */
  #pending = 0;
  #pointed: number | undefined;
  /** The states before each rewriting, and the result of the last. */
  #rewritings: RoomState[] = [];
  #rewritten: RoomState | undefined;

  constructor(
    readonly room: Room,
    public state: RoomState,
    private readonly host: DeskHost,
  ) {
    for (const slot of room.slots) {
      const box = new SlotBox(slot, state.texts[slot.name] ?? "", {
        sources: () => this.#sources(),
        onChange: (text) => this.#edited(slot.name, text),
        onPoint: (line) => slot === room.slots[0] && this.#point(line, "source"),
        onKind: (extension) => this.#rename(slot.name, extension),
      });
      this.#boxes.set(slot.name, box);
    }
    this.#pane = new Pane(room, {
      state: () => this.state,
      findings: () => this.#findings,
      goTo: (finding) => this.#opened(finding)?.goTo(finding),
      fix: (finding, edits) => this.#opened(finding)?.fix(finding, edits),
      lightSource: (line) => this.#mainEditor()?.light(line, true),
      rewrite: (rewritten) => this.#rewrite(rewritten),
      undo: () => (this.#rewritings.length > 0 ? () => this.#undo() : undefined),
      onPoint: (line) => this.#point(line, "view"),
      onChoice: () => {
        this.#mainEditor()?.light(undefined, false);
        host.onChange();
        // After a stop, or during a pause in the typing, the findings are out of date too.
        if (this.#analysis.signal.aborted) this.refresh();
        else void this.#watch(this.#pane.refresh());
      },
    });
    this.#pane.element.append(this.#working);
    const editors = make(
      "div",
      { className: "editors" },
      [...this.#boxes.values()].map((box) => box.element),
    );
    this.element.append(editors, divider(this.element), this.#pane.element);
  }

  /** Puts other texts in the editors. */
  load(state: RoomState): void {
    this.#rewritings = [];
    this.#show(state);
  }

  /** Ends all work on the texts, as when the user leaves the room. */
  rest(): void {
    clearTimeout(this.#timer);
    this.#analysis.abort();
    this.#pane.abort();
  }

  refresh(): void {
    this.rest();
    if (!this.element.isConnected) return;
    const names = this.room.fileNames(this.state);
    for (const [slot, box] of this.#boxes) box.showFile(this.state, names[slot]);
    const { signal } = (this.#analysis = new AbortController());
    const sources = this.#sources();
    this.#findings = sources.length > 0 ? server.findings(sources, signal) : Promise.resolve([]);
    void this.#watch(Promise.all([this.#pane.refresh(), this.#showFindings(signal), this.#colour(sources, signal)]));
  }

  #show(state: RoomState): void {
    this.state = structuredClone(state);
    for (const [slot, box] of this.#boxes) {
      box.editor.replace(state.texts[slot] ?? "");
      box.foldIfUnused(state.texts[slot] ?? "");
    }
    this.#pane.reset();
    this.host.onChange();
    this.refresh();
  }

  #sources(): server.Source[] {
    const names = this.room.fileNames(this.state);
    return this.room.sourceSlots.flatMap((slot) => {
      const name = names[slot];
      return name ? [{ slot, name, text: this.state.texts[slot] ?? "" }] : [];
    });
  }

  #mainEditor() {
    return this.#boxes.get(this.room.slots[0]?.name ?? "")?.editor;
  }

  #opened({ source }: server.Finding) {
    this.#boxes.get(source.slot)?.setOpen(true);
    return this.#boxes.get(source.slot)?.editor;
  }

  #edited(slot: string, text: string): void {
    this.state.texts[slot] = text;
    this.host.onChange();
    this.rest();
    this.element.ariaBusy = "true";
    const size = Object.values(this.state.texts).reduce((sum, { length }) => sum + length, 0);
    this.#timer = setTimeout(() => this.refresh(), size > LARGE ? PAUSE : 0);
  }

  /** An example gives way to one in the chosen language. The user's own text stays. */
  #rename(slot: string, extension: string): void {
    const { examples } = this.room;
    const other = examples.find(({ state }) => state.names[slot]?.endsWith(`.${extension}`));
    if (other && examples.some(({ state }) => haveSameTexts(state, this.state)))
      return this.load({ ...other.state, view: this.state.view });
    this.state.names[slot] = `${stemOf(this.state.names[slot] || slot)}.${extension}`;
    this.host.onChange();
    this.refresh();
  }

  #rewrite(state: RoomState): void {
    this.#keepUnlessRewritten();
    this.#rewritings.push(this.state);
    this.#show((this.#rewritten = state));
  }

  #undo(): void {
    this.#keepUnlessRewritten();
    this.#rewritten = this.#rewritings.pop() ?? this.state;
    this.#show({ ...this.#rewritten, view: this.state.view, choices: this.state.choices });
  }

  #keepUnlessRewritten(): void {
    if (!this.#rewritten || !haveSameTexts(this.#rewritten, this.state)) this.host.keep(this.state);
  }

  #point(line: number | undefined, side: "source" | "view"): void {
    if (line === this.#pointed || this.room.name !== "compiler") return;
    this.#pointed = line;
    if (this.#pane.light(line, side === "source")) this.#mainEditor()?.light(line, side === "view");
  }

  async #showFindings(signal: AbortSignal): Promise<void> {
    // A trap becomes a finding of its own, so that the old ones do not pass for current.
    const [source] = this.#sources();
    const start = { line: 0, character: 0 };
    const findings = await this.#findings.catch((error: unknown): server.Finding[] =>
      error instanceof Trap && source
        ? [{ source, range: { start, end: start }, isError: true, message: error.message, fixes: [] }]
        : [],
    );
    if (signal.aborted) return;
    for (const slot of this.room.sourceSlots) {
      this.#boxes.get(slot)?.editor.showFindings(findings.filter((finding) => finding.source.slot === slot));
    }
    this.#pane.tabs.badge(
      "findings",
      findings.length,
      findings.some(({ isError }) => isError),
    );
  }

  async #colour(sources: server.Source[], signal: AbortSignal): Promise<void> {
    const colours = await this.room.colours?.(sources, signal).catch(() => undefined);
    if (!colours || signal.aborted) return;
    sources.forEach(({ slot }, at) => this.#boxes.get(slot)?.editor.colour(colours[at] ?? []));
  }

  /** Marks the room as busy until some work ends, and offers to stop it if it is slow. */
  async #watch(work: Promise<unknown>): Promise<void> {
    this.#pending++;
    this.element.ariaBusy = "true";
    const offer = setTimeout(() => (this.#working.hidden = false), PATIENCE);
    await work;
    clearTimeout(offer);
    if (--this.#pending > 0) return;
    this.#working.hidden = true;
    if (!this.#analysis.signal.aborted) this.element.ariaBusy = "false";
  }

  #stop(): void {
    this.rest();
    this.element.ariaBusy = "false";
    this.#pane.showStopped(() => this.refresh());
  }
}
