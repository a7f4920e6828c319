//! On random scanners and grammars, the generated code agrees with lrlex and lrpar.

use std::fmt::Write;

use cfgrammar::yacc::{YaccGrammar, YaccKind};
use fastrand::Rng;
use lrlex::{DefaultLexeme, DefaultLexerTypes, LRNonStreamingLexerDef, LexerDef};
use lrpar::{LexError, LexParseError, Lexeme, Lexer, RTParserBuilder, RecoveryKind};
use lrtable::Minimiser;

use crate::support::Sandbox;
use crate::{RUSTC, succeed};

type Definition = LRNonStreamingLexerDef<DefaultLexerTypes<u32>>;

/// A pair of files, and inputs with the line that the libraries give for each.
struct Case {
    scanner: String,
    grammar: String,
    samples: Vec<(String, String)>,
}

/// Compiles all cases into one program, in which `answer` is the body of a function from `text`
/// to a line, and compares its lines with the libraries'.
fn assert_agreement(cases: &[Case], answer: &str) {
    let sandbox = Sandbox::new();
    let (mut modules, mut calls): (String, String) = Default::default();
    for (n, case) in cases.iter().enumerate() {
        sandbox.write(&format!("{n}.l"), &case.scanner).write(&format!("{n}.y"), &case.grammar);
        succeed(&sandbox, &format!("gram build {n}.l {n}.y -o {n}.rs || ! cat {n}.l {n}.y"));
        let inputs: Vec<&String> = case.samples.iter().map(|(input, _)| input).collect();
        let function: String = format!("pub fn answer(text: &str) -> String {{ {answer} }}");
        _ = writeln!(modules, "mod m{n} {{ include!(\"{n}.rs\"); {function} }}");
        _ = writeln!(calls, "for text in {inputs:?} {{ println!(\"{{}}\", m{n}::answer(text)); }}");
    }
    sandbox.write("main.rs", format!("{modules}fn main() {{\n{calls}}}"));
    let printed: String = succeed(&sandbox, &format!("{RUSTC} && ./main")).stdout;
    let mut lines = printed.lines();
    for case in cases {
        for (input, wanted) in &case.samples {
            assert_eq!(lines.next(), Some(wanted.as_str()), "{input:?}\n{}\n{}", case.scanner, case.grammar);
        }
    }
}

const LETTERS: [char; 7] = ['a', 'b', 'c', ' ', '\0', 'é', '☃'];

fn escaped(letter: char) -> String {
    format!("\\u{:04x}", letter as u32)
}

/// A pattern that has each letter once and cannot match nothing. In such a pattern lrlex's first
/// match is also the longest.
fn pattern(rng: &mut Rng, letters: &[char]) -> String {
    if let [letter] = letters {
        return escaped(*letter) + ["", "", "+", "{2}"][rng.usize(..4)];
    }
    let (left, right) = letters.split_at(rng.usize(1..letters.len()));
    let (left, right): (String, String) = (pattern(rng, left), pattern(rng, right));
    match rng.u8(..6) {
        0 => format!("({left}|{right})"),
        1 => format!("({left}|{right})+"),
        2 => format!("{left}({right})*"),
        3 => format!("({left})?{right}"),
        _ => left + &right,
    }
}

fn scanner_file(rng: &mut Rng) -> String {
    // The grammar needs one token that no other pattern hides.
    let mut text: String = "%s SHARED\n%x ALONE\n%%\n! 'FIRST'\n".to_owned();
    for n in 0..rng.usize(3..9) {
        let mut letters: [char; 7] = LETTERS;
        rng.shuffle(&mut letters);
        let (quote, length): (String, usize) = (escaped(letters[0]), rng.usize(1..5));
        let regex: String = match rng.u8(..8) {
            0 => format!("{quote}[^{quote}]*{quote}"),
            1 => "[a-c]+".to_owned(),
            _ => pattern(rng, &letters[..length]),
        };
        let states: &str = ["", "", "", "<SHARED>", "<ALONE>", "<INITIAL,ALONE>"][rng.usize(..6)];
        let switch = ["<+SHARED>", "<+ALONE>", "<-ALONE>", "<SHARED>", "<INITIAL>"].get(rng.usize(..12));
        let result: String = if rng.u8(..5) == 0 { ";".to_owned() } else { format!("'T{n}'") };
        _ = writeln!(text, "{states}{regex} {}{result}", switch.unwrap_or(&""));
    }
    text + if rng.u8(..4) == 0 { "" } else { "<INITIAL,SHARED,ALONE>. 'OTHER'\n" }
}

fn lrlex_tokens(definition: &Definition, text: &str) -> String {
    let show = |found: Result<DefaultLexeme<u32>, lrlex::LRLexError>| match found {
        Ok(lexeme) => {
            let name: &str = definition.get_rule_by_id(lexeme.tok_id()).name().unwrap();
            format!("{name} {}..{} ", lexeme.span().start(), lexeme.span().end())
        }
        Err(error) => format!("stuck at {}", error.span().start()),
    };
    definition.lexer(text).iter().map(show).collect()
}

const LIST_TOKENS: &str = r#"let mut line = String::new();
    for Lexeme { kind, span } in Scanner::new(text) {
        if kind == token::INVALID { return format!("{line}stuck at {}", span.start()); }
        line += &format!("{} {}..{} ", TOKENS[kind.0 as usize].name, span.start(), span.end());
    }
    line"#;

#[test]
fn scanners_agree_with_lrlex() {
    let rng: &mut Rng = &mut Rng::with_seed(1);
    let case = |_| -> Case {
        let scanner: String = scanner_file(rng);
        let definition: Definition = Definition::from_str(&scanner).unwrap();
        let sample = |n: usize| -> (String, String) {
            // Only long texts are scanned in batches.
            let (runs, letters): (usize, usize) =
                [(700, 5), (700, 5), (700, 7), (700, 7)].get(n).copied().unwrap_or((10, 7));
            // Some runs are longer than the sixteen bytes that are tested at once.
            let run = |_| {
                LETTERS[rng.usize(..letters)].to_string().repeat([1, 1, 1, 1, 2, 15, 16, 35][rng.usize(..8)])
            };
            let input: String = (0..runs).map(run).collect();
            let tokens: String = lrlex_tokens(&definition, &input);
            (input, tokens)
        };
        let samples: Vec<(String, String)> = (0..40).map(sample).collect();
        Case { scanner, grammar: "%%\ns -> (): 'FIRST' { } ;".to_owned(), samples }
    };
    assert_agreement(&(0..30).map(case).collect::<Vec<Case>>(), LIST_TOKENS);
}

/// Overlapping words fail late and often, also across the seams of batches and their lanes.
#[test]
fn scanners_back_up_as_lrlex_does() {
    let rng: &mut Rng = &mut Rng::with_seed(2);
    let case = |n: usize| -> Case {
        // The last two share their first byte, so a match can also fail inside a character.
        let letters: [char; 3] = [['a', 'b', 'c'], ['a', 'é', 'è']][n % 2];
        let letter = |rng: &mut Rng| letters[rng.usize(..3)];
        let mut scanner: String = "%%\n! 'FIRST'\n".to_owned();
        for n in 0..8 {
            let word: String = (0..rng.usize(2..7)).map(|_| letter(rng)).collect();
            let (more, is_skipped): (&str, bool) = (["", "", "+d"][rng.usize(..3)], rng.u8(..4) == 0);
            _ = writeln!(scanner, "{word}{more} {}", if is_skipped { ";".into() } else { format!("'T{n}'") });
        }
        scanner += ["[a-déè] 'ONE'\n", "a ;\n[bé]+ 'B'\n[cdè] 'C'\n"][rng.usize(..2)];
        let definition: Definition = Definition::from_str(&scanner).unwrap();
        let mut run = |_| match rng.u16(..500) {
            0 => letter(rng).to_string().repeat(rng.usize(..600)),
            1..50 => "d".to_owned(),
            _ => letter(rng).to_string(),
        };
        let inputs = [3000, 6000].map(|runs| (0..runs).map(&mut run).collect::<String>());
        let samples = inputs.map(|input| (input.clone(), lrlex_tokens(&definition, &input))).to_vec();
        Case { scanner, grammar: "%%\ns -> (): 'FIRST' { } ;".to_owned(), samples }
    };
    assert_agreement(&(0..30).map(case).collect::<Vec<Case>>(), LIST_TOKENS);
}

/// The productions of each rule. Rules are `A` to `D`, and tokens are `a` to `d`.
type Rules = Vec<Vec<String>>;

/// Each rule's first production has only later rules in it, so that every rule derives some text.
fn rules(rng: &mut Rng) -> Rules {
    let mut production = |symbols: &str| -> String {
        let length: usize = [0, 1, 1, 1, 2, 2, 3, 3][rng.usize(..8)];
        (0..length).map(|_| char::from(symbols.as_bytes()[rng.usize(..symbols.len())])).collect()
    };
    let all: &str = "ABCDabcd";
    (1..=4).map(|n| [&all[n..], all, all][..2 + n % 2].iter().map(|it| production(it)).collect()).collect()
}

/// The actions write the tree as text. A production of just one rule passes its value through.
fn grammar_file(rules: &Rules) -> String {
    let mut text: String = "%%\n".to_owned();
    for (name, productions) in ('A'..).zip(rules) {
        let alternative = |production: &String| -> String {
            let (mut symbols, mut children): (String, String) = Default::default();
            for (n, symbol) in (1..).zip(production.chars()) {
                if symbol.is_uppercase() {
                    symbols += &format!("{symbol} ");
                    children += &format!(" + &${n}");
                } else {
                    symbols += &format!("'{symbol}' ");
                    children += &format!(" + &${n}.unwrap().span().start().to_string() + \",\"");
                }
            }
            match production.as_bytes() {
                [b'A'..=b'Z'] => format!("{symbols}{{ $1 }}"),
                _ => format!("{symbols}{{ String::from(\"{name}(\"){children} + \")\" }}"),
            }
        };
        let alternatives: Vec<String> = productions.iter().map(alternative).collect();
        _ = writeln!(text, "{name} -> String: {} ;", alternatives.join("\n    | "));
    }
    text
}

fn sentence(rng: &mut Rng, rules: &Rules, symbol: char, depth: usize) -> String {
    let Some(productions) = rules.get(symbol as usize - 'A' as usize) else { return symbol.to_string() };
    let production: &String = &productions[if depth == 0 { 0 } else { rng.usize(..productions.len()) }];
    production.chars().map(|symbol| sentence(rng, rules, symbol, depth.saturating_sub(1))).collect()
}

/// `None` if the grammar has a conflict, or a rule that the start rule does not reach.
fn grammar_case(rng: &mut Rng) -> Option<Case> {
    let (rules, scanner): (Rules, &str) = (rules(rng), "%%\na 'a'\nb 'b'\nc 'c'\nd 'd'\n");
    let text: String = grammar_file(&rules);
    let grammar: YaccGrammar<u32> = YaccGrammar::new(YaccKind::Grmtools, &text).unwrap();
    let is_whole: bool =
        grammar.iter_rules().skip(1).all(|rule| grammar.has_path(grammar.start_rule_idx(), rule));
    let (_, table) = lrtable::from_yacc(&grammar, Minimiser::Pager).ok()?;
    let tokens: Vec<char> = ('a'..='d').filter(|it| grammar.token_idx(&it.to_string()).is_some()).collect();
    if !is_whole || table.conflicts().is_some() || tokens.is_empty() {
        return None;
    }
    let mut definition: Definition = Definition::from_str(scanner).unwrap();
    definition.set_rule_ids(&grammar.tokens_map().into_iter().map(|(name, id)| (name, id.0)).collect());
    let lrpar_tree = |input: &str| -> String {
        // A node is its text, and whether it is a rule.
        let (tree, errors) = RTParserBuilder::new(&grammar, &table).recoverer(RecoveryKind::None).parse_map(
            &definition.lexer(input),
            &|lexeme| (format!("{},", lexeme.span().start()), false),
            &|rule, children| match children.as_slice() {
                [only @ (_, true)] => only.clone(),
                _ => {
                    let inside: String = children.into_iter().map(|(text, _)| text).collect();
                    (format!("{}({inside})", grammar.rule_name_str(rule)), true)
                }
            },
        );
        match errors.first() {
            Some(LexParseError::ParseError(error)) => format!("error at {}", error.lexeme().span().start()),
            _ => tree.unwrap().0,
        }
    };
    let sample = |n: usize| -> (String, String) {
        let mut input: String = sentence(rng, &rules, 'A', 5);
        match n % 4 {
            0 => input.insert(rng.usize(..=input.len()), tokens[rng.usize(..tokens.len())]),
            1 => input.truncate(rng.usize(..=input.len())),
            _ => (),
        }
        let tree: String = lrpar_tree(&input);
        (input, tree)
    };
    Some(Case { scanner: scanner.to_owned(), samples: (0..40).map(sample).collect(), grammar: text })
}

#[test]
fn parsers_agree_with_lrpar() {
    let rng: &mut Rng = &mut Rng::with_seed(2);
    let cases: Vec<Case> = std::iter::repeat_with(|| grammar_case(rng)).flatten().take(30).collect();
    assert_agreement(
        &cases,
        r#"parse(text).unwrap_or_else(|error| format!("error at {}", error.span.start()))"#,
    );
}
