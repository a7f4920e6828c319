//! The one way from files to tables.

use std::rc::Rc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::actions::c_code::tokenize;
use super::actions::parser_in_c::{ParseEffect, ParserCode};
use super::check::link;
use super::dfa::{Dfa, Heads};
use super::lr::{self, Automaton, LrTables, Numbering};
use super::model::bison::BisonFile;
use super::model::finding::Finding;
use super::model::flex::FlexFile;
use super::model::grammar::{Grammar, ProductionId, TableType, Token, TokenId};
use super::model::implied_scanner;
use super::model::scanner::{Output, Pattern, PatternId, ScannerSpec};
use super::model::settings::Settings;
use super::read::grmtools::{self, RustCode};
use super::read::{self, Dialect, bison, flex, textbook};
use crate::source::{Diagnostic, File, Reported, Span};

/// How to read a file.
#[derive(Clone, Default)]
pub struct Reading {
    /// With `None`, the dialect is detected from the file.
    pub dialect: Option<Dialect>,
    /// From the command line of `gram flex` or `gram bison`.
    pub flags: Settings,
}

impl Reading {
    pub fn as_flex_or_bison(flags: Settings) -> Reading {
        Reading { dialect: Some(Dialect::FlexBison), flags }
    }
}

/// Records the errors that stop the reading of a file, with all else that flex or bison would refuse.
fn report_failure(file: &File, errors: Vec<Diagnostic>, findings: &[Finding]) -> Reported {
    let refusals =
        findings.iter().filter(|found| found.category.is_refusal()).map(|found| found.diagnostic.clone());
    file.diagnostics().extend(errors.into_iter().chain(refusals));
    Reported
}

/// These parts of a file, with a newline after each.
fn joined(file: &File, parts: impl Iterator<Item = Span>) -> String {
    parts.flat_map(|part| [part.of(&file.source.text), "\n"]).collect()
}

/// A scanner file, with its automata.
pub struct Scanner {
    pub file: Rc<File>,
    pub spec: ScannerSpec,
    /// Empty for a grmtools file.
    pub flex: FlexFile,
    pub dfa: Dfa,
    pub heads: Heads,
    /// What the reader found. Each command shows those that matter to it.
    pub findings: Vec<Finding>,
}

impl Scanner {
    pub fn load(file: Rc<File>, reading: &Reading) -> Result<Scanner, Reported> {
        let source = &file.source;
        let mut findings: Vec<Finding> = Vec::new();
        let dialect = reading.dialect.unwrap_or_else(|| read::scanner_dialect(&source.text));
        let (spec, flex) = match dialect {
            Dialect::Grmtools => (
                grmtools::read_scanner(source, &mut file.diagnostics()).ok_or(Reported)?,
                FlexFile::default(),
            ),
            Dialect::FlexBison | Dialect::Textbook => flex::read(source, &reading.flags, &mut findings)
                .map_err(|errors| report_failure(&file, errors, &findings))?,
        };
        Scanner::build(file, spec, flex, findings)
    }

    fn build(
        file: Rc<File>,
        spec: ScannerSpec,
        flex: FlexFile,
        findings: Vec<Finding>,
    ) -> Result<Scanner, Reported> {
        let dfa = Dfa::build(&spec).map_err(|error| file.fail(error))?;
        Ok(Scanner { heads: Heads::new(&spec), file, spec, flex, dfa, findings })
    }

    /// The same file with other rules, unless their DFA is too large.
    pub fn with_spec(&self, spec: ScannerSpec) -> Option<Scanner> {
        let (dfa, heads) = (Dfa::build(&spec).ok()?, Heads::new(&spec));
        Some(Scanner {
            file: self.file.clone(),
            spec,
            flex: self.flex.clone(),
            dfa,
            heads,
            findings: Vec::new(),
        })
    }

    /// The length of a pattern's match without its trailing context.
    pub fn consumed(&self, pattern: PatternId, matched: &[u8]) -> usize {
        self.heads.consumed(&self.spec, pattern, matched)
    }

    /// A name for a pattern in output: `rule@LINE`.
    pub fn rule_name(&self, pattern: PatternId) -> String {
        format!("rule@{}", self.file.source.line(self.spec.patterns[pattern].span.start))
    }

    pub fn pattern_text(&self, pattern: PatternId) -> &str {
        self.spec.patterns[pattern].span.of(&self.file.source.text)
    }

    /// Whether a pattern is `.` or the like, which takes whatever character the others leave.
    pub fn is_catch_all(&self, pattern: PatternId) -> bool {
        let text = self.pattern_text(pattern);
        let bare =
            text.strip_prefix('<').and_then(|rest| rest.split_once('>')).map_or(text, |(_, bare)| bare);
        matches!(bare.trim_matches(['(', ')']), "." | r".|\n" | r"\n|." | r"[^\n]" | "?s:.")
    }

    /// Whether a rule of a flex file has an empty action, and takes all that it matches.
    pub fn does_nothing(&self, pattern: PatternId) -> bool {
        let Pattern { effect, trailing, .. } = &self.spec.patterns[pattern];
        effect.code.is_some()
            && trailing.is_none()
            && tokenize(effect.text(&self.file.source)).iter().all(|token| token.is_any(&["{", "}", ";"]))
    }

    /// Its C outside the actions, as one text.
    pub fn outer_code(&self) -> String {
        joined(&self.file, self.flex.code())
    }

    /// Whether any action returns a token. A scanner for a course exercise often only prints.
    pub fn returns_tokens(&self) -> bool {
        self.spec
            .patterns
            .iter()
            .any(|pattern| matches!(pattern.effect.output, Output::Token(_) | Output::FirstCharacter))
    }
}

pub struct GrammarFile {
    pub file: Rc<File>,
    pub grammar: Grammar,
    /// Empty unless it is a bison file.
    pub bison: BisonFile,
    /// Empty unless it is a grmtools file.
    pub rust: RustCode,
    /// What the reader found. Each command shows those that matter to it.
    pub findings: Vec<Finding>,
}

impl GrammarFile {
    pub fn load(file: Rc<File>, reading: &Reading) -> Result<GrammarFile, Reported> {
        let source = &file.source;
        let mut findings: Vec<Finding> = Vec::new();
        let own_dialect = || {
            let is_textbook = read::is_textbook(source.name.as_ref(), &source.text);
            if is_textbook { Dialect::Textbook } else { read::grammar_dialect(&source.text) }
        };
        let (grammar, bison, rust) = match reading.dialect.unwrap_or_else(own_dialect) {
            Dialect::Textbook => {
                let grammar = textbook::read_grammar(source, &mut findings)
                    .map_err(|errors| report_failure(&file, errors, &findings))?;
                (grammar, BisonFile::default(), RustCode::default())
            }
            Dialect::Grmtools => {
                let (grammar, rust) =
                    grmtools::read_grammar(source, &mut file.diagnostics()).ok_or(Reported)?;
                (grammar, BisonFile::default(), rust)
            }
            Dialect::FlexBison => {
                let (grammar, bison) = bison::read(source, &reading.flags, &mut findings)
                    .map_err(|errors| report_failure(&file, errors, &findings))?;
                (grammar, bison, RustCode::default())
            }
        };
        Ok(GrammarFile { file, grammar, bison, rust, findings })
    }

    /// Its C outside the actions, as one text.
    pub fn outer_code(&self) -> String {
        joined(&self.file, self.bison.outer_code())
    }

    /// The name of its file, without the folder and the extension.
    pub fn stem(&self) -> &str {
        std::path::Path::new(&self.file.source.name).file_stem().and_then(|stem| stem.to_str()).unwrap_or("")
    }

    /// A production with its place, for a message about another file.
    pub fn describe(&self, id: ProductionId) -> String {
        format!(
            "{}, at {}",
            self.grammar.show_production(id),
            self.file.source.place(self.grammar.productions[id].span)
        )
    }

    /// The tables that a generated parser would have: of the file's `lr.type` for bison, and lrtable's
    /// for grmtools.
    pub fn lr_tables(&self) -> Result<LrTables, Reported> {
        self.lr_tables_for(&self.grammar)
    }

    /// If there are several start symbols: the grammar with a marker token for each, and its tables.
    pub fn with_all_starts(&self) -> Result<Option<(Grammar, LrTables)>, Reported> {
        if self.grammar.other_starts.is_empty() {
            return Ok(None);
        }
        let whole: Grammar = self.grammar.with_all_starts();
        self.lr_tables_for(&whole).map(|lr| Some((whole, lr)))
    }

    /// The tables for a grammar made from this file's.
    pub fn lr_tables_for(&self, grammar: &Grammar) -> Result<LrTables, Reported> {
        let automaton: Result<Automaton, Diagnostic> = if grammar.conventions.uses_lrtable {
            lr::pager::pager(&self.file.source.text, grammar)
        } else if grammar.conventions.is_bare {
            lr::lalr(grammar, Numbering::Textbook)
        } else if grammar.tuning.table_type == TableType::Lalr {
            lr::lalr(grammar, Numbering::Bison)
        } else {
            lr::ielr(grammar)
        };
        let automaton = automaton.map_err(|error| report_failure(&self.file, vec![error], &self.findings))?;
        Ok(LrTables::new(grammar, automaton, true))
    }
}

/// A scanner and a grammar together.
pub struct Language {
    pub scanner: Scanner,
    pub rules: GrammarFile,
    pub lr: LrTables,
    /// For each production of a bison file, what its action does to the parse.
    pub parse_effects: IndexVec<ProductionId, ParseEffect>,
    /// By each name that a scanner may return.
    token_ids: FxHashMap<String, TokenId>,
}

impl Language {
    pub fn load([scanner, grammar]: [Rc<File>; 2], reading: &Reading) -> Result<Language, Reported> {
        // Both files are read before either can end the run, so that the errors of both are reported.
        let scanner = Scanner::load(scanner, reading);
        let rules = GrammarFile::load(grammar, reading);
        let (mut scanner, mut rules) = (scanner?, rules?);
        let mut parse_effects: IndexVec<ProductionId, ParseEffect> = IndexVec::new();
        if rules.grammar.conventions.has_typed_tokens {
            let actions = ParserCode::new(&rules.file.source, &rules.grammar, &rules.bison);
            parse_effects = actions.effects();
            rules.findings.extend(actions.own_lexer());
            actions.mark_exits(&mut scanner.spec);
            link::adopt_names(&mut scanner.spec, &rules.grammar, &rules.bison);
        }
        if rules.grammar.conventions.is_bare {
            link::name_as_scanned(&mut rules.grammar, &scanner.spec, &scanner.dfa);
        }
        link::describe_tokens(&mut rules.grammar, &scanner.spec, &scanner.dfa);
        Language::join(scanner, rules, parse_effects)
    }

    /// A grammar on its own. Its inputs are the names of tokens, with blanks between them.
    pub fn without_scanner(mut rules: GrammarFile) -> Result<Language, Reported> {
        let spec = implied_scanner::scanner_for(&mut rules.grammar);
        let scanner = Scanner::build(rules.file.clone(), spec, FlexFile::default(), Vec::new())?;
        let parse_effects = if rules.grammar.conventions.has_typed_tokens {
            ParserCode::new(&rules.file.source, &rules.grammar, &rules.bison).effects()
        } else {
            IndexVec::new()
        };
        Language::join(scanner, rules, parse_effects)
    }

    fn join(
        scanner: Scanner,
        rules: GrammarFile,
        parse_effects: IndexVec<ProductionId, ParseEffect>,
    ) -> Result<Language, Reported> {
        let tokens =
            rules.grammar.tokens.iter_enumerated().filter(|(id, _)| Some(*id) != rules.grammar.error_token);
        let names = |(id, token): (TokenId, &Token)| {
            link::as_character(token).into_iter().chain([token.name.clone()]).map(move |name| (name, id))
        };
        let token_ids: FxHashMap<String, TokenId> = tokens.flat_map(names).collect();
        Ok(Language { lr: rules.lr_tables()?, scanner, rules, parse_effects, token_ids })
    }

    /// False for one from `without_scanner`.
    pub fn has_scanner(&self) -> bool {
        !self.scanner.spec.conventions.is_implied
    }

    pub fn grammar(&self) -> &Grammar {
        &self.rules.grammar
    }

    /// The grammar's token for a name that the scanner returns, or else `Table::unknown_token`.
    pub fn token(&self, name: &str) -> TokenId {
        self.token_ids.get(name).copied().unwrap_or(self.lr.table.unknown_token())
    }
}
