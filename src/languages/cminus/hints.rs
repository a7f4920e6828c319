//! The mistakes that people who know C make in C-Minus.

use super::CMinus;
use crate::frontend::driver::{describe_bad_token, hint, is_worded_operator, stray_else};
use crate::generator::runtime::Lexeme;
use crate::recovery::Nearby;
use crate::source::{Diagnostic, Span};

pub fn bad_token(text: &str, lexeme: Lexeme) -> Diagnostic {
    let start = lexeme.span.start();
    let rest = &text[lexeme.span.start()..];
    let is_doubled = rest.starts_with("&&") || rest.starts_with("||");
    let error = if is_doubled {
        Diagnostic::error(Span::new(start, start + 2), format!("unexpected `{}`", &rest[..2]))
    } else {
        describe_bad_token::<CMinus>(text, lexeme)
    };
    match lexeme.span.of(text) {
        "_" => error
            .label("a name cannot contain an underscore")
            .help("names are letters only: write `myName` for `my_name`"),
        "%" => error.label("C-Minus has no remainder operator").help("write `a - a / b * b`"),
        "&" | "|" | "!" => {
            error.label("C-Minus has no logical operators").help("nest `if` statements, or compare with 0")
        }
        "\"" | "'" => error.label("C-Minus has no strings or characters"),
        _ => error,
    }
}

pub fn syntax(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    c_token(nearby).or_else(|| c_construct(nearby)).or_else(|| stray_else(nearby))
}

/// One token of C that is two of C-Minus.
fn c_token(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    let pair = |first: isize| nearby.span(first).to(nearby.span(first + 1));
    let is_pair =
        |first: isize, text: &str| nearby.touches_next(first) && pair(first).of(&nearby.source.text) == text;
    if let Some(first) = [-1, 0].into_iter().find(|&first| is_pair(first, "//")) {
        return hint(pair(first), "C-Minus has no `//` comments", "write `/* ... */`");
    }
    if nearby.is(-1, "ID") && nearby.is(0, "NUM") && nearby.touches_next(-1) {
        let help = "names are letters only, so this reads as a name and then a number";
        return hint(pair(-1), "a name cannot contain a digit", help);
    }
    match (nearby.text(-1), nearby.text(0)) {
        (sign @ ("+" | "-"), _) if is_pair(-1, &sign.repeat(2)) => {
            hint(pair(-1), "C-Minus has no `++` or `--`", &format!("write `i = i {sign} 1`"))
        }
        ("+" | "-" | "*" | "/", "=") if nearby.touches_next(-1) => {
            hint(pair(-1), "C-Minus has no compound assignment", "write `a = a + b`")
        }
        _ => None,
    }
}

/// A construct of C that C-Minus lacks.
fn c_construct(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    let is_type = |offset: isize| matches!(nearby.text(offset), "int" | "void");
    let here = nearby.span(0);
    let start = nearby.start_after(&[";", "{", "}"]);
    match (nearby.text(-1), nearby.text(0)) {
        (_, "-") if nearby.expects("NUM") && nearby.expects("ID") => {
            hint(here, "C-Minus has no unary minus", "subtract from zero: `0 - x`")
        }
        (_, "=") if start == -2 && is_type(start) => hint(
            here,
            "a declaration cannot have an initialiser",
            "declare it with `int x;`, and assign after the last declaration",
        ),
        (_, ",") if is_type(start) && nearby.expects(";") => {
            hint(here, "a declaration has only one name", "declare each on its own: `int x; int y;`")
        }
        ("(", ")") if nearby.expects("void") => {
            hint(nearby.span(-1).to(here), "an empty parameter list must say `void`", "write `(void)`")
        }
        (")", ";") if nearby.expects("{") && is_type(start) && nearby.text(1) != "{" => {
            hint(here, "C-Minus has no prototypes", "define the function, with its body, above its first use")
        }
        (_, "<" | "<=" | ">" | ">=" | "==" | "!=") if nearby.expects("+") => hint(
            here,
            "comparisons cannot be chained",
            "put the first in parentheses, or nest two `if` statements",
        ),
        (";" | "}", "int") if nearby.expects("while") && nearby.is(1, "ID") && nearby.text(2) != "(" => {
            hint(here, "a declaration cannot follow a statement", "move it to the start of the block")
        }
        _ => {
            if is_worded_operator(nearby) {
                hint(here, "C-Minus has no logical operators", "nest `if` statements, or compare with 0")
            } else if nearby.text(start) == "for" && nearby.text(start + 1) == "(" {
                hint(nearby.span(start), "C-Minus has no `for` loop", "use `while`")
            } else {
                None
            }
        }
    }
}
