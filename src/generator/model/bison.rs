//! What a bison file has beside its grammar.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use index_vec::IndexVec;

use super::grammar::{Expectation, Production, ProductionId, RuleId, Symbol, TokenId};
use super::settings::Settings;
use crate::source::Span;

/// The kind of parser that a file asks for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Target {
    #[default]
    C,
    Cpp,
    GlrC,
    GlrCpp,
    Java,
    D,
    Rust,
    /// From a skeleton of the user's own.
    Custom,
}

/// A block of the user's code in which `$` and `@` have a meaning.
#[derive(Clone, Debug, Default)]
pub struct Block {
    /// With its braces.
    pub span: Span,
    /// In the order of the text.
    pub references: Vec<Reference>,
}

/// Such as `$$`, `$<n>2`, `@1` or `$name`.
#[derive(Clone, Debug)]
pub struct Reference {
    pub span: Span,
    pub is_location: bool,
    /// How far below the top of the stack its symbol is. `None` for `$$` and `@$`.
    pub depth: Option<usize>,
    /// Its own `<type>`, or else its symbol's.
    pub value_type: Option<String>,
}

impl Reference {
    /// The symbol whose value it stands for, in the final action of `production`.
    pub fn value_in(&self, production: &Production) -> Option<Symbol> {
        if self.is_location { None } else { production.symbols.iter().nth_back(self.depth?).copied() }
    }
}

/// An argument from `%parse-param`, `%lex-param` or `%param`.
#[derive(Clone, Debug)]
pub struct Parameter {
    /// Without the braces.
    pub declaration: Span,
    pub name: String,
}

/// What a production has beside its symbols.
#[derive(Clone, Debug, Default)]
pub struct Annotations {
    pub action: Option<Block>,
    /// Its name in a typed tree, from `%name`.
    pub name: Option<String>,
    /// The token after `%prec`.
    pub chosen_precedence: Option<TokenId>,
    /// The `[label]` of each symbol.
    pub labels: Vec<Option<String>>,
    /// The `%expect` and `%expect-rr` inside it.
    pub expectations: [Option<Expectation>; 2],
    /// The arguments of `%dprec` and `%merge`, which only a GLR parser uses.
    pub glr_choices: [Option<Span>; 2],
    /// What stands for the action in a rule that was written as `X?`, `X*` or `X+`.
    pub collecting: Option<Collecting>,
    /// Whether it is an alternative of a group, whose value is made of those of its typed symbols.
    pub is_group: bool,
    /// The uses of `%inline` rules among its symbols, in order. To its action, each is one symbol.
    pub inlined: Vec<Inlined>,
}

/// A production of an `%inline` rule, as it stands in another.
#[derive(Clone, Debug)]
pub struct Inlined {
    /// The positions of its symbols among those of the production that has it.
    pub symbols: Range<usize>,
    pub value_type: Option<String>,
    pub span: Span,
    pub annotations: Annotations,
}

impl Annotations {
    /// The actions of all that is inlined, at any depth.
    pub fn inlined_actions(&self) -> Vec<&Block> {
        let mut actions: Vec<&Block> = Vec::new();
        for Inlined { annotations, .. } in &self.inlined {
            actions.extend(annotations.inlined_actions().into_iter().chain(&annotations.action));
        }
        actions
    }
}

/// How a production of `X?`, `X*` or `X+` makes its `Option` or `Vec`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Collecting {
    /// `None`.
    Absent,
    /// `Some` of the symbol.
    Present,
    /// An empty list.
    Empty,
    /// A list of one symbol.
    First,
    /// The list, with the last symbol added.
    Further,
}

#[derive(Clone, Debug, Default)]
pub struct BisonFile {
    pub target: Target,
    /// Each `%define`, and under names like `%output` the directives that take a string or nothing.
    pub settings: Settings,
    /// What C calls the end of the input: `YYEOF`, or the token with the number 0.
    pub end_name: String,
    /// Each token's number in the `.output` file, which takes no notice of `api.token.raw`.
    pub reported_numbers: IndexVec<TokenId, u32>,
    /// The inside of each `%{ %}` before the first `%union`, and of each after it.
    pub prologues: [Vec<Span>; 2],
    /// The qualifier of each `%code`, which may be empty, and its inside.
    pub code: Vec<(Span, Span)>,
    /// Each declaration that begins with a `%` word, whole.
    pub declarations: Vec<Span>,
    /// The inside of each `<type>` outside the code.
    pub tags: Vec<Span>,
    /// The inside of each `%union`.
    pub unions: Vec<Span>,
    pub initial_actions: Vec<Block>,
    pub parse_parameters: Vec<Parameter>,
    pub lex_parameters: Vec<Parameter>,
    /// The `%destructor` of each symbol that has one: its own, that of its type, or a default.
    pub destructors: BTreeMap<Symbol, Block>,
    /// The same for `%printer`.
    pub printers: BTreeMap<Symbol, Block>,
    pub annotations: IndexVec<ProductionId, Annotations>,
    /// The mid-rule actions whose value is set or used.
    pub valued_midrules: BTreeSet<RuleId>,
    /// What follows the second `%%`.
    pub epilogue: Span,
}

impl BisonFile {
    /// All the code outside the actions.
    pub fn outer_code(&self) -> impl Iterator<Item = Span> {
        let blocks = self.code.iter().map(|&(_, code)| code);
        self.prologues.iter().flatten().copied().chain(blocks).chain([self.epilogue])
    }
}
