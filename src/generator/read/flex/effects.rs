//! Puts the rules into the model, each with what its action does.

use regex_syntax::hir::HirKind;

use super::pattern::ParsedPattern;
use super::{PendingRule, Reader};
use crate::generator::actions::c_code::{has_conditional_lines, mentions};
use crate::generator::actions::helpers::Helpers;
use crate::generator::actions::{scanner_in_c, scanner_in_rust};
use crate::generator::model::finding::{Category, guess};
use crate::generator::model::scanner::{ConditionId, Effect, EndRule, Output, Pattern};
use crate::source::{Diagnostic, Severity, Source, Span, characters};

/// Macros that flex runs by itself.
const HOOKS: [&str; 3] = ["YY_USER_ACTION", "YY_USER_INIT", "YY_BREAK"];
/// What a file may define in place of flex's own, and why that matters.
const REPLACEMENTS: [(&str, &str); 2] =
    [("yylex", "it stands between the rules and the parser"), ("YY_INPUT", "it supplies the text")];

impl Reader<'_> {
    pub(super) fn add_rules(&mut self) {
        let helpers = Helpers::of(self.text, self.file.code());
        let actions = self.rules.iter().filter_map(|rule| rule.action);
        let rejects = actions.chain(self.file.code()).any(|code| mentions(code.of(self.text), "REJECT"));
        self.spec.can_reject = self.spec.has_c() && (rejects || self.file.options.is_on("reject"));
        // From the last rule to the first, because `|` stands for the action of the next.
        let mut effect = Effect { output: Output::Printed, ..Effect::default() };
        for PendingRule { pattern, conditions, span, action } in
            std::mem::take(&mut self.rules).into_iter().rev()
        {
            if let Some(code) = action {
                let assumptions: Vec<String>;
                (effect, assumptions) = self.read_action(code, pattern.as_ref().and_then(spelling), &helpers);
                effect.code = Some(code);
                self.guess(code, "this action", assumptions);
            }
            let effect = effect.clone();
            match pattern {
                Some(ParsedPattern { regex, trailing, needs_line_start, .. }) => {
                    self.spec.patterns.push(Pattern {
                        regex,
                        trailing,
                        needs_line_start,
                        conditions,
                        span,
                        effect,
                    });
                }
                None => self.spec.at_end.push(EndRule { conditions, span, effect }),
            }
        }
        self.spec.patterns.raw.reverse();
        self.spec.at_end.reverse();
        self.check_end_rules();
        if self.spec.has_c() {
            self.check_outer_code(&helpers);
        }
        let pasted = self.spec.patterns.iter().filter_map(|pattern| pasted_character(self.source, pattern));
        self.findings.extend(Category::Pasted.all(pasted));
    }

    /// What an action does, and what was assumed to tell that.
    fn read_action(
        &mut self,
        code: Span,
        spelling: Option<&[u8]>,
        helpers: &Helpers,
    ) -> (Effect, Vec<String>) {
        if self.spec.has_c() {
            return scanner_in_c::read(code.of(self.text), spelling, helpers, &self.spec);
        }
        self.findings.extend(Category::Invalid.all(scanner_in_rust::c_habit(self.text, code)));
        scanner_in_rust::read(code.of(self.text), &self.spec)
    }

    fn guess(&mut self, span: Span, subject: &str, assumptions: Vec<String>) {
        if !assumptions.is_empty() {
            self.findings.push(Category::Guess.of(guess(span, subject, assumptions)));
        }
    }

    fn check_end_rules(&mut self) {
        for rule in self.spec.at_end.clone() {
            let is_taken = |condition: ConditionId| {
                self.spec.end_rule(condition).is_some_and(|first| first.span != rule.span)
            };
            let is_hidden = match rule.conditions.as_slice() {
                [] => self.spec.conditions.indices().all(is_taken),
                named => named.iter().copied().any(is_taken),
            };
            if is_hidden {
                self.warn(
                    rule.span,
                    "an earlier `<<EOF>>` rule serves this start condition; put the general one last",
                );
            }
        }
    }

    /// Warns of code outside the actions that can change which tokens come.
    fn check_outer_code(&mut self, helpers: &Helpers) {
        const IGNORED: &str = "assuming that it changes no token";
        let changes_tokens = |code: &str| {
            let (effect, assumptions): (Effect, Vec<String>) =
                scanner_in_c::read(code, None, helpers, &self.spec);
            !assumptions.is_empty()
                || !effect.is_silent()
                || !effect.switches.is_empty()
                || effect.keep.is_some()
                || effect.joins_next
        };
        let mut found: Vec<(Span, String)> = Vec::new();
        if let Some(&code) = self.file.entry.iter().find(|code| changes_tokens(code.of(self.text))) {
            found.push((code, "it runs at each call of `yylex`".to_owned()));
        }
        for hook in HOOKS {
            if let Some(span) = helpers.place(hook)
                && (hook != "YY_BREAK" || helpers.uses(hook, &["return", "BEGIN"]))
                && changes_tokens(&format!("{hook};"))
            {
                found.push((span, format!("flex runs `{hook}`")));
            }
        }
        if let Some(span) = helpers.place("yyterminate")
            && helpers.uses("yyterminate", &["if", "?"])
        {
            found.push((span, "it decides how the input ends".to_owned()));
        }
        for (name, why) in REPLACEMENTS {
            found.extend(helpers.place(name).map(|span| (span, why.to_owned())));
        }
        let actions: Vec<&str> = self.spec.effects().map(|effect| effect.text(self.source)).collect();
        for (name, span) in helpers.uncalled_functions_that_switch(&actions) {
            found.push((span, format!("`{name}` changes the start condition, and no action calls it")));
        }
        if let Some(&code) = self.file.between.iter().find(|code| has_conditional_lines(code.of(self.text))) {
            found.push((code, "it has the preprocessor leave out some actions".to_owned()));
        }
        for (span, why) in found {
            self.guess(span, "this code", vec![format!("{why}; {IGNORED}")]);
        }
    }
}

/// A pattern's text, if it matches only one.
fn spelling(pattern: &ParsedPattern) -> Option<&[u8]> {
    if let HirKind::Literal(literal) = pattern.regex.kind() { Some(&literal.0) } else { None }
}

/// Flex takes a curly quote in a pattern as three bytes to match, which is rarely what was meant.
fn pasted_character(source: &Source, pattern: &Pattern) -> Option<Diagnostic> {
    let at = pattern.span.of(&source.text).find(characters::is_look_alike)?;
    let warning = characters::unexpected(&source.text, pattern.span.start() + at).severity(Severity::Warning);
    Some(warning.note("the pattern matches this very character"))
}
