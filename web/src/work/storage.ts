// Keeps the work in the browser, with the earlier texts that a link, an example or a file has replaced.
import { ROOM_NAMES, type RoomName, type RoomState, type Work, haveSameTexts, readRoomState, readWork } from "./work";

const [WORK, EARLIER, THEME] = ["gramkit.work", "gramkit.earlier", "gramkit.theme"];
const MAX_EARLIER = 30;

export interface Earlier {
  room: RoomName;
  state: RoomState;
  /** When it was replaced, in milliseconds since 1970. */
  time: number;
}

/** A browser may refuse any use of its storage. */
function read(key: string): string | null {
  try {
    return localStorage.getItem(key);
  } catch {
    return null;
  }
}

function parsed<T>(json: string | null, check: (value: unknown) => T): T | undefined {
  try {
    return check(JSON.parse(json ?? ""));
  } catch {
    return undefined;
  }
}

export class Storage {
  /** The stored work, as this tab last read or wrote it. */
  #known = read(WORK);
  /** Earlier texts that are not stored yet. */
  #unsaved: Earlier[] = [];

  /** `isExample` tells the texts that need not be kept. */
  constructor(private readonly isExample: (room: RoomName, state: RoomState) => boolean) {}

  load(): Work | undefined {
    return parsed(this.#known, readWork);
  }

  /** The newest first. */
  earlier(): Earlier[] {
    const check = (list: unknown) =>
      (list as Earlier[]).map((entry) => ({ ...entry, state: readRoomState(entry.state) }));
    const all = [...this.#unsaved, ...(parsed(read(EARLIER), check) ?? [])];
    const isFirst = (entry: Earlier, at: number) =>
      all.findIndex(({ room, state }) => room === entry.room && haveSameTexts(state, entry.state)) === at;
    return all.filter(isFirst).slice(0, MAX_EARLIER);
  }

  /** Keeps texts that are about to be replaced, and says whether they were the user's own. */
  keep(room: RoomName, state: RoomState): boolean {
    if (this.isExample(room, state)) return false;
    this.#unsaved.unshift({ room, state: structuredClone(state), time: Date.now() });
    return true;
  }

  /** Says whether there was room. The stored work is only replaced once all that it would lose has been stored. */
  save(work: Work): boolean {
    const stored = read(WORK);
    if (stored !== this.#known) this.#keepOtherTab(stored, work);
    this.#known = stored;
    try {
      if (this.#unsaved.length > 0) localStorage.setItem(EARLIER, JSON.stringify(this.earlier()));
      this.#unsaved = [];
      const json = JSON.stringify(work);
      localStorage.setItem(WORK, json);
      this.#known = json;
      return true;
    } catch {
      return false;
    }
  }

  forgetEarlier(): void {
    this.#unsaved = [];
    if (read(EARLIER)) localStorage.removeItem(EARLIER);
  }

  #keepOtherTab(stored: string | null, work: Work): void {
    const theirs = parsed(stored, readWork);
    for (const room of ROOM_NAMES) {
      const [state, ours] = [theirs?.rooms[room], work.rooms[room]];
      if (state && !(ours && haveSameTexts(state, ours))) this.keep(room, state);
    }
  }

  get theme(): string {
    return read(THEME) ?? "";
  }

  set theme(theme: string) {
    try {
      localStorage.setItem(THEME, theme);
    } catch {
      // It then lasts until the page is closed.
    }
  }
}
