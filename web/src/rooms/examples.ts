// The examples of each room. Most are files of the repository.
import area from "../../../examples/area.poly?text";
import average from "../../../examples/average.nc?text";
import calculatorScanner from "../../../examples/calculator/calc.l?text";
import calculatorGrammar from "../../../examples/calculator/calc.y?text";
import collatz from "../../../examples/collatz.bits?text";
import factorial from "../../../examples/factorial.tac?text";
import gcd from "../../../examples/gcd.cm?text";
import brokenScanner from "../../../examples/grammars/broken.l?text";
import brokenGrammar from "../../../examples/grammars/broken.y?text";
import sumsScanner from "../../../examples/grammars/calc.l?text";
import sumsGrammar from "../../../examples/grammars/calc.y?text";
import hanoi from "../../../examples/hanoi.nc?text";
import hoist from "../../../examples/passes/hoist.nc?text";
import queens from "../../../examples/queens.nc?text";
import promptScanner from "../../../examples/rust/prompt.l?text";
import promptGrammar from "../../../examples/rust/prompt.y?text";
import stack from "../../../examples/stack.toy?text";
import nanocScanner from "../../../grammars/nanoc.l?text";
import nanocGrammar from "../../../grammars/nanoc.y?text";
import { type Example, example } from "./room";

function textbook(title: string, name: string, rules: string[], input: string, view: string, choices = {}): Example {
  return example(title, { grammar: [name, `${rules.join("\n")}\n`], input: ["input.txt", input] }, view, choices);
}

function pair(
  title: string,
  stem: string,
  [scanner, grammar]: [string, string],
  input: string,
  view: string,
  choices = {},
): Example {
  return example(
    title,
    { grammar: [`${stem}.y`, grammar], scanner: [`${stem}.l`, scanner], input: ["input.txt", input] },
    view,
    choices,
  );
}

const EXPRESSIONS = ["E -> E + T | T", "T -> T * F | F", "F -> ( E ) | id"];
const PREDICTIVE = ["E  -> T E'", "E' -> + T E' | ε", "T  -> F T'", "T' -> * F T' | ε", "F  -> ( E ) | id"];
const ARRAYS = ['value ::= "number" | list', 'list  ::= "[" [ value { "," value } ] "]"'];

export const GRAMMAR_EXAMPLES: Example[] = [
  pair("Sums and products (flex and bison)", "calc", [sumsScanner, sumsGrammar], "1 + 2 * (3 + 4)", "tree"),
  textbook("Expressions (textbook)", "expressions.bnf", EXPRESSIONS, "id + id * id", "steps"),
  textbook("Expressions for LL(1) (textbook)", "predictive.bnf", PREDICTIVE, "id + id * id", "table", { table: "ll1" }),
  textbook(
    "Left recursion to remove (textbook)",
    "recursive.bnf",
    ["S -> A a | b", "A -> A c | S d | ε"],
    "b d c a",
    "rewrite",
  ),
  textbook("An ambiguous grammar (textbook)", "ambiguous.bnf", ["E -> E + E | E * E | id"], "id + id * id", "tree", {
    tree: "all",
  }),
  textbook(
    "LALR(1), but not SLR (textbook)",
    "assignments.bnf",
    ["S -> L = R | R", "L -> * R | id", "R -> L"],
    "* id = id",
    "classes",
  ),
  textbook("Nested lists (EBNF)", "lists.ebnf", ARRAYS, "[ number , [ ] ]", "diagrams"),
  pair(
    "Mistakes to find (flex and bison)",
    "broken",
    [brokenScanner, brokenGrammar],
    "if a then if b then x = y else x = z",
    "findings",
  ),
  pair(
    "A calculator with precedence (flex and bison)",
    "calc",
    [calculatorScanner, calculatorGrammar],
    "1 + 2 * -3\n(4 - 1) / 2\n",
    "steps",
  ),
  pair("Actions in Rust", "prompt", [promptScanner, promptGrammar], "max(1, 2 * 3) - 4", "code", { code: "rust" }),
  pair(
    "nanoC (grmtools)",
    "nanoc",
    [nanocScanner, nanocGrammar],
    "int twice(int n) {\n    return n + n;\n}\n",
    "steps",
    { code: "rust" },
  ),
  example(
    "A scanner alone (flex)",
    { scanner: ["calc.l", sumsScanner], input: ["input.txt", "12 + 345 * (6)"] },
    "tokens",
  ),
];

function pattern(title: string, first: string, texts: string[], other: string, view = ""): Example {
  return example(title, { pattern: ["", first], texts: ["", texts.join("\n")], other: ["", other] }, view);
}

export const PATTERN_EXAMPLES: Example[] = [
  pattern("Ends in abb", "(a|b)*abb", ["aabb", "abab", "abb"], "(a*b*)*abb"),
  pattern("An even number of a's", "b*(ab*ab*)*", ["abba", "bab", "bb"], "(b|ab*a)*"),
  pattern(
    "Numbers",
    "[0-9]+(\\.[0-9]+)?(e[-+]?[0-9]+)?",
    ["3.14", "6e-23", "1.", ".5"],
    "[0-9]+\\.?[0-9]*(e[-+]?[0-9]+)?",
    "try",
  ),
  pattern(
    "Comments in C",
    '"/*"([^*]|"*"+[^*/])*"*"+"/"',
    ["/* a */", "/***/", "/* a */ b */"],
    '"/*"([^*]|"*"[^/])*"*/"',
    "compare",
  ),
];

const program = (title: string, name: string, text: string, input = "", view = ""): Example =>
  example(title, { program: [name, text], input: ["input.txt", input] }, view);

export const COMPILER_EXAMPLES: Example[] = [
  program("An average (nanoC)", "average.nc", average, "12 30 18"),
  program("Towers of Hanoi (nanoC)", "hanoi.nc", hanoi, "", "step"),
  program("Eight queens (nanoC)", "queens.nc", queens, "", "run"),
  program("A loop to optimise (nanoC)", "hoist.nc", hoist, "", "passes"),
  program("Greatest common divisor (C-Minus)", "gcd.cm", gcd, "12 18"),
  program("Collatz steps (BITS)", "collatz.bits", collatz, "27"),
  program("A stack (Toy)", "stack.toy", stack),
  program("Areas (Poly)", "area.poly", area),
  program("Factorial (TAC)", "factorial.tac", factorial),
];
