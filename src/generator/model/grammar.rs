//! A context-free grammar, whichever kind of file it came from.

use index_vec::{IndexVec, define_index_type};

use super::conventions::GrammarConventions;
use crate::generator::runtime::escape_controls;
use crate::source::Span;

define_index_type! { pub struct TokenId = u32; }
define_index_type! { pub struct RuleId = u32; }
define_index_type! { pub struct ProductionId = u32; }

/// The end of the input.
pub const END: TokenId = TokenId::from_raw_unchecked(0);
/// Bison's `YYUNDEF`, which stands for any unknown token. Only a bison file has it.
pub const UNDEFINED: TokenId = TokenId::from_raw_unchecked(2);
/// The added rule and its one production, `$accept: START $end`.
pub const ACCEPT_RULE: RuleId = RuleId::from_raw_unchecked(0);
pub const ACCEPT_PRODUCTION: ProductionId = ProductionId::from_raw_unchecked(0);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Symbol {
    Token(TokenId),
    Rule(RuleId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    NonAssociative,
    /// Bison's `%precedence`: a tie stays a conflict.
    Undeclared,
}

#[derive(Clone, Copy, Debug)]
pub struct Precedence {
    /// Higher binds tighter.
    pub level: u32,
    pub associativity: Associativity,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub struct Token {
    /// `ID`, or in quotes if it is no identifier: `'+'`. A scanner names the token the same way.
    pub name: String,
    /// Bison's string alias, or grmtools' `%epp`.
    pub alias: Option<String>,
    pub span: Span,
    pub precedence: Option<Precedence>,
    /// Its `<type>`, in a bison file.
    pub value_type: Option<String>,
    /// The place of that type.
    pub type_span: Span,
    /// The code after `%missing`, with its braces: its value where a recovery has supplied it.
    pub missing: Option<Span>,
    /// What `yylex` returns for it, in a bison file.
    pub number: u32,
    /// The place of its string in a bison file: its alias, or the token itself.
    pub literal: Option<Span>,
    /// Whether the alias is written `_("…")`.
    pub is_translatable: bool,
    /// Whether `%avoid_insert` names it, so that a repair prefers another.
    pub is_avoided: bool,
    /// Its text, if it has only one.
    pub spelling: Option<String>,
    /// A short text that scans as this token.
    pub example: Option<String>,
}

/// How a file has written a rule. The name of any but a `Plain` one is that notation, such as `(ELSE block)?`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Form {
    /// With a name and productions of its own.
    #[default]
    Plain,
    /// `X?`
    Optional,
    /// `X*` or `X+`, with or without a separator.
    List,
    /// `(X Y | Z)`
    Group,
    /// `pair(X)`: a rule with parameters, for these arguments.
    Instance,
}

#[derive(Clone, Debug, Default)]
pub struct Rule {
    pub name: String,
    pub form: Form,
    /// What messages call it, from `%nterm expression "an expression"`.
    pub description: Option<String>,
    pub span: Span,
    pub productions: Vec<ProductionId>,
    /// The type of its value.
    pub value_type: Option<String>,
    /// The place of that type, if a bison file has written it.
    pub type_span: Span,
    /// Whether it is the empty rule that stands for an action in the middle of a production.
    pub is_midrule: bool,
    /// Whether grmtools' `%expect-unused` names it.
    pub may_be_unused: bool,
    /// Bison numbers rules in this order. Those of one rank keep the order of their ids.
    pub rank: u32,
    /// The length of its shortest sentence and the production that begins it. `None` if it has no
    /// sentence. Set by `Grammar::finish`.
    pub shortest: Option<(u32, ProductionId)>,
}

#[derive(Clone, Debug)]
pub struct Production {
    pub rule: RuleId,
    pub symbols: Vec<Symbol>,
    /// The token after `%prec`, or else the last token.
    pub precedence_token: Option<TokenId>,
    pub span: Span,
    /// Its action: with the braces in a bison file, and without them in a grmtools file.
    pub action: Option<Span>,
    /// Whether some sentence uses it. Set by `Grammar::finish`.
    pub is_useful: bool,
}

/// `%expect` or `%expect-rr`.
#[derive(Clone, Copy, Debug)]
pub struct Expectation {
    pub count: usize,
    pub span: Span,
}

/// `%define lr.type`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TableType {
    #[default]
    Lalr,
    Ielr,
    Canonical,
}

/// `%define lr.default-reduction`: the states that may reduce on a token that they do not expect.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DefaultReductions {
    #[default]
    Most,
    Consistent,
    Accepting,
}

/// The settings that change a table, or where a parser notices an error.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tuning {
    pub table_type: TableType,
    pub default_reductions: DefaultReductions,
    pub keeps_unreachable_states: bool,
    /// Look-ahead correction: no reduction is made on a token that cannot then be shifted.
    pub uses_lac: bool,
}

/// `END`, `ACCEPT_RULE` and `ACCEPT_PRODUCTION` come first in their lists.
#[derive(Clone, Debug)]
pub struct Grammar {
    pub conventions: GrammarConventions,
    pub tokens: IndexVec<TokenId, Token>,
    pub rules: IndexVec<RuleId, Rule>,
    pub productions: IndexVec<ProductionId, Production>,
    /// The start symbols after the first, which is `start`.
    pub other_starts: Vec<RuleId>,
    pub tuning: Tuning,
    /// Bison's `error`.
    pub error_token: Option<TokenId>,
    pub expect_shift_reduce: Option<Expectation>,
    pub expect_reduce_reduce: Option<Expectation>,
}

impl Grammar {
    /// A grammar with only `$end` and `$accept`.
    pub fn new(conventions: GrammarConventions) -> Grammar {
        let mut grammar = Grammar {
            conventions,
            tokens: IndexVec::new(),
            rules: IndexVec::new(),
            productions: IndexVec::new(),
            other_starts: Vec::new(),
            tuning: Tuning::default(),
            error_token: None,
            expect_shift_reduce: None,
            expect_reduce_reduce: None,
        };
        grammar.tokens.push(Token { name: "$end".to_owned(), ..Token::default() });
        grammar.rules.push(Rule { name: "$accept".to_owned(), ..Rule::default() });
        grammar.add_production(ACCEPT_RULE, Vec::new(), Span::default());
        grammar
    }

    /// A token's name as a rule must spell it.
    pub fn as_written(&self, token: TokenId) -> String {
        let name = &self.tokens[token].name;
        if self.conventions.quotes_every_token && !name.starts_with('\'') {
            format!("'{name}'")
        } else {
            name.to_owned()
        }
    }

    /// Gives it the precedence of its last token. Call `finish` after the last production.
    pub fn add_production(&mut self, rule: RuleId, symbols: Vec<Symbol>, span: Span) -> &mut Production {
        let precedence_token: Option<TokenId> = symbols.iter().rev().find_map(|symbol| symbol.token());
        let production = Production { rule, symbols, precedence_token, span, action: None, is_useful: false };
        let id = self.productions.push(production);
        self.rules[rule].productions.push(id);
        &mut self.productions[id]
    }

    pub fn start(&self) -> RuleId {
        self.productions[ACCEPT_PRODUCTION].symbols[0].rule().expect("`finish` put the start rule here")
    }

    /// `start`, and then the other start symbols.
    pub fn starts(&self) -> impl Iterator<Item = RuleId> {
        std::iter::once(self.start()).chain(self.other_starts.iter().copied())
    }

    /// What a textbook calls the added rule: the start rule's name, with primes until it is a new one.
    pub fn added_name(&self) -> String {
        let mut name = format!("{}'", self.rules[self.start()].name);
        while self.rules.iter().any(|rule| rule.name == name) {
            name.push('\'');
        }
        name
    }

    /// The rules of the file, without `$accept`.
    pub fn written_rules(&self) -> impl Iterator<Item = RuleId> + use<> {
        self.rules.indices().skip(1)
    }

    /// The productions of the file, without that of `$accept`.
    pub fn written_productions(&self) -> impl Iterator<Item = (ProductionId, &Production)> {
        self.productions.iter_enumerated().skip(1)
    }

    pub fn useful_productions(&self, rule: RuleId) -> impl Iterator<Item = ProductionId> {
        self.rules[rule].productions.iter().copied().filter(|&id| self.productions[id].is_useful)
    }

    pub fn precedence(&self, production: ProductionId) -> Option<Precedence> {
        self.tokens[self.productions[production].precedence_token?].precedence
    }

    pub fn value_type(&self, symbol: Symbol) -> Option<&str> {
        match symbol {
            Symbol::Token(token) => self.tokens[token].value_type.as_deref(),
            Symbol::Rule(rule) => self.rules[rule].value_type.as_deref(),
        }
    }

    /// A key that sorts symbols as bison numbers them.
    pub fn rank(&self, symbol: Symbol) -> (Option<u32>, Symbol) {
        (symbol.rule().map(|rule| self.rules[rule].rank), symbol)
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Token(token) => &self.tokens[token].name,
            Symbol::Rule(rule) => &self.rules[rule].name,
        }
    }

    /// The names of some symbols, or `ε` for none.
    pub fn show_symbols(&self, symbols: &[Symbol]) -> String {
        let names: Vec<&str> = symbols.iter().map(|&symbol| self.name(symbol)).collect();
        if names.is_empty() { "ε".to_owned() } else { names.join(" ") }
    }

    /// As in `e → e '+' t`.
    pub fn show_production(&self, id: ProductionId) -> String {
        let production = &self.productions[id];
        format!("{} → {}", self.rules[production.rule].name, self.show_symbols(&production.symbols))
    }
}

impl Production {
    pub fn tokens(&self) -> impl Iterator<Item = TokenId> {
        self.symbols.iter().filter_map(|symbol| symbol.token())
    }

    pub fn rules(&self) -> impl Iterator<Item = RuleId> {
        self.symbols.iter().filter_map(|symbol| symbol.rule())
    }
}

impl Symbol {
    pub fn token(self) -> Option<TokenId> {
        if let Symbol::Token(token) = self { Some(token) } else { None }
    }

    pub fn rule(self) -> Option<RuleId> {
        if let Symbol::Rule(rule) = self { Some(rule) } else { None }
    }
}

impl Token {
    /// What a message about an input calls it.
    pub fn description(&self) -> String {
        if self.name == "$end" {
            "end of input".to_owned()
        } else if let Some(spelling) = &self.spelling {
            format!("`{}`", escape_controls(spelling))
        } else {
            self.alias.as_ref().unwrap_or(&self.name).clone()
        }
    }
}

pub fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

/// A token's name without the quotes around it.
pub fn unquoted(name: &str) -> &str {
    let inside =
        name.strip_prefix(['\'', '"', '‘', '“']).and_then(|rest| rest.strip_suffix(['\'', '"', '’', '”']));
    inside.filter(|inside| !inside.is_empty()).unwrap_or(name)
}

/// The name of a one-character token, as C writes the character.
pub fn character_token_name(byte: u8) -> String {
    if byte == b'"' { "'\"'".to_owned() } else { format!("'{}'", byte.escape_ascii()) }
}

/// Like `character_token_name`, for any character. Only a grammar with Rust actions goes beyond bytes.
pub fn wide_token_name(character: char) -> String {
    if character.is_ascii() { character_token_name(character as u8) } else { format!("'{character}'") }
}
