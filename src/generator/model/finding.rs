//! A finding, with the category by which each command decides whether to show it.

use crate::source::{Diagnostic, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Category {
    /// flex or bison refuses the file, though its rules are clear.
    Refusal,
    /// flex or bison refuses the file, and gramkit reads it only by skipping some of its text.
    Omission,
    /// A mistake in a file that neither tool could read, as its actions are Rust.
    Invalid,
    /// flex or bison refuses the file only for how it was saved, such as in UTF-16.
    Saved,
    /// flex or bison accepts the file, but the program cannot build or work.
    Fault,
    /// What C code does was assumed, as it cannot be read.
    Guess,
    /// A pattern has a character that only looks like the one that was meant.
    Pasted,
    /// Neither tool would say it, but it is almost surely not what was meant.
    Mistake,
    /// Worth knowing, but neither tool would say it.
    Advice,
    /// Harmless, or a fault only on rare input. It is shown in one line, so its message must say it all.
    Minor,
    // The rest are named as in bison's `-W` flags. flex's warnings are all `Other`.
    ConflictsSr,
    ConflictsRr,
    /// No finding has this category. Its flag chooses whether every conflict is explained, or only the
    /// first few.
    Counterexamples,
    DanglingAlias,
    Deprecated,
    EmptyRule,
    MidruleValues,
    Precedence,
    Yacc,
    Other,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub category: Category,
    pub diagnostic: Diagnostic,
}

impl Category {
    /// A finding of this category.
    pub fn of(self, diagnostic: Diagnostic) -> Finding {
        Finding { category: self, diagnostic }
    }

    /// A finding of this category for each diagnostic.
    pub fn all(self, diagnostics: impl IntoIterator<Item = Diagnostic>) -> impl Iterator<Item = Finding> {
        diagnostics.into_iter().map(move |diagnostic| self.of(diagnostic))
    }

    /// The order in which findings are shown, the most serious first.
    pub fn rank(self) -> u8 {
        match self {
            Category::Refusal | Category::Omission | Category::Invalid | Category::Saved => 0,
            Category::Fault | Category::Pasted => 1,
            Category::Mistake | Category::Guess => 2,
            Category::Advice | Category::Precedence => 4,
            Category::Minor => 5,
            _ => 3,
        }
    }

    pub fn is_refusal(self) -> bool {
        matches!(self, Category::Refusal | Category::Omission | Category::Invalid)
    }
}

/// For a file with Rust actions, which flex and bison never read: drops the findings that
/// matter only to them, and makes the refusals our own.
pub fn adapt_to_rust(findings: &mut Vec<Finding>) {
    findings.retain(|finding| !matches!(finding.category, Category::Saved | Category::Yacc));
    for finding in findings.iter_mut().filter(|finding| finding.category.is_refusal()) {
        finding.category = Category::Invalid;
    }
}

/// The warning that every guess gets. Each note says what is assumed.
pub fn guess(span: Span, subject: &str, notes: Vec<String>) -> Diagnostic {
    let message = format!("the effect of {subject} cannot be known without running it");
    Diagnostic { notes, ..Diagnostic::warning(span, message) }
        .help("with `--run`, the actions are compiled and run, and nothing is assumed")
}

/// The note of a guess, for a word in an action whose effect is left out.
pub fn not_followed(word: &str) -> String {
    format!("`{word}` is not followed; assuming that it is not there")
}
