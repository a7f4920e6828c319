//! Where a parser that is built from C does not do what its grammar says: a negative token ends its input, and
//! its stack has a limit.

use super::conflicts::operators::is_called;
use super::link::first_bytes;
use crate::generator::actions::c_code::{mentions, tokenize};
use crate::generator::actions::helpers::Helpers;
use crate::generator::load::{GrammarFile, Scanner};
use crate::generator::model::bison::Target;
use crate::generator::model::grammar::{Grammar, Production, RuleId, Symbol};
use crate::generator::model::scanner::{Output, PatternId};
use crate::source::Diagnostic;

/// bison's `YYMAXDEPTH` and `YYINITDEPTH`.
const MAX_DEPTH: usize = 10_000;
const INITIAL_DEPTH: usize = 200;
/// The search for the list of a whole file goes through this many rules.
const MAX_OUTER_RULES: usize = 20;

/// Why a rule returns a negative number, which a parser takes for the end of the input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Negative {
    /// `return yytext[0]`, for a byte above 127. `char` is signed on most machines.
    Character,
    /// `return -1`.
    Constant,
}

impl Negative {
    pub fn of(scanner: &Scanner, rule: PatternId) -> Option<Negative> {
        let (effect, source) = (&scanner.spec.patterns[rule].effect, &scanner.file.source);
        if !scanner.spec.has_c() || effect.exits {
            return None;
        }
        if effect.output == Output::Stop {
            let is_negative =
                tokenize(effect.text(source)).split(|token| token.text == "return").skip(1).any(|value| {
                    value.iter().find(|token| token.text != "(").is_some_and(|token| token.text == "-")
                });
            return if is_negative { Some(Negative::Constant) } else { None };
        }
        if effect.output != Output::FirstCharacter
            || first_bytes(&scanner.dfa, rule).all(|byte| byte.is_ascii())
        {
            return None;
        }
        let (helpers, action) =
            (Helpers::of(&source.text, scanner.flex.code()), tokenize(effect.text(source)));
        let names = helpers.reach(action.iter().map(|token| &*token.text).collect());
        let is_unsigned = (names.contains("unsigned") && names.contains("char"))
            || ["uint8_t", "u_char", "uchar", "YY_SC_TO_UI"].iter().any(|name| names.contains(name));
        if is_unsigned { None } else { Some(Negative::Character) }
    }

    pub fn advice(self) -> &'static str {
        match self {
            Negative::Character => "cast it to `unsigned char`",
            Negative::Constant => "to make this a syntax error, return `YYUNDEF`",
        }
    }
}

/// The first rule of each kind that gives a parser a negative token.
pub fn negative_tokens(scanner: &Scanner) -> Vec<Diagnostic> {
    let mut seen: Vec<Negative> = Vec::new();
    let mut found: Vec<Diagnostic> = Vec::new();
    for (id, pattern) in scanner.spec.patterns.iter_enumerated() {
        let Some(kind) = Negative::of(scanner, id).filter(|kind| !seen.contains(kind)) else { continue };
        seen.push(kind);
        let action = pattern.effect.code.unwrap_or(pattern.span);
        found.push(if kind == Negative::Character {
            let message =
                format!("a byte above 127 is a negative token, and ends the input; {}", kind.advice());
            Diagnostic::warning(action, message).brief()
        } else {
            Diagnostic::warning(action, "a parser takes a negative token for the end of the input")
                .label("so it may accept what came before, and never reads the rest")
                .help(kind.advice())
        });
    }
    found
}

/// How many symbols the stack of a parser holds.
pub struct StackLimit {
    pub depth: usize,
    /// The macro that sets it.
    pub name: &'static str,
}

impl StackLimit {
    /// `None` if the parser is not in C, or its limit cannot be read.
    pub fn of(rules: &GrammarFile) -> Option<StackLimit> {
        if !rules.grammar.conventions.has_defines || rules.bison.target != Target::C {
            return None;
        }
        let code: String = rules.outer_code();
        let defined = |name: &str| {
            code.lines().find_map(|line| {
                let mut words = line.trim_start().strip_prefix('#')?.split_whitespace();
                if words.next() == Some("define") && words.next() == Some(name) { words.next() } else { None }
            })
        };
        // In C++, bison does not move values of a type that it does not know, so the stack cannot grow.
        let is_cpp = ["std", "namespace", "class"].iter().any(|word| mentions(&code, word));
        let is_fixed = is_cpp && defined("YYSTYPE").is_some() && defined("YYSTYPE_IS_TRIVIAL").is_none();
        let (name, usual) = if is_fixed { ("YYINITDEPTH", INITIAL_DEPTH) } else { ("YYMAXDEPTH", MAX_DEPTH) };
        let depth: usize = match defined(name) {
            Some(value) => value.trim_matches(['(', ')']).parse().ok()?,
            None => usual,
        };
        if mentions(&code, "yyoverflow") { None } else { Some(StackLimit { depth, name }) }
    }
}

/// A right-recursive list whose length grows with the file. Nobody writes 10,000 arguments.
pub fn deep_list(rules: &GrammarFile) -> Option<Diagnostic> {
    let StackLimit { depth, name } = StackLimit::of(rules)?;
    let grammar = &rules.grammar;
    // A grammar with no C of its own is not for building yet.
    if depth > MAX_DEPTH || rules.bison.prologues.iter().all(Vec::is_empty) {
        return None;
    }
    let mut rule: RuleId = grammar.start();
    for _ in 0..MAX_OUTER_RULES {
        if let Some(step) = right_recursion(grammar, rule) {
            let list: &str = &grammar.rules[rule].name;
            let message =
                format!("a long `{list}` overflows the stack ({name} is {depth}); recurse on the left");
            return Some(Diagnostic::warning(step.span, message).brief());
        }
        // The bulk of a file comes last, and is in no list or alternative.
        let [only] = grammar.rules[rule].productions[..] else { break };
        rule = grammar.productions[only].rules().last()?;
    }
    None
}

/// The production `list: item list`, or `rest: ';' list` where `list: item rest`.
fn right_recursion(grammar: &Grammar, list: RuleId) -> Option<&Production> {
    let productions = |rule: RuleId| grammar.useful_productions(rule).map(|id| &grammar.productions[id]);
    let is_step = |production: &&Production| match production.symbols[..] {
        [.., Symbol::Token(end), Symbol::Rule(last)] => {
            last == list && is_called(&grammar.tokens[end], r"; \n SEMI SEMICOLON NL EOL NEWLINE")
        }
        [Symbol::Rule(item), Symbol::Rule(last)] => last == list && item != list,
        _ => false,
    };
    let rests = productions(list).filter_map(|production| production.symbols.last()?.rule());
    let nullable_rests = rests.filter(|&rest| grammar.is_nullable(Symbol::Rule(rest)));
    productions(list).chain(nullable_rests.flat_map(productions)).find(is_step)
}
