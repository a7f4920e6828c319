//! The mistakes that people are known to make in this language.

use crate::frontend::driver::hint;
use crate::recovery::Nearby;
use crate::source::Diagnostic;

fn syntax_hint(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    let here = nearby.span(0);
    let outside_function = || {
        hint(here, "a statement can only stand inside a function", "a class has only variables and functions")
    };
    let is_type = |offset: isize| matches!(nearby.text(offset), "int" | "double" | "boolean" | "string");
    match (nearby.text(-1), nearby.text(0)) {
        (_, "=")
            if nearby.is(-1, "id")
                && nearby.expects(";")
                && (is_type(-2) || nearby.is(-2, "id") || nearby.text(-2) == "]") =>
        {
            hint(
                here,
                "a declaration cannot have an initialiser",
                "declare the variable, and assign to it in a function",
            )
        }
        (_, "=")
            if nearby.is(-1, "id")
                && !nearby.expects(";")
                && matches!(nearby.text(-2), ";" | "{" | "}" | "") =>
        {
            outside_function()
        }
        (";" | "{" | "}" | "", "println" | "readln" | "if" | "while" | "for" | "return")
            if nearby.expects("void") && !nearby.follows_misplaced_brace() =>
        {
            outside_function()
        }
        (";" | "}", _) if is_type(0) && nearby.expects("while") && nearby.text(2) != "(" => {
            hint(here, "a declaration cannot follow a statement", "move it to the start of the block")
        }
        (";", ";") if nearby.expects("readln") && !nearby.expects("while") => {
            hint(here, "a `for` needs its test", "write `true` for a loop that does not end by itself")
        }
        (_, "<" | "<=" | ">" | ">=") if nearby.expects("+") => {
            hint(here, "comparisons cannot be chained", "join two comparisons with `&&`")
        }
        _ => None,
    }
}
