//! Messages for bad tokens and syntax errors, and those that both the table of lexemes and the checker give.

use super::Bits;
use super::syntax::token;
use super::tree::integer_parts;
use crate::frontend::driver::{describe_bad_token, hint};
use crate::generator::runtime::Lexeme;
use crate::recovery::Nearby;
use crate::source::{Diagnostic, Span, count, quoted, shortened};

pub fn keyword_as_name(span: Span, word: &str) -> Diagnostic {
    Diagnostic::error(span, format!("the keyword `{word}` is used as an identifier"))
        .help("choose another name")
}

pub fn declared_twice(span: Span, name: &str, first: Span) -> Diagnostic {
    Diagnostic::error(span, format!("the identifier {} is already declared", quoted(name)))
        .related(first, "first declared here")
}

pub fn invalid_name(span: Span, name: &str) -> Diagnostic {
    let label = if name.contains(char::is_uppercase) {
        "a name has no capital letters"
    } else if name.starts_with(|first: char| first.is_ascii_lowercase()) {
        "a name has at most one underscore"
    } else {
        "a name begins with a lowercase letter"
    };
    Diagnostic::error(span, format!("invalid identifier {}", quoted(name))).label(label)
}

pub fn bare_number(span: Span, digits: &str) -> Diagnostic {
    let message = format!("invalid integer constant: the bare number {} has no base", quoted(digits));
    Diagnostic::error(span, message).help(format!("write {}", quoted(&format!("({digits}, 10)"))))
}

/// Checks the format of a `print` or a `scan` against the number of arguments after it.
pub fn check_format(span: Span, text: &str, arguments: usize, is_scan: bool) -> Option<Diagnostic> {
    let format = span.of(text).trim_matches('"');
    let marks = format.matches('@').count();
    if is_scan && !format.split(',').all(|part| part.trim() == "@") {
        let message = "the format of `scan` must be `@`s with commas between them";
        return hint(span, message, "for two variables, write \"@, @\"");
    }
    if marks == arguments {
        return None;
    }
    let message = format!("the format has {marks} `@`, but {} after it", count(arguments, "argument"));
    Some(Diagnostic::error(span, message))
}

pub fn bad_token(text: &str, lexeme: Lexeme) -> Diagnostic {
    let span = lexeme.span;
    let written = lexeme.span.of(text);
    match lexeme.kind {
        token::BAD_IDENTIFIER => invalid_name(span, written),
        token::MAIN => keyword_as_name(span, written),
        token::BAD_INTEGER => {
            let label = match integer_parts(written) {
                (_, "") => "the base is missing".to_owned(),
                ("", _) => "the value is missing".to_owned(),
                (digits, base @ ("2" | "8" | "10")) => {
                    let bad: Option<char> =
                        digits.chars().find(|digit| !digit.is_digit(base.parse().unwrap_or(10)));
                    format!("`{}` is no digit in base {base}", bad.unwrap_or(' '))
                }
                _ => "the base must be 2, 8 or 10".to_owned(),
            };
            Diagnostic::error(span, format!("invalid integer constant {}", quoted(written))).label(label)
        }
        token::BAD_CHARACTER => {
            Diagnostic::error(span, format!("invalid character constant {}", quoted(written)))
                .help("put one character, or an escape like \\n, between the quotes")
        }
        _ => {
            let error = describe_bad_token::<Bits>(text, lexeme);
            if matches!(written, "{" | "}") {
                error.help("a block is `begin ... end`")
            } else if text[span.start()..].starts_with("!=") {
                error.help("\"not equal\" is `<>`")
            } else {
                error
            }
        }
    }
}

pub fn syntax(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    let here = nearby.span(0);
    let found = nearby.text(0);
    let is_keyword = found.starts_with(char::is_alphabetic) && !nearby.is(0, "IDENTIFIER");
    let starts_statement = matches!(found, "print" | "scan" | "if" | "while" | "for")
        || (nearby.is(0, "IDENTIFIER") && nearby.text(1).ends_with(['=', '[']));
    if nearby.is(0, "NUMBER") && nearby.expects("INTEGER") {
        return Some(bare_number(here, found));
    }
    let lacks_block = starts_statement && nearby.expects("begin") && !nearby.expects("print");
    match (nearby.text(-1), found) {
        ("(", _) if nearby.is(0, "NUMBER") && nearby.expects("IDENTIFIER") => Some(invalid_name(here, found)),
        ("(", _) if is_keyword && nearby.expects("IDENTIFIER") && matches!(nearby.text(1), "," | "[") => {
            Some(keyword_as_name(here, found))
        }
        (";", "else") if nearby.text(-2) == "end" => hint(
            nearby.span(-1),
            "there is no `;` between `end` and `else`",
            "delete this `;`: only the last `end` of an `if` has one",
        ),
        ("end", _) if nearby.expects(";") && found != "program" => hint(
            nearby.span(-1).after(),
            "missing `;` after `end`",
            "the `end` that closes a statement is followed by `;`",
        ),
        (")", _) if nearby.expects(";") && matches!(nearby.text(-2), "int" | "char") => {
            hint(nearby.span(-1).after(), "missing `;` after a declaration", "write `(name, type);`")
        }
        ("(", _) if nearby.expects("STRING") && nearby.is(0, "IDENTIFIER") => hint(
            here,
            &format!("`{}` needs a format before its variables", nearby.text(-2)),
            &format!("write `{}(\"@\", {});`", nearby.text(-2), shortened(found)),
        ),
        (_, "inc" | "dec" | "do") if nearby.expects("to") => {
            hint(here, "this `for` has no `to` and limit", "write `for i := first to limit inc step do`")
        }
        (_, "=") if nearby.expects(":=") => hint(here, "`=` compares; it does not assign", "write `:=`"),
        ("=", "=") if nearby.touches_next(-1) => {
            hint(nearby.span(-1).to(here), "there is no `==` operator", "write `=`")
        }
        (before, _) if lacks_block && before != ":" => hint(
            here,
            "the body of `if`, `else`, `while` or `for` must be a block",
            "put it between `begin` and `end`",
        ),
        _ => None,
    }
}
