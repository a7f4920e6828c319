//! Scanner and grammar files of either dialect, read and ready to use.

use std::cell::{RefCell, RefMut};
use std::path::Path;
use std::rc::Rc;

use anyhow::{anyhow, bail};
use rustc_hash::FxHashMap;

use super::read;
use super::read::{bison, flex};
use super::run::scan::Splitter;
use crate::common::console::Console;
use crate::common::recovery::Parser;
use crate::generator::dfa::Dfa;
use crate::generator::grammar::{Dialect, Grammar, TokenId};
use crate::generator::lr::{Automaton, Numbering, Table};
use crate::generator::scanner::{Output, PatternId, ScannerSpec};
use crate::generator::{MAX_STATES, grmtools, link, lr};
use crate::source::{Diagnostic, Diagnostics, Source};

/// Why a command ends early.
pub enum Stop {
    /// A file has errors, which are recorded with it.
    Errors,
    Failure(anyhow::Error),
}

impl<E: Into<anyhow::Error>> From<E> for Stop {
    fn from(error: E) -> Stop {
        Stop::Failure(error.into())
    }
}

/// A text, and what has been found in it.
pub struct File {
    pub source: Source,
    diagnostics: RefCell<Diagnostics>,
}

impl File {
    pub fn new(source: Source, strict: bool) -> Rc<File> {
        Rc::new(File { source, diagnostics: RefCell::new(Diagnostics::new(strict)) })
    }

    pub fn diagnostics(&self) -> RefMut<'_, Diagnostics> {
        self.diagnostics.borrow_mut()
    }

    /// Records an error that ends the command.
    pub fn fail(&self, error: Diagnostic) -> Stop {
        self.diagnostics().push(error);
        Stop::Errors
    }
}

/// The files of one command. Their diagnostics are printed together at its end.
pub struct Files<'c> {
    pub console: &'c Console,
    opened: RefCell<Vec<Rc<File>>>,
}

/// A scanner file and a grammar file, either of which may be missing.
pub type Pair = [Option<Rc<File>>; 2];

impl<'c> Files<'c> {
    pub fn new(console: &'c Console) -> Files<'c> {
        Files { console, opened: RefCell::default() }
    }

    pub fn add(&self, source: Source) -> Rc<File> {
        let file: Rc<File> = File::new(source, self.console.strict);
        self.opened.borrow_mut().push(file.clone());
        file
    }

    pub fn open(&self, path: &Path) -> anyhow::Result<Rc<File>> {
        Ok(self.add(self.console.read(path)?))
    }

    /// Opens files that may be given in either order.
    pub fn open_pair(&self, paths: &[impl AsRef<Path>]) -> anyhow::Result<Pair> {
        let mut found: Pair = [None, None];
        for path in paths.iter().map(AsRef::as_ref) {
            let file: Rc<File> = self.open(path)?;
            let is_grammar: bool = read::is_grammar(path, &file.source.text);
            if found[usize::from(is_grammar)].replace(file).is_some() {
                bail!(
                    "{} is a second {}; give one scanner and one grammar",
                    path.display(),
                    if is_grammar { "grammar" } else { "scanner" }
                );
            }
        }
        Ok(found)
    }

    pub fn scanner(&self, path: &Path) -> Result<Scanner, Stop> {
        let [file, _] = self.open_pair(&[path])?;
        Scanner::load(
            file.ok_or_else(|| anyhow!("{} is a grammar, and a scanner is needed here", path.display()))?,
        )
    }

    pub fn grammar(&self, path: &Path) -> Result<GrammarFile, Stop> {
        let [_, file] = self.open_pair(&[path])?;
        GrammarFile::load(
            file.ok_or_else(|| anyhow!("{} is a scanner, and a grammar is needed here", path.display()))?,
        )
    }

    pub fn language(&self, scanner: &Path, grammar: &Path) -> Result<Language, Stop> {
        let [Some(scanner), Some(grammar)] = self.open_pair(&[scanner, grammar])? else {
            return Err(Stop::Errors);
        };
        Language::load(scanner, grammar)
    }

    pub fn has_errors(&self) -> bool {
        self.opened.borrow().iter().any(|file| file.diagnostics().has_errors())
    }

    pub fn report(&self) {
        self.opened.borrow().iter().for_each(|file| self.console.report(&file.source, &file.diagnostics()));
    }
}

pub struct Scanner {
    pub file: Rc<File>,
    pub spec: ScannerSpec,
    pub dfa: Dfa,
    /// For each pattern with trailing context, how to find where that begins.
    pub splitters: FxHashMap<PatternId, Splitter>,
}

impl Scanner {
    pub fn load(file: Rc<File>) -> Result<Scanner, Stop> {
        let spec: Option<ScannerSpec> = match read::scanner_dialect(&file.source.text) {
            Dialect::Grmtools => grmtools::read_scanner(&file.source, &mut file.diagnostics()),
            Dialect::FlexBison => flex::read(&file.source, &mut file.diagnostics()),
        };
        let spec: ScannerSpec = spec.ok_or(Stop::Errors)?;
        let dfa: Dfa = Dfa::build(&spec).map_err(|error| file.fail(error))?;
        let splitters = spec
            .patterns
            .iter_enumerated()
            .filter_map(|(id, pattern)| Some((id, Splitter::new(pattern)?)))
            .collect();
        Ok(Scanner { file, spec, dfa, splitters })
    }

    /// `rule@LINE`.
    pub fn rule_name(&self, pattern: PatternId) -> String {
        format!("rule@{}", self.file.source.line(self.spec.patterns[pattern].span.start))
    }

    pub fn pattern_text(&self, pattern: PatternId) -> &str {
        self.spec.patterns[pattern].span.of(&self.file.source.text)
    }

    /// Scanner assignments often only print.
    pub fn returns_tokens(&self) -> bool {
        self.spec
            .patterns
            .iter()
            .any(|pattern| matches!(pattern.effect.output, Output::Token(_) | Output::FirstCharacter))
    }

    /// Gives tokens the names that they have in the grammar.
    fn adapt(&mut self, bison::Settings { token_prefix, end_names, .. }: &bison::Settings) {
        let effects = self
            .spec
            .patterns
            .iter_mut()
            .map(|pattern| &mut pattern.effect)
            .chain(self.spec.at_end.iter_mut().map(|rule| &mut rule.effect));
        for effect in effects {
            if let Output::Token(name) = &effect.output {
                let bare: &str = name.strip_prefix(token_prefix.as_str()).unwrap_or(name);
                effect.output = if bare == "YYEOF" || end_names.iter().any(|end| end == bare) {
                    Output::Stop
                } else {
                    Output::Token(bare.to_owned())
                };
            }
        }
    }
}

pub struct GrammarFile {
    pub file: Rc<File>,
    pub grammar: Grammar,
    settings: bison::Settings,
}

/// An automaton with its tables.
pub struct Machine {
    pub automaton: Automaton,
    pub table: Table,
}

impl Machine {
    pub fn new(grammar: &Grammar, automaton: Automaton, use_precedence: bool) -> Machine {
        Machine { table: Table::new(grammar, &automaton, use_precedence), automaton }
    }
}

impl GrammarFile {
    pub fn load(file: Rc<File>) -> Result<GrammarFile, Stop> {
        let read: Option<(Grammar, bison::Settings)> = match read::grammar_dialect(&file.source.text) {
            Dialect::Grmtools => grmtools::read_grammar(&file.source, &mut file.diagnostics())
                .map(|(grammar, _)| (grammar, Default::default())),
            Dialect::FlexBison => bison::read(&file.source, &mut file.diagnostics()),
        };
        read.map(|(grammar, settings)| GrammarFile { file, grammar, settings }).ok_or(Stop::Errors)
    }

    /// The tables that a generated parser would have: LALR(1) for bison, and lrtable's for grmtools.
    /// Canonical LR(1) stands in for bison's IELR(1) where LALR(1) may not do, as both accept the same.
    pub fn machine(&self) -> Result<Machine, Stop> {
        let grammar: &Grammar = &self.grammar;
        let automaton = if grammar.dialect == Dialect::Grmtools {
            lr::pager::pager(&self.file.source.text, grammar)
        } else {
            lr::lalr(grammar, Numbering::Bison)
        };
        let machine: Machine = Machine::new(grammar, automaton.map_err(|error| self.file.fail(error))?, true);
        let wants_more: bool = self.settings.table_type == "canonical-lr"
            || (self.settings.table_type == "ielr" && machine.table.conflict_counts().1 > 0);
        let canonical: Option<Automaton> = if wants_more {
            lr::canonical(grammar, MAX_STATES).map_err(|error| self.file.fail(error))?
        } else {
            None
        };
        Ok(canonical.map_or(machine, |automaton| Machine::new(grammar, automaton, true)))
    }

    pub fn parser<'a>(&'a self, machine: &'a Machine) -> Parser<'a> {
        let yacc_text: Option<&str> =
            (self.grammar.dialect == Dialect::Grmtools).then_some(&self.file.source.text);
        Parser { grammar: &self.grammar, automaton: &machine.automaton, table: &machine.table, yacc_text }
    }
}

/// A scanner and a grammar together.
pub struct Language {
    pub scanner: Scanner,
    pub rules: GrammarFile,
    pub machine: Machine,
    token_ids: FxHashMap<String, TokenId>,
}

impl Language {
    pub fn load(scanner: Rc<File>, grammar: Rc<File>) -> Result<Language, Stop> {
        let (scanner, rules) = (Scanner::load(scanner), GrammarFile::load(grammar));
        let (mut scanner, mut rules): (Scanner, GrammarFile) = (scanner?, rules?);
        scanner.adapt(&rules.settings);
        link::describe_tokens(&mut rules.grammar, &scanner.spec, &scanner.dfa);
        let is_returnable = |(id, _): &(TokenId, _)| Some(*id) != rules.grammar.error_token;
        let token_ids = rules
            .grammar
            .tokens
            .iter_enumerated()
            .filter(is_returnable)
            .map(|(id, token)| (token.name.clone(), id))
            .collect();
        Ok(Language { machine: rules.machine()?, scanner, rules, token_ids })
    }

    pub fn grammar(&self) -> &Grammar {
        &self.rules.grammar
    }

    /// The grammar's token for a name that the scanner returns.
    pub fn token(&self, name: &str) -> TokenId {
        self.token_ids.get(name).copied().unwrap_or(self.machine.table.unknown_token())
    }
}
