//! The mistakes that people are known to make in this language.

use super::Poly;
use crate::frontend::driver::{describe_bad_token, hint};
use crate::generator::runtime::Lexeme;
use crate::recovery::Nearby;
use crate::source::Diagnostic;

fn syntax_hint(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    let here = nearby.span(0);
    match (nearby.text(-1), nearby.text(0)) {
        ("0", _) if nearby.is(0, "NUM") && nearby.touches_next(-1) => {
            hint(here, "a number cannot begin with 0", "`07` reads as two numbers; leave the zero out")
        }
        (_, "-") if nearby.expects("NUM") => hint(
            here,
            "there are no negative numbers, and no unary minus",
            "in a polynomial, subtract from zero: `0 - x`",
        ),
        _ => None,
    }
}

pub fn bad_token(text: &str, lexeme: Lexeme) -> Diagnostic {
    let error = describe_bad_token::<Poly>(text, lexeme);
    match lexeme.span.of(text) {
        "*" => error.help("to multiply, write the factors side by side: `2 x y`"),
        _ => error,
    }
}
