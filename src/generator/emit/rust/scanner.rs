//! The actions of a flex file, and the code around its rules.

use super::code::{Code, comment, place};
use super::copy::{copy, copy_items};
use super::filled;
use super::lexicon::{Lexicon, Outcome};
use super::syntax::{declared, identifier, renamed, scanner_types};
use super::tokens::Tokens;
use crate::generator::actions::rust_code::{first_token, words};
use crate::generator::emit::conditions_of;
use crate::generator::emit::template::Template;
use crate::generator::load::Scanner;
use crate::generator::model::scanner::{ConditionId, Effect};
use crate::source::{Diagnostic, Span};

/// Writes `scan` and `yy_scanner`, and copies the code around the rules.
pub fn functions(out: &mut Code, template: &mut Template, lexicon: &Lexicon<'_>, tokens: &Tokens) {
    let Scanner { file, spec, flex, .. } = lexicon.scanner;
    let (parameters, arguments): (String, String) = renamed(&lexicon.parameters, |_| true);
    template.set("own_parameters", parameters);
    template.set("own_arguments", arguments);
    template.set("own_types", scanner_types(&lexicon.parameters));
    template.set("declared_parameters", declared(&lexicon.parameters));
    template.switch("may_emit", lexicon.may_emit);
    template.switch("steers", lexicon.steers());
    template.set("may_join", lexicon.may_join.to_string());
    template.set("first_action", tokens.len().to_string());
    template.set("first_steering", lexicon.first_steering().to_string());
    template.set("rule_count", spec.patterns.len().max(1).to_string());
    template.set("end_rules", spec.at_end.len().to_string());
    template.set(
        "unless_end",
        if spec.at_end.is_empty() { "" } else { " && found_.kind != machine::token::END" },
    );
    template.set("fingerprint", file.source.fingerprint());

    let (mut conditions, mut entry) = (Code::indented(1), Code::indented(1));
    for (id, condition) in spec.conditions.iter_enumerated() {
        conditions.line(format!(
            "const {}: runtime::Condition = runtime::Condition({});",
            constant(&condition.name, tokens),
            id.raw()
        ));
    }
    for &code in &flex.entry {
        copy(&mut entry, &file.source, code, |_, _| None);
    }
    template.set("conditions", conditions.text);
    template.set("entry", entry.text);
    template.set("actions", arms(lexicon, tokens).text);
    out.text += &filled(template, "scanner.rs.in");

    for &code in flex.top.iter().chain(&flex.prologue).chain([&flex.epilogue]) {
        copy_items(out, &file.source, code);
    }
    let stray = flex.between.iter().filter(|code| !words(code.of(&file.source.text)).is_empty());
    let help = "put items before the first `%%`, and the scanner's variables before its first rule";
    file.diagnostics().extend(
        stray.map(|&code| Diagnostic::error(code, "code between the rules would never run").help(help)),
    );
}

/// The constant for a start condition. It gets a `_` if a token has the same name.
fn constant(name: &str, tokens: &Tokens) -> String {
    identifier(name) + if tokens.has_variant(name) { "_" } else { "" }
}

fn arms(lexicon: &Lexicon<'_>, tokens: &Tokens) -> Code {
    let Scanner { spec, file, .. } = lexicon.scanner;
    let mut out = Code::indented(3);
    let acting = spec
        .patterns
        .iter_enumerated()
        .filter(|(id, _)| matches!(lexicon.outcomes[*id], Outcome::Action | Outcome::Steering));
    let acting: Vec<_> = acting.collect();
    for same in acting.chunk_by(|a, b| a.1.effect.code == b.1.effect.code) {
        let numbers: Vec<String> =
            same.iter().map(|&(id, _)| lexicon.action_number(id).to_string()).collect();
        let (_, first) = same[0];
        out.open(format!("{} => {{ // {}", numbers.join(" | "), comment(first.span.of(&file.source.text))));
        action(&mut out, lexicon.scanner, &first.effect, first.span, tokens);
        out.close("}");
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
fn action(
    out: &mut Code,
    Scanner { file, spec, .. }: &Scanner,
    effect: &Effect,
    rule: Span,
    tokens: &Tokens,
) {
    // The text is searched and not its words, as `yylineno` may stand inside a format string.
    if effect.text(&file.source).contains("yylineno") {
        out.line("let yylineno: usize = yy.line();");
    }
    let origin: String = place(&file.source, rule);
    out.open(format!("(|| ::std::result::Result::Ok(TokenOrNothing::token({{ // {origin}"));
    if let Some(code) = effect.code {
        copy(out, &file.source, code, |at, rest| {
            let word: &str = first_token(rest);
            spec.conditions.iter().find(|it| it.name == word)?;
            let before: Vec<&str> = words(&file.source.text[code.start()..at]);
            let is_argument = matches!(
                before[..],
                [.., "yy", ".", "begin" | "push", "("] | [.., "condition", "(", ")", "==" | "!="]
            );
            is_argument.then(|| (constant(word, tokens), word.len()))
        });
    }
    out.close(&format!("}})))() // {origin}"));
}
