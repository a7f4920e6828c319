//! The one way from files to tables.
//!
//! A file tells its own dialect, unless the caller needs a certain one.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::MAX_STATES;
use super::check::link;
use super::dfa::Dfa;
use super::dfa::trailing::Splitter;
use super::lr::{self, Automaton, Machine, Numbering};
use super::model::grammar::{Dialect, Grammar, TokenId};
use super::model::scanner::{Output, PatternId, ScannerSpec};
use super::read::grmtools::{self, RustCode};
use super::read::{self, bison, flex};
use crate::source::{Diagnostic, File, Reported};

pub struct Scanner {
    pub file: Rc<File>,
    pub spec: ScannerSpec,
    pub dfa: Dfa,
    /// For each pattern with trailing context, how to find where that begins.
    splitters: FxHashMap<PatternId, Splitter>,
}

impl Scanner {
    pub fn load(file: Rc<File>, dialect: Option<Dialect>) -> Result<Scanner, Reported> {
        let spec: Option<ScannerSpec> =
            match dialect.unwrap_or_else(|| read::scanner_dialect(&file.source.text)) {
                Dialect::Grmtools => grmtools::read_scanner(&file.source, &mut file.diagnostics()),
                Dialect::FlexBison => flex::read(&file.source, &mut file.diagnostics()),
            };
        let spec: ScannerSpec = spec.ok_or(Reported)?;
        let dfa: Dfa = Dfa::build(&spec).map_err(|error| file.fail(error))?;
        let splitters: FxHashMap<PatternId, Splitter> = spec
            .patterns
            .iter_enumerated()
            .filter_map(|(id, pattern)| Some((id, Splitter::new(pattern)?)))
            .collect();
        Ok(Scanner { file, spec, dfa, splitters })
    }

    /// The length of a pattern's match without its trailing context.
    pub fn consumed(&self, pattern: PatternId, matched: &[u8]) -> usize {
        self.splitters.get(&pattern).map_or(matched.len(), |splitter| splitter.head_length(matched))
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
    pub settings: bison::Settings,
    pub code: RustCode,
}

impl GrammarFile {
    pub fn load(file: Rc<File>, dialect: Option<Dialect>) -> Result<GrammarFile, Reported> {
        let read: Option<(Grammar, bison::Settings, RustCode)> =
            match dialect.unwrap_or_else(|| read::grammar_dialect(&file.source.text)) {
                Dialect::Grmtools => grmtools::read_grammar(&file.source, &mut file.diagnostics())
                    .map(|(grammar, code)| (grammar, Default::default(), code)),
                Dialect::FlexBison => bison::read(&file.source, &mut file.diagnostics())
                    .map(|(grammar, settings)| (grammar, settings, RustCode::default())),
            };
        read.map(|(grammar, settings, code)| GrammarFile { file, grammar, settings, code }).ok_or(Reported)
    }

    /// The tables that a generated parser would have: LALR(1) for bison, and lrtable's for grmtools.
    /// Canonical LR(1) stands in for bison's IELR(1) where LALR(1) may not do, as both accept the same.
    pub fn machine(&self) -> Result<Machine, Reported> {
        let grammar: &Grammar = &self.grammar;
        let automaton: Result<Automaton, Diagnostic> = if grammar.dialect == Dialect::Grmtools {
            lr::pager::pager(&self.file.source.text, grammar)
        } else {
            lr::lalr(grammar, Numbering::Bison)
        };
        let machine: Machine = Machine::new(grammar, automaton.map_err(|error| self.file.fail(error))?, true);
        let wants_more: bool = self.settings.table_type == "canonical-lr"
            || (self.settings.table_type == "ielr" && machine.table.conflict_counts().1 > 0);
        if wants_more
            && let Some(automaton) =
                lr::canonical(grammar, MAX_STATES).map_err(|error| self.file.fail(error))?
        {
            return Ok(Machine::new(grammar, automaton, true));
        }
        Ok(machine)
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
    pub fn load([scanner, grammar]: [Rc<File>; 2], dialect: Option<Dialect>) -> Result<Language, Reported> {
        // Both files are read before either can end the run, so that the errors of both are reported.
        let scanner: Result<Scanner, Reported> = Scanner::load(scanner, dialect);
        let rules: Result<GrammarFile, Reported> = GrammarFile::load(grammar, dialect);
        let mut scanner: Scanner = scanner?;
        let mut rules: GrammarFile = rules?;
        if rules.grammar.dialect == Dialect::FlexBison {
            scanner.adapt(&rules.settings);
        }
        link::describe_tokens(&mut rules.grammar, &scanner.spec, &scanner.dfa);
        let is_returnable = |(id, _): &(TokenId, _)| Some(*id) != rules.grammar.error_token;
        let token_ids: FxHashMap<String, TokenId> = rules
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
