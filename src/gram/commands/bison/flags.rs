//! The command line of bison.

use std::ffi::OsString;
use std::path::PathBuf;

use crate::generator::emit::report::Details;
use crate::generator::model::finding::Category;
use crate::generator::model::settings::Settings;
use crate::gram::standin::{self, Argument, Flag, choice};
use crate::render::console::Console;
use crate::source::{Severity, Span};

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

/// Each category, with its name and whether it is on by default.
const CATEGORIES: [(Category, &str, bool); 10] = [
    (Category::ConflictsSr, "conflicts-sr", true),
    (Category::ConflictsRr, "conflicts-rr", true),
    (Category::Deprecated, "deprecated", true),
    (Category::Other, "other", true),
    (Category::EmptyRule, "empty-rule", false),
    (Category::MidruleValues, "midrule-values", false),
    (Category::Precedence, "precedence", false),
    (Category::Counterexamples, "counterexamples", false),
    (Category::DanglingAlias, "dangling-alias", false),
    (Category::Yacc, "yacc", false),
];

/// `-Wall` stands for this many of the first categories.
const IN_ALL: usize = 7;

/// For each of `CATEGORIES`, what a flag has said of it.
#[derive(Default)]
pub struct Warnings {
    is_shown: [Option<bool>; 10],
    is_error: [Option<bool>; 10],
    /// A plain `-Werror`.
    are_errors: bool,
}

impl Warnings {
    /// One word after `-W`, such as `no-other` or `error=yacc`.
    pub fn take(&mut self, word: &str) -> anyhow::Result<()> {
        let (is_on, word) = word.strip_prefix("no-").map_or((true, word), |rest| (false, rest));
        if word == "error" {
            self.are_errors = is_on;
            return Ok(());
        }
        let (sets_error, word) = word.strip_prefix("error=").map_or((false, word), |rest| (true, rest));
        let known: Vec<&str> = CATEGORIES
            .iter()
            .map(|&(_, name, ..)| name)
            .chain(["all", "cex", "everything", "none"])
            .collect();
        let name = choice(word, &known, "-W")?;
        for (at, (category, own, _)) in CATEGORIES.into_iter().enumerate() {
            let is_meant = match name {
                "all" => at < IN_ALL,
                "cex" => category == Category::Counterexamples,
                _ => name == own || name == "everything" || name == "none",
            };
            let is_on = is_on == (name != "none");
            if is_meant && sets_error {
                self.is_error[at] = Some(is_on);
            }
            if is_meant && (is_on || !sets_error) {
                self.is_shown[at] = Some(is_on);
            }
        }
        Ok(())
    }

    /// As `severity`, for the findings that are shown with their source. A conflict is one only on request.
    pub fn in_full(&self, category: Category) -> Option<Severity> {
        let is_conflict = matches!(category, Category::ConflictsSr | Category::ConflictsRr);
        if is_conflict && self.severity(Category::Counterexamples).is_none() {
            return None;
        }
        self.severity(category)
    }

    /// `None` if findings of this category are not shown.
    pub fn severity(&self, category: Category) -> Option<Severity> {
        match CATEGORIES.iter().position(|&(known, ..)| known == category) {
            Some(at) if self.is_shown[at].unwrap_or(CATEGORIES[at].2) => {
                Some(if self.is_error[at].unwrap_or(self.are_errors) {
                    Severity::Error
                } else {
                    Severity::Warning
                })
            }
            _ if category.is_refusal() => Some(Severity::Error),
            // Bison has no such warnings, so no flag makes them fail a build.
            _ if matches!(category, Category::Saved | Category::Fault) => {
                self.severity(Category::Other).and(Some(Severity::Warning))
            }
            _ => None,
        }
    }
}
