//! bison's `-W` flags.

use crate::generator::model::finding::Category;
use crate::gram::standin::choice;
use crate::source::Severity;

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
