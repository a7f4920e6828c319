//! Comments, strings and the like that do not end where they should.
//!
//! A scanner may take a comment with one pattern, or with any number of rules in start conditions. Either way,
//! it must be back in its first condition exactly after the closing delimiter. So we scan every short comment
//! that can be made of a letter, a newline and the characters of that delimiter, each with a second comment
//! after it, and see where the first one ends:
//!
//! ```text
//! /* a **/ b /*c*/
//! └──────┘            is right
//! └──────────────┘    is what `"*"[^/]` makes of it, as it takes both stars
//! ```
//!
//! A string is tried in the same way with `\\` and `\"` in it, if the scanner shows that it knows the second.

use regex_syntax::hir::{Hir, HirKind};

use super::scanning::{Taken, matches};
use crate::generator::actions::c_code::mentions;
use crate::generator::load::Scanner;
use crate::generator::model::scanner::{ConditionId, INITIAL, Output, Pattern, PatternId, Switch};
use crate::source::{Diagnostic, quoted};

/// A text has up to this many characters or escapes between its delimiters.
const MAX_INSIDE: usize = 3;
/// At most this many pairs of delimiters are tried.
const MAX_DELIMITERS: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// Anything may stand inside.
    Comment,
    LineComment,
    Quoted,
    /// What may stand inside is not known, so it can only be too long.
    Other,
}

#[derive(Clone, Copy)]
struct Delimiters<'a> {
    open: &'a str,
    close: &'a str,
    kind: Kind,
}

const USUAL: [(&str, &str, Kind); 11] = [
    ("/*", "*/", Kind::Comment),
    ("(*", "*)", Kind::Comment),
    ("{-", "-}", Kind::Comment),
    ("#|", "|#", Kind::Comment),
    ("//", "\n", Kind::LineComment),
    ("#", "\n", Kind::LineComment),
    ("--", "\n", Kind::LineComment),
    ("\"", "\"", Kind::Quoted),
    ("'", "'", Kind::Quoted),
    ("`", "`", Kind::Quoted),
    ("{", "}", Kind::Other),
];

pub fn mistakes(scanner: &Scanner) -> Vec<Diagnostic> {
    if scanner.spec.can_reject {
        return Vec::new();
    }
    let mut found: Vec<Diagnostic> = Vec::new();
    for delimiters in all_delimiters(scanner) {
        let constructs =
            scanner.spec.conditions.indices().map(|home| Construct { scanner, home, delimiters });
        found.extend(constructs.filter_map(|construct| construct.mistake()));
    }
    found
}

/// The usual delimiters, the signs at the two ends of a pattern, and those that enter and leave a condition.
fn all_delimiters(scanner: &Scanner) -> Vec<Delimiters<'_>> {
    let patterns = &scanner.spec.patterns;
    let mut pairs: Vec<[&Hir; 2]> = Vec::new();
    for pattern in patterns {
        for branch in branches(&pattern.regex) {
            if let HirKind::Concat(parts) = branch.kind() {
                pairs.push([&parts[0], &parts[parts.len() - 1]]);
            }
        }
        if let [Switch::Begin(inner) | Switch::Push(inner) | Switch::Reset(inner)] =
            pattern.effect.switches[..]
            && inner != INITIAL
            && signs(&pattern.regex).is_some()
        {
            let leaves = |rule: &&Pattern| rule.conditions == [inner] && !rule.effect.switches.is_empty();
            pairs.extend(patterns.iter().filter(leaves).map(|rule| [&pattern.regex, &rule.regex]));
        }
    }
    let mut all: Vec<Delimiters<'_>> =
        USUAL.map(|(open, close, kind)| Delimiters { open, close, kind }).into();
    for pair in pairs {
        if let [Some(open), Some(close)] = pair.map(signs)
            && all.len() < MAX_DELIMITERS
            && all.iter().all(|known| known.open != open || known.kind == Kind::LineComment)
        {
            all.push(Delimiters { open, close, kind: Kind::Other });
        }
    }
    all
}

fn branches(regex: &Hir) -> &[Hir] {
    if let HirKind::Alternation(branches) = regex.kind() { branches } else { std::slice::from_ref(regex) }
}

/// The text of a regex that is only a few signs.
fn signs(regex: &Hir) -> Option<&str> {
    let HirKind::Literal(literal) = regex.kind() else { return None };
    let text: &str = str::from_utf8(&literal.0).ok()?;
    if text.len() <= 4 && text.bytes().all(|byte| byte.is_ascii_punctuation()) { Some(text) } else { None }
}

/// Every text of up to `MAX_INSIDE` of these elements, the shortest first.
fn combinations(elements: &[&str]) -> Vec<String> {
    let mut texts: Vec<String> = vec![String::new()];
    let mut longest = 0..1;
    for _ in 0..MAX_INSIDE {
        for at in longest.clone() {
            for element in elements {
                texts.push(texts[at].clone() + element);
            }
        }
        longest = longest.end..texts.len();
    }
    texts
}

/// A comment or a string that begins in the start condition `home`.
struct Construct<'a> {
    scanner: &'a Scanner,
    home: ConditionId,
    delimiters: Delimiters<'a>,
}

impl Construct<'_> {
    fn around(&self, inside: &str) -> String {
        [self.delimiters.open, inside, self.delimiters.close].concat()
    }

    fn is_outside(&self, taken: Taken) -> bool {
        taken.condition == self.home || taken.condition == INITIAL
    }

    /// The matches up to the one that ends the construct. `None` if an action does what cannot be followed.
    fn scan(&self, text: &str) -> Option<Vec<Taken>> {
        let mut all: Vec<Taken> = Vec::new();
        for taken in matches(self.scanner, self.home, text) {
            if let Some(rule) = taken.rule {
                let effect = &self.scanner.spec.patterns[rule].effect;
                // A switch under a condition is trusted at either end, where it counts nested comments.
                let switches_inside =
                    !effect.switches.is_empty() && !all.is_empty() && !self.is_outside(taken);
                let moves = |name: &&str| mentions(effect.text(&self.scanner.file.source), name);
                let is_doubtful = effect.is_guessed
                    && (switches_inside || ["input", "yyinput", "unput", "yyless"].iter().any(moves));
                if is_doubtful || effect.skips.is_some() || effect.exits || effect.output == Output::Stop {
                    return None;
                }
            }
            all.push(taken);
            if self.is_outside(taken) {
                break;
            }
        }
        Some(all)
    }

    /// Where the construct ends. If it never does, that is past every offset.
    fn end(&self, all: &[Taken]) -> usize {
        all.last().filter(|&&last| self.is_outside(last)).map_or(usize::MAX, |last| last.end)
    }

    /// The first rule, if a text is taken as exactly one construct. Also tells whether it took the whole.
    fn takes(&self, text: &str) -> Option<(PatternId, bool)> {
        let all: Vec<Taken> = self.scan(text)?;
        if self.end(&all) != text.len() || all[0].end < self.delimiters.open.len() {
            return None;
        }
        Some((all[0].rule?, all.len() == 1))
    }

    fn winner(&self, text: &str) -> Option<PatternId> {
        self.scanner.dfa.winner(self.home, text.as_bytes())
    }

    /// What `takes` says of a plain construct, if the scanner has this construct at all.
    fn opening_rule(&self) -> Option<(PatternId, bool)> {
        let Delimiters { open, close, .. } = self.delimiters;
        let (plain, (rule, is_one_pattern)) =
            ["a b", "a", ""].into_iter().find_map(|plain| Some((plain, self.takes(&self.around(plain))?)))?;
        let is_real: bool = if is_one_pattern {
            // A pattern such as `[^ ]+` needs no delimiters, and one for `{a}` also takes `{-a-}`.
            let cut = [[open, plain, ""], [&open[..open.len() - 1], plain, close]];
            !plain.is_empty() && cut.iter().all(|parts| self.winner(&parts.concat()) != Some(rule))
        } else {
            // The rules may be so wrong that only the empty one ends. Then others do not end early.
            let longer: String = self.around("a b");
            self.winner("a") != Some(rule)
                && (!plain.is_empty() || self.end(&self.scan(&longer)?) > longer.len())
        };
        if is_real { Some((rule, is_one_pattern)) } else { None }
    }

    fn mistake(&self) -> Option<Diagnostic> {
        let Delimiters { close, kind, .. } = self.delimiters;
        if kind == Kind::LineComment {
            return self.in_line_comment();
        }
        let (rule, is_one_pattern): (PatternId, bool) = self.opening_rule()?;
        for inside in self.insides(rule) {
            let text: String = self.around(&inside);
            let with_second = format!("{text} b {}", self.around("c"));
            let Some(all) = self.scan(&with_second) else { continue };
            let end: usize = self.end(&all);
            // One pattern may take a comment with the blanks after it.
            if end > text.len() + " b".len() {
                return self.too_long(&all, &text, &with_second, inside == "a");
            } else if end >= text.len() || kind == Kind::Other {
                continue;
            }
            if is_one_pattern && kind == Kind::Comment {
                let message = if inside.contains('\n') {
                    "this pattern does not match a comment of several lines".to_owned()
                } else {
                    format!("this pattern does not match the comment {}", quoted(&text))
                };
                // Few comments begin as `/*/` does.
                let is_brief: bool = inside.starts_with(&close[close.len() - 1..]);
                return Some(Diagnostic {
                    is_brief,
                    ..self.with_better_pattern(rule, self.warning(rule, message))
                });
            }
            // Where the wrong end is no delimiter, the scanner has refused the text on purpose.
            if let [.., before, _] = all[..]
                && text[..end].ends_with(&close[close.len() - 1..])
            {
                let message = format!("after this pattern, {} ends too early", quoted(&text));
                let warning = self.warning(before.rule?, message);
                return Some(
                    warning.note(format!("it ends as {}", quoted(&text[..end]))).help(self.for_rules()),
                );
            }
        }
        self.missed_inner()
    }

    /// A rule such as `[^*]+` that takes the start of a nested comment or an escape from the rule for that.
    fn missed_inner(&self) -> Option<Diagnostic> {
        let (Delimiters { open, kind, .. }, patterns) = (self.delimiters, &self.scanner.spec.patterns);
        let inner: &str = if kind == Kind::Quoted { r"\n" } else { open };
        let text = format!("{open} a {inner} b");
        let all: Vec<Taken> = self.scan(&text)?;
        let winner = |text: &str| self.scanner.dfa.winner(all[0].condition, text.as_bytes());
        let own: PatternId = winner(inner)?;
        let is_for_it = !patterns[own].conditions.is_empty() && winner("an") != Some(own);
        let culprit: PatternId = all.iter().find(|taken| taken.end > open.len() + " a ".len())?.rule?;
        if kind == Kind::Other || self.is_outside(all[0]) || !is_for_it || culprit == own {
            return None;
        }
        let warning = self
            .warning(culprit, format!("this pattern runs on over the inner `{inner}` of {}", quoted(&text)));
        let help = format!("leave `{}` out of it, or match one character at a time", &inner[..1]);
        Some(warning.related(patterns[own].span, "so this rule misses it").help(help))
    }

    /// The texts to put between the delimiters, the most natural first.
    fn insides(&self, opening_rule: PatternId) -> Vec<String> {
        let Delimiters { open, close, kind } = self.delimiters;
        let mut insides: Vec<String> = vec!["a".to_owned()];
        if kind == Kind::Quoted {
            let escaped = format!("\\{close}");
            let takes =
                |inside: &str| self.takes(&self.around(inside)).is_some_and(|(rule, _)| rule == opening_rule);
            if takes(&escaped) || takes(&format!("a{escaped}")) {
                insides.extend(combinations(&["a", r"\\", &escaped]));
            }
            return insides;
        }
        let short: Vec<String> = combinations(&[&close[..1], &close[close.len() - 1..], " ", "\n"]);
        insides.extend(short.iter().map(|inside| format!(" a {inside}")));
        insides.extend(short);
        // Comments may nest, or not.
        insides.retain(|inside| {
            let text: String = self.around(inside);
            text[open.len()..].find(close) == Some(inside.len())
                && (open == close || !text[1..].contains(open))
        });
        insides
    }

    fn in_line_comment(&self) -> Option<Diagnostic> {
        let open: &str = self.delimiters.open;
        let first: Taken = *self.scan(&format!("{open} a b\n"))?.first()?;
        let rule: PatternId = first.rule?;
        let is_comment = first.end >= open.len() + " a b".len()
            && self.scanner.spec.patterns[rule].effect.is_silent()
            && !["a b", "a b\n"].iter().any(|text| self.winner(text) == Some(rule));
        if !is_comment {
            return None;
        }
        if self.scan(&format!("{open} a\nb\n"))?.first()?.end > open.len() + " a\n".len() {
            let warning = self.warning(rule, "this pattern runs on past the end of its line");
            return Some(self.with_better_pattern(rule, warning));
        }
        if self.winner(&format!("{open} a b")).is_some() {
            return None;
        }
        let message =
            "this misses a comment on a last line with no newline; leave the newline to another rule";
        Some(self.warning(rule, message).brief())
    }

    /// `all` are the matches of `with_second`, which begins with `text`.
    fn too_long(&self, all: &[Taken], text: &str, with_second: &str, is_plain: bool) -> Option<Diagnostic> {
        let close: &str = self.delimiters.close;
        if let [only] = all {
            let message = if is_plain {
                format!("this pattern runs on to the last `{close}`")
            } else {
                format!("this pattern runs on past the end of {}", quoted(text))
            };
            let note =
                format!("the longest match wins, so {} is one match", quoted(&with_second[..only.end]));
            return Some(self.with_better_pattern(only.rule?, self.warning(only.rule?, message).note(note)));
        }
        let culprit: &Taken = all.iter().find(|taken| taken.end > text.len() - close.len())?;
        let mut message = format!("this pattern runs on over the closing `{close}`");
        if !is_plain {
            message += &format!(" of {}", quoted(text));
        }
        let rule: PatternId = culprit.rule.or(all[0].rule)?;
        let mut warning = self.warning(rule, message);
        if let Some(closing) = self.scanner.dfa.winner(all[0].condition, close.as_bytes())
            && Some(closing) != culprit.rule
            && !self.scanner.spec.patterns[closing].effect.switches.is_empty()
        {
            warning = warning.related(self.scanner.spec.patterns[closing].span, "so this rule misses it");
        }
        Some(warning.help(if culprit.end == all[0].end {
            format!("give {} a rule of its own", quoted(text))
        } else if self.scanner.spec.patterns[rule].conditions.is_empty() {
            format!(
                "this rule applies in {} too: declare that with `%x`",
                self.scanner.spec.conditions[all[0].condition].name
            )
        } else {
            self.for_rules()
        }))
    }

    fn warning(&self, rule: PatternId, message: impl Into<String>) -> Diagnostic {
        Diagnostic::warning(self.scanner.spec.patterns[rule].span, message)
    }

    /// The advice for a start condition.
    fn for_rules(&self) -> String {
        let Delimiters { close, kind, .. } = self.delimiters;
        if kind == Kind::Quoted {
            return format!(r"take every escape with the rule `\\.`, and other text with `[^{close}\\]+`");
        }
        format!("take `{close}` with one rule, and all else one character at a time, with `.|\\n`")
    }

    /// Adds a pattern that stops at the first closing delimiter. It is also a fix, unless the old one has start
    /// conditions or matches other things too.
    fn with_better_pattern(&self, rule: PatternId, warning: Diagnostic) -> Diagnostic {
        let Delimiters { open, close, kind } = self.delimiters;
        let literal = |text: &str| match self.scanner.spec.conventions.actions {
            Some(_) => format!("{text:?}"),
            None => regex_syntax::escape(text),
        };
        let member = |sign: char| if r"]\^".contains(sign) { format!("\\{sign}") } else { sign.to_string() };
        let start: String = literal(open);
        let better: String = match (kind, &close.chars().collect::<Vec<char>>()[..]) {
            (Kind::LineComment, _) => format!(r"{start}[^\n]*"),
            (Kind::Quoted, ['"']) => r#"\"([^"\\\n]|\\.)*\""#.to_owned(),
            (Kind::Quoted, _) => format!(r"{open}([^{open}\\\n]|\\.)*{open}"),
            (_, &[only]) => format!("{start}[^{}]*{}", member(only), literal(close)),
            (_, &[first, last]) => {
                let (one, sign) = (member(first), regex_syntax::escape(&close[..1]));
                if first == last {
                    format!("{start}([^{one}]|{sign}[^{one}])*{}", literal(close))
                } else {
                    format!(
                        "{start}([^{one}]|{sign}+[^{one}{}])*{sign}+{}",
                        member(last),
                        literal(&close[1..])
                    )
                }
            }
            _ => {
                return warning
                    .help(format!("enter a start condition at `{open}`; there, {}", self.for_rules()));
            }
        };
        let warning = warning.help(format!("write `{better}`"));
        let is_only_this = match self.scanner.spec.patterns[rule].regex.kind() {
            HirKind::Concat(parts) => signs(&parts[0]) == Some(open),
            _ => false,
        };
        if is_only_this && !self.scanner.pattern_text(rule).starts_with('<') {
            return warning.replacement(&better);
        }
        warning
    }
}
