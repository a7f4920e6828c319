//! Code that needs an option or a function which the scanner does not have.

use super::{FileCode, UserProgram};
use crate::generator::actions::project::Included;
use crate::generator::actions::tokens::{ANY, TokenRun};
use crate::generator::load::Scanner;
use crate::generator::model::scanner::INITIAL;
use crate::source::{Diagnostic, Span};

pub(super) fn in_scanner(program: &UserProgram<'_>) -> Vec<Diagnostic> {
    let mut found: Vec<Diagnostic> = Vec::new();
    found.extend(no_yywrap(program));
    found.extend(uncounted_lines(program, &program.in_scanner));
    found.extend(miscounted_lines(program));
    found.extend(absent_functions(program));
    found.extend(input_compared_with_eof(&program.in_scanner));
    found
}

/// Reported only if there is a `main`. Otherwise `yywrap` may be in another file, or come from `-lfl`.
fn no_yywrap(program: &UserProgram<'_>) -> Option<Diagnostic> {
    let UserProgram { scanner, in_scanner, neighbours, .. } = program;
    let options = &scanner.flex.options;
    let is_supplied = options.is_off("yywrap")
        || options.is_on("main")
        || program.codes().any(|code| code.vocabulary.iter().any(|name| name.ends_with("wrap")))
        || program.codes().any(|code| code.includes(&Included::Missing))
        || ["yywrap", "-lfl", "-ll", "FL_LIBRAR", "FLEX_LIBRAR"].iter().any(|sign| neighbours.contains(sign));
    if is_supplied || !program.codes().any(|code| code.helpers.functions.contains_key("main")) {
        return None;
    }
    let first_pattern: Option<Span> = scanner.spec.patterns.first().map(|pattern| pattern.span);
    let span: Span = in_scanner.helpers.place("main").or(first_pattern)?;
    let message = "nothing defines `yywrap`, which the scanner calls at the end of its input";
    let warning = Diagnostic::warning(span, message)
        .note("the link fails with \"undefined reference to yywrap\", unless it has `-lfl`")
        .help("add `%option noyywrap` above the first `%%`");
    Some(warning.declaration("%option noyywrap"))
}

/// A use of `yylineno` that is always 1.
pub(super) fn uncounted_lines(program: &UserProgram<'_>, code: &FileCode<'_>) -> Option<Diagnostic> {
    let before =
        code.tokens.find_all(&[ANY, "yylineno"]).into_iter().find(|&at| code.tokens.text(at) != "int")?;
    let options = &program.scanner.flex.options;
    let is_counted = options.is_on("yylineno")
        || options.is_on("lex-compat")
        || program.codes().any(|code| counts_lines(&code.source.text))
        || counts_lines(&program.neighbours)
        || ["--yylineno", "lex -l "].iter().any(|flag| program.neighbours.contains(flag));
    if is_counted {
        return None;
    }
    let span: Span = code.tokens[before + 1].span();
    let warning = Diagnostic::warning(span, "`yylineno` is always 1, as nothing counts the lines")
        .help("add `%option yylineno` to the scanner");
    let is_in_scanner = std::ptr::eq(code, &program.in_scanner);
    Some(if is_in_scanner { warning.declaration("%option yylineno") } else { warning })
}

/// Whether some text adds to `yylineno`, or assigns a variable to it. The text need not be C.
fn counts_lines(text: &str) -> bool {
    text.match_indices("yylineno").any(|(at, name)| {
        let (before, after) = (text[..at].trim_end(), text[at + name.len()..].trim_start());
        let adds = after.starts_with("++") || after.starts_with("+=") || before.ends_with("++");
        adds || after
            .strip_prefix('=')
            .is_some_and(|value| value.trim_start().starts_with(char::is_alphabetic))
    })
}

fn miscounted_lines(UserProgram { scanner, in_scanner, .. }: &UserProgram<'_>) -> Option<Diagnostic> {
    let Scanner { spec, dfa, flex, .. } = scanner;
    if !flex.options.is_on("yylineno") {
        return None;
    }
    let Some(newline) = dfa.winner(INITIAL, b"\n") else {
        let span: Span = flex.options.span("yylineno");
        let warning = Diagnostic::warning(span, "`yylineno` misses the newlines that no rule matches");
        return Some(warning.help(r"add a rule for `\n`; `.` does not match it"));
    };
    let action: Span = spec.patterns[newline].effect.code?;
    let tokens = &in_scanner.tokens;
    for at in tokens.find_all(&[ANY, ANY, "yylineno", ANY, ANY]) {
        let adds = match tokens[at..at + 5].texts()[..] {
            [_, _, _, "=", _] => false,
            ["+", "+", _, _, _] | [_, _, _, "+", "+" | "="] => true,
            _ => false,
        };
        let span: Span = tokens[at + 2].span();
        if adds && action.start <= span.start && span.end <= action.end {
            let message = "each line is counted twice: here, and by `%option yylineno`";
            return Some(Diagnostic::warning(span, message).help("delete this count"));
        }
    }
    None
}

/// Calls of the functions that flex leaves out for want of an option, or because of one.
fn absent_functions(program: &UserProgram<'_>) -> Vec<Diagnostic> {
    let UserProgram { scanner, in_scanner, neighbours, .. } = program;
    let options = &scanner.flex.options;
    let has_stack = options.is_on("stack") || options.is_on("c++") || neighbours.contains("--stack");
    let needs: [(&[&str], bool, &str); 3] = [
        (&["yy_push_state", "yy_pop_state", "yy_top_state"], !has_stack, "add `%option stack`"),
        (&["unput"], options.is_off("unput"), "remove the option `nounput`"),
        (&["input", "yyinput"], options.is_off("input"), "remove the option `noinput`"),
    ];
    let mut found: Vec<Diagnostic> = Vec::new();
    for (names, is_absent, help) in needs {
        let mut undefined = names.iter().filter(|name| in_scanner.helpers.place(name).is_none());
        if is_absent
            && let Some((name, span)) =
                undefined.find_map(|name| Some((name, in_scanner.find(&[name, "("])?)))
        {
            let message = format!("this scanner has no `{name}`, so it does not build");
            found.push(Diagnostic::warning(span, message).help(help));
        }
    }
    found
}

/// `input()` returns 0 at the end of the input. Old examples test for `EOF`, which it returned in early flex.
fn input_compared_with_eof(FileCode { tokens, .. }: &FileCode<'_>) -> Option<Diagnostic> {
    let tests_zero = |pair: &[&str]| {
        matches!(pair, ["==" | "!=" | ">" | "<=" | "case", "0" | r"'\0'"] | ["0", "==" | "!="])
    };
    for at in tokens.find_all(&[ANY, "("]) {
        // About as much as a loop around the call takes.
        let nearby = &tokens[at.saturating_sub(12)..tokens.len().min(at + 40)];
        if tokens[at].is_any(&["input", "yyinput"])
            && let Some(eof) = nearby.find(&["EOF"])
            && !nearby.texts().windows(2).any(tests_zero)
        {
            let message = "at the end of the input, `input()` gives 0 and not EOF";
            let warning = Diagnostic::warning(nearby[eof].span(), message);
            return Some(warning.label("so this never stops a loop").help("compare it with 0"));
        }
    }
    None
}
