//! What a flex file has beside its rules.

use super::settings::Settings;
use crate::source::Span;

#[derive(Clone, Debug, Default)]
pub struct FlexFile {
    pub options: Settings,
    /// The name and the pattern of each definition.
    pub definitions: Vec<(Span, Span)>,
    /// The inside of each `%top{ }`.
    pub top: Vec<Span>,
    /// The code and the comments before the first `%%`.
    pub prologue: Vec<Span>,
    /// The code before the first rule, which runs at each call of `yylex`.
    pub entry: Vec<Span>,
    /// Code and comments between the rules.
    pub between: Vec<Span>,
    /// What follows the second `%%`.
    pub epilogue: Span,
}

impl FlexFile {
    /// All the code outside the actions.
    pub fn code(&self) -> impl Iterator<Item = Span> {
        let parts: [&[Span]; 4] = [&self.top, &self.prologue, &self.entry, &self.between];
        parts.into_iter().flatten().copied().chain([self.epilogue])
    }
}

/// Whether a scanner with these options is only for ASCII.
pub fn is_seven_bit(options: &Settings) -> bool {
    let has_full_tables = (options.is_on("full") || options.is_on("fast")) && !options.is_on("ecs");
    options.is_off("8bit") || (!options.has("8bit") && has_full_tables)
}
