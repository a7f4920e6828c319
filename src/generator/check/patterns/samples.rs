//! Patterns for numbers and names that take too much or too little, found by scanning a few sample texts.

use index_vec::{IndexVec, index_vec};

use super::scanning::{Taken, matches};
use crate::generator::load::Scanner;
use crate::generator::model::grammar::{Grammar, Production, RuleId, Symbol, TokenId, character_token_name};
use crate::generator::model::scanner::{INITIAL, Output, Pattern, PatternId};
use crate::source::Diagnostic;

pub fn mistakes(scanner: &Scanner, grammar: Option<&Grammar>) -> Vec<Diagnostic> {
    let mut found: Vec<Option<Diagnostic>> =
        vec![wrong_point(scanner), loose_sign(scanner), short_name(scanner), whole_line(scanner)];
    for (long, short) in [(["ab", "xyz"], "a"), (["12", "9876"], "1"), (["1", "9870"], "0")] {
        found.push(missed_character(scanner, grammar, long, short));
    }
    if let Some(grammar) = grammar {
        found.extend([signed_number(scanner, grammar), stray_newline(scanner, grammar)]);
    }
    found.into_iter().flatten().collect()
}

fn winner(scanner: &Scanner, text: &str) -> Option<PatternId> {
    scanner.dfa.winner(INITIAL, text.as_bytes())
}

fn warning(scanner: &Scanner, pattern: PatternId, message: impl Into<String>) -> Diagnostic {
    Diagnostic::warning(scanner.spec.patterns[pattern].span, message)
}

/// The token of the grammar that `text` scans as.
fn token_of(scanner: &Scanner, grammar: &Grammar, text: &str) -> Option<TokenId> {
    let name: String = match &scanner.spec.patterns[winner(scanner, text)?].effect.output {
        Output::Token(name) => name.clone(),
        Output::FirstCharacter => character_token_name(text.as_bytes()[0]),
        _ => return None,
    };
    grammar.tokens.position(|token| token.name == name)
}

/// A decimal point with no backslash, or with two.
fn wrong_point(scanner: &Scanner) -> Option<Diagnostic> {
    let (rule, message): (PatternId, &str) = if let Some(rule) = winner(scanner, "1.5") {
        let takes = |text: &str| winner(scanner, text) == Some(rule);
        if !takes("1+5") || !takes("1 5") || !takes("1@5") || takes("1@@5") {
            return None;
        }
        (rule, "a bare `.` matches any character, so this takes `1+5` as well as `1.5`")
    } else {
        (winner(scanner, r"1\.5")?, r"`\\.` is a backslash and any character, so this does not take `1.5`")
    };
    Some(warning(scanner, rule, message).help(r"write `\.`"))
}

/// `"+"|"-"[0-9]+`, in which the digits belong to the second alternative only.
fn loose_sign(scanner: &Scanner) -> Option<Diagnostic> {
    [("+", "-"), ("-", "+")].into_iter().find_map(|(alone, other)| {
        let rule: PatternId = winner(scanner, &format!("{other}3"))?;
        let takes = |text: &str| winner(scanner, text) == Some(rule);
        if !takes(alone) || takes(&format!("{alone}3")) || takes(other) {
            return None;
        }
        let message =
            format!("`|` divides the whole pattern, so this takes `{alone}` alone, and not `{alone}3`");
        Some(warning(scanner, rule, message).help("write the signs as `[-+]`"))
    })
}

/// `{letter}{letter}|{digit}*` and the like, in which the repetition belongs to one alternative only.
fn short_name(scanner: &Scanner) -> Option<Diagnostic> {
    let rule: PatternId = winner(scanner, "ab")?;
    let token: &str = scanner.spec.patterns[rule].token()?;
    let is_name = token.split('_').any(|part| ["ID", "IDENT", "IDENTIFIER"].contains(&part));
    if !is_name || winner(scanner, "xy") != Some(rule) || winner(scanner, "xyz").is_some() {
        return None;
    }
    let help = "`*` repeats only what stands right before it: put the alternatives in parentheses, and it after them";
    Some(warning(scanner, rule, format!("`xy` is {token}, but `xyz` is not")).help(help))
}

/// `.*` as the rule for bad characters. A scanner with no tokens may well judge whole lines.
fn whole_line(scanner: &Scanner) -> Option<Diagnostic> {
    let rule: PatternId = winner(scanner, "a 1 + b;")?;
    let is_for_errors =
        |name: &str| ["ERR", "UNKNOWN", "UNDEF", "INVALID"].iter().any(|part| name.contains(part));
    let Pattern { effect, trailing, .. } = &scanner.spec.patterns[rule];
    let gives_token = |text: &&str| {
        winner(scanner, text)
            .is_some_and(|other| other != rule && scanner.spec.patterns[other].token().is_some())
    };
    if matches!(&effect.output, Output::Token(name) if !is_for_errors(name))
        || effect.is_guessed
        || effect.keep.is_some()
        || trailing.is_some()
        || winner(scanner, "1 + a") != Some(rule)
        || !["a", "1"].iter().any(gives_token)
    {
        return None;
    }
    let found = warning(scanner, rule, "this pattern takes all the rest of a line, with the tokens in it");
    Some(found.note("the longest match wins, even if its rule is the last").help("write `.`"))
}

/// A rule for names or numbers that takes the `long` texts, while no rule is meant for the `short` one.
fn missed_character(
    scanner: &Scanner,
    grammar: Option<&Grammar>,
    long: [&str; 2],
    short: &str,
) -> Option<Diagnostic> {
    let rule: PatternId = winner(scanner, long[0])?;
    let token: &str = scanner.spec.patterns[rule].token()?;
    let is_own_token =
        |grammar: &Grammar| grammar.tokens.iter().any(|token| token.name == format!("'{short}'"));
    if winner(scanner, long[1]) != Some(rule)
        || winner(scanner, short).is_some_and(|other| !scanner.is_catch_all(other) || other < rule)
        || grammar.is_some_and(is_own_token)
    {
        return None;
    }
    let help: &str = if short == "0" {
        "add the alternative `0|`"
    } else {
        "after the first character, write `*` for `+`"
    };
    Some(warning(scanner, rule, format!("`{}` is {token}, but `{short}` is not", long[1])).help(help))
}

/// A pattern for numbers that takes a sign which the grammar needs between an operand and a number.
fn signed_number(scanner: &Scanner, grammar: &Grammar) -> Option<Diagnostic> {
    for (sign, number) in [("-", "3"), ("+", "3"), ("-", "3.5"), ("+", "3.5")] {
        for operand in ["8", "a"] {
            // Start conditions may allow a sign only where no operand has come before.
            let text = format!("{operand}{sign}{number}");
            let taken: Vec<Taken> = matches(scanner, INITIAL, &text).collect();
            let [Taken { end: 1, .. }, Taken { rule: Some(rule), .. }] = taken[..] else { continue };
            let tokens = [operand, sign, number, &text[1..]].map(|part| token_of(scanner, grammar, part));
            let [Some(left), Some(between), Some(right), signed] = tokens else { continue };
            // With a token of its own, a signed number may follow an operand, as in `sum: sum NEGATIVE`.
            let follows = |production: &Production| matches!(production.symbols[..], [Symbol::Rule(_), Symbol::Token(token), ..] if Some(token) == signed);
            if signed != Some(right) && grammar.productions.iter().any(follows) {
                continue;
            }
            if Infix::new(grammar, [left, between, right]).is_needed() {
                let message = format!(
                    "this pattern takes the sign, so `{text}` is the two tokens `{operand}` and `{}`",
                    &text[1..]
                );
                let help = "leave the sign out of the pattern, and give the grammar a rule for it";
                return Some(warning(scanner, rule, message).help(help));
            }
        }
    }
    None
}

/// How the sentences of some symbols can begin and end. Like FIRST sets, these grow until nothing changes.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Edges {
    is_empty: bool,
    is_sign: bool,
    begins_with_number: bool,
    begins_with_sign_and_number: bool,
    ends_with_operand: bool,
}

/// Finds whether a grammar has a sign as an infix operator, by whatever rules it gets there.
struct Infix<'a> {
    grammar: &'a Grammar,
    /// The operand, the sign and the number.
    tokens: [TokenId; 3],
    rules: IndexVec<RuleId, Edges>,
}

impl<'a> Infix<'a> {
    fn new(grammar: &'a Grammar, tokens: [TokenId; 3]) -> Infix<'a> {
        let mut infix = Infix { grammar, tokens, rules: index_vec![Edges::default(); grammar.rules.len()] };
        let mut before: IndexVec<RuleId, Edges> = IndexVec::new();
        while before != infix.rules {
            before = infix.rules.clone();
            for production in grammar.productions.iter().rev().chain(&grammar.productions) {
                let new: Edges = infix.edges(&production.symbols);
                let old: &mut Edges = &mut infix.rules[production.rule];
                old.is_empty |= new.is_empty;
                old.is_sign |= new.is_sign;
                old.begins_with_number |= new.begins_with_number;
                old.begins_with_sign_and_number |= new.begins_with_sign_and_number;
                old.ends_with_operand |= new.ends_with_operand;
            }
        }
        infix
    }

    fn edges(&self, symbols: &[Symbol]) -> Edges {
        let [operand, sign, number] = self.tokens;
        let mut all = Edges { is_empty: true, ..Edges::default() };
        for &symbol in symbols {
            let next: Edges = match symbol {
                Symbol::Rule(rule) => self.rules[rule],
                Symbol::Token(token) => Edges {
                    is_sign: token == sign,
                    begins_with_number: token == number,
                    ends_with_operand: token == operand,
                    ..Edges::default()
                },
            };
            all = Edges {
                is_empty: all.is_empty && next.is_empty,
                is_sign: (all.is_sign && next.is_empty) || (all.is_empty && next.is_sign),
                begins_with_number: all.begins_with_number || (all.is_empty && next.begins_with_number),
                begins_with_sign_and_number: all.begins_with_sign_and_number
                    || (all.is_sign && next.begins_with_number)
                    || (all.is_empty && next.begins_with_sign_and_number),
                ends_with_operand: next.ends_with_operand || (all.ends_with_operand && next.is_empty),
            };
        }
        all
    }

    /// Whether some production goes on after an operand with the sign and a number, where a number alone
    /// would not do. In prefix notation one would: `- 1 - 2 3`.
    fn is_needed(&self) -> bool {
        // The operand and the sign may have a rule to themselves: `sum: head term; head: sum '-'`.
        let is_head = |symbol: Symbol| {
            let Some(rule) = symbol.rule().filter(|&rule| !self.rules[rule].ends_with_operand) else {
                return false;
            };
            self.grammar.useful_productions(rule).any(|id| match &self.grammar.productions[id].symbols[..] {
                [first, rest @ ..] => self.edges(&[*first]).ends_with_operand && self.edges(rest).is_sign,
                [] => false,
            })
        };
        self.grammar.productions.iter().filter(|production| production.is_useful).any(|production| {
            (1..production.symbols.len()).any(|at| {
                let (before, after) = production.symbols.split_at(at);
                let rest: Edges = self.edges(after);
                if rest.begins_with_number {
                    return is_head(before[at - 1]);
                }
                rest.begins_with_sign_and_number && self.edges(before).ends_with_operand
            })
        })
    }
}

fn stray_newline(scanner: &Scanner, grammar: &Grammar) -> Option<Diagnostic> {
    let rule: PatternId = winner(scanner, "\n")?;
    let is_taken = grammar.tokens.iter().any(|token| token.number == u32::from(b'\n'));
    if is_taken || scanner.spec.patterns[rule].effect.output != Output::FirstCharacter {
        return None;
    }
    let found = warning(scanner, rule, r"this returns `'\n'` for a newline, which the grammar never takes");
    Some(found.label("so the end of each line is a syntax error").help(r"put the rule `\n ;` above this one"))
}
