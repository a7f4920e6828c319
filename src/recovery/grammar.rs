//! All that recovery knows of a grammar, as plain data.
//!
//! The workbench makes it from the model. A compiler gets it from build.rs, which includes this file by path,
//! and so carries no code that reads a grammar or builds tables.

use cfgrammar::yacc::YaccGrammar;
use index_vec::IndexVec;
use lrtable::StateTable;
use wincode::{SchemaRead, SchemaWrite};

use crate::generator::load::GrammarFile;
use crate::generator::lr::pager::Lrtable;
use crate::generator::lr::{self, LrTables};
use crate::generator::model::grammar::TokenId;
use crate::generator::runtime::{Guide, Tables, TokenInfo};

/// The name of a token that is declared for lrpar and used in no rule, so that no state takes it.
pub const POISON: &str = "gramkit_poison";

pub struct PlainGrammar<'a> {
    pub tables: Tables<'a>,
    pub guide: Guide,
    pub tokens: IndexVec<TokenId, PlainToken<'a>>,
    /// By rule, what a message calls it in place of its first tokens. It is empty if no rule has such a name.
    pub descriptions: Vec<&'a str>,
    /// Bison's `error`.
    pub error_token: Option<TokenId>,
    /// The tokens that `%avoid_insert` names. `None` in a compiler, which has them only in lrpar's tables.
    pub avoided: Option<Vec<TokenId>>,
    /// Called when lrpar is first asked for repairs.
    pub lrpar_tables: Box<dyn Fn() -> Option<LrparTables> + 'a>,
}

pub struct PlainToken<'a> {
    pub name: &'a str,
    /// Its text, if it has only one.
    pub spelling: Option<&'a str>,
    /// What a message calls it.
    pub description: String,
}

impl<'a> PlainGrammar<'a> {
    pub fn of_model(rules: &'a GrammarFile, lr: &'a LrTables) -> PlainGrammar<'a> {
        let mut tokens: IndexVec<TokenId, PlainToken<'a>> = IndexVec::new();
        for token in &rules.grammar.tokens {
            let spelling: Option<&str> = token.spelling.as_deref();
            tokens.push(PlainToken { name: &token.name, spelling, description: token.description() });
        }
        let avoided = tokens.indices().filter(|&token| rules.grammar.tokens[token].is_avoided);
        let avoided: Option<Vec<TokenId>> = Some(avoided.collect());
        let grammar = &rules.grammar;
        let lrpar_tables = Box::new(|| LrparTables::build(rules, lr));
        PlainGrammar {
            tables: lr.table.tables(),
            guide: lr::guide(grammar, &lr.automaton, &|token| Some(token) != grammar.error_token),
            descriptions: grammar
                .rules
                .iter()
                .map(|rule| rule.description.as_deref().unwrap_or(""))
                .collect(),
            tokens,
            error_token: rules.grammar.error_token,
            avoided,
            lrpar_tables,
        }
    }

    /// From the statics of a parser that was generated from grmtools files, and its serialised `LrparTables`.
    pub fn of_generated(
        tables: Tables<'a>,
        guide: &Guide,
        all_tokens: &[TokenInfo],
        lrpar: &'a [u8],
    ) -> PlainGrammar<'a> {
        let mut tokens: IndexVec<TokenId, PlainToken<'a>> = IndexVec::new();
        for &TokenInfo { name, spelling, description, in_grammar } in all_tokens {
            if in_grammar {
                tokens.push(PlainToken { name, spelling, description: description.to_owned() });
            }
        }
        let lrpar_tables = Box::new(|| wincode::deserialize(lrpar).expect("build.rs has serialised these"));
        let (guide, descriptions) = (guide.clone(), Vec::new());
        PlainGrammar { tables, guide, tokens, descriptions, error_token: None, avoided: None, lrpar_tables }
    }

    /// `None` for a token with several texts, and for one that the grammar does not know.
    pub fn spelling(&self, token: TokenId) -> Option<&'a str> {
        self.tokens.get(token)?.spelling
    }

    /// Whether a token is one that people forget at the end of something.
    pub fn is_closer(&self, token: TokenId) -> bool {
        matches!(self.spelling(token), Some(";" | ")" | "]" | "}"))
    }
}

/// The same grammar as lrpar needs it. lrpar numbers tokens and states in its own way.
#[derive(SchemaRead, SchemaWrite)]
pub struct LrparTables {
    pub grammar: YaccGrammar<u32>,
    pub table: StateTable<u32>,
    /// Our number for each of lrpar's tokens, where it has one.
    pub our_tokens: Vec<Option<u32>>,
    /// For each of our states, the shortest sentence of the symbol that leads to it, in our numbers.
    pub shortest_sentences: Vec<Vec<u32>>,
}

impl LrparTables {
    /// `None` unless the file is a grmtools file that lrtable accepts.
    pub fn build(
        GrammarFile { file, grammar: model, .. }: &GrammarFile,
        lr: &LrTables,
    ) -> Option<LrparTables> {
        if !model.conventions.uses_lrtable {
            return None;
        }
        let text: &str = &file.source.text;
        let (declarations, rules) = text.split_at(separator(text)?);
        let Lrtable { grammar, table, tokens, .. } =
            Lrtable::build(&format!("{declarations}%token {POISON}\n{rules}"), model)?;
        // No symbol leads to the first state.
        let mut shortest_sentences: Vec<Vec<u32>> = vec![Vec::new()];
        for state in lr.automaton.states.indices().skip(1) {
            let sentence: Vec<TokenId> = model.shortest_sentence(&[lr.automaton.symbol_before(model, state)]);
            shortest_sentences.push(sentence.into_iter().map(TokenId::raw).collect());
        }
        let our_tokens: Vec<Option<u32>> = tokens.iter().map(|token| token.map(TokenId::raw)).collect();
        Some(LrparTables { grammar, table, our_tokens, shortest_sentences })
    }
}

/// The first `%%` that begins a line, with or without blanks before it, or else the first of all.
fn separator(text: &str) -> Option<usize> {
    let begins_line = |&at: &usize| text[..at].trim_end_matches([' ', '\t']).ends_with('\n');
    text.match_indices("%%").map(|(at, _)| at).find(begins_line).or(text.find("%%"))
}
