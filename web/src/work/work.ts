// All that a user has done. It is stored and put in links in this form, so a later release may only add to it.

export const ROOM_NAMES = ["grammar", "pattern", "compiler"] as const;
export type RoomName = (typeof ROOM_NAMES)[number];

export interface RoomState {
  /** The text in each editor, by the name of its slot. */
  texts: Record<string, string>;
  /** The name of each slot's file. */
  names: Record<string, string>;
  view: string;
  /** What is chosen in the views. A value that a view does not offer counts as its first. */
  choices: Record<string, string>;
}

export interface Work {
  room: RoomName;
  rooms: Partial<Record<RoomName, RoomState>>;
}

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === "object" && value !== null;

/** A name that no command or shell takes for anything but a file. */
export function safeName(name: string): string {
  return name
    .replace(/[^\w.-]/g, "_")
    .replace(/^[.-]/, "_")
    .slice(-60);
}

function strings(value: unknown, clean: (text: string) => string): Record<string, string> {
  const entries = Object.entries(isObject(value) ? value : {});
  return Object.fromEntries(entries.flatMap(([key, text]) => (typeof text === "string" ? [[key, clean(text)]] : [])));
}

export const withLf = (text: string): string => text.replace(/\r\n?/g, "\n");

/** Takes what fits from a value of unknown origin, and fails if that is nothing. */
export function readRoomState(value: unknown): RoomState {
  if (!isObject(value) || !isObject(value.texts)) throw new Error("no texts");
  return {
    texts: strings(value.texts, withLf),
    names: strings(value.names, safeName),
    view: typeof value.view === "string" ? value.view : "",
    choices: strings(value.choices, String),
  };
}

export function readWork(value: unknown): Work {
  if (!isObject(value) || !isObject(value.rooms)) throw new Error("no rooms");
  const work: Work = { room: ROOM_NAMES.find((name) => name === value.room) ?? "grammar", rooms: {} };
  for (const name of ROOM_NAMES) {
    if (value.rooms[name] !== undefined) work.rooms[name] = readRoomState(value.rooms[name]);
  }
  return work;
}

export function haveSameTexts(one: RoomState, other: RoomState): boolean {
  return Object.keys({ ...one.texts, ...other.texts }).every(
    (slot) => (one.texts[slot] ?? "") === (other.texts[slot] ?? ""),
  );
}
