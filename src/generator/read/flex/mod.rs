//! Reads a flex file into the model, and refuses what flex 2.6.4 refuses.
//!
//! The `lexer` finds each piece of the file, and has `pattern` parse the patterns. What the actions do is
//! worked out last, here, since that can depend on a macro or a function anywhere in the file.

pub mod lexer;
mod options;
mod pattern;

use regex_syntax::hir::{HirKind, Literal};

use self::lexer::{Lexer, WrittenRule};
pub use self::options::{option, option_spellings};
use self::pattern::ParsedPattern;
#[cfg(programs)]
pub use self::pattern::written;
use super::dialects;
use super::ends::Purpose;
use crate::generator::actions::c_code::{has_conditional_lines, mentions};
use crate::generator::actions::helpers::Helpers;
use crate::generator::actions::{scanner_in_c, scanner_in_rust};
use crate::generator::model::finding::{Category, Finding, adapt_to_rust, guess};
use crate::generator::model::flex::FlexFile;
use crate::generator::model::scanner::{ConditionId, Effect, EndRule, Output, Pattern, ScannerSpec};
use crate::generator::model::settings::Settings;
use crate::source::{Diagnostic, Severity, Source, Span, characters};

/// Macros that flex runs by itself.
const HOOKS: [&str; 3] = ["YY_USER_ACTION", "YY_USER_INIT", "YY_BREAK"];
/// What a file may define in place of flex's own, and why that matters.
const REPLACEMENTS: [(&str, &str); 2] =
    [("yylex", "it stands between the rules and the parser"), ("YY_INPUT", "it supplies the text")];

struct Reader<'a> {
    source: &'a Source,
    text: &'a str,
    spec: ScannerSpec,
    file: FlexFile,
    findings: &'a mut Vec<Finding>,
}

/// `flags` are the options from the command line. Fails only if no scanner can be made;
/// all else goes into `findings`.
pub fn read(
    source: &Source,
    flags: &Settings,
    findings: &mut Vec<Finding>,
) -> Result<(ScannerSpec, FlexFile), Vec<Diagnostic>> {
    let Lexer { spec, file, rules, findings: found, errors, .. } =
        lexer::lex(source, flags, Purpose::Reading);
    findings.extend(found);
    if !errors.is_empty() {
        return Err(errors);
    }
    let mut reader = Reader { source, text: &source.text, spec, file, findings };
    reader.check_saved_form(&rules);
    reader.add_rules(rules);
    let clashes: Vec<Diagnostic> = options::clashes(&reader.file.options, &reader.spec, source);
    reader.findings.extend(Category::Refusal.all(clashes));
    if reader.file.options.is_on("array") && reader.file.options.is_on("c++") {
        let message = "`%array` is ignored, as `yytext` is a pointer in a C++ class";
        reader
            .findings
            .push(Category::Other.of(Diagnostic::warning(reader.file.options.span("array"), message)));
    }
    if reader.spec.has_rust() {
        adapt_to_rust(reader.findings);
    }
    Ok((reader.spec, reader.file))
}

impl Reader<'_> {
    /// Warns of an encoding, a line end or a no-break space that flex would not read.
    fn check_saved_form(&mut self, rules: &[WrittenRule]) {
        let mut kept: Vec<Span> = self.file.code().collect();
        kept.extend(rules.iter().flat_map(|rule| [Some(rule.span), rule.action]).flatten());
        kept.extend(self.file.definitions.iter().map(|&(_, pattern)| pattern));
        let is_kept = |at: u32| kept.iter().any(|span| (span.start..span.end).contains(&at));
        self.findings.extend(dialects::findings(self.source, "flex", is_kept));
    }

    /// Puts the rules into the model, each with what its action does.
    fn add_rules(&mut self, rules: Vec<WrittenRule>) {
        let helpers = Helpers::of(self.text, self.file.code());
        let actions = rules.iter().filter_map(|rule| rule.action);
        let rejects = actions.chain(self.file.code()).any(|code| mentions(code.of(self.text), "REJECT"));
        self.spec.can_reject = self.spec.has_c() && (rejects || self.file.options.is_on("reject"));
        // From the last rule to the first, because `|` stands for the action of the next.
        let mut effect = Effect { output: Output::Printed, ..Effect::default() };
        for WrittenRule { parsed, conditions, span, action, .. } in rules.into_iter().rev() {
            if let Some(code) = action {
                let assumptions: Vec<String>;
                (effect, assumptions) = if self.spec.has_c() {
                    scanner_in_c::read(
                        code.of(self.text),
                        parsed.as_ref().and_then(spelling),
                        &helpers,
                        &self.spec,
                    )
                } else {
                    self.findings
                        .extend(Category::Invalid.all(scanner_in_rust::written_as_c(self.text, code)));
                    scanner_in_rust::read(code.of(self.text), &self.spec)
                };
                effect.code = Some(code);
                if !assumptions.is_empty() {
                    self.findings.push(Category::Guess.of(guess(code, "this action", assumptions)));
                }
            }
            let effect = effect.clone();
            if let Some(ParsedPattern { regex, trailing, needs_line_start, .. }) = parsed {
                let pattern = Pattern { regex, trailing, needs_line_start, conditions, span, effect };
                self.spec.patterns.push(pattern);
            } else {
                self.spec.at_end.push(EndRule { conditions, span, effect });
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

    fn check_end_rules(&mut self) {
        for rule in &self.spec.at_end {
            let is_taken = |condition: ConditionId| {
                self.spec.end_rule(condition).is_some_and(|first| first.span != rule.span)
            };
            let is_hidden = match rule.conditions.as_slice() {
                [] => self.spec.conditions.indices().all(is_taken),
                named => named.iter().copied().any(is_taken),
            };
            if is_hidden {
                let message =
                    "an earlier `<<EOF>>` rule serves this start condition; put the general one last";
                self.findings.push(Category::Other.of(Diagnostic::warning(rule.span, message)));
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
            if let Some(span) = helpers.place(name) {
                found.push((span, why.to_owned()));
            }
        }
        let actions: Vec<&str> = self.spec.effects().map(|effect| effect.text(self.source)).collect();
        for (name, span) in helpers.uncalled_functions_that_switch(&actions) {
            found.push((span, format!("`{name}` changes the start condition, and no action calls it")));
        }
        if let Some(&code) = self.file.between.iter().find(|code| has_conditional_lines(code.of(self.text))) {
            found.push((code, "it has the preprocessor leave out some actions".to_owned()));
        }
        for (span, why) in found {
            self.findings.push(Category::Guess.of(guess(
                span,
                "this code",
                vec![format!("{why}; {IGNORED}")],
            )));
        }
    }
}

/// A pattern's text, if it matches only one.
fn spelling(pattern: &ParsedPattern) -> Option<&[u8]> {
    if let HirKind::Literal(Literal(bytes)) = pattern.regex.kind() { Some(bytes) } else { None }
}

/// Flex takes a curly quote in a pattern as three bytes to match, which is rarely what was meant.
fn pasted_character(source: &Source, pattern: &Pattern) -> Option<Diagnostic> {
    let at = pattern.span.of(&source.text).find(characters::is_look_alike)?;
    let warning = characters::unexpected(&source.text, pattern.span.start() + at).severity(Severity::Warning);
    Some(warning.note("the pattern matches this very character"))
}
