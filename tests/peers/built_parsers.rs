//! Random parsers from `gram bison` log the events that bison's do, on valid and invalid inputs.

use fastrand::Rng;

use crate::random_grammar::Grammar;
use crate::support::Sandbox;
use crate::{COMPILERS, assert_none, first_difference, output_of, sandbox, seeds};

const STATEMENTS: [&str; 8] = [
    "SWITCH_TRACE;",
    "yyerrok;",
    "yyerrok;",
    "if (RARELY) yyclearin;",
    "if (RARELY) YYERROR;",
    "if (RARELY && RARELY) YYABORT;",
    "if (RARELY && RARELY) YYACCEPT;",
    "SHOW(YYRECOVERING());",
];

const C_STATEMENTS: [&str; 3] =
    ["SHOW(yychar); SHOW(yynerrs);", "if (RARELY && yychar > 0) yychar = 'a';", "if (RARELY) break;"];

/// A grammar has each with this chance in 12. The macro tells parser_log.h.
const SETTINGS: [(&str, &str, u8); 10] = [
    ("%locations", "LOCATIONS", 6),
    ("%define parse.trace", "TRACE", 4),
    ("", "SWITCHING", 8),
    ("", "OWN_PLACES", 5),
    ("", "OWN_NAMES", 3),
    ("%code top {\n#define YY_NO_COMPUTED_GOTO\n}", "PLAIN_LOOP", 2),
    ("%define parse.lac full", "LAC", 2),
    ("%define lr.type ielr", "IELR", 1),
    ("%define lr.default-reduction consistent", "CONSISTENT", 1),
    ("%initial-action { puts(\"begin\"); }", "BEGINS", 2),
];

/// The seeds take turns among these.
const KINDS: [(&str, &str); 9] = [
    ("", "PLAIN"),
    ("%define api.pure full", "PURE"),
    ("%language \"c++\"", "CLASS"),
    ("", "PLAIN"),
    ("%define api.pure full\n%define api.push-pull both", "PURE"),
    ("%code top {\n#define YYINITDEPTH 2\n#define YYMAXDEPTH 7\n}", "PLAIN"),
    ("%define api.push-pull both", "PLAIN"),
    ("%code top {\n#define YYINITDEPTH 2\n#define WITH_OVERFLOW\n}", "PLAIN"),
    ("%language \"c++\"", "CLASS"),
];

/// A grammar's file, and the flags to compile its parser with.
fn grammar_file(rng: &mut Rng, grammar: &Grammar, (kind, kind_macro): (&str, &str)) -> (String, String) {
    let chosen = SETTINGS.into_iter().filter(|&(.., chance)| rng.u8(..12) < chance);
    let (settings, macros): (Vec<&str>, Vec<&str>) = chosen.map(|(line, name, _)| (line, name)).unzip();
    let mut statements: Vec<&str> = STATEMENTS.to_vec();
    statements.extend(C_STATEMENTS.into_iter().filter(|_| kind_macro != "CLASS"));
    let mut text: String = format!(
        "{kind}\n{}\n%define parse.error {}\n%code {{\n#include \"parser_log.h\"\n}}\n\
         %destructor {{ printf(\"drop %d\\n\", $$); PLACE(@$); }} <>\n{}",
        settings.join("\n"),
        rng.choice(["simple", "verbose", "detailed"]).unwrap(),
        grammar.logging_text(rng, &statements),
    );
    // To name a location is to ask for them.
    if !macros.contains(&"LOCATIONS") {
        text = text.split("PLACE(").map(|it| if it.starts_with('@') { &it[4..] } else { it }).collect();
    }
    (text, macros.iter().chain([&kind_macro]).map(|name| format!(" -DWITH_{name}")).collect())
}

/// Whether there was anything to compare.
fn compare(sandbox: &Sandbox, seed: u64) -> Result<bool, String> {
    let rng = &mut Rng::with_seed(seed);
    let grammar: Grammar = Grammar::random(rng).with_chains(rng).with_error_rules(rng);
    let kind: (&str, &str) = KINDS[seed as usize % KINDS.len()];
    let (text, defines) = grammar_file(rng, &grammar, kind);
    // The letter z is unknown, and `!` is an error that the scanner has reported.
    let mut line = || grammar.input(rng) + rng.choice(["", "", "", "z", "!"]).unwrap() + &grammar.input(rng);
    let mut input: String = (0..40).map(|_| line() + "\n").collect();
    input.extend((0..40).map(|_| grammar.input(rng) + "\n"));
    sandbox.write("p.y", &text).write("in", input);
    if sandbox.run("bison -o p.c p.y").status != 0 {
        return Ok(false);
    }
    let run = |bison: &str, compiler: &str| {
        let built = sandbox.run(&format!("{bison} -Wnone -o p.c p.y && {compiler}{defines} p.c -o p"));
        assert_eq!(built.status, 0, "seed {seed}\n{text}{}", built.stderr);
        sandbox.run("ulimit -f 20000; timeout 3 ./p < in > log 2>&1; echo status $? >> log");
        sandbox.read("log")
    };
    let is_class: bool = kind.1 == "CLASS";
    let theirs: String = run("bison", if is_class { "g++ -x c++" } else { "tcc" });
    // A cycle of rules with no actions can make any parser go round for ever.
    if !theirs.ends_with("status 0\n") {
        return Ok(false);
    }
    let compilers: Vec<&str> = COMPILERS.into_iter().filter(|it| !is_class || it.contains("++")).collect();
    match run("gram bison", rng.choice(compilers).unwrap()) {
        ours if ours == theirs => Ok(true),
        ours => Err(format!("seed {seed}\n{text}{}", first_difference(&theirs, &ours))),
    }
}

#[test]
fn random_parsers_log_what_those_of_bison_do() {
    let sandbox: Sandbox = sandbox();
    sandbox.write("parser_log.h", include_str!("parser_log.h"));
    let results: Vec<Result<bool, String>> = seeds(0..108).map(|seed| compare(&sandbox, seed)).collect();
    let skipped: usize = results.iter().filter(|it| **it == Ok(false)).count();
    assert!(2 * skipped <= results.len(), "{skipped} grammars were not compared");
    assert_none(results.into_iter().filter_map(Result::err).collect());
}

#[test]
fn variants_keep_their_values_along_chains_and_as_the_stack_grows() {
    let grammar = r#"%language "c++"
%define api.value.type variant
%define api.token.constructor
%define api.value.automove
%code { yy::parser::symbol_type yylex() {
    int c = std::cin.get();
    return c == 'a' ? yy::parser::make_A(std::string(20, 'a')) : yy::parser::symbol_type(c < 0 ? 0 : c); }
void yy::parser::error(const std::string &m) { std::cout << m; } }
%token <std::string> A
%type <std::string> sum term factor watched
%destructor { std::cout << "drop "; } watched
%%
all: %empty | all line ';' | all error ';' ;
line: ignored | '=' sum { std::cout << $2; } | '?' watched { std::cout << $2; } ;
ignored: sum ;
watched: sum ;
sum: term | sum '+' term { $$ = $1 + "+" + $3; } ;
term: factor { $$ = $1; } | term '*' factor { $$ = $1 + "*" + $3; } ;
factor: A | '(' sum ')' { $$ = "(" + $2 + ")"; } ;
%%
int main() { return yy::parser().parse(); }
"#;
    let sandbox: Sandbox = sandbox();
    let build = "bison -o p.cc p.y && g++ p.cc -o theirs && gram bison -o p.cc p.y && g++ -fsanitize=address p.cc -o ours";
    output_of(sandbox.write("p.y", grammar), build, "");
    let input = format!("a;=a+a*a;?a*a;=a+(a*;={}a{};", "a*(".repeat(300), ")".repeat(300));
    assert_eq!(output_of(&sandbox, "./ours", &input), output_of(&sandbox, "./theirs", &input));
}

#[test]
fn lac_is_traced_as_in_bison_at_an_error_from_nonassoc() {
    let rest = "%define parse.trace\n%define parse.lac full\n%nonassoc '<'\n\
                %code { #include <stdio.h>\nint yylex(void) { return getchar(); } void yyerror(const char *s) {} }\n\
                %%\ne: e '<' e | 'a' | error { printf(\"%d\", yynerrs); };\n%%\nint main(void) { yydebug = 1; return yyparse(); }\n";
    let sandbox: Sandbox = sandbox();
    let build = "bison -o p.c p.y && tcc p.c -o theirs && gram bison -o p.c p.y && tcc p.c -o ours";
    for style in ["simple", "verbose"] {
        output_of(sandbox.write("p.y", format!("%define parse.error {style}\n{rest}")), build, "");
        for input in ["a<a<a", "a<aa", "a<a", "<<"] {
            assert_eq!(
                sandbox.run_with("./ours", input),
                sandbox.run_with("./theirs", input),
                "{style} {input}"
            );
        }
    }
}

#[test]
fn a_class_traces_lac_as_in_bison_at_an_error_from_nonassoc() {
    let grammar = "%language \"c++\"\n%define parse.trace\n%define parse.lac full\n%define parse.error verbose\n\
                   %code { int yylex(void *) { return std::cin.get(); } void yy::parser::error(const std::string &) {} }\n\
                   %nonassoc '<'\n%%\ne: e '<' e | 'a' | error;\n%%\n\
                   int main() { yy::parser p; p.set_debug_level(1); return p.parse(); }\n";
    let sandbox: Sandbox = sandbox();
    let build = "bison -o p.cc p.y && g++ p.cc -o theirs && gram bison -o p.cc p.y && g++ p.cc -o ours";
    output_of(sandbox.write("p.y", grammar), build, "");
    for input in ["a<a<a", "<<"] {
        assert_eq!(sandbox.run_with("./ours", input), sandbox.run_with("./theirs", input), "{input}");
    }
}
