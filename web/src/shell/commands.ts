// A view's command: the job that runs it, and the line that names it and exports its answer.
import { button, make } from "../../views/dom.js";
import { Lane, Trap } from "../engine/lane";
import { type Job, decode } from "../engine/module";
import { type Format, type Question, stemOf } from "../rooms/room";
import { download } from "./download";
import { dismiss, notify } from "./notices";

const FORMATS: Record<Format, [title: string, extension: string]> = {
  text: ["Text", "txt"],
  json: ["JSON", "json"],
  svg: ["SVG", "svg"],
  dot: ["DOT", "dot"],
  sexp: ["S-expression", "sexp"],
  markdown: ["Markdown", "md"],
  latex: ["LaTeX", "tex"],
  csv: ["CSV", "csv"],
  html: ["HTML", "html"],
};

/** The files of a room at one moment. */
export interface Snapshot {
  /** The name of each slot's file. */
  names: Record<string, string>;
  texts: Record<string, string>;
}

const exporting = new Lane();

function withFormat(command: string[], format: Format): string[] {
  if (format === "text" || format === "html") return command;
  const end = command.includes("--") ? command.indexOf("--") : command.length;
  return command.toSpliced(end, 0, "--format", format);
}

export function jobOf({ command, stdin }: Question, format: Format, { names, texts }: Snapshot): Job {
  const files = Object.fromEntries(Object.entries(names).map(([slot, name]) => [name, texts[slot] ?? ""]));
  return { command: withFormat(command, format), files, stdin: stdin ? (texts[stdin] ?? "") : "" };
}

/** As one would type it into `sh`. JSON is only how the page gets the answer, so that is left out. */
function spelled({ command, format, stdin }: Question, { names, texts }: Snapshot): string {
  const quoted = (word: string) => (/^[\w.,=/+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
  const words = (format === "json" ? command : withFormat(command, format)).map(quoted);
  return [...words, ...(stdin && texts[stdin] ? ["<", names[stdin]] : [])].join(" ");
}

async function save(question: Question, format: Format, snapshot: Snapshot, view: string): Promise<void> {
  const stop = new AbortController();
  const waiting = setTimeout(
    () =>
      notify(
        "file",
        "plain",
        "The export is being made.",
        button("Stop", () => stop.abort()),
      ),
    1000,
  );
  try {
    const { stdout, stderr } = await exporting.run(jobOf(question, format, snapshot), stop.signal);
    const parts = question.ownsMessages && format === "text" ? [stderr, stdout] : [stdout];
    if (parts.every((part) => part.length === 0) && stderr.length > 0) throw new Trap(decode(stderr).split("\n")[0]);
    download(`${stemOf(Object.values(snapshot.names)[0] ?? "pattern")}-${view}.${FORMATS[format][1]}`, ...parts);
    dismiss("file");
  } catch (error) {
    notify("file", "bad", `Nothing was exported. ${error instanceof Trap ? error.message : "It was stopped."}`);
  } finally {
    clearTimeout(waiting);
  }
}

export function commandLine(question: Question, snapshot: Snapshot, view: string): HTMLElement {
  const exports = question.exports.map((format) => {
    const made = button(
      FORMATS[format][0],
      () => void save(question, format, snapshot, view),
      `Download as ${FORMATS[format][0]}`,
    );
    return Object.assign(made, { className: "quiet" });
  });
  const code = make("code", { title: "The same on the command line" }, spelled(question, snapshot));
  return make(
    "div",
    { className: "command" },
    code,
    exports.length > 0 && make("span", { className: "exports" }, "Export", exports),
  );
}
