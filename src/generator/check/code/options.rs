//! Code that needs an option or a function which the scanner does not have.

use super::{FileCode, UserProgram};
use crate::generator::actions::project::Included;
use crate::generator::load::Scanner;
use crate::generator::model::scanner::INITIAL;
use crate::source::{Diagnostic, Span};

pub(super) fn in_scanner(program: &UserProgram<'_>) -> Vec<Diagnostic> {
    let found =
        [no_yywrap(program), uncounted_lines(program, &program.in_scanner), miscounted_lines(program)];
    found
        .into_iter()
        .flatten()
        .chain(absent_functions(program))
        .chain(input_compared_with_eof(&program.in_scanner))
        .collect()
}

/// A use of `yylineno` that is always 1, unless the scanner has that warning already.
pub(super) fn in_grammar(program: &UserProgram<'_>, code: &FileCode<'_>) -> Vec<Diagnostic> {
    uncounted_lines(program, code)
        .filter(|_| uncounted_lines(program, &program.in_scanner).is_none())
        .into_iter()
        .collect()
}

/// Reported only if there is a `main`. Otherwise `yywrap` may be in another file, or come from `-lfl`.
fn no_yywrap(program: &UserProgram<'_>) -> Option<Diagnostic> {
    let UserProgram { scanner, in_scanner, neighbours, .. } = program;
    let options = &scanner.flex.options;
    let is_supplied = options.is_off("yywrap")
        || options.is_on("main")
        || program.codes().any(|it| {
            it.vocabulary.iter().any(|word| word.ends_with("wrap")) || it.includes(&Included::Missing)
        })
        || ["yywrap", "-lfl", "-ll", "FL_LIBRAR", "FLEX_LIBRAR"].iter().any(|it| neighbours.contains(it));
    program.codes().find(|it| it.helpers.functions.contains_key("main")).filter(|_| !is_supplied)?;
    let span: Span = in_scanner.helpers.place("main").or(scanner.spec.patterns.first().map(|it| it.span))?;
    Some(
        Diagnostic::warning(
            span,
            "nothing defines `yywrap`, which the scanner calls at the end of its input",
        )
        .note("the link fails with \"undefined reference to yywrap\", unless it has `-lfl`")
        .help("add `%option noyywrap` above the first `%%`")
        .declaration("%option noyywrap"),
    )
}

/// Each place where the code changes `yylineno`, with the word after it.
fn line_changes<'c>(code: &'c FileCode<'_>) -> impl Iterator<Item = (Span, &'c str)> {
    let changes = |it: &&[(Span, &str)]| {
        it[2].1 == "yylineno"
            && (matches!([it[3].1, it[4].1], ["+", "+" | "="] | ["=", _]) || [it[0].1, it[1].1] == ["+", "+"])
    };
    code.words.windows(5).filter(changes).map(|it| (it[2].0, it[3].1))
}

fn uncounted_lines(program: &UserProgram<'_>, code: &FileCode<'_>) -> Option<Diagnostic> {
    let options = &program.scanner.flex.options;
    let is_counted = options.is_on("yylineno")
        || options.is_on("lex-compat")
        || program.codes().any(|it| counts_lines(&it.source.text))
        || counts_lines(&program.neighbours)
        || ["--yylineno", "lex -l "].iter().any(|it| program.neighbours.contains(it));
    let read =
        code.words.windows(2).find(|it| it[1].1 == "yylineno" && it[0].1 != "int").filter(|_| !is_counted)?;
    let warning = Diagnostic::warning(read[1].0, "`yylineno` is always 1, as nothing counts the lines")
        .help("add `%option yylineno` to the scanner");
    let is_in_scanner = std::ptr::eq(code, &program.in_scanner);
    Some(if is_in_scanner { warning.declaration("%option yylineno") } else { warning })
}

/// Whether some text adds to `yylineno`, or assigns a variable to it. The text need not be C.
fn counts_lines(text: &str) -> bool {
    text.match_indices("yylineno").any(|(at, name)| {
        let (before, after) = (text[..at].trim_end(), text[at + name.len()..].trim_start());
        let adds = ["++", "+="].iter().any(|it| after.starts_with(it));
        adds || before.ends_with("++")
            || after.strip_prefix('=').is_some_and(|it| it.trim_start().starts_with(char::is_alphabetic))
    })
}

fn miscounted_lines(UserProgram { scanner, in_scanner, .. }: &UserProgram<'_>) -> Option<Diagnostic> {
    let Scanner { spec, dfa, flex, .. } = scanner;
    if !flex.options.is_on("yylineno") {
        return None;
    }
    let Some(newline) = dfa.winner(INITIAL, b"\n") else {
        let warning = Diagnostic::warning(
            flex.options.span("yylineno"),
            "`yylineno` misses the newlines that no rule matches",
        );
        return Some(warning.help(r"add a rule for `\n`; `.` does not match it"));
    };
    let action: Span = spec.patterns[newline].effect.code?;
    let counts =
        |&(span, next): &(Span, &str)| next != "=" && action.start <= span.start && span.end <= action.end;
    let (span, _) = line_changes(in_scanner).find(counts)?;
    Some(
        Diagnostic::warning(span, "each line is counted twice: here, and by `%option yylineno`")
            .help("delete this count"),
    )
}

fn absent_functions(
    UserProgram { scanner, in_scanner, neighbours, .. }: &UserProgram<'_>,
) -> Vec<Diagnostic> {
    let options = &scanner.flex.options;
    let has_stack = options.is_on("stack") || options.is_on("c++") || neighbours.contains("--stack");
    let needs: [(&[&str], bool, &str); 3] = [
        (&["yy_push_state", "yy_pop_state", "yy_top_state"], !has_stack, "add `%option stack`"),
        (&["unput"], options.is_off("unput"), "remove the option `nounput`"),
        (&["input", "yyinput"], options.is_off("input"), "remove the option `noinput`"),
    ];
    let describe = |(names, is_absent, help): (&[&str], bool, &str)| {
        let mut foreign = names.iter().filter(|name| is_absent && in_scanner.helpers.place(name).is_none());
        let (name, span) = foreign.find_map(|name| Some((name, in_scanner.find(&[name, "("])?)))?;
        Some(
            Diagnostic::warning(span, format!("this scanner has no `{name}`, so it does not build"))
                .help(help),
        )
    };
    needs.into_iter().filter_map(describe).collect()
}

/// `input()` returns 0 at the end of the input. Old examples test for `EOF`, which it returned in early flex.
fn input_compared_with_eof(code: &FileCode<'_>) -> Option<Diagnostic> {
    let calls = code
        .words
        .windows(2)
        .enumerate()
        .filter(|(_, it)| matches!([it[0].1, it[1].1], ["input" | "yyinput", "("]));
    let mut nearby = calls.map(|(at, _)| &code.words[at.saturating_sub(12)..code.words.len().min(at + 40)]);
    let span: Span = nearby.find_map(|words| {
        let tests_zero = |it: &[(Span, &str)]| {
            matches!(
                [it[0].1, it[1].1],
                ["==" | "!=" | ">" | "<=" | "case", "0" | r"'\0'"] | ["0", "==" | "!="]
            )
        };
        words.iter().find(|it| it.1 == "EOF").filter(|_| !words.windows(2).any(tests_zero)).map(|it| it.0)
    })?;
    Some(
        Diagnostic::warning(span, "at the end of the input, `input()` gives 0 and not EOF")
            .label("so this never stops a loop")
            .help("compare it with 0"),
    )
}
