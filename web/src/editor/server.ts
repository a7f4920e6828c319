// Asks `gram lsp`. Each question is a whole session, from `initialize` on, so a worker can be replaced at any time.
import { Lane } from "../engine/lane";
import { decode } from "../engine/module";

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Edit {
  range: Range;
  newText: string;
}

/** A file of the user's, and the editor that it is in. */
export interface Source {
  slot: string;
  name: string;
  text: string;
}

export interface Finding {
  source: Source;
  range: Range;
  isError: boolean;
  /** Its first line is the cause. Notes and help follow. */
  message: string;
  fixes: { title: string; edits: Edit[] }[];
}

/** A run of text on one line, and what kind of thing it is. */
export interface Colour extends Position {
  length: number;
  kind: string;
}

interface Diagnostic {
  range: Range;
  severity: number;
  message: string;
}

interface CodeAction {
  title: string;
  diagnostics: Diagnostic[];
  edit: { changes: Record<string, Edit[]> };
}

interface Message {
  id?: number;
  method?: string;
  params?: unknown;
  result?: unknown;
}

const CAPABILITIES = { textDocument: { codeAction: { codeActionLiteralSupport: {} } } };
const EVERYWHERE: Range = { start: { line: 0, character: 0 }, end: { line: 1 << 30, character: 0 } };

const [analysing, answering] = [new Lane(), new Lane()];

/** The server pairs files by their names, so for it all have the first one's stem. */
function aliasOf(sources: Source[], source: Source): string {
  return (sources[0]?.name ?? "").replace(/\.[^.]*$/, "") + source.name.slice(source.name.lastIndexOf("."));
}

const documentOf = (sources: Source[], source: Source) => ({
  uri: `file:///work/${encodeURIComponent(aliasOf(sources, source))}`,
});

async function session(lane: Lane, sources: Source[], asked: Message[], signal?: AbortSignal): Promise<Message[]> {
  const start = { capabilities: CAPABILITIES, initializationOptions: { findings: "onSave" } };
  const opened = sources.map((source) => ({
    method: "textDocument/didOpen",
    params: { textDocument: { ...documentOf(sources, source), languageId: "", version: 1, text: source.text } },
  }));
  const framed = [{ id: 0, method: "initialize", params: start }, ...opened, ...asked].map((message) => {
    const body = JSON.stringify({ jsonrpc: "2.0", ...message });
    return `Content-Length: ${new TextEncoder().encode(body).length}\r\n\r\n${body}`;
  });
  const { stdout } = await lane.run({ command: ["gram", "lsp"], files: {}, stdin: framed.join("") }, signal);
  const bodies = decode(stdout).split(/Content-Length: \d+\r\n\r\n/);
  return bodies.slice(1).map((body) => JSON.parse(body) as Message);
}

const resultOf = (messages: Message[], id: number): unknown => messages.find((message) => message.id === id)?.result;

/** What `gram check` or a compiler finds, with the errors first. */
export async function findings(sources: Source[], signal: AbortSignal): Promise<Finding[]> {
  const documents = sources.map((source) => documentOf(sources, source));
  const offers = documents.map((textDocument, at) => ({
    id: at + 1,
    method: "textDocument/codeAction",
    params: { textDocument, range: EVERYWHERE, context: { diagnostics: [] } },
  }));
  const save = { method: "textDocument/didSave", params: { textDocument: documents[0] } };
  const messages = await session(analysing, sources, [save, ...offers], signal);
  const published = messages.flatMap(({ method, params }) =>
    method === "textDocument/publishDiagnostics" ? [params as { uri: string; diagnostics: Diagnostic[] }] : [],
  );
  const withRealNames = (text: string) =>
    sources.reduce((named, source) => named.replaceAll(aliasOf(sources, source), source.name), text);
  const found = sources.flatMap((source, at) => {
    const actions = (resultOf(messages, at + 1) ?? []) as CodeAction[];
    const diagnostics = published.findLast(({ uri }) => uri === documents[at]?.uri)?.diagnostics ?? [];
    return diagnostics.map((diagnostic): Finding => {
      const own = actions.filter((action) => JSON.stringify(action.diagnostics[0]) === JSON.stringify(diagnostic));
      const fixes = own.map(({ title, edit }) => ({ title, edits: Object.values(edit.changes).flat() }));
      return {
        source,
        range: diagnostic.range,
        isError: diagnostic.severity === 1,
        message: withRealNames(diagnostic.message),
        fixes,
      };
    });
  });
  return found.sort((one, other) => Number(other.isError) - Number(one.isError));
}

async function about(sources: Source[], source: Source, method: string, position: Position): Promise<unknown> {
  const params = { textDocument: documentOf(sources, source), position };
  return resultOf(await session(answering, sources, [{ id: 1, method, params }], AbortSignal.timeout(5000)), 1);
}

export async function hover(sources: Source[], source: Source, position: Position) {
  return (await about(sources, source, "textDocument/hover", position)) as {
    contents: { value: string };
    range: Range;
  } | null;
}

export async function completions(sources: Source[], source: Source, position: Position) {
  return ((await about(sources, source, "textDocument/completion", position)) ?? []) as {
    label: string;
    textEdit: Edit;
  }[];
}

/** The colours of each source. */
export async function colours(sources: Source[], signal: AbortSignal): Promise<Colour[][]> {
  const asked = sources.map((source, at) => ({
    id: at + 1,
    method: "textDocument/semanticTokens/full",
    params: { textDocument: documentOf(sources, source) },
  }));
  const messages = await session(answering, sources, asked, signal);
  const { capabilities } = resultOf(messages, 0) as {
    capabilities: { semanticTokensProvider: { legend: { tokenTypes: string[] } } };
  };
  const kinds = capabilities.semanticTokensProvider.legend.tokenTypes;
  return asked.map(({ id }) => {
    // Each takes five numbers, and is placed relative to the one before.
    const numbers = (resultOf(messages, id) as { data: number[] } | null)?.data ?? [];
    const runs: Colour[] = [];
    for (let at = 0, line = 0, character = 0; at < numbers.length; at += 5) {
      const [down = 0, right = 0, length = 0, kind = 0] = numbers.slice(at, at + 4);
      [line, character] = [line + down, down ? right : character + right];
      runs.push({ line, character, length, kind: kinds[kind] ?? "" });
    }
    return runs;
  });
}

/** The colours of a program, from its compiler's own tokens. What lies between those is comments. */
export async function programColours(compiler: string, { name, text }: Source, signal: AbortSignal): Promise<Colour[]> {
  const command = [compiler, name, "--emit", "tokens", "--format", "json"];
  const { stdout, status } = await answering.run({ command, files: { [name]: text }, stdin: "" }, signal);
  const tokens = stdout.length
    ? (JSON.parse(decode(stdout)) as { kind: string; text: string; line: number; column: number }[])
    : [];
  const runs: Colour[] = [];
  let next = 0;
  for (const [line, content] of text.split("\n").entries()) {
    let covered = 0;
    const comment = (end: number) => {
      if (status === 0 && content.slice(covered, end).trim())
        runs.push({ line, character: covered, length: end - covered, kind: "comment" });
    };
    for (let token = tokens[next]; token && token.line <= line + 1; token = tokens[++next]) {
      const character = Math.max(covered, content.indexOf(token.text, Math.max(covered, token.column - 1)));
      comment(character);
      const isKeyword = /^[a-z]+$/i.test(token.text) && !/^id/i.test(token.kind);
      const kind = isKeyword
        ? "keyword"
        : /^[-+]?\d/.test(token.text)
          ? "number"
          : /^["']/.test(token.text)
            ? "string"
            : "";
      if (kind) runs.push({ line, character, length: token.text.length, kind });
      covered = character + token.text.length;
    }
    comment(content.length);
  }
  return runs;
}
