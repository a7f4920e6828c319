//! The support code of a module from `gram build --tree`. Other modules have none of it.
//!
//! `input` gets the tokens from the scanner, `building` parses them with the help of `memo` and `mending`,
//! `steps` is how the result is stored, and `nodes` is what users see of it.

mod building;
mod c_actions;
mod input;
mod memo;
mod mending;
mod nodes;
mod prefixes;
mod steps;

pub use self::building::parse;
pub use self::c_actions::{CAction, CActions, CScanning, Switch};
pub use self::memo::Memo;
pub use self::nodes::{Event, Node, Tree, Walk};
pub use self::prefixes::Prefixes;
use super::*;

/// What is known of a scanner and a grammar whose texts become trees.
pub struct Language {
    /// The tables, and what recovery needs.
    pub syntax: &'static Syntax,
    /// The name of each rule.
    pub rules: &'static [&'static str],
    /// The productions that stand for actions in the middle of others, in order. They give no node.
    pub midrules: &'static [u32],
    /// The scanner's automaton.
    pub prefixes: Prefixes,
    /// The kind of a character that starts no token. The kinds of the grammar are below it.
    pub invalid: TokenKind,
    /// The kind of a match that is skipped, and may be more than blanks.
    pub comment: TokenKind,
    /// The same for one that goes on from the match before it.
    pub more_comment: TokenKind,
}

/// A start symbol.
#[derive(Clone, Copy)]
pub struct Start {
    /// The state in which a parse begins. It is 0 unless there are several.
    pub state: u32,
    /// One of its productions.
    pub production: u32,
}
