//! How results are shown: tables, outlines, JSON, LaTeX and SVG. Nothing here knows a grammar or a language.

pub mod columns;
pub mod console;
pub mod json;
mod latex;
pub mod outline;
pub mod pictures;
pub mod sheet;
pub mod working;

use anyhow::bail;
use clap::ValueEnum;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    Dot,
    Svg,
    /// One line of parentheses, for `gram parse`
    Sexp,
    /// For the tables of `gram`
    Markdown,
    Latex,
    Csv,
    /// For `gram grade`
    Junit,
}

impl Format {
    /// Wrong usage, unless this is text, JSON, or one of `more`.
    pub fn require(self, more: &[Format], what: &str) -> anyhow::Result<()> {
        let name = |format: &Format| format!("{format:?}").to_lowercase();
        let allowed: Vec<Format> = [&[Format::Text, Format::Json], more].concat();
        if !allowed.contains(&self) {
            let names: Vec<String> = allowed.iter().map(name).collect();
            bail!("{what} has no {} format; use {}", name(&self), crate::source::list(&names, "or"));
        }
        Ok(())
    }
}
