//! The actions of a grammar, as the checks of values read them, and what is known of each symbol's value.
//!
//! Each reference is made one token with a plain name, so `$<n>$ = $left + $3` reads as `$$ = $1 + $3`.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::c_types::Class;
use super::declarations::{self, Declaration, Entity};
use super::program::{Lexer, Parser, Program};
use crate::generator::actions::c_code::tokenize_in;
use crate::generator::actions::tokens::{CodeToken, TokenRun};
use crate::generator::model::bison::{Block, Reference};
use crate::generator::model::grammar::{Grammar, Production, RuleId, Symbol};
use crate::generator::model::scanner::{Output, Pattern};
use crate::source::Span;

/// The calls that write into what their first argument points to.
pub const WRITERS: [&str; 7] = ["strcpy", "strncpy", "strcat", "strncat", "sprintf", "snprintf", "memcpy"];

/// A longer production is left out, as each of its values is compared with the others.
const MAX_SYMBOLS: usize = 60;
const MAX_BYTES: usize = 20_000;

pub struct Action<'a> {
    pub span: Span,
    /// How many symbols of its production come before it.
    pub seen: usize,
    pub tokens: Vec<CodeToken<'a>>,
    /// Each `$$` and `$n`, with its position among the tokens.
    pub values: Vec<(usize, &'a Reference)>,
}

/// A production as it is written, with the actions in its middle.
pub struct Alternative<'a> {
    pub production: &'a Production,
    pub middle: Vec<Action<'a>>,
    pub last: Option<Action<'a>>,
}

/// Whether the scanner gives a token a value.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Given {
    #[default]
    No,
    Perhaps,
    Yes,
}

pub struct Actions<'p, 'a> {
    pub parser: Parser<'p, 'a>,
    pub grammar: &'a Grammar,
    /// The useful ones.
    pub alternatives: Vec<Alternative<'a>>,
    /// Those of the `%union`.
    pub members: Vec<Declaration>,
    /// The type of a value that has no tag.
    pub value_type: String,
    /// Whether some action reads a rule's value, perhaps after other rules have passed it on.
    pub is_read: IndexVec<RuleId, bool>,
    /// Whether some action sets it, or that of a rule which it passes on.
    pub is_set: IndexVec<RuleId, bool>,
    /// By a token's name. `""` stands for the characters from `return yytext[0]`.
    given: FxHashMap<&'a str, Given>,
}

impl<'a> Action<'a> {
    fn new(parser: Parser<'_, 'a>, block: &'a Block, seen: usize) -> Action<'a> {
        let mut action = Action { span: block.span, seen, tokens: Vec::new(), values: Vec::new() };
        let mut references = block.references.iter().peekable();
        let mut end = 0;
        for token in parser.code.within(block.span) {
            if token.offset < end {
                continue;
            }
            let Some(reference) = references.next_if(|reference| reference.span.start() <= token.offset)
            else {
                action.tokens.push(token.clone());
                continue;
            };
            let name: String = match reference.depth {
                _ if reference.is_location => "@".to_owned(),
                None => "$$".to_owned(),
                Some(depth) => format!("${}", seen as i64 - depth as i64),
            };
            if !reference.is_location {
                action.values.push((action.tokens.len(), reference));
            }
            action.tokens.push(CodeToken::new(name.into(), token.offset, false));
            end = reference.span.end();
        }
        action
    }

    /// The `n` of a `$n` of its own production.
    pub fn number(&self, reference: &Reference) -> Option<usize> {
        self.seen.checked_sub(reference.depth?).filter(|&number| number > 0)
    }

    pub fn reference_at(&self, at: usize) -> Option<&'a Reference> {
        let found: usize = self.values.binary_search_by_key(&at, |&(position, _)| position).ok()?;
        Some(self.values[found].1)
    }

    /// The place of a token. That of a reference is as it was written.
    pub fn span_at(&self, at: usize) -> Span {
        self.reference_at(at).map_or(self.tokens[at].span(), |reference| reference.span)
    }

    pub fn uses(&self, number: usize) -> bool {
        self.values.iter().any(|(_, reference)| self.number(reference) == Some(number))
    }

    /// Whether the token at a position is what `strcpy` or the like writes through.
    pub fn is_written_through(&self, at: usize) -> bool {
        at >= 2 && self.tokens[at - 2].is_any(&WRITERS) && self.tokens.matches_at(at - 1, &["(", "", ","])
    }

    pub fn mentions_result(&self) -> bool {
        self.values.iter().any(|(_, reference)| reference.depth.is_none())
    }
}

impl<'a> Alternative<'a> {
    pub fn actions(&self) -> impl Iterator<Item = &Action<'a>> {
        self.middle.iter().chain(&self.last)
    }

    /// The symbol that `$number` stands for.
    pub fn symbol(&self, number: usize) -> Symbol {
        self.production.symbols[number - 1]
    }

    /// Whether its value is that of its first symbol, as no action at its end assigns another.
    pub fn passes_on(&self) -> bool {
        self.last.as_ref().is_none_or(|action| action.tokens.find(&["$$", "="]).is_none())
    }

    pub fn uses(&self, number: usize) -> bool {
        self.actions().any(|action| action.uses(number))
    }
}

impl<'p, 'a> Actions<'p, 'a> {
    pub fn of(program: &'p Program<'a>) -> Option<Actions<'p, 'a>> {
        let parser: Parser<'p, 'a> = program.parser()?;
        let (grammar, bison) = (&parser.rules.grammar, &parser.rules.bison);
        let mut alternatives: Vec<Alternative<'a>> = Vec::new();
        for (id, production) in grammar.written_productions() {
            let is_huge = production.symbols.len() > MAX_SYMBOLS
                || production.action.is_some_and(|action| action.len() > MAX_BYTES);
            if !production.is_useful || grammar.rules[production.rule].is_midrule || is_huge {
                continue;
            }
            let mut middle: Vec<Action<'a>> = Vec::new();
            for (seen, symbol) in production.symbols.iter().enumerate() {
                if let Some(rule) =
                    symbol.rule().map(|rule| &grammar.rules[rule]).filter(|rule| rule.is_midrule)
                {
                    middle.extend(
                        bison.annotations[rule.productions[0]]
                            .action
                            .as_ref()
                            .map(|block| Action::new(parser, block, seen)),
                    );
                }
            }
            let last = bison.annotations[id]
                .action
                .as_ref()
                .map(|block| Action::new(parser, block, production.symbols.len()));
            alternatives.push(Alternative { production, middle, last });
        }
        let mut members: Vec<Declaration> =
            declarations::read(&tokenize_in(&bison.unions, parser.code.text()));
        members.retain(|member| member.entity == Entity::Variable);
        let mut actions = Actions {
            parser,
            grammar,
            alternatives,
            members,
            value_type: parser.value_type(program),
            is_read: index_vec![false; grammar.rules.len()],
            is_set: index_vec![false; grammar.rules.len()],
            given: FxHashMap::default(),
        };
        actions.follow_values();
        if let Some(lexer) = program.lexer().filter(|_| parser.code.routine("yylex").is_none()) {
            for pattern in &lexer.scanner.spec.patterns {
                if let Some(name) =
                    pattern.token().or((pattern.effect.output == Output::FirstCharacter).then_some(""))
                {
                    let known: &mut Given = actions.given.entry(name).or_default();
                    if pattern.effect.text(&lexer.scanner.file.source).contains("lval") {
                        *known = Given::Yes;
                    } else if *known == Given::No && may_give_value(program, lexer, pattern) {
                        *known = Given::Perhaps;
                    }
                }
            }
        }
        Some(actions)
    }

    /// Fills `is_read` and `is_set`.
    fn follow_values(&mut self) {
        // The pairs of a rule and the one whose value it passes on, each way round.
        let mut passed_up: IndexVec<RuleId, Vec<RuleId>> = index_vec![Vec::new(); self.grammar.rules.len()];
        let mut passed_down: IndexVec<RuleId, Vec<RuleId>> = passed_up.clone();
        for alternative in &self.alternatives {
            let (rule, symbols) = (alternative.production.rule, &alternative.production.symbols);
            for action in alternative.actions() {
                for number in action.values.iter().filter_map(|(_, reference)| action.number(reference)) {
                    if let Some(read) = alternative.symbol(number).rule() {
                        self.is_read[read] = true;
                    }
                }
                let own: Option<RuleId> =
                    symbols.get(action.seen).map_or(Some(rule), |midrule| midrule.rule());
                if let Some(own) = own {
                    self.is_set[own] |= action.mentions_result();
                }
            }
            match symbols.first().filter(|_| alternative.passes_on()) {
                Some(&Symbol::Rule(first)) => {
                    passed_up[first].push(rule);
                    passed_down[rule].push(first);
                }
                Some(&token) if self.grammar.value_type(token).is_some() => self.is_set[rule] = true,
                _ => {}
            }
        }
        spread(&mut self.is_read, &passed_down);
        spread(&mut self.is_set, &passed_up);
    }

    pub fn all(&self) -> impl Iterator<Item = (&Alternative<'a>, &Action<'a>)> {
        self.alternatives
            .iter()
            .flat_map(|alternative| alternative.actions().map(move |action| (alternative, action)))
    }

    /// Whether each symbol has an object of its own type, so that none is passed on unless an action is
    /// missing.
    pub fn has_variants(&self) -> bool {
        self.parser.rules.bison.settings.is("api.value.type", "variant")
    }

    /// False if values may be of a class such as `std::string`, which makes its own copy of a text.
    pub fn holds_pointers(&self) -> bool {
        !self.value_type.ends_with("string") && !self.has_variants()
    }

    /// The type in C of a value with some tag, if it is known.
    pub fn c_type<'s>(&'s self, tag: Option<&'s str>) -> Option<&'s str> {
        let Some(tag) = tag else { return Some(&self.value_type) };
        if self.parser.rules.bison.unions.is_empty() {
            return matches!(
                self.parser.rules.bison.settings.get("api.value.type"),
                Some("union" | "variant")
            )
            .then_some(tag);
        }
        self.members.iter().find(|member| member.name == tag).map(|member| &*member.c_type)
    }

    pub fn class(&self, tag: Option<&str>) -> Class {
        self.c_type(tag).map_or(Class::Other, Class::of)
    }

    /// Whether a symbol is known to have no value: a token that the scanner gives none, or an action that
    /// sets none.
    pub fn lacks_value(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Rule(rule) => self.grammar.rules[rule].is_midrule && !self.is_set[rule],
            Symbol::Token(_) => {
                let name: &str = self.grammar.name(symbol);
                let as_character = || self.given.get("").filter(|_| name.starts_with('\''));
                // With no scanner to ask, a bracket is taken to have none.
                self.given.get(name).or_else(as_character).map_or(name == "'('", |&given| given == Given::No)
            }
        }
    }

    /// Whether a symbol is known to have a value that is worth reading.
    pub fn has_value(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Rule(rule) => self.is_set[rule] && !self.grammar.rules[rule].is_midrule,
            Symbol::Token(token) => {
                let is_given: bool = match self.given.get(self.grammar.name(symbol)) {
                    Some(Given::No) => false,
                    Some(Given::Yes) => true,
                    Some(Given::Perhaps) | None => self.grammar.value_type(symbol).is_some(),
                };
                is_given && self.grammar.tokens[token].spelling.is_none()
            }
        }
    }

    /// For a `$number` that has no value, the nearest symbol that has one which no action uses.
    pub fn likely_meant(
        &self,
        alternative: &Alternative<'_>,
        action: &Action<'_>,
        number: usize,
    ) -> Option<usize> {
        let is_left_out =
            |&other: &usize| self.has_value(alternative.symbol(other)) && !alternative.uses(other);
        let is_fixed = match alternative.symbol(number) {
            Symbol::Token(token) => {
                self.grammar.tokens[token].spelling.is_some()
                    || self.grammar.tokens[token].name.starts_with('\'')
            }
            Symbol::Rule(_) => true,
        };
        (1..=action.seen).filter(is_left_out).min_by_key(|other| other.abs_diff(number)).filter(|_| is_fixed)
    }
}

/// Marks each rule that a marked one leads to.
fn spread(marks: &mut IndexVec<RuleId, bool>, next: &IndexVec<RuleId, Vec<RuleId>>) {
    let mut pending: Vec<RuleId> = marks.indices().filter(|&rule| marks[rule]).collect();
    while let Some(rule) = pending.pop() {
        for &other in &next[rule] {
            if !std::mem::replace(&mut marks[other], true) {
                pending.push(other);
            }
        }
    }
}

/// Whether the value of a rule's token may be set, by its action or by code that is out of sight.
pub fn may_give_value<'a>(
    program: &Program<'a>,
    Lexer { code, .. }: Lexer<'_, 'a>,
    pattern: &Pattern,
) -> bool {
    let may_set = |span: Span| {
        let reach = program.reach(code, span);
        reach.calls_unknown
            || reach
                .bodies
                .iter()
                .copied()
                .flatten()
                .any(|token| token.is_name() && token.text.contains("lval"))
    };
    let has_hook: bool = code.mentions("YY_USER_ACTION");
    pattern.effect.is_guessed
        || !pattern.conditions.is_empty()
        || code.mentions("YY_DECL")
        || (has_hook
            && code
                .macro_named("YY_USER_ACTION")
                .is_none_or(|hook| hook.body.is_empty() || may_set(hook.body)))
        || pattern.effect.code.is_none_or(may_set)
}
