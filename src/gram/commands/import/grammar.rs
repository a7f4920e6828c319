//! The grammar half of `gram import`.

use std::fmt::Write as _;

use index_vec::IndexVec;

use super::{Spellings, as_comment, quote};
use crate::generator::load::{GrammarFile, Reading};
use crate::generator::lr::LrTables;
use crate::generator::model::grammar::{
    Associativity, END, Grammar, Precedence, ProductionId, Rule, RuleId, Symbol, TokenId,
};
use crate::generator::read::grmtools::MIDRULE_PREFIX;
use crate::source::sorting::sort_by_key;
use crate::source::{Diagnostic, File, Reported, Source};

const TREE: &str = "
/// A parse tree. Replace the actions above to build your own.
#[derive(Debug)]
#[allow(dead_code)]
pub enum Node {
    Token(Span),
    Rule(&'static str, Vec<Node>),
}

#[allow(dead_code)]
fn leaf(token: Matched) -> Node {
    Node::Token(token.unwrap_or_else(|inserted| inserted).span())
}
";

const HEADER: &str = "%grmtools{yacckind: Grmtools}\n";

/// The text of the new file. `kept` is the grammar without its `error` productions.
pub fn convert(original: &File, grammar: &Grammar, kept: &Grammar, names: &Spellings) -> String {
    let rules: String =
        GrammarConverter { original, grammar, kept, names, rule_names: name_rules(grammar) }.text();
    format!("{HEADER}{}{rules}", expectations(&rules))
}

fn name_rules(grammar: &Grammar) -> IndexVec<RuleId, String> {
    let name = |(id, rule): (RuleId, &Rule)| {
        if rule.is_midrule { format!("{MIDRULE_PREFIX}{}", id.raw()) } else { rule.name.replace('-', ".") }
    };
    grammar.rules.iter_enumerated().map(name).collect()
}

/// The declarations for the conflicts that the new grammar has.
fn expectations(rules: &str) -> String {
    let lr: Result<LrTables, Reported> =
        GrammarFile::load(File::new(Source::new("", format!("{HEADER}{rules}")), false), &Reading::default())
            .and_then(|rules| rules.lr_tables());
    let (shift_reduce, reduce_reduce) = lr.map_or((0, 0), |lr| lr.table.conflict_counts());
    [("%expect", shift_reduce), ("%expect-rr", reduce_reduce)]
        .iter()
        .filter(|(_, count)| *count > 0)
        .map(|(word, count)| format!("{word} {count}\n"))
        .collect()
}

struct GrammarConverter<'a> {
    original: &'a File,
    grammar: &'a Grammar,
    /// The same without its `error` productions.
    kept: &'a Grammar,
    names: &'a Spellings,
    rule_names: IndexVec<RuleId, String>,
}

impl GrammarConverter<'_> {
    fn token(&self, token: TokenId) -> String {
        quote(&self.names[&self.grammar.tokens[token].name])
    }

    fn text(&self) -> String {
        let mut text = format!("%start {}\n", self.rule_names[self.grammar.start()]);
        let tokens =
            self.grammar.tokens.iter_enumerated().filter(|(_, token)| self.names.contains_key(&token.name));
        let mut ranked: Vec<(Precedence, TokenId)> =
            tokens.filter_map(|(id, token)| Some((token.precedence?, id))).collect();
        sort_by_key(&mut ranked, |(precedence, _)| precedence.level);
        for level in ranked.chunk_by(|a, b| a.0.level == b.0.level) {
            // A tie under `%precedence` stays a conflict, and so shifts, as under `%right`.
            let word = match level[0].0.associativity {
                Associativity::Left => "%left",
                Associativity::NonAssociative => "%nonassoc",
                _ => "%right",
            };
            _ = writeln!(
                text,
                "{word} {}",
                level.iter().map(|&(_, token)| self.token(token)).collect::<Vec<String>>().join(" ")
            );
        }
        text += "\n%%\n";
        for rule in self.grammar.written_rules() {
            text += &self.rule(rule);
        }
        text + "\n%%\n" + TREE
    }

    fn rule(&self, rule: RuleId) -> String {
        let is_kept = self.kept.useful_productions(rule).next().is_some();
        let mut text =
            if is_kept { format!("\n{} -> Node\n", self.rule_names[rule]) } else { "\n".to_owned() };
        let mut sign = ':';
        for &id in &self.grammar.rules[rule].productions {
            let production = &self.grammar.productions[id];
            if self.kept.productions[id].is_useful {
                text += &format!("    {sign} {}\n", self.production(id));
                sign = '|';
            } else {
                text += &as_comment(&format!("Left out: {}", self.grammar.show_production(id)), "    ");
                let why = if production.is_useful {
                    "grmtools has no counterpart for `error` rules"
                } else {
                    "no sentence uses this production"
                };
                self.original.diagnostics().push(Diagnostic::warning(
                    production.span,
                    format!("{why}, so it is kept only as a comment"),
                ));
            }
            text.extend(
                production.action.map(|action| as_comment(action.of(&self.original.source.text), "        ")),
            );
        }
        text + if is_kept { "    ;\n" } else { "" }
    }

    fn production(&self, id: ProductionId) -> String {
        let production = &self.grammar.productions[id];
        let symbols: Vec<Symbol> =
            production.symbols.iter().copied().filter(|&symbol| symbol != Symbol::Token(END)).collect();
        if symbols.len() < production.symbols.len() {
            self.original.diagnostics().push(Diagnostic::warning(
                production.span,
                "grmtools has no counterpart for the end of the input as a token, so it is left out here",
            ));
        }
        let mut words: Vec<String> = symbols
            .iter()
            .map(|&symbol| match symbol {
                Symbol::Token(token) => self.token(token),
                Symbol::Rule(rule) => self.rule_names[rule].clone(),
            })
            .collect();
        if symbols.is_empty() {
            words.push("%empty".to_owned());
        }
        let is_explicit = |token: &TokenId| {
            Some(*token) != symbols.iter().rev().find_map(|symbol| symbol.token())
                && *token != END
                && self.grammar.precedence(id).is_some()
        };
        words.extend(
            production
                .precedence_token
                .filter(is_explicit)
                .map(|token| format!("%prec {}", self.token(token))),
        );
        let child = |(number, symbol): (usize, &Symbol)| match *symbol {
            Symbol::Token(_) => Some(format!("leaf(${number})")),
            Symbol::Rule(rule) => (!self.grammar.rules[rule].is_midrule).then(|| format!("${number}")),
        };
        let children: Vec<String> = (1..).zip(&symbols).filter_map(child).collect();
        format!(
            "{}  {{ Node::Rule({:?}, vec![{}]) }}",
            words.join(" "),
            self.rule_names[production.rule],
            children.join(", ")
        )
    }
}
