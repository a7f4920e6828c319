// The page as a whole: its rooms, its header, and the ways in which work comes and goes.
import { button, fill, make, switchTheme } from "../../views/dom.js";
import { COMPILER_ROOM } from "../rooms/compiler";
import { GRAMMAR_ROOM } from "../rooms/grammar";
import { PATTERN_ROOM } from "../rooms/pattern";
import type { Room } from "../rooms/room";
import { fromFragment, toFragment } from "../work/link";
import { Storage } from "../work/storage";
import { type RoomName, type RoomState, type Work, haveSameTexts } from "../work/work";
import { Desk } from "./desk";
import { dismiss, notices, notify } from "./notices";
import { openFiles } from "./opening";
import { Tabs } from "./tabs";

const ROOMS: Record<RoomName, Room> = { grammar: GRAMMAR_ROOM, pattern: PATTERN_ROOM, compiler: COMPILER_ROOM };
const EMPTY: RoomState = { texts: {}, names: {}, view: "", choices: {} };
const SAVING_DELAY = 400;

const isExample = (room: RoomName, state: RoomState): boolean =>
  [EMPTY, ...ROOMS[room].examples.map((example) => example.state)].some((known) => haveSameTexts(known, state));

export class Playground {
  readonly #storage = new Storage(isExample);
  /** A room gets its desk when it is first entered. Until then its state is here. */
  readonly #work: Work = this.#storage.load() ?? { room: "grammar", rooms: {} };
  readonly #desks = new Map<RoomName, Desk>();
  readonly #tabs = new Tabs("Rooms", "rooms", (name) => this.#go(name as RoomName));
  readonly #examples = make("select", { ariaLabel: "Examples", className: "examples" });
  readonly #place = make("div", { className: "place-of-desk" });
  #saving: number | undefined;

  async start(root: HTMLElement): Promise<void> {
    document.documentElement.style.colorScheme = this.#storage.theme;
    fill(root, this.#header(), notices, this.#place);
    addEventListener("hashchange", () => void this.#openLink());
    addEventListener("pagehide", () => this.#saving && this.#save());
    addEventListener("beforeunload", (event) => {
      if ((this.#saving || notices.querySelector("[data-topic=storage]")) && !this.#save()) event.preventDefault();
    });
    this.#takeDrops(root);
    await this.#openLink();
    this.#enter(this.#work.room);
  }

  #header(): HTMLElement {
    const chooser = make("input", { type: "file", multiple: true, hidden: true });
    chooser.onchange = async () => {
      await this.#open([...(chooser.files ?? [])], undefined);
      chooser.value = "";
    };
    const actions = [
      this.#examples,
      button("Open…", () => chooser.click(), "Open files. You can also drop them on the page"),
      button("Share", () => void this.#share(), "Make a link that holds all your work"),
      button("◐", () => (this.#storage.theme = switchTheme()), "Light or dark"),
      button("?", () => document.querySelector("dialog")?.showModal(), "About this page, and its keys"),
    ];
    return make(
      "header",
      {},
      make("h1", {}, "gramkit"),
      this.#tabs.element,
      make("div", { className: "actions" }, actions, chooser),
    );
  }

  #stateOf(name: RoomName): RoomState {
    return this.#desks.get(name)?.state ?? this.#work.rooms[name] ?? ROOMS[name].examples[0]?.state ?? EMPTY;
  }

  #current(): Work {
    const rooms = Object.fromEntries([...this.#desks].map(([name, desk]) => [name, desk.state]));
    return { room: this.#work.room, rooms: { ...this.#work.rooms, ...rooms } };
  }

  #go(name: RoomName): void {
    this.#enter(name);
    this.#saveSoon();
  }

  #enter(name: RoomName): void {
    const host = { onChange: () => this.#saveSoon(), keep: (state: RoomState) => this.#keep(name, state) };
    const desk = this.#desks.get(name) ?? new Desk(ROOMS[name], structuredClone(this.#stateOf(name)), host);
    this.#desks.set(name, desk);
    this.#work.room = name;
    this.#tabs.show(Object.values(ROOMS), name);
    this.#listExamples();
    if (desk.element.isConnected) return;
    for (const other of this.#desks.values()) other.rest();
    fill(this.#place, desk.element);
    desk.refresh();
  }

  #keep(name: RoomName, state: RoomState): boolean {
    const isKept = this.#storage.keep(name, state);
    this.#listExamples();
    return isKept;
  }

  /** Puts other work in place of the user's, and offers the way back. `what` says where it has come from. */
  #replace({ room, rooms }: Work, what: string): void {
    const before: Work = { room: this.#work.room, rooms: {} };
    for (const [name, state] of Object.entries(rooms) as [RoomName, RoomState][]) {
      const old = this.#stateOf(name);
      if (!haveSameTexts(old, state) && this.#keep(name, old)) before.rooms[name] = old;
      this.#work.rooms[name] = state;
      this.#desks.get(name)?.load(state);
    }
    this.#go(room);
    dismiss("work");
    if (Object.keys(before.rooms).length === 0) return;
    const back = button("Bring it back", () => this.#replace(before, "Your earlier work"));
    notify("work", "plain", `${what} has replaced your text, which is kept in the list of examples.`, back);
  }

  #listExamples(): void {
    const { room } = this.#work;
    const earlier = this.#storage.earlier().filter((entry) => entry.room === room);
    const titled = earlier.map(({ state, time }) => {
      const when = new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
      const start =
        Object.values(state.texts)
          .find((text) => text.trim())
          ?.trim()
          .split("\n")[0] ?? "";
      return { title: `${when}: ${start.slice(0, 30)}`, state };
    });
    const groups = {
      Examples: [...ROOMS[room].examples, { title: "Start empty", state: EMPTY }],
      "Your earlier work": titled,
    };
    const options = Object.entries(groups).map(
      ([label, list]) =>
        list.length > 0 &&
        make(
          "optgroup",
          { label },
          list.map(({ title }) => make("option", {}, title)),
        ),
    );
    fill(this.#examples, make("option", { hidden: true }, "Examples"), options);
    this.#examples.onchange = () => {
      const position = this.#examples.selectedIndex;
      const chosen = Object.values(groups).flat()[position - 1];
      if (chosen) this.#replace({ room, rooms: { [room]: chosen.state } }, `“${chosen.title}”`);
    };
  }

  #saveSoon(): void {
    // The link has the work as it was.
    dismiss("share");
    this.#saving ??= setTimeout(() => this.#save(), SAVING_DELAY);
  }

  #save(): boolean {
    clearTimeout(this.#saving);
    this.#saving = undefined;
    const isSaved = this.#storage.save(this.#current());
    if (isSaved) dismiss("storage");
    else if (!notices.querySelector("[data-topic=storage]")) this.#warnOfStorage();
    return isSaved;
  }

  #warnOfStorage(): void {
    const forget = () => {
      this.#storage.forgetEarlier();
      this.#listExamples();
      this.#save();
    };
    const text =
      "This browser's storage is full or switched off, so your changes are only in this tab. Save the files, or share a link.";
    notify(
      "storage",
      "bad",
      text,
      this.#storage.earlier().length > 0 && button("Delete earlier work to make room", forget),
    );
  }

  async #share(): Promise<void> {
    const link = `${location.href.split("#")[0]}#${await toFragment(this.#current())}`;
    const field = make("input", { readOnly: true, value: link, ariaLabel: "Link", onfocus: () => field.select() });
    let text = "The link is copied. It holds all your work, and nothing is sent anywhere.";
    try {
      await navigator.clipboard.writeText(link);
    } catch {
      text = "Copy this link. It holds all your work, and nothing is sent anywhere.";
    }
    notify("share", "plain", text, field);
    field.focus();
  }

  /** The fragment goes once its work is stored. Otherwise a reload would open it again, over later changes. */
  async #openLink(): Promise<void> {
    if (location.hash.length <= 1) return;
    try {
      this.#replace(await fromFragment(location.hash.slice(1)), "The link");
      if (this.#save()) history.replaceState(null, "", location.pathname + location.search);
    } catch (error) {
      notify("work", "bad", `${(error as Error).message} Your own work is as it was.`);
    }
  }

  #takeDrops(root: HTMLElement): void {
    const hasFiles = (event: DragEvent) => event.dataTransfer?.types.includes("Files") ?? false;
    document.ondragover = (event) => {
      if (hasFiles(event)) event.preventDefault();
      root.classList.toggle("dropping", hasFiles(event));
    };
    document.ondragleave = () => root.classList.remove("dropping");
    document.ondrop = (event) => {
      root.classList.remove("dropping");
      if (!hasFiles(event)) return;
      event.preventDefault();
      const slot =
        event.target instanceof Element ? event.target.closest<HTMLElement>("[data-slot]")?.dataset.slot : undefined;
      void this.#open([...(event.dataTransfer?.files ?? [])], slot);
    };
  }

  async #open(chosen: File[], target: string | undefined): Promise<void> {
    const { room, files, refusals } = await openFiles(chosen, Object.values(ROOMS), ROOMS[this.#work.room], target);
    if (refusals.length > 0) notify("file", "bad", `${refusals.join("; ")}. Your text is as it was.`);
    else dismiss("file");
    if (files.length === 0) return;
    const old = this.#stateOf(room.name);
    // An example's other file would not go with the user's.
    const isFresh = isExample(room.name, old) && files.some(({ slot }) => room.sourceSlots.includes(slot));
    const state = structuredClone(isFresh ? { ...EMPTY, view: old.view } : old);
    for (const { slot, name, text } of files) [state.names[slot], state.texts[slot]] = [name, text];
    this.#replace({ room: room.name, rooms: { [room.name]: state } }, files.map(({ name }) => name).join(" with "));
  }
}
