//! Conflicts between operators, and the declarations that settle them in the usual way.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use crate::generator::lr::Conflict;
use crate::generator::model::grammar::{Grammar, Production, ProductionId, RuleId, Symbol, Token, TokenId};
use crate::source::sorting::sort_by_key;
use crate::source::{Fix, SourceEdit, Span};

/// Familiar operators from the loosest to the tightest: how they group, and their spellings and names.
const USUAL: [(&str, &str); 16] = [
    ("%right", "= := += -= *= /= ASSIGN"),
    ("%right", "? : QUESTION"),
    ("%left", "|| OR LOGICAL_OR"),
    ("%left", "&& AND LOGICAL_AND"),
    ("%right", "NOT"),
    ("%left", "| BIT_OR"),
    ("%left", "XOR BIT_XOR"),
    ("%left", "& BIT_AND"),
    ("%left", "== != <> EQ NE NEQ"),
    ("%left", "< <= > >= LT LE GT GE LEQ GEQ"),
    ("%left", "<< >>"),
    ("%left", "+ - PLUS MINUS ADD SUB"),
    ("%left", "* / % TIMES STAR MUL MULT DIV DIVIDE SLASH MOD"),
    ("%right", "! ~ UNARY"),
    ("%right", "^ ** POW POWER"),
    ("%left", "( [ ."),
];
/// Parts of the names that people give to brackets and separators.
const PUNCTUATION: [&str; 10] =
    ["PAR", "BRAC", "ROUND", "CURL", "COMMA", "SEMI", "COLON", "DOT", "EOL", "NEWLINE"];
/// Advice has at most this many lines of declarations.
const MAX_LINES: usize = 30;
/// Common prefixes of token names, as in `TK_PLUS`.
const PREFIXES: [&str; 5] = ["T", "TK", "TOK", "TOKEN", "OP"];

/// What a grammar's productions tell about its operators.
pub struct Operators<'a> {
    grammar: &'a Grammar,
    /// `a` and `b`, for each useful production `a → b`.
    units: FxHashSet<(RuleId, RuleId)>,
    /// `e` and `op`, for each useful production `e → e op …`.
    continuations: FxHashSet<(RuleId, TokenId)>,
    /// Each token's position in `USUAL`.
    levels: IndexVec<TokenId, Option<usize>>,
}

impl<'a> Operators<'a> {
    pub fn new(grammar: &'a Grammar) -> Operators<'a> {
        let useful = || grammar.productions.iter().filter(|production| production.is_useful);
        let mut operators = Operators {
            grammar,
            units: FxHashSet::default(),
            continuations: FxHashSet::default(),
            levels: usual_levels(grammar),
        };
        for production in useful() {
            if let [Symbol::Rule(inner)] = production.symbols[..] {
                operators.units.insert((production.rule, inner));
            }
        }
        for production in useful() {
            if let [Symbol::Rule(operand), Symbol::Token(operator), ..] = production.symbols[..]
                && operators.is_kind_of(production.rule, operand)
            {
                operators.continuations.insert((operand, operator));
            }
        }
        operators
    }

    /// Whether `rule` is `operand`, or one of its alternatives, as `sum` is in `e: sum | product`.
    fn is_kind_of(&self, rule: RuleId, operand: RuleId) -> bool {
        rule == operand || self.units.contains(&(operand, rule))
    }

    /// The rule `e`, if the conflict is between finishing `… op e` and starting `e op …`.
    pub fn rule_of(&self, conflict: &Conflict) -> Option<RuleId> {
        let [only] = conflict.reductions[..] else { return None };
        let Production { rule, symbols, precedence_token, .. } = &self.grammar.productions[only];
        let operand: RuleId = symbols.last()?.rule()?;
        let ends_in_operand = self.is_kind_of(*rule, operand) && precedence_token.is_some();
        if ends_in_operand && self.continuations.contains(&(operand, conflict.token)) {
            Some(operand)
        } else {
            None
        }
    }

    /// Whether a token is a word of the language, and no operator or punctuation.
    pub fn is_keyword(&self, id: TokenId) -> bool {
        let token: &Token = &self.grammar.tokens[id];
        let is_word = names_of(token).next().is_some_and(|name| name.starts_with(char::is_alphabetic));
        let name: String = token.name.to_ascii_uppercase();
        is_word && self.levels[id].is_none() && !PUNCTUATION.iter().any(|part| name.contains(part))
    }

    /// Whether a production is a prefix operator that is also an infix one, and has that one's precedence.
    pub fn has_infix_precedence(&self, id: ProductionId) -> bool {
        let production = &self.grammar.productions[id];
        let [Symbol::Token(sign), Symbol::Rule(operand)] = production.symbols[..] else { return false };
        production.precedence_token == Some(sign) && self.continuations.contains(&(operand, sign))
    }

    /// The operators in a group of conflicts that have no precedence, from the loosest to the tightest.
    fn undeclared(&self, group: &[&Conflict]) -> Vec<TokenId> {
        let Grammar { tokens, productions, .. } = self.grammar;
        let mut in_conflict: FxHashSet<TokenId> = FxHashSet::default();
        for conflict in group {
            in_conflict.insert(conflict.token);
            in_conflict.extend(productions[conflict.reductions[0]].precedence_token);
        }
        let mut undeclared: Vec<TokenId> = in_conflict.into_iter().collect();
        undeclared.retain(|&token| tokens[token].precedence.is_none());
        sort_by_key(&mut undeclared, |&token| (self.levels[token], token));
        undeclared
    }

    /// How to settle a group of conflicts between the operators of one rule.
    pub fn declare(&self, group: &[&Conflict]) -> String {
        let (undeclared, levels) = (self.undeclared(group), &self.levels);
        if undeclared.is_empty() {
            return "`%precedence` does not say how equal operators group: use `%left` or `%right`"
                .to_owned();
        }
        let mut lines = String::new();
        for equals in
            undeclared.chunk_by(|&a, &b| levels[a].is_some() && levels[a] == levels[b]).take(MAX_LINES)
        {
            lines += &format!("\n  {}", self.declaration(equals));
        }
        let order = match undeclared[..] {
            [_] => "",
            [first, ..] if levels[first].is_some() => "\nthis is the usual order, with the loosest first;",
            _ => "\nthe order is for you to choose: put the loosest first, and equal ones on one line;",
        };
        let mut prefix = String::new();
        if let Some(id) =
            group.iter().map(|conflict| conflict.reductions[0]).find(|&id| self.has_infix_precedence(id))
        {
            let shown: String = self.grammar.show_production(id);
            prefix = format!(
                ";\nfor {shown} to bind tightest, declare `%right UNARY` last, and end it with `%prec UNARY`"
            );
        }
        format!(
            "declare how the operators group, above the first `%%`:{lines}{order}\n\
             `%left` reduces here, `%right` shifts, and `%nonassoc` makes it a syntax error{prefix}"
        )
    }

    /// The line for operators of one level, and where it goes among those that the grammar has.
    fn declaration(&self, equals: &[TokenId]) -> String {
        let grammar = self.grammar;
        let names: String = written_names(grammar, equals);
        let Some(level) = self.levels[equals[0]] else { return format!("%left {names}") };
        let (directive, _) = USUAL[level];
        let line = format!("{directive} {names}");
        let declared = || {
            let tokens = grammar.tokens.iter_enumerated().filter(|(_, token)| token.precedence.is_some());
            tokens.filter_map(|(id, _)| Some((self.levels[id]?, grammar.as_written(id))))
        };
        match (declared().filter(|(other, _)| *other >= level).min(), declared().max()) {
            (Some((other, equal)), _) if other == level => format!("add {names} to the line with {equal}"),
            (Some((_, tighter)), _) => format!("{line}    (above the line with {tighter})"),
            (None, Some((_, looser))) => format!("{line}    (below the line with {looser})"),
            (None, None) => line,
        }
    }

    /// The advice of `declare` as edits. Each declaration goes where its usual level puts it among those that
    /// the grammar has. `None` if the order is for the author to choose.
    pub fn usual_precedence(&self, group: &[&Conflict]) -> Option<Fix> {
        let grammar = self.grammar;
        let tokens: Vec<TokenId> = self.undeclared(group);
        let mut declared: Vec<(Option<usize>, Span)> = Vec::new();
        for (id, token) in grammar.tokens.iter_enumerated() {
            let Some(precedence) = token.precedence else { continue };
            declared.push((self.levels[id], precedence.span));
        }
        let mut edits: Vec<SourceEdit> = Vec::new();
        for equals in tokens.chunk_by(|&a, &b| self.levels[a] == self.levels[b]) {
            let (level, names) = (self.levels[equals[0]], written_names(grammar, equals));
            if level.is_none() && (tokens.len() > 1 || !declared.is_empty()) {
                return None;
            }
            let (directive, _) = level.map_or(("%left", ""), |level| USUAL[level]);
            edits.push(match declared.iter().filter(|&&(other, _)| other >= level).min() {
                None => SourceEdit::Declare(format!("{directive} {names}")),
                Some(&(other, span)) if other > level => {
                    SourceEdit::DeclareBefore(span, format!("{directive} {names}"))
                }
                // In a grmtools file a token's span leaves out its quotes, so nothing can be put right after it.
                Some(_) if grammar.conventions.quotes_every_token => return None,
                Some(&(_, span)) => SourceEdit::Replace(span.after(), format!(" {names}")),
            });
        }
        let title = format!("Declare the usual precedence for {}", written_names(grammar, &tokens));
        if edits.is_empty() { None } else { Some(Fix { title, edits }) }
    }
}

/// Each token's position in `USUAL`, by its spelling or else by its name.
///
/// Three cases depend on the grammar. `e = e` is a comparison if there is no `==`; `^` is exclusive or if
/// there is a `&` or a `|`; and an unknown name after the `%prec` of `- e` is the level of prefix operators.
fn usual_levels(grammar: &Grammar) -> IndexVec<TokenId, Option<usize>> {
    let level = |name: &str| USUAL.iter().position(|(_, known)| is_among(name, known));
    let mut levels: IndexVec<TokenId, Option<usize>> = index_vec![None; grammar.tokens.len()];
    for (id, token) in grammar.tokens.iter_enumerated() {
        let has = |name: &str| {
            let mut others = grammar.tokens.iter_enumerated().filter(|&(other, _)| other != id);
            others.any(|(_, other)| names_of(other).find_map(level) == level(name))
        };
        let is_infix = |production: &Production| {
            let operand = Symbol::Rule(production.rule);
            production.symbols == [operand, Symbol::Token(id), operand]
        };
        levels[id] = names_of(token).find_map(|name| match name {
            "=" if !has("==") && grammar.productions.iter().any(is_infix) => level("=="),
            "^" if has("&") || has("|") => level("XOR"),
            _ => level(name),
        });
    }
    for production in &grammar.productions {
        if let [Symbol::Token(sign), _] = production.symbols[..]
            && let Some(token) = production.precedence_token
            && token != sign
            && levels[token].is_none()
        {
            levels[token] = level("UNARY");
        }
    }
    levels
}

/// Whether a token's text or name is one of these, which are separated by spaces.
pub fn is_called(token: &Token, names: &str) -> bool {
    names_of(token).any(|name| is_among(name, names))
}

fn is_among(name: &str, names: &str) -> bool {
    names.split(' ').any(|other| other.eq_ignore_ascii_case(name))
}

/// A token's text where that is known, and then its name.
fn names_of(token: &Token) -> impl Iterator<Item = &str> {
    let name = match token.name.split_once('_') {
        Some((prefix, rest)) if PREFIXES.contains(&prefix) => rest,
        _ => token.name.trim_matches(['\'', '"']),
    };
    [token.spelling.as_deref(), token.alias.as_deref(), Some(name)].into_iter().flatten()
}

/// Tokens as a declaration lists them.
pub fn written_names(grammar: &Grammar, tokens: &[TokenId]) -> String {
    tokens.iter().map(|&token| grammar.as_written(token)).collect::<Vec<String>>().join(" ")
}
