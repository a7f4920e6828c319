// One CodeMirror editor, with the language server's findings, fixes, hovers, completions and colours in it.
import {
  type CompletionContext,
  type CompletionResult,
  acceptCompletion,
  autocompletion,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching, indentUnit } from "@codemirror/language";
import { type Diagnostic, lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { search, searchKeymap } from "@codemirror/search";
import { type Extension, StateEffect, StateField, type Text } from "@codemirror/state";
import * as cm from "@codemirror/view";
import { make } from "../../views/dom.js";
import * as server from "./server";

export interface EditorHost {
  label: string;
  placeholder: string;
  /** The files that the language server gets with this one. There are none if it is no source. */
  sources(): server.Source[];
  onChange(text: string): void;
  /** The mouse or the cursor has come to a line, or has left. */
  onPoint(line: number | undefined): void;
}

/** Decorations that an effect replaces, and that move with the text in between. */
function layer() {
  const set = StateEffect.define<cm.DecorationSet>();
  const field = StateField.define<cm.DecorationSet>({
    create: () => cm.Decoration.none,
    update: (old, { effects, changes }) => effects.find((effect) => effect.is(set))?.value ?? old.map(changes),
    provide: (self) => cm.EditorView.decorations.from(self),
  });
  return { set, field };
}

const [colouring, lighting] = [layer(), layer()];
const LIT = cm.Decoration.line({ class: "lit" });
const marks = new Map<string, cm.Decoration>();

function markOf(kind: string): cm.Decoration {
  const mark = marks.get(kind) ?? cm.Decoration.mark({ class: `colour-${kind}` });
  marks.set(kind, mark);
  return mark;
}

function offsetOf(doc: Text, { line, character }: server.Position): number {
  if (line >= doc.lines) return doc.length;
  const { from, to } = doc.line(line + 1);
  return Math.min(from + character, to);
}

function positionOf(doc: Text, offset: number): server.Position {
  const { number, from } = doc.lineAt(offset);
  return { line: number - 1, character: offset - from };
}

const spanOf = (doc: Text, { start, end }: server.Range) => ({ from: offsetOf(doc, start), to: offsetOf(doc, end) });

export class Editor {
  readonly #view: cm.EditorView;
  #text = "";

  constructor(
    parent: HTMLElement,
    private readonly slot: string,
    text: string,
    private readonly host: EditorHost,
  ) {
    this.#view = new cm.EditorView({ parent, doc: text, extensions: this.#extensions() });
    this.#text = this.#view.state.doc.toString();
  }

  /** A step of its own, which Ctrl-Z takes back. */
  replace(text: string): void {
    if (text === this.#text) return;
    const changes = { from: 0, to: this.#view.state.doc.length, insert: text };
    const effects = [colouring.set.of(cm.Decoration.none), cm.EditorView.scrollIntoView(0)];
    this.#view.dispatch({ changes, effects, selection: { anchor: 0 }, annotations: isolateHistory.of("full") });
  }

  colour(colours: server.Colour[]): void {
    const { doc } = this.#view.state;
    const ranges = colours.flatMap((colour) => {
      const from = offsetOf(doc, colour);
      const to = Math.min(from + colour.length, doc.length);
      return from < to ? [markOf(colour.kind).range(from, to)] : [];
    });
    this.#view.dispatch({ effects: colouring.set.of(cm.Decoration.set(ranges, true)) });
  }

  light(line: number | undefined, reveals: boolean): void {
    const { doc } = this.#view.state;
    const start = line && line <= doc.lines ? doc.line(line).from : undefined;
    this.#view.dispatch({ effects: lighting.set.of(cm.Decoration.set(start === undefined ? [] : LIT.range(start))) });
    if (!reveals || start === undefined) return;
    // CodeMirror's own scrolling would move the page too, and on a phone take the view out of sight.
    const [{ top, bottom }, scroller] = [this.#view.lineBlockAt(start), this.#view.scrollDOM];
    if (top < scroller.scrollTop || bottom > scroller.scrollTop + scroller.clientHeight) {
      scroller.scrollTop = top - scroller.clientHeight / 2;
    }
  }

  showFindings(findings: server.Finding[]): void {
    const { state } = this.#view;
    const diagnostics = findings.map((finding): Diagnostic => ({
      ...spanOf(state.doc, finding.range),
      severity: finding.isError ? "error" : "warning",
      message: finding.message,
      actions: finding.fixes.map(({ title, edits }) => ({ name: title, apply: () => this.fix(finding, edits) })),
    }));
    this.#view.dispatch(setDiagnostics(state, diagnostics));
  }

  goTo({ range }: server.Finding): void {
    const { from, to } = spanOf(this.#view.state.doc, range);
    this.#view.dispatch({
      selection: { anchor: from, head: to },
      effects: cm.EditorView.scrollIntoView(from, { y: "center" }),
    });
    this.#view.focus();
  }

  /** A fix for an older text is not made. */
  fix({ source }: server.Finding, edits: server.Edit[]): void {
    if (source.text !== this.#text) return;
    const changes = edits.map(({ range, newText }) => ({ ...spanOf(this.#view.state.doc, range), insert: newText }));
    const anchor = changes[0]?.from ?? 0;
    this.#view.dispatch({
      changes,
      selection: { anchor },
      scrollIntoView: true,
      annotations: isolateHistory.of("full"),
    });
    this.#view.focus();
  }

  #extensions(): Extension {
    const showHover = (view: cm.EditorView) => {
      cm.activateHover(view, view.state.selection.main.head, 1, {
        until: (change) => change.docChanged || change.selection !== undefined,
      });
      return true;
    };
    const keys = [
      { key: "Tab", run: acceptCompletion },
      { key: "Mod-i", run: showHover },
    ];
    return [
      [
        cm.lineNumbers(),
        lintGutter(),
        cm.highlightSpecialChars(),
        cm.drawSelection(),
        cm.placeholder(this.host.placeholder),
      ],
      [history(), bracketMatching(), search({ top: true }), indentUnit.of("    "), colouring.field, lighting.field],
      [cm.EditorView.lineWrapping, cm.tooltips({ position: "fixed" })],
      cm.hoverTooltip((view, offset) => this.#hover(view.state.doc, offset), { hideOnChange: true }),
      autocompletion({ override: [(context) => this.#complete(context)], icons: false, selectOnOpen: false }),
      // Tab is left to the browser, so that the keyboard can leave the editor.
      cm.keymap.of([...keys, ...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
      cm.EditorView.contentAttributes.of({ "aria-label": this.host.label }),
      cm.EditorView.updateListener.of(({ docChanged, selectionSet, state, view }) => {
        if (docChanged) this.host.onChange((this.#text = state.doc.toString()));
        // An editor must not be changed while it tells of a change.
        if (selectionSet && view.hasFocus)
          queueMicrotask(() => this.host.onPoint(state.doc.lineAt(state.selection.main.head).number));
      }),
      cm.EditorView.domEventHandlers({
        // The page as a whole takes dropped files.
        drop: (event) => Boolean(event.dataTransfer?.files.length),
        pointermove: (event, view) => this.host.onPoint(view.state.doc.lineAt(view.posAtCoords(event, false)).number),
        pointerleave: () => this.host.onPoint(undefined),
      }),
    ];
  }

  async #hover(doc: Text, offset: number): Promise<cm.Tooltip | null> {
    const sources = this.host.sources();
    const own = sources.find(({ slot }) => slot === this.slot);
    const found = own && (await server.hover(sources, own, positionOf(doc, offset)).catch(() => null));
    if (!found) return null;
    const { from, to } = spanOf(doc, found.range);
    return {
      pos: from,
      end: to,
      create: () => ({ dom: make("div", { className: "hover" }, found.contents.value.replaceAll("\n\n", "\n")) }),
    };
  }

  async #complete(context: CompletionContext): Promise<CompletionResult | null> {
    const sources = this.host.sources();
    const own = sources.find(({ slot }) => slot === this.slot);
    if (!own || !(context.explicit || context.matchBefore(/[\w%]/))) return null;
    const items = await server.completions(sources, own, positionOf(context.state.doc, context.pos)).catch(() => []);
    if (!items[0]) return null;
    const from = offsetOf(context.state.doc, items[0].textEdit.range.start);
    return { from, options: items.map(({ label }) => ({ label })), validFor: /^[\w.-]*$/ };
  }
}
