//! `gram import`: flex and bison files as grmtools files whose actions build a generic tree.

use std::fmt::Write as _;
use std::io::Write;
use std::path::Path;

use anyhow::anyhow;
use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{import_scanner, regex_text, write_all};
use crate::generator::grammar::{
    Associativity, Dialect, END, Grammar, Precedence, ProductionId, RuleId, Symbol, TokenId,
};
use crate::generator::grmtools::MIDRULE_PREFIX;
use crate::source::characters::printable;
use crate::source::output::is_same_file;
use crate::source::{Diagnostic, Diagnostics, Source, Span};
use crate::workbench::files::{File, GrammarFile, Language, Stop};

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

/// For each token that the grammar uses, by its name: how the new files write it, without quotes.
pub type Spellings = FxHashMap<String, String>;

pub fn quote(name: &str) -> String {
    if name.contains('\'') { format!("\"{name}\"") } else { format!("'{name}'") }
}

pub fn as_comment(text: &str, indent: &str) -> String {
    text.trim()
        .lines()
        .map(|line| {
            format!(
                "{indent}// {}\n",
                line.trim_end().replace('\t', " ").chars().map(printable).collect::<String>()
            )
        })
        .collect()
}

pub fn run(out: &mut dyn Write, language: &Language, folder: &Path, force: bool) -> Result<(), Stop> {
    let (grammar, original): (&Grammar, &File) = (language.grammar(), &language.rules.file);
    if grammar.dialect == Dialect::Grmtools || language.scanner.spec.dialect == Dialect::Grmtools {
        return Err(anyhow!("import takes a flex file and a bison file; grmtools files need none").into());
    }
    let kept: Grammar = grammar.restricted(|_| true);
    if kept.rules[kept.start()].shortest.is_none() {
        return Err(original.fail(Diagnostic::error(
            grammar.rules[grammar.start()].span,
            "every sentence needs `error`, for which grmtools has no counterpart",
        )));
    }
    let names: Spellings = spell_tokens(&kept);
    let (patterns, returned): (String, Vec<String>) = import_scanner::convert(&language.scanner, &names);
    let scanner_text: String = format!(
        "%grmtools{{allow_wholeline_comments}}\n{}",
        patterns.replacen("%%\n", &format!("%%\n{}", placeholders(language, &kept, &names, &returned)), 1)
    );
    let rules: String =
        Converter { original, grammar, kept: &kept, names: &names, rule_names: name_rules(grammar) }.text();
    let grammar_text: String = format!("%grmtools{{yacckind: Grmtools}}\n{}{rules}", expectations(&rules));

    let inputs: [&Source; 2] = [&language.scanner.file.source, &original.source];
    let [scanner_name, grammar_name] = inputs
        .map(|source| Path::new(&source.name).file_name().unwrap_or_default().to_string_lossy().into_owned());
    let mut found: [Diagnostics; 2] = Default::default();
    let made: [Source; 2] =
        [Source::new(&scanner_name, &scanner_text), Source::new(&grammar_name, &grammar_text)];
    if crate::generator::generate(made.each_ref(), found.each_mut(), None).is_none() {
        let notes: Vec<String> = found
            .iter()
            .flat_map(Diagnostics::sorted)
            .map(|problem| problem.message.clone())
            .take(5)
            .collect();
        original.diagnostics().push(Diagnostic {
            notes,
            ..Diagnostic::warning(Span::default(), "the imported files need changes before they build")
        });
    }
    if inputs
        .iter()
        .zip([&scanner_name, &grammar_name])
        .any(|(source, name)| is_same_file(Path::new(&source.name), &folder.join(name)))
    {
        return Err(anyhow!(
            "importing into {} would overwrite the originals; choose another folder",
            folder.display()
        )
        .into());
    }
    if [&language.scanner.file, &language.rules.file].iter().any(|file| file.diagnostics().has_errors()) {
        return Err(Stop::Errors);
    }
    write_all(folder, &[(scanner_name.clone(), scanner_text), (grammar_name.clone(), grammar_text)], force)?;
    Ok(writeln!(
        out,
        "wrote {} and {}",
        folder.join(scanner_name).display(),
        folder.join(grammar_name).display()
    )?)
}

fn used_tokens(kept: &Grammar) -> impl Iterator<Item = TokenId> {
    kept.productions
        .iter()
        .filter(|it| it.is_useful)
        .flat_map(|it| it.tokens().chain(it.precedence_token))
        .filter(|&token| token != END)
}

fn spell_tokens(kept: &Grammar) -> Spellings {
    let (mut names, mut taken): (Spellings, FxHashSet<String>) = Default::default();
    for token in used_tokens(kept).map(|token| &kept.tokens[token].name) {
        let inside: &str = token.strip_prefix(['\'', '"']).map_or(token, |rest| &rest[..rest.len() - 1]);
        let mut name: String = match inside {
            "\\'" | "\\\\" => inside[1..].to_owned(),
            "\"" => inside.to_owned(),
            _ => inside.replace(' ', "SPACE").replace('"', "QUOTE"),
        };
        while !names.contains_key(token) && (name.is_empty() || !taken.insert(name.clone())) {
            name.push('_');
        }
        names.entry(token.clone()).or_insert(name);
    }
    names
}

fn name_rules(grammar: &Grammar) -> IndexVec<RuleId, String> {
    let name = |(id, rule): (RuleId, &crate::generator::grammar::Rule)| {
        if rule.is_midrule { format!("{MIDRULE_PREFIX}{}", id.raw()) } else { rule.name.replace('-', ".") }
    };
    grammar.rules.iter_enumerated().map(name).collect()
}

/// A token that only C code could produce gets a pattern to stand in, so that the grammar stays whole.
fn placeholders(language: &Language, kept: &Grammar, names: &Spellings, returned: &[String]) -> String {
    let in_rules =
        kept.productions.iter().filter(|it| it.is_useful).flat_map(|production| production.tokens());
    let missing: std::collections::BTreeSet<TokenId> = in_rules
        .filter(|&token| token != END && !returned.contains(&names[&kept.tokens[token].name]))
        .collect();
    let stand_in = |&token: &TokenId| -> String {
        let (name, text): (&str, String) =
            (&names[&kept.tokens[token].name], format!("@{}@", names[&kept.tokens[token].name]));
        let warning = Diagnostic::warning(
            kept.tokens[token].span,
            format!("no pattern returns {}, so the text `{text}` stands in for it", kept.tokens[token].name),
        );
        language.rules.file.diagnostics().push(warning);
        format!(
            "// A stand-in: no pattern returned this token.\n{} {}\n",
            text.chars().map(regex_text::character).collect::<String>(),
            quote(name)
        )
    };
    missing.iter().map(stand_in).collect()
}

/// The declarations for the conflicts that the new grammar has.
fn expectations(rules: &str) -> String {
    let machine = GrammarFile::load(File::new(
        Source::new("", format!("%grmtools{{yacckind: Grmtools}}\n{rules}")),
        false,
    ))
    .and_then(|rules| rules.machine());
    let (shift_reduce, reduce_reduce): (usize, usize) =
        machine.map_or((0, 0), |machine| machine.table.conflict_counts());
    [("%expect", shift_reduce), ("%expect-rr", reduce_reduce)]
        .iter()
        .filter(|(_, count)| *count > 0)
        .map(|(word, count)| format!("{word} {count}\n"))
        .collect()
}

struct Converter<'a> {
    original: &'a File,
    grammar: &'a Grammar,
    /// The same without its `error` productions.
    kept: &'a Grammar,
    names: &'a Spellings,
    rule_names: IndexVec<RuleId, String>,
}

impl Converter<'_> {
    fn token(&self, token: TokenId) -> String {
        quote(&self.names[&self.grammar.tokens[token].name])
    }

    fn text(&self) -> String {
        let mut text: String = format!("%start {}\n", self.rule_names[self.grammar.start()]);
        let tokens =
            self.grammar.tokens.iter_enumerated().filter(|(_, token)| self.names.contains_key(&token.name));
        let mut ranked: Vec<(Precedence, TokenId)> =
            tokens.filter_map(|(id, token)| Some((token.precedence?, id))).collect();
        ranked.sort_by_key(|(precedence, _)| precedence.level);
        for level in ranked.chunk_by(|a, b| a.0.level == b.0.level) {
            // A tie under `%precedence` stays a conflict, and so shifts, as under `%right`.
            let word: &str = match level[0].0.associativity {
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
        self.grammar.written_rules().for_each(|rule| text += &self.rule(rule));
        text + "\n%%\n" + TREE
    }

    fn rule(&self, rule: RuleId) -> String {
        let is_kept: bool = self.kept.useful_productions(rule).next().is_some();
        let (mut text, mut sign): (String, char) =
            (if is_kept { format!("\n{} -> Node\n", self.rule_names[rule]) } else { "\n".to_owned() }, ':');
        for &id in &self.grammar.rules[rule].productions {
            let production = &self.grammar.productions[id];
            if self.kept.productions[id].is_useful {
                text += &format!("    {} {}\n", std::mem::replace(&mut sign, '|'), self.production(id));
            } else {
                text += &as_comment(&format!("Left out: {}", self.grammar.show_production(id)), "    ");
                let why: &str = if production.is_useful {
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
        words.extend(symbols.is_empty().then(|| "%empty".to_owned()));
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
