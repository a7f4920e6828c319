// What a room is made of: editors on the left, and on the right views that show what commands answer.
import type { Colour, Edit, Finding, Source } from "../editor/server";
import type { RoomName, RoomState } from "../work/work";

export interface Room {
  name: RoomName;
  title: string;
  slots: Slot[];
  /** The room opens on the first. */
  examples: Example[];
  /** The slots that are files just now, with their names. */
  fileNames(state: RoomState): Record<string, string>;
  /** The slots that the language server reads, the main one first. */
  sourceSlots: string[];
  colours?(sources: Source[], signal: AbortSignal): Promise<Colour[][]>;
  views(state: RoomState): View[];
}

/** The place for one editor. */
export interface Slot {
  name: string;
  title: string;
  placeholder: string;
  /** Its share of the height. */
  share: number;
  /** Whether it is folded away while it is empty. */
  isOptional?: boolean;
  /** A dropped file with one of these extensions goes here. */
  extensions?: string[];
  /** The extensions between which the user chooses, with their titles. */
  kinds?(state: RoomState): Record<string, string> | undefined;
}

export interface Example {
  title: string;
  state: RoomState;
}

export interface View {
  name: string;
  title: string;
  choices?: Choice[];
  /** A text in place of an element says what is missing. */
  show(tools: Tools): Promise<HTMLElement | string>;
}

export interface Choice {
  name: string;
  title: string;
  /** Each value with its title. The first is the default. */
  values: [value: string, title: string][];
}

export type Format = "text" | "json" | "svg" | "dot" | "sexp" | "markdown" | "latex" | "csv" | "html";

export interface Question {
  command: string[];
  /** The format that the view needs. */
  format: Format;
  /** The formats that the user can save. */
  exports: Format[];
  /** The slot whose file is standard input. */
  stdin?: string;
  /** Whether the view shows the command's messages itself. They are then part of its text, and no failure. */
  ownsMessages?: boolean;
}

export interface Answer {
  status: number;
  stdout: string;
  stderr: string;
  files: { name: string; bytes: Uint8Array<ArrayBuffer> }[];
}

/** What a view is given. */
export interface Tools {
  state: RoomState;
  /** By their slots. */
  fileNames: Record<string, string>;
  choice(name: string): string;
  /** Runs a command, and names it below the view. If it gives no answer, or a huge one, the view is not shown. */
  ask(question: Question): Promise<Answer>;
  /** The same for a command that is not named there. */
  askQuietly(question: Question): Promise<Answer>;
  /** The line that names a command, with its exports. */
  commandLine(question: Question): HTMLElement;
  /** Says something below the view. */
  remark(text: string): void;
  findings(): Promise<Finding[]>;
  goTo(finding: Finding): void;
  fix(finding: Finding, edits: Edit[]): void;
  /** Lights a line of the first editor. */
  lightSource(line: number | undefined): void;
  /** Replaces the room's texts, in a way that `undo` takes back. */
  rewrite(state: RoomState): void;
  undo: (() => void) | undefined;
  /** How far the user has stepped. It outlives an edit. */
  progress: { steps: number };
}

export const SHEETS: Format[] = ["text", "markdown", "latex", "csv", "json"];
export const PICTURES: Format[] = ["svg", "dot", "text", "json"];

export const extensionOf = (name: string): string => /\.([^.]*)$/.exec(name)?.[1]?.toLowerCase() ?? "";
export const stemOf = (name: string): string => name.replace(/\.[^.]*$/, "");

export function example(
  title: string,
  files: Record<string, [name: string, text: string]>,
  view = "",
  choices = {},
): Example {
  const part = (at: 0 | 1) => Object.fromEntries(Object.entries(files).map(([slot, file]) => [slot, file[at]]));
  return { title, state: { names: part(0), texts: part(1), view, choices } };
}
