//! A scanner's rules: which of them need code to run, and that code.
//!
//! Tokens are found fastest in batches, ahead of the parser and with no action in between. So each rule
//! gets the cheapest `Outcome` that its action allows: `{ PLUS }` needs no code, `{ NUM(yytext.parse()?) }`
//! can run later, and only one such as `{ yy.begin(COMMENT) }` must run before scanning goes on.

use index_vec::IndexVec;
use regex_syntax::hir::{Class, Hir, HirKind};

use super::code::{Code, comment, copy, copy_items, place, without_braces};
use super::filled;
use super::syntax::{Forwarded, Parameter, Syntax, declared, forwarded, identifier};
use super::tokens::{Tokens, character_of};
use crate::generator::actions::rust_code::{body_texts, first_token, is_name, texts};
use crate::generator::actions::scanner_in_rust::FIRST_BYTE;
use crate::generator::emit::conditions_of;
use crate::generator::emit::template::Template;
use crate::generator::load::Scanner;
use crate::generator::model::grammar::Grammar;
use crate::generator::model::scanner::{ConditionId, Effect, Output, Pattern, PatternId, ScannerSpec};
use crate::source::{Diagnostic, Span};

/// Words that can neither change anything nor see a change.
const HARMLESS: &str = "yytext yylineno yy Some None if else match as true false _ \
    str String char f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize";

/// The lints that the code around the actions would set off. All others apply to the user's code there.
const ALLOWED: &str = "#[allow(dead_code, clippy::diverging_sub_expression, clippy::let_unit_value, \
    clippy::manual_range_patterns, clippy::needless_lifetimes, clippy::never_loop, \
    clippy::redundant_closure_call, clippy::type_complexity)]";

/// With more actions than this, each group of them is compiled apart.
const MAX_INLINE_ACTIONS: usize = 250;
const GROUP: usize = 32;

/// What follows from a match.
#[derive(Clone, PartialEq, Eq)]
pub enum Outcome {
    Skip,
    /// With the path of its constant.
    Token(String),
    /// An action runs, once the token is asked for. Scanning need not wait for it.
    Action,
    /// An action runs that decides where or how scanning goes on.
    Steering,
}

/// A scanner as the emitter sees it.
pub struct Lexicon<'a> {
    pub scanner: &'a Scanner,
    pub outcomes: IndexVec<PatternId, Outcome>,
    parameters: Vec<Parameter>,
    /// Whether it matters when an action runs.
    pub has_side_effects: bool,
    /// Whether an action may use `yy.more`, which concerns the next match whatever its rule.
    may_join: bool,
    /// Whether an action may use `yy.emit`.
    may_emit: bool,
    /// Whether an action may use `yy.error`.
    pub may_report: bool,
    /// Whether it can also scan a stream.
    pub streams: bool,
    /// Whether the parser's actions may ask for the line of a symbol that a stream has left behind.
    pub keeps_places: bool,
    first_action: usize,
}

impl<'a> Lexicon<'a> {
    pub fn new(
        scanner: &'a Scanner,
        syntax: Option<&Syntax<'_>>,
        tokens: &Tokens,
        records: bool,
    ) -> Lexicon<'a> {
        let mut parameters: Vec<Parameter> = Vec::new();
        if let Some(syntax) = syntax {
            parameters.extend(syntax.parameters.iter().filter(|parameter| parameter.is_for_scanner).cloned());
        } else if let Some(kind) = scanner.flex.options.get("extra-type") {
            parameters.push(Parameter { name: "yyextra".into(), kind: kind.into(), is_for_scanner: true });
        }
        let (mut may_join, mut may_emit, mut may_report, mut has_side_effects) =
            (false, false, false, records);
        for effect in scanner.spec.effects() {
            let action: &str = effect.text(&scanner.file.source);
            for method in methods(action) {
                may_join |= matches!(method, "more" | "");
                // A token waits among the emitted ones, until its error has been handed out.
                may_emit |= matches!(method, "emit" | "error" | "");
                may_report |= matches!(method, "error" | "");
            }
            has_side_effects = has_side_effects || !is_pure(action, scanner, tokens);
        }
        let mut keeps_places: bool = false;
        for (syntax, id) in syntax
            .into_iter()
            .flat_map(|syntax| syntax.grammar.productions.indices().map(move |id| (syntax, id)))
        {
            keeps_places |= syntax.can_fail(id) || syntax.mentions(id, "yy");
            // What is printed for one line of a stream must not wait for the first token of the next.
            has_side_effects |= syntax.mentions(id, "print") || syntax.mentions(id, "println");
        }
        let outcome = |pattern: &Pattern| outcome(scanner, pattern, tokens, records || may_join);
        let (outcomes, first_action) = (scanner.spec.patterns.iter().map(outcome).collect(), tokens.len());
        Lexicon {
            scanner,
            outcomes,
            parameters,
            has_side_effects,
            may_join,
            may_emit,
            may_report,
            streams: false,
            keeps_places,
            first_action,
        }
    }

    /// The kind that a match has until its action has run. All are above those of tokens, and those that
    /// steer are highest.
    fn action_number(&self, pattern: PatternId) -> usize {
        let steers = self.outcomes[pattern] == Outcome::Steering;
        pattern.index() + if steers { self.first_steering() } else { self.first_action }
    }

    /// Whether any action is `Outcome::Steering`.
    pub fn steers(&self) -> bool {
        self.outcomes.raw.contains(&Outcome::Steering)
    }

    /// How many kinds the numbers of actions span.
    pub fn action_kinds(&self) -> usize {
        let ranges: usize =
            if self.steers() { 2 } else { self.outcomes.raw.contains(&Outcome::Action).into() };
        ranges * self.outcomes.len()
    }

    /// The lowest `action_number` of an action that steers.
    fn first_steering(&self) -> usize {
        self.first_action + self.outcomes.len()
    }

    /// The expression for the kind of a pattern's matches, unless they are skipped.
    pub fn kind(&self, pattern: PatternId) -> Option<String> {
        match &self.outcomes[pattern] {
            Outcome::Skip => None,
            Outcome::Token(constant) => Some(constant.clone()),
            Outcome::Action | Outcome::Steering => {
                Some(format!("TokenKind({})", self.action_number(pattern)))
            }
        }
    }

    /// Whether a batch can take a pattern's matches, as the next one begins right after them and in the same way.
    pub fn is_simple(&self, pattern: PatternId) -> bool {
        let Pattern { effect, trailing, .. } = &self.scanner.spec.patterns[pattern];
        effect.switches.is_empty() && trailing.is_none() && self.outcomes[pattern] != Outcome::Steering
    }
}

/// What an action calls on `yy`. Where it hands `yy` to other code, the name is empty.
pub fn methods(action: &str) -> Vec<&str> {
    let words: Vec<&str> = texts(action);
    let called = |at: usize| if let [_, ".", method, ..] = words[at..] { method } else { "" };
    (0..words.len()).filter(|&at| words[at] == "yy").map(called).collect()
}

fn outcome(scanner: &Scanner, pattern: &Pattern, tokens: &Tokens, runs_all: bool) -> Outcome {
    if !scanner.spec.has_rust() {
        return pattern.token().map_or(Outcome::Skip, |name| Outcome::Token(tokens.constant(name)));
    }
    let Pattern { effect, trailing, regex, .. } = pattern;
    let action: &str = effect.text(&scanner.file.source);
    let may_stall = trailing.is_some() && regex.properties().minimum_len() == Some(0);
    if may_stall
        || methods(action).iter().any(|method| !matches!(*method, "emit" | "error" | "span" | "condition"))
    {
        return Outcome::Steering;
    }
    if runs_all {
        return Outcome::Action;
    }
    let code: Vec<&str> = body_texts(action);
    if let [] | [";"] = code[..] {
        return Outcome::Skip;
    }
    if code.len() == 1 || gives_character(action) {
        return pattern.token().and_then(|name| tokens.plain(name)).map_or(Outcome::Action, Outcome::Token);
    }
    Outcome::Action
}

/// Whether an action only works out a token from its text, or steers the scanner.
fn is_pure(action: &str, scanner: &Scanner, tokens: &Tokens) -> bool {
    let words: Vec<&str> = texts(action);
    let is_harmless = |(at, &word): (usize, &&str)| {
        !is_name(word)
            || (at > 0 && matches!(words[at - 1], "." | "::"))
            || tokens.has_variant(word)
            || scanner.spec.conditions.iter().any(|condition| condition.name == word)
            || HARMLESS.split_whitespace().any(|harmless| harmless == word)
    };
    words.iter().enumerate().all(is_harmless)
}

/// Whether an action does nothing but give the first character of its match.
fn gives_character(action: &str) -> bool {
    let code: String = body_texts(action).concat();
    ["yytext.chars().next()", "yytext.chars().next().unwrap()"]
        .iter()
        .chain(&FIRST_BYTE)
        .any(|known| *known == code)
}

/// Splits a rule like `[-+*/] { yytext.chars().next() }` into one for each character that the grammar has.
/// The DFA then tells them apart, and no action need run. `None` if there is nothing to split.
pub fn split_classes(scanner: &Scanner, grammar: &Grammar) -> Option<Scanner> {
    let mut patterns: IndexVec<PatternId, Pattern> = IndexVec::new();
    for pattern in &scanner.spec.patterns {
        if let HirKind::Class(set) = pattern.regex.kind()
            && gives_character(pattern.effect.text(&scanner.file.source))
        {
            for token in &grammar.tokens {
                if let Some(regex) = character_of(token).and_then(|character| member(set, character)) {
                    let output = Output::Token(token.name.clone());
                    let effect = Effect { output, ..pattern.effect.clone() };
                    patterns.push(Pattern { regex, effect, ..pattern.clone() });
                }
            }
        }
        patterns.push(pattern.clone());
    }
    if patterns.len() == scanner.spec.patterns.len() {
        return None;
    }
    scanner.with_spec(ScannerSpec { patterns, ..scanner.spec.clone() })
}

/// A pattern for just this character, if a class has it.
fn member(set: &Class, character: char) -> Option<Hir> {
    match set {
        Class::Unicode(set) if set.iter().any(|range| (range.start()..=range.end()).contains(&character)) => {
            Some(Hir::literal(character.to_string().into_bytes()))
        }
        Class::Bytes(set) => {
            let byte = u8::try_from(character).ok()?;
            set.iter()
                .any(|range| (range.start()..=range.end()).contains(&byte))
                .then(|| Hir::literal([byte]))
        }
        Class::Unicode(_) => None,
    }
}

/// Writes `scan` and `yy_scanner`, and copies the code around the rules.
pub fn functions(out: &mut Code, template: &mut Template, lexicon: &Lexicon<'_>, tokens: &Tokens) {
    let Scanner { file, spec, flex, .. } = lexicon.scanner;
    let Forwarded { parameters, arguments, scanner_types, .. } = forwarded(&lexicon.parameters);
    template.set("own_parameters", parameters);
    template.set("own_arguments", arguments);
    template.set("own_types", scanner_types);
    template.set("declared_parameters", declared(&lexicon.parameters));
    template.set("allowed_in_scanner", ALLOWED);
    template.switch("streams", lexicon.streams);
    template.switch("takes_bytes", spec.takes_bytes());
    template.switch("may_report", lexicon.may_report);
    template.switch("has_end_rules", !spec.at_end.is_empty());
    template.switch("may_emit", lexicon.may_emit);
    template.switch("steers", lexicon.steers());
    template.set("may_join", lexicon.may_join.to_string());
    template.set("first_action", tokens.len().to_string());
    template.set("first_steering", lexicon.first_steering().to_string());
    template.set("rule_count", spec.patterns.len().max(1).to_string());
    template.set("end_rules", spec.at_end.len().to_string());
    let unless_end = if spec.at_end.is_empty() { "" } else { " && found_.kind != machine::token::END" };
    template.set("unless_end", unless_end);
    template.set("fingerprint", file.source.fingerprint());

    let (mut conditions, mut entry) = (Code::indented(1), Code::indented(1));
    for (id, condition) in spec.conditions.iter_enumerated() {
        let name: String = constant(&condition.name, tokens);
        conditions.line("#[allow(dead_code, non_upper_case_globals)]");
        conditions.line(format!("const {name}: runtime::Condition = runtime::Condition({});", id.raw()));
    }
    for &code in &flex.entry {
        copy(&mut entry, &file.source, code, |_, _| None);
    }
    template.set("conditions", conditions.text);
    template.set("entry", entry.text);
    let arms: Code = arms(lexicon, tokens);
    template.switch("has_actions", !arms.text.is_empty());
    template.set("actions", arms.text);
    out.text += &filled(template, "scanner.rs.in");

    for &code in flex.top.iter().chain(&flex.prologue).chain([&flex.epilogue]) {
        copy_items(out, &file.source, code);
    }
    for &code in &flex.between {
        if !texts(code.of(&file.source.text)).is_empty() {
            let help = "put items before the first `%%`, and the scanner's variables before its first rule";
            let error = Diagnostic::error(code, "code between the rules would never run");
            file.diagnostics().push(error.help(help));
        }
    }
}

/// The constant for a start condition. It gets a `_` if a token has the same name.
fn constant(name: &str, tokens: &Tokens) -> String {
    identifier(name) + if tokens.has_variant(name) { "_" } else { "" }
}

/// An arm for each action. Rules that are joined by `|` share one.
fn arms(lexicon: &Lexicon<'_>, tokens: &Tokens) -> Code {
    let Scanner { spec, file, .. } = lexicon.scanner;
    let mut acting: Vec<PatternId> = spec.patterns.indices().collect();
    acting.retain(|&id| matches!(lexicon.outcomes[id], Outcome::Action | Outcome::Steering));
    let shared: Vec<&[PatternId]> =
        acting.chunk_by(|&a, &b| spec.patterns[a].effect.code == spec.patterns[b].effect.code).collect();
    let numbers = |ids: &[PatternId]| -> String {
        ids.iter().map(|&id| lexicon.action_number(id).to_string()).collect::<Vec<String>>().join(" | ")
    };
    let is_large: bool = shared.len() > MAX_INLINE_ACTIONS;
    // Indentation would be a fifth of a large scanner.
    let mut out = Code::indented(if is_large { 0 } else { 3 });
    for group in shared.chunks(GROUP) {
        if is_large {
            let result = format!("::std::result::Result<Option<{}>, runtime::Failure>", tokens.type_name);
            out.line(format!("{} =>", numbers(&group.concat())));
            out.line(format!("runtime::out_of_line(|| -> {result} {{ match found_.kind.0 {{"));
        }
        for same in group {
            let first: &Pattern = &spec.patterns[same[0]];
            out.open(format!("{} => {{ // {}", numbers(same), comment(first.span.of(&file.source.text))));
            action(&mut out, lexicon.scanner, &first.effect, first.span, tokens);
            out.close("}");
        }
        if is_large {
            out.line("_ => unreachable!(),\n} }),");
        }
    }
    for (number, rule) in spec.at_end.iter().enumerate() {
        let served: Vec<u32> = conditions_of(spec, rule).map(ConditionId::raw).collect();
        out.open(format!(
            "0 if !has_run_[{number}] && {served:?}.contains(&yy.condition().0) => {{ // <<EOF>>"
        ));
        out.line(format!("has_run_[{number}] = true;"));
        action(&mut out, lexicon.scanner, &rule.effect, rule.span, tokens);
        out.close("}");
    }
    out
}

/// An action is a closure of its own, so that `?` leaves only that.
fn action(out: &mut Code, scanner: &Scanner, effect: &Effect, rule: Span, tokens: &Tokens) {
    let Scanner { file, spec, .. } = scanner;
    // The text is searched and not its words, as `yylineno` may stand inside a format string.
    if effect.text(&file.source).contains("yylineno") {
        out.line("#[allow(unused_variables)] let yylineno: usize = yy.line();");
    }
    let origin: String = place(&file.source, rule);
    out.open(format!("(|| {{ let _token = {{ // {origin}"));
    if let Some(code) = effect.code.map(|code| without_braces(&file.source, code))
        && texts(code.of(&file.source.text)) != [";"]
    {
        copy(out, &file.source, code, |at, rest| {
            let word: &str = first_token(rest);
            if spec.conditions.iter().all(|condition| condition.name != word) {
                return None;
            }
            let before: Vec<&str> = texts(&file.source.text[code.start()..at]);
            let is_argument = matches!(
                before[..],
                [.., "yy", ".", "begin" | "push", "("] | [.., "condition", "(", ")", "==" | "!="]
            );
            if is_argument { Some((constant(word, tokens), word.len())) } else { None }
        });
    }
    let token = "#[allow(unreachable_code)] ::std::result::Result::Ok(TokenOrNothing::token(_token))";
    out.close(&format!("}}; {token} }})() // {origin}"));
}
