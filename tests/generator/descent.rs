//! The parser as functions does what the table loop does, wherever it hands over to it.

use fastrand::Rng;

use crate::support::{Sandbox, root};
use crate::{RUSTC, printed, succeed};

const LETTERS: [char; 6] = ['a', 'b', 'c', 'd', 'e', 'n'];
const RULES: usize = 5;

#[derive(Clone, Copy)]
enum Symbol {
    Letter(char),
    Rule(usize),
}

/// The alternatives of each rule. The first has no rule in it, so that every rule has a sentence.
fn random_rules(rng: &mut Rng) -> Vec<Vec<Vec<Symbol>>> {
    let letter = |rng: &mut Rng| Symbol::Letter(rng.choice(LETTERS).unwrap());
    let any = |rng: &mut Rng| if rng.bool() { letter(rng) } else { Symbol::Rule(rng.usize(..RULES)) };
    let mut rules = Vec::new();
    for rule in 0..RULES {
        let (own, next) = (Symbol::Rule(rule), Symbol::Rule((rule + 1) % RULES));
        let mut alternatives = vec![if rng.u8(..5) == 0 { vec![] } else { vec![letter(rng)] }];
        for _ in 0..rng.usize(1..4) {
            alternatives.push(match rng.u8(..8) {
                0 if rule + 1 < RULES => vec![next],
                1 => vec![own, letter(rng), own],
                2 => vec![own, letter(rng), next],
                3 if rng.bool() => vec![Symbol::Letter('('), next, Symbol::Letter(')')],
                3 => vec![letter(rng), next, letter(rng)],
                // The same as the one before, but for one symbol.
                4 if alternatives.last().unwrap().len() > 1 => {
                    let mut twin = alternatives.last().unwrap().clone();
                    twin[1] = letter(rng);
                    twin
                }
                _ => (0..rng.usize(2..5)).map(|_| any(rng)).collect(),
            });
        }
        rules.push(alternatives);
    }
    rules
}

fn sentence(rng: &mut Rng, rules: &[Vec<Vec<Symbol>>], rule: usize, depth: usize) -> String {
    let symbols = &rules[rule][if depth == 0 { 0 } else { rng.usize(..rules[rule].len()) }];
    let spell = |&symbol| match symbol {
        Symbol::Letter(letter) => format!("{letter} "),
        Symbol::Rule(inner) => sentence(rng, rules, inner, depth - 1),
    };
    symbols.iter().map(spell).collect()
}

/// Each action logs its production, its values and its places.
fn grammar_file(rng: &mut Rng, rules: &[Vec<Vec<Symbol>>], is_bison: bool) -> String {
    let mut text = String::from(match (is_bison, rng.u8(..4)) {
        (false, _) => "%grmtools{yacckind: Grmtools}\n%start r0\n",
        (true, 0) => "%language \"Rust\"\n%start r0 r1\n",
        (true, _) => "%language \"Rust\"\n",
    });
    if is_bison {
        text += "%token <String> N\n%type <String> r0 r1 r2 r3 r4\n";
    }
    text +=
        rng.choice(["", "%left 'a'\n%left 'b' 'c'\n", "%right 'a' 'd'\n%nonassoc 'b'\n%left 'e'\n"]).unwrap();
    text += "%%\n";
    for (rule, alternatives) in rules.iter().enumerate() {
        let mut written = Vec::new();
        for (number, symbols) in alternatives.iter().enumerate() {
            let (mut words, mut shown) = (Vec::new(), String::new());
            for &symbol in symbols {
                words.push(match symbol {
                    Symbol::Letter('n') if is_bison => "N".to_owned(),
                    Symbol::Letter(letter) => format!("'{letter}'"),
                    Symbol::Rule(inner) => format!("r{inner}"),
                });
                shown += &format!(
                    "&${0}, {1}",
                    words.len(),
                    if is_bison { format!("@{}, ", words.len()) } else { String::new() }
                );
                if is_bison && symbols.len() > 1 && rng.u8(..12) == 0 {
                    words.push(format!("{{ crate::log(&({shown})); }}"));
                }
            }
            let log = format!(
                "crate::log(&({rule}, {number}, {}, ({shown})))",
                if is_bison { "@$" } else { "$span" }
            );
            let action = match symbols[..] {
                [Symbol::Rule(_)] if rng.u8(..4) > 0 => "$1".to_owned(),
                _ if is_bison && rng.u8(..10) == 0 => format!("crate::sometimes({log})?"),
                _ => log,
            };
            written.push(format!("{} {{ {action} }}", words.join(" ")));
        }
        if is_bison && rng.u8(..6) == 0 {
            written.push("error 'e' { yyerrok; crate::log(&(@1, @$)) }".to_owned());
        }
        text +=
            &format!("r{rule}{}: {};\n", if is_bison { "" } else { " -> String" }, written.join("\n  | "));
    }
    text
}

/// A scanner that logs is read only when a token is needed, and the log shows when.
fn scanner_file(is_bison: bool, logs: bool) -> String {
    if !is_bison {
        return LETTERS.iter().fold("%%\n[ ] ;\n[(] '('\n[)] ')'\n".to_owned(), |text, letter| {
            format!("{text}{letter} '{letter}'\n")
        });
    }
    let log = if logs { "crate::log(&yytext);" } else { "" };
    format!(
        "%option emit=\"rust\"\n%%\n\" \" ;\nn {{ {log} N(yytext.into()) }}\n. {{ {log} yytext.chars().next() }}\n"
    )
}

/// `compare` parses with the table loop alone, and then with functions that stop after each number of calls.
const HARNESS: &str = r#"
use std::cell::{Cell, RefCell};
thread_local! {
    static LOG: RefCell<Vec<String>> = RefCell::default();
    static CALLS: Cell<Option<usize>> = Cell::default();
    static SHIFTS: Cell<usize> = Cell::default();
}
fn log(what: &dyn std::fmt::Debug) -> String {
    let count = LOG.with_borrow_mut(|log| { log.push(format!("{what:?}")); log.len() });
    // Settled conflicts can make a parser reduce for ever.
    if count > 2000 { std::panic::resume_unwind(Box::new(())) }
    count.to_string()
}
#[allow(dead_code)]
fn sometimes(value: String) -> Result<String, &'static str> { if value.ends_with('7') { Err("no") } else { Ok(value) } }
#[allow(dead_code)]
fn may_call() -> bool { CALLS.replace(CALLS.get().map(|left| left.saturating_sub(1))) > Some(0) }
fn compare(case: &str, text: &str, parse: fn(&str) -> String) {
    let [tables, rest @ ..] = [None, Some(0), Some(1), Some(2), Some(4), Some(9), Some(usize::MAX)].map(|calls| {
        CALLS.set(calls);
        (std::panic::catch_unwind(|| parse(text)).ok(), LOG.take())
    });
    for functions in rest { assert_eq!(functions, tables, "{case} on {text:?}"); }
}
"#;

/// Lets the harness decide where the functions stop, and see how far they got.
fn instrumented(module: String) -> String {
    [
        ("    if is_lazy == ", "    if crate::CALLS.get().is_some() && is_lazy == "),
        ("< STACK_BYTES", "< 1 << 22 && crate::may_call()"),
        ("row = state * machine::WIDTH;", "row = state * machine::WIDTH; crate::SHIFTS.set(shifts);"),
    ]
    .into_iter()
    .fold(module, |module, (old, new)| {
        assert!(module.contains(old), "{old}");
        module.replace(old, new)
    })
}

fn instrument(sandbox: &Sandbox, file: &str) {
    sandbox.write(file, instrumented(std::fs::read_to_string(sandbox.path().join(file)).unwrap()));
}

#[test]
fn random_parsers_act_and_fail_as_their_tables_do() {
    let sandbox = Sandbox::new();
    let (mut modules, mut calls) = (String::new(), String::new());
    let setting = |name, usual| std::env::var(name).map_or(usual, |text| text.parse::<u64>().unwrap());
    let (first, wanted) = (setting("GRAMKIT_SEED", 0), setting("GRAMKIT_TWINS", 9));
    let mut built = 0;
    for seed in first.. {
        let (rng, is_bison) = (&mut Rng::with_seed(seed), built % 3 > 0);
        let rules = random_rules(rng);
        let grammar = grammar_file(rng, &rules, is_bison);
        sandbox.write("s.l", scanner_file(is_bison, built % 3 == 1)).write("p.y", &grammar);
        // Some grammars are refused for their conflicts, and some are too large for functions.
        if sandbox.run(&format!("gram build s.l p.y -o m{seed}.rs && grep -q YyDescent m{seed}.rs")).status
            != 0
        {
            assert!(seed < first + 40 * wanted, "too few grammars have functions");
            continue;
        }
        instrument(&sandbox, &format!("m{seed}.rs"));
        let mut texts = Vec::new();
        for number in 0..60 {
            let mut text = sentence(rng, &rules, 0, 1 + number % 5);
            for _ in 0..number % 3 {
                let at = rng.usize(..=text.len());
                text.replace_range(
                    at..text.len().min(at + rng.usize(..3)),
                    ["", "a", ")", "e", "n", "?"][rng.usize(..6)],
                );
            }
            texts.push(text);
        }
        modules += &format!("mod m{seed};\n");
        let mut entries = vec!["parse", "parse_recovering"];
        entries.extend(grammar.contains("%start r0 r1").then_some("parse_r1"));
        for entry in entries {
            let parse = format!("|text| format!(\"{{:?}}\", m{seed}::{entry}(text))");
            calls += &format!(
                "for text in {texts:?} {{ compare({grammar:?}, text, {parse}); total += SHIFTS.take(); }}\n"
            );
        }
        built += 1;
        if built == wanted {
            break;
        }
    }
    sandbox.write(
        "main.rs",
        format!("{modules}{HARNESS}fn main() {{ let mut total = 0;\n{calls}print!(\"{{total}}\"); }}"),
    );
    let shifts: u64 = succeed(&sandbox, &format!("{RUSTC} && ./main")).stdout.parse().unwrap();
    assert!(shifts > 100 * wanted, "the functions took only {shifts} tokens");
}

#[test]
fn the_functions_take_a_whole_text_with_precedence_and_rules_that_begin_with_each_other() {
    let sandbox = Sandbox::new();
    sandbox.write("s.l", scanner_file(true, false)).write(
        "p.y",
        "%language \"Rust\"\n%token <String> N\n%type <String> all list sum binary\n\
         %right '='\n%left '+' '-'\n%left '*'\n%precedence '!'\n%%\n\
         all: '[' list ']' { $2 } | '[' list ',' ']' { $2 };\nlist: sum | list ',' sum { $1 + \",\" + &$3 };\n\
         sum: N | binary | '!' sum { format!(\"(!{})\", $2) } | '(' sum ')' { $2 };\n\
         binary: sum '+' sum { format!(\"({}+{})\", $1, $3) } | sum '-' sum { format!(\"({}-{})\", $1, $3) }\n\
         | sum '*' sum { format!(\"({}*{})\", $1, $3) } | sum '=' sum { format!(\"({}={})\", $1, $3) };\n",
    );
    succeed(&sandbox, "gram build s.l p.y -o parser.rs");
    instrument(&sandbox, "parser.rs");
    let main = r#"compare("", "[n=n=n-n+!n*n,(n+n)*n,]", |text| { let value = parser::parse(text).unwrap(); println!("{value}"); value });
        print!("{}", SHIFTS.get()); log(&0);"#;
    sandbox.write("main.rs", format!("mod parser;{HARNESS}fn main() {{ {main} }}"));
    let output = succeed(&sandbox, &format!("{RUSTC} && ./main")).stdout;
    assert!(output.ends_with("(n=(n=((n-n)+((!n)*n)))),((n+n)*n)\n23"), "{output}");
}

#[test]
fn deep_nesting_fits_a_small_stack() {
    let grammar = "%language \"Rust\"\n%token <String> N\n%type <usize> depth\n%%\ndepth: N { 0 } | '(' depth ')' { $2 + 1 };\n";
    let body = r#"let text = "(".repeat(200_000) + "n" + &")".repeat(200_000);
        let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(move || parse_measured(&text).unwrap());
        let parsed = thread.unwrap().join().unwrap();
        print!("{} {} {}", parsed.value, parsed.tokens, parsed.depth);"#;
    assert_eq!(printed(&scanner_file(true, false), grammar, body), "200000 400001 262144");
}

#[test]
fn each_language_has_functions_that_are_named_after_its_rules() {
    for (language, rule) in
        [("nanoc", "additive_expression"), ("cminus", "term"), ("bits", "factor"), ("poly", "term")]
    {
        let stem = root().join("grammars").join(language).display().to_string();
        let module = succeed(&Sandbox::new(), &format!("gram build '{stem}.l' '{stem}.y'")).stdout;
        assert!(module.contains(&format!("fn parse_{rule}(")), "{language}");
    }
}
