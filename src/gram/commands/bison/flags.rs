//! The command line of bison.

use std::ffi::OsString;
use std::path::PathBuf;

use super::warnings::Warnings;
use crate::generator::emit::report::Details;
use crate::generator::model::settings::Settings;
use crate::gram::standin::{self, Argument, Flag, choice};
use crate::render::console::Console;
use crate::source::Span;

/// A name that begins with a space cannot be typed, so that flag has only its letter.
const FLAGS: [Flag<'static>; 33] = [
    (Some('D'), "define", Argument::Required),
    (Some('F'), "force-define", Argument::Required),
    (Some('H'), "header", Argument::Optional),
    (Some('L'), "language", Argument::Required),
    (Some('M'), "file-prefix-map", Argument::Required),
    (Some('S'), "skeleton", Argument::Required),
    (Some('T'), "trace", Argument::Optional),
    (Some('V'), "version", Argument::None),
    (Some('W'), "warnings", Argument::Optional),
    (Some('b'), "file-prefix", Argument::Required),
    (Some('d'), " header", Argument::None),
    (Some('f'), "feature", Argument::Optional),
    (Some('g'), "graph", Argument::Optional),
    (Some('h'), "help", Argument::None),
    (Some('k'), "token-table", Argument::None),
    (Some('l'), "no-lines", Argument::None),
    (Some('o'), "output", Argument::Required),
    (Some('p'), "name-prefix", Argument::Required),
    (Some('r'), "report", Argument::Required),
    (Some('t'), "debug", Argument::None),
    (Some('u'), "update", Argument::None),
    (Some('v'), "verbose", Argument::None),
    (Some('x'), "xml", Argument::Optional),
    (Some('y'), "yacc", Argument::None),
    (None, "color", Argument::Optional),
    (None, "defines", Argument::Optional),
    (None, "fixed-output-files", Argument::None),
    (None, "html", Argument::Optional),
    (None, "locations", Argument::None),
    (None, "print-datadir", Argument::None),
    (None, "print-localedir", Argument::None),
    (None, "report-file", Argument::Required),
    (None, "style", Argument::Required),
];

#[derive(Default)]
pub struct BisonOptions {
    /// A flag that means the same as a directive is stored under that directive's name, and any other
    /// under its own name after a `%`.
    pub settings: Settings,
    pub warnings: Warnings,
    pub details: Details,
    pub prefix_map: Vec<(String, String)>,
    pub console: Console,
    pub files: Vec<PathBuf>,
}

pub fn parse(arguments: &[OsString]) -> anyhow::Result<BisonOptions> {
    let (flags, files) = standin::parse(arguments, &FLAGS)?;
    let mut request = BisonOptions { files, ..BisonOptions::default() };
    for (name, value) in flags {
        request.take(name.trim(), value.as_deref())?;
    }
    Ok(request)
}

impl BisonOptions {
    fn set(&mut self, name: &str, value: &str) {
        self.settings.set(name, value, Span::default());
    }

    fn take(&mut self, name: &str, value: Option<&str>) -> anyhow::Result<()> {
        let text = value.unwrap_or("");
        let (left, right) = text.split_once('=').unwrap_or((text, ""));
        match name {
            "define" => self.set(left, right),
            "debug" => self.set("parse.trace", ""),
            "locations" => self.set("locations", ""),
            "defines" | "header" if value.is_none() && self.settings.has("%header") => {}
            "defines" | "header" => self.set("%header", text),
            "fixed-output-files" => self.set("%output", "y.tab.c"),
            "force-define" => self.settings.force(left, right),
            "language" | "skeleton" => self.settings.force(&format!("%{name}"), text),
            "file-prefix-map" => self.prefix_map.push((left.to_owned(), right.to_owned())),
            "color" => self.console.color = color(text),
            "warnings" => value.unwrap_or("all").split(',').try_for_each(|word| self.warnings.take(word))?,
            "report" => text.split(',').try_for_each(|word| self.take_report(word))?,
            "feature" if text.split(',').any(|word| word == "syntax-only") => self.set("%syntax-only", ""),
            _ => self.set(&format!("%{name}"), text),
        }
        if name == "yacc" {
            self.warnings.take("yacc")?;
        }
        Ok(())
    }

    /// One word after `--report`.
    fn take_report(&mut self, word: &str) -> anyhow::Result<()> {
        const KNOWN: [&str; 9] = [
            "none",
            "states",
            "itemsets",
            "lookaheads",
            "look-ahead",
            "solved",
            "counterexamples",
            "cex",
            "all",
        ];
        let (word, is_wanted) = word.strip_prefix("no-").map_or((word, true), |rest| (rest, false));
        let word = choice(if word == "look" { "lookaheads" } else { word }, &KNOWN, "--report")?;
        let (word, is_wanted) = if word == "none" { ("all", !is_wanted) } else { (word, is_wanted) };
        if is_wanted || matches!(word, "all" | "states") {
            self.settings.set("%verbose", is_wanted, Span::default());
        }
        for (detail, name) in [
            (&mut self.details.closures, "itemsets"),
            (&mut self.details.lookaheads, "look"),
            (&mut self.details.resolutions, "solved"),
        ] {
            if word == "all" || word.starts_with(name) {
                *detail = is_wanted;
            }
        }
        Ok(())
    }
}

fn color(word: &str) -> clap::ColorChoice {
    match word {
        "" | "always" | "yes" => clap::ColorChoice::Always,
        "never" | "no" => clap::ColorChoice::Never,
        _ => clap::ColorChoice::Auto,
    }
}
