// The right side of a room: its views, of which one is shown and kept up to date.
import { type Child, button, fill, make, menu, reveal } from "../../views/dom.js";
import { Lane, Trap } from "../engine/lane";
import { decode } from "../engine/module";
import { shortened } from "../rooms/answers";
import type { Answer, Question, Room, Tools, View } from "../rooms/room";
import type { RoomState } from "../work/work";
import { type Snapshot, commandLine, jobOf } from "./commands";
import { Tabs } from "./tabs";

/** What the rest of the room does for its views. */
export interface PaneHost extends Pick<Tools, "findings" | "goTo" | "fix" | "lightSource" | "rewrite"> {
  state(): RoomState;
  undo(): Tools["undo"];
  /** The user has chosen a view, or something in it. */
  onChoice(): void;
  onPoint(line: number | undefined): void;
}

/** To show more than this many bytes would hold up the user's typing, so they are asked first. */
const MAX_BYTES = { markup: 400_000, other: 2_000_000 };
/** Past this, even a user who waits is offered only the export. */
const MAX_BYTES_ON_REQUEST = 40_000_000;
const MAX_MESSAGES = 8000;

/** A command has failed. Its messages say why. */
class NoAnswer extends Error {}
class TooLarge extends Error {
  constructor(readonly bytes: number) {
    super();
  }
}

/** What one showing of a view gathers besides its element. */
interface Showing {
  commands: HTMLElement[];
  remarks: Set<string>;
  messages: Set<string>;
}

const viewing = new Lane();

export class Pane {
  readonly element: HTMLElement;
  readonly tabs = new Tabs("Views", "views", (name) => this.#choose(() => (this.host.state().view = name)));
  readonly #choices = make("div", { className: "controls choices" });
  readonly #content = make("div", { className: "content", role: "tabpanel" });
  readonly #messages = make("div", { className: "trouble" });
  readonly #footer = make("footer");
  #controller = new AbortController();
  /** The view and the choices that the content belongs to, if that is an answer. */
  #shown = "";
  #progress = new Map<string, Tools["progress"]>();

  constructor(
    private readonly room: Room,
    private readonly host: PaneHost,
  ) {
    this.element = make(
      "div",
      { className: "pane" },
      this.tabs.element,
      this.#choices,
      this.#content,
      this.#messages,
      this.#footer,
    );
    this.#content.onpointerover = ({ target }) => {
      const line = target instanceof Element ? target.closest("[data-line]")?.getAttribute("data-line") : undefined;
      host.onPoint(line ? Number(line) : undefined);
    };
    this.#content.onpointerleave = () => host.onPoint(undefined);
  }

  /** Lights all that comes from a source line, and says whether this view has any such thing. */
  light(line: number | undefined, reveals: boolean): boolean {
    for (const lit of this.#content.querySelectorAll(".lit")) lit.classList.remove("lit");
    for (const part of this.#content.querySelectorAll(`[data-line="${line}"]`)) part.classList.add("lit");
    for (const panel of reveals ? this.#content.querySelectorAll(".panel") : [])
      reveal(panel, panel.querySelector(".lit"), 0);
    return this.#content.querySelector("[data-line]") !== null && this.#view().name !== "step";
  }

  /** Forgets what belonged to texts that have been replaced. */
  reset(): void {
    this.#progress.clear();
    this.#shown = "";
  }

  abort(): void {
    this.#controller.abort();
  }

  showStopped(again: () => void): void {
    this.#explain("Stopped. Your text is as it was.", button("Start again", again));
  }

  async refresh(showsLarge = false): Promise<void> {
    this.abort();
    const { signal } = (this.#controller = new AbortController());
    const view = this.#view();
    const key = [view.name, ...(view.choices ?? []).map(({ name }) => this.#choice(view, name))].join();
    this.#showControls(view);
    this.#content.ariaBusy = "true";
    const showing: Showing = { commands: [], remarks: new Set(), messages: new Set() };
    try {
      const result = await view.show(this.#tools(view, showing, signal, showsLarge));
      signal.throwIfAborted();
      this.#showMessages(showing, false);
      this.#showFooter(showing);
      if (typeof result === "string") this.#explain(result);
      else this.#showAnswer(result, key);
    } catch (error) {
      if (signal.aborted) return;
      this.#showFooter(showing);
      this.#showFailure(error, showing, key);
    }
    this.#content.ariaBusy = "false";
  }

  #view(): View {
    const views = this.room.views(this.host.state());
    const view = views.find(({ name }) => name === this.host.state().view) ?? views[0];
    if (!view) throw new Error("a room has views");
    return view;
  }

  #choice(view: View, name: string): string {
    const values = view.choices?.find((choice) => choice.name === name)?.values ?? [];
    return (values.find(([value]) => value === this.host.state().choices[name]) ?? values[0])?.[0] ?? "";
  }

  #choose(change: () => void): void {
    change();
    this.host.onChoice();
  }

  #showControls(view: View): void {
    this.tabs.show(this.room.views(this.host.state()), view.name);
    this.#content.ariaLabel = view.title;
    // A menu that is made again would lose the keyboard.
    const offered = JSON.stringify(view.choices ?? []);
    if (this.#choices.dataset.offered !== offered) {
      this.#choices.dataset.offered = offered;
      const menus = view.choices?.map(({ name, title, values }) => {
        const choose = (at: number) => this.#choose(() => (this.host.state().choices[name] = values[at]?.[0] ?? ""));
        return make(
          "label",
          {},
          title,
          menu(
            title,
            values.map(([, label]) => label),
            choose,
          ),
        );
      });
      fill(this.#choices, menus);
    }
    this.#choices.querySelectorAll("select").forEach((select, at) => {
      const choice = view.choices?.[at];
      select.selectedIndex = choice?.values.findIndex(([value]) => value === this.#choice(view, choice.name)) ?? 0;
    });
  }

  #tools(view: View, showing: Showing, signal: AbortSignal, showsLarge: boolean): Tools {
    const state = structuredClone(this.host.state());
    const snapshot: Snapshot = { names: this.room.fileNames(state), texts: state.texts };
    const progress = this.#progress.get(view.name) ?? { steps: 0 };
    this.#progress.set(view.name, progress);
    const askQuietly = async (question: Question): Promise<Answer> => {
      const { status, stdout, stderr, files } = await viewing.run(jobOf(question, question.format, snapshot), signal);
      const messages = decode(stderr.subarray(0, MAX_BYTES.other));
      if (!question.ownsMessages) showing.messages.add(messages);
      if (!question.ownsMessages && status !== 0 && stdout.length === 0) throw new NoAnswer();
      const isMarkup = question.format === "svg" || question.command[1] === "report";
      const most = showsLarge ? MAX_BYTES_ON_REQUEST : MAX_BYTES[isMarkup ? "markup" : "other"];
      // Of a long text, the start is of use.
      if (stdout.length > most && question.format !== "text") throw new TooLarge(stdout.length);
      return { status, stdout: decode(stdout.subarray(0, most)), stderr: messages, files };
    };
    return {
      ...this.host,
      state,
      fileNames: snapshot.names,
      progress,
      undo: this.host.undo(),
      choice: (name) => this.#choice(view, name),
      commandLine: (question) => commandLine(question, snapshot, view.name),
      remark: (text) => showing.remarks.add(text),
      askQuietly,
      ask(question) {
        showing.commands.push(commandLine(question, snapshot, view.name));
        return askQuietly(question);
      },
    };
  }

  /** A new answer of the same view keeps the old one's place, and the keyboard. */
  #showAnswer(element: HTMLElement, key: string): void {
    const scrolling = () => [...this.#content.querySelectorAll(".flow, .panel:not(.frame)")];
    const places =
      key === this.#shown ? scrolling().map(({ scrollLeft, scrollTop }) => [scrollLeft, scrollTop] as const) : [];
    const hadFocus = this.#content.contains(document.activeElement);
    fill(this.#content, element);
    this.#content.inert = false;
    this.#shown = key;
    scrolling().forEach((part, at) => {
      const [left, top] = places[at] ?? [0, 0];
      if (left || top) part.scrollTo(left, top);
    });
    if (hadFocus) element.querySelector<HTMLElement>("button:enabled")?.focus({ preventScroll: true });
    element.dispatchEvent(new Event("shown"));
  }

  #explain(...children: Child[]): void {
    fill(
      this.#content,
      make(
        "div",
        { className: "explanation" },
        children.map((child) => make("p", {}, child)),
      ),
    );
    Object.assign(this.#content, { inert: false, ariaBusy: "false" });
    this.#shown = "";
  }

  /** While a text is half typed, the last answer stays, faintly. */
  #showFailure(error: unknown, showing: Showing, key: string): void {
    this.#showMessages(showing, error instanceof NoAnswer);
    if (error instanceof NoAnswer) {
      this.#content.inert = true;
      if (key === this.#shown) return;
      fill(this.#content);
      this.#shown = "";
    } else if (error instanceof TooLarge) {
      const anyway = error.bytes <= MAX_BYTES_ON_REQUEST && button("Show it anyway", () => void this.refresh(true));
      this.#explain(
        `This answer has ${(error.bytes / 1e6).toFixed(1)} MB, and to show it would slow your typing. You can export it below.`,
        anyway,
      );
    } else if (error instanceof Trap) {
      this.#explain(error.message, "gramkit has been started again, and your text is as it was.");
    } else {
      this.#explain(`This answer cannot be shown: ${String(error)}`);
    }
  }

  /** Beside an answer, only the first line of its messages is open. */
  #showMessages({ messages }: Showing, hasFailed: boolean): void {
    const [first = "", ...rest] = shortened([...messages].join("").trim(), MAX_MESSAGES).split("\n");
    const isError = hasFailed || first.startsWith("error");
    const details = make("details", { open: isError, className: isError ? "" : "doubt" }, make("summary", {}, first));
    if (rest.length > 0) details.append(make("pre", { tabIndex: 0 }, rest.join("\n")));
    fill(this.#messages, first && details);
  }

  #showFooter({ commands, remarks }: Showing): void {
    fill(
      this.#footer,
      [...remarks].map((text) => make("p", { className: "remark" }, text)),
      commands,
    );
  }
}
