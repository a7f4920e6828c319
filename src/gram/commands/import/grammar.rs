//! The grammar half of `gram import`: the same productions for grmtools, with actions that build a generic
//! tree. Each original action stays as a comment.

use std::fmt::Write as _;

use index_vec::IndexVec;

use super::{Spellings, as_comment, is_large, quote};
use crate::generator::load::{GrammarFile, Language, Reading};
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
pub fn convert(language: &Language, kept: &Grammar, names: &Spellings) -> String {
    let (original, grammar) = (&*language.rules.file, language.grammar());
    let name = |(id, rule): (RuleId, &Rule)| {
        if rule.is_midrule { format!("{MIDRULE_PREFIX}{}", id.raw()) } else { rule.name.replace('-', ".") }
    };
    let rule_names = grammar.rules.iter_enumerated().map(name).collect();
    let rules: String = GrammarConverter { original, grammar, kept, names, rule_names }.text();

    // A part of an LR(1) grammar is LR(1) too, unless `$end` has been taken out of its productions.
    let table = &language.lr.table;
    let has_end =
        grammar.written_productions().any(|(_, production)| production.tokens().any(|token| token == END));
    if table.conflicts.is_empty() && table.resolutions.is_empty() && !has_end {
        return format!("{HEADER}{rules}");
    }

    // The new grammar need not have the conflicts of the old, so its own tables are built to count them.
    let file = File::new(Source::new("", format!("{HEADER}{rules}")), false);
    let lr: Result<LrTables, Reported> =
        GrammarFile::load(file, &Reading::default()).and_then(|mut rules| {
            rules.grammar.conventions.uses_lrtable = !is_large(language);
            rules.lr_tables()
        });
    let (shift_reduce, reduce_reduce) = lr.map_or((0, 0), |lr| lr.table.conflict_counts());
    let mut text = HEADER.to_owned();
    for (directive, count) in [("%expect", shift_reduce), ("%expect-rr", reduce_reduce)] {
        if count > 0 {
            _ = writeln!(text, "{directive} {count}");
        }
    }
    text + &rules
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
        for level in ranked.chunk_by(|(a, _), (b, _)| a.level == b.level) {
            let (precedence, _) = level[0];
            // A tie under `%precedence` stays a conflict, and so shifts, as under `%right`.
            let directive = match precedence.associativity {
                Associativity::Left => "%left",
                Associativity::NonAssociative => "%nonassoc",
                _ => "%right",
            };
            let tokens: Vec<String> = level.iter().map(|&(_, token)| self.token(token)).collect();
            _ = writeln!(text, "{directive} {}", tokens.join(" "));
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
                let message = format!("{why}, so it is kept only as a comment");
                self.original.diagnostics().push(Diagnostic::warning(production.span, message));
            }
            if let Some(action) = production.action {
                text += &as_comment(action.of(&self.original.source.text), "        ");
            }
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
        let (mut written, mut children): (Vec<String>, Vec<String>) = Default::default();
        for (number, &symbol) in (1..).zip(&symbols) {
            match symbol {
                Symbol::Token(token) => {
                    written.push(self.token(token));
                    children.push(format!("leaf(${number})"));
                }
                Symbol::Rule(rule) => {
                    written.push(self.rule_names[rule].clone());
                    if !self.grammar.rules[rule].is_midrule {
                        children.push(format!("${number}"));
                    }
                }
            }
        }
        if symbols.is_empty() {
            written.push("%empty".to_owned());
        }
        // Without `%prec`, a production has the precedence of its last token.
        if let Some(token) = production.precedence_token
            && Some(token) != symbols.iter().rev().find_map(|symbol| symbol.token())
            && token != END
            && self.grammar.precedence(id).is_some()
        {
            written.push(format!("%prec {}", self.token(token)));
        }
        let name: &str = &self.rule_names[production.rule];
        format!("{}  {{ Node::Rule({name:?}, vec![{}]) }}", written.join(" "), children.join(", "))
    }
}
