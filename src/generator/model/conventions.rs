//! What differs between the kinds of file. A reader settles it once, by giving its model one of the constants
//! here. Later code asks for the fact that it needs, and never which reader that was.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ActionLanguage {
    C,
    Rust,
}

#[derive(Clone, Copy, Debug)]
pub struct ScannerConventions {
    /// `None` if a rule only names its token.
    pub actions: Option<ActionLanguage>,
    /// Whether it works on the bytes of a file as it was saved, and not on characters.
    pub matches_bytes: bool,
    /// Whether it prints what no rule matches and goes on. Otherwise a parse fails there.
    pub copies_unmatched: bool,
    /// Whether no file has it, and it was made up for a grammar that came without one.
    pub is_implied: bool,
    /// For advice: how to enter the start condition `{}`, how to end an action with the token `{}`, what to say
    /// of a rule that does not, and a rule that skips carriage returns.
    pub begin: &'static str,
    pub returning: &'static str,
    pub lacks_return: &'static str,
    pub skip_returns: &'static str,
}

#[derive(Clone, Copy, Debug)]
pub struct GrammarConventions {
    /// Whether it is only productions, with no declarations and no actions. No parser is built from it, so
    /// its language is all that it derives, whatever its conflicts.
    pub is_bare: bool,
    /// Whether it writes tokens with no blanks, as in `aSb`, so that an input may too. Each file settles this.
    pub joins_letters: bool,
    /// Whether a rule writes even a named token in quotes.
    pub quotes_every_token: bool,
    /// Whether it has `%define`, and bison's reserved tokens such as `YYUNDEF`.
    pub has_defines: bool,
    /// Whether a token's value has a declared type and comes from an action of the scanner, and the actions
    /// of the grammar can steer the parse. Otherwise an action gets the bare lexeme.
    pub has_typed_tokens: bool,
    /// Whether files often leave a conflict to the default rules, so that one is only a warning.
    pub tolerates_conflicts: bool,
    /// Whether lrtable builds its automaton, and lrpar can propose repairs.
    pub uses_lrtable: bool,
}

/// A grmtools scanner. The others are given by how they differ from it.
pub const LRLEX: ScannerConventions = ScannerConventions {
    actions: None,
    matches_bytes: false,
    copies_unmatched: false,
    is_implied: false,
    begin: "<{}>",
    returning: "return {};",
    lacks_return: "has no",
    skip_returns: r"\r+ ;",
};
pub const IMPLIED: ScannerConventions =
    ScannerConventions { is_implied: true, skip_returns: r"\r ;", ..LRLEX };
pub const FLEX_WITH_C: ScannerConventions = ScannerConventions {
    actions: Some(ActionLanguage::C),
    matches_bytes: true,
    copies_unmatched: true,
    begin: "BEGIN({});",
    skip_returns: r"\r ;",
    ..LRLEX
};
pub const FLEX_WITH_RUST: ScannerConventions = ScannerConventions {
    actions: Some(ActionLanguage::Rust),
    begin: "yy.begin({});",
    returning: "{}",
    lacks_return: "its action does not end in",
    skip_returns: r"\r ;",
    ..LRLEX
};

pub const TEXTBOOK: GrammarConventions = GrammarConventions {
    is_bare: true,
    joins_letters: false,
    quotes_every_token: false,
    has_defines: false,
    has_typed_tokens: false,
    tolerates_conflicts: false,
    uses_lrtable: false,
};
pub const GRMTOOLS: GrammarConventions =
    GrammarConventions { is_bare: false, quotes_every_token: true, uses_lrtable: true, ..TEXTBOOK };
pub const BISON: GrammarConventions = GrammarConventions {
    is_bare: false,
    has_defines: true,
    has_typed_tokens: true,
    tolerates_conflicts: true,
    ..TEXTBOOK
};
