// The Grammar room: a grammar, a scanner or both, and an input.
import { colours } from "../editor/server";
import type { RoomState } from "../work/work";
import { findingsView } from "./answers";
import { GRAMMAR_EXAMPLES } from "./examples";
import { AUTOMATON, CLASSES, CODE, DIAGRAMS, REWRITE, SETS, TABLE } from "./grammar-views";
import { DERIVATION, STEPS, TOKENS, TREE, languageFiles } from "./input-views";
import { type Room, extensionOf, stemOf } from "./room";

const YACC = ["y", "yy", "ypp", "yxx", "yacc", "bison"];
const LEX = ["l", "ll", "lpp", "lxx", "lex", "flex"];

/** gramkit tells a textbook's notation by the name of the file, and pasted text has none. Only yacc has directives. */
const hasDirectives = (state: RoomState): boolean => /^[ \t]*%(?!empty)/m.test(state.texts.grammar ?? "");

/** The file's own name if that has one of these extensions, and else with the first of them. */
function named(name: string, extensions: string[]): string {
  return extensions.includes(extensionOf(name)) ? name : `${stemOf(name)}.${extensions[0]}`;
}

function fileNames(state: RoomState): Record<string, string> {
  const { texts, names } = state;
  const grammar = named(names.grammar || "grammar", hasDirectives(state) ? YACC : ["bnf", "ebnf"]);
  return {
    ...(texts.grammar?.trim() && { grammar }),
    ...(texts.scanner?.trim() && { scanner: named(names.scanner || stemOf(grammar), LEX) }),
    input: "input.txt",
  };
}

const FINDINGS = findingsView(
  (tools) => (languageFiles(tools).length > 0 ? ["gram", "check", ...languageFiles(tools)] : undefined),
  ["text", "json"],
);

export const GRAMMAR_ROOM: Room = {
  name: "grammar",
  title: "Grammar",
  slots: [
    {
      name: "grammar",
      title: "Grammar",
      placeholder: "Type, paste or drop a grammar: a bison file, or rules like  E -> E + T | T",
      share: 5,
      extensions: [...YACC, "bnf", "ebnf"],
      kinds: (state) => (hasDirectives(state) ? undefined : { bnf: "BNF", ebnf: "EBNF" }),
    },
    {
      name: "scanner",
      title: "Scanner",
      placeholder: "A flex file. Without one, the input is the names of tokens.",
      share: 4,
      isOptional: true,
      extensions: LEX,
    },
    { name: "input", title: "Input", placeholder: "A text to parse", share: 1.6 },
  ],
  examples: GRAMMAR_EXAMPLES,
  fileNames,
  sourceSlots: ["grammar", "scanner"],
  colours,
  views: () => [TREE, STEPS, DERIVATION, TOKENS, FINDINGS, SETS, CLASSES, TABLE, AUTOMATON, DIAGRAMS, REWRITE, CODE],
};
