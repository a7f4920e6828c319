//! Options by name: flex's `%option`s, bison's `%define`s and directives, and the flags for them.

use std::collections::BTreeMap;

use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Setting {
    /// Empty or `true` for a switch that is on, and `false` for one that is off.
    pub value: String,
    /// Empty for one from the command line.
    pub span: Span,
    /// Whether it is from the command line, and overrules the file.
    pub is_forced: bool,
}

/// A reader gives each option one name, however it was spelled.
#[derive(Clone, Debug, Default)]
pub struct Settings(pub BTreeMap<String, Setting>);

impl Settings {
    /// Does nothing to a setting that is forced.
    pub fn set(&mut self, name: &str, value: impl ToString, span: Span) {
        if !self.is_forced(name) {
            self.0.insert(name.to_owned(), Setting { value: value.to_string(), span, is_forced: false });
        }
    }

    /// Sets a value that the file cannot change.
    pub fn force(&mut self, name: &str, value: &str) {
        let setting = Setting { value: value.to_owned(), span: Span::default(), is_forced: true };
        self.0.insert(name.to_owned(), setting);
    }

    pub fn is_forced(&self, name: &str) -> bool {
        self.0.get(name).is_some_and(|setting| setting.is_forced)
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(|setting| setting.value.as_str())
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    pub fn is(&self, name: &str, value: &str) -> bool {
        self.get(name) == Some(value)
    }

    pub fn is_on(&self, name: &str) -> bool {
        self.has(name) && !self.is_off(name)
    }

    /// Whether it was turned off, and not just left out.
    pub fn is_off(&self, name: &str) -> bool {
        self.is(name, "false")
    }

    /// Where the file sets it. Empty if it does not.
    pub fn span(&self, name: &str) -> Span {
        self.0.get(name).map_or(Span::default(), |setting| setting.span)
    }
}
