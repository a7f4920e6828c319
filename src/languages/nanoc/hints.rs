//! C that is not nanoC: names the construct, and shows how nanoC says it.
//!
//! A hint is looked for only once something has failed, and a word counts only while it scans as a
//! name. So when the grammar gains a construct, its hint is not given.

use super::NanoC;
use super::slips::{is_declared, is_type, slip};
use super::syntax::token;
use crate::frontend::driver::{describe_bad_token, is_worded_operator};
use crate::generator::runtime::Lexeme;
use crate::recovery::Nearby;
use crate::source::escapes::c_escape;
use crate::source::{Diagnostic, Span, quoted, shortened};

const FLATTENING: &str = "use one array of rows × columns, and index it as `a[i * columns + j]`";

fn lacks(span: Span, construct: &str, instead: impl Into<String>) -> Diagnostic {
    Diagnostic::error(span, format!("nanoC has no {construct}")).help(instead)
}

/// The error for a word that C has and nanoC lacks.
pub fn foreign_word(word: &str, span: Span) -> Option<Diagnostic> {
    let (kind, instead): (&str, &str) = match word {
        "while" => (" loop", "write `for (; condition; ) ...`"),
        "do" => (" loop", "write `for (more = 1; more; more = condition ? 1 : 0) { ... }`"),
        "break" => ("", "put a flag in the loop's test: `for (...; !done && ...; ...)`, and set `done = 1;`"),
        "continue" => ("", "put the rest of the loop's body under an `if`"),
        "switch" | "case" | "default" => ("", "write `if (x == 1) ... else if (x == 2) ... else ...`"),
        "elif" | "elseif" | "elsif" => ("", "write `else if`"),
        "goto" => ("", "use `if` and `for`"),
        "putchar" => ("", r"print a string of it: `char s[2]; s[0] = c; s[1] = '\0'; printStr(&s[0]);`"),
        "printf" | "puts" => ("", "print with `printStr(\"text\")` and `printInt(n)`"),
        "scanf" | "getchar" | "gets" => ("", "read a number with `readInt(&n)`"),
        "float" | "double" | "long" | "short" | "unsigned" | "signed" | "bool" | "_Bool" | "size_t" => {
            (" type", "use `int`; the types are `int`, `char`, `void`, and pointers to them")
        }
        "struct" | "union" | "enum" | "typedef" => {
            ("", "use separate variables or arrays of `int` and `char`")
        }
        "const" | "static" | "extern" | "volatile" | "register" | "auto" | "inline" => {
            ("", "leave the word out")
        }
        "sizeof" => ("", "write the number: a `char` has 1 byte, an `int` 4, and a pointer 8"),
        "true" | "false" => ("", "write 1 for true and 0 for false"),
        "NULL" => ("", "write 0"),
        _ => return None,
    };
    Some(lacks(span, &format!("`{word}`{kind}"), instead))
}

/// For the `++` or `--` at `signs`, applied to `operand`.
pub fn increment(signs: Span, operand: &str, text: &str) -> Diagnostic {
    let is_variable = operand.len() <= 40
        && !operand.contains(['\n', '('])
        && operand.starts_with(|c: char| c.is_alphabetic() || "_*".contains(c));
    let name: &str = if is_variable { operand } else { "i" };
    let sign: &str = &signs.of(text)[1..];
    lacks(signs, &format!("`{sign}{sign}` operator"), format!("write `{name} = {name} {sign} 1`"))
}

/// `FrontEnd::BAD_TOKEN`.
pub fn bad_token(text: &str, lexeme: Lexeme) -> Diagnostic {
    let span = lexeme.span;
    let is_digit_at = |at: usize| text.as_bytes().get(at).is_some_and(u8::is_ascii_digit);
    match span.of(text) {
        "#" if text[span.end()..].trim_start_matches(' ').starts_with(char::is_alphabetic) => {
            let line: &str = text[span.start()..].lines().next().unwrap_or("");
            let directive: &str =
                line[1..].trim_start().split(|c: char| !c.is_alphabetic()).next().unwrap_or("");
            let instead: &str = match directive {
                "include" => "delete the line: `printInt`, `printStr` and `readInt` need no header",
                "define" => {
                    "use a global variable, as in `int N = 10;`; as the size of an array, write the number itself"
                }
                _ => "delete the line",
            };
            lacks(
                Span::new(span.start(), span.start() + line.len()),
                &format!("preprocessor, and so no {}", quoted(&format!("#{directive}"))),
                instead,
            )
        }
        "." if is_digit_at(span.end()) || is_digit_at(span.start().wrapping_sub(1)) => {
            lacks(span, "`float` or `double` constants", "use a whole number, an `int`")
        }
        sign @ ("|" | "^" | "~") => {
            lacks(span, &format!("bitwise `{sign}` operator"), "the logical operators are `&&`, `||` and `!`")
        }
        "''" => Diagnostic::error(span, "empty character constant")
            .help("put one character between the quotes; the NUL is `'\\0'`"),
        literal if lexeme.kind == token::MALFORMED_LITERAL => {
            let mut characters = literal.chars();
            let mut escapes =
                std::iter::from_fn(|| characters.find(|&c| c == '\\').and_then(|_| characters.next()));
            let letter: char = escapes.find(|&c| !c.is_ascii() || c_escape(c as u8).is_none()).unwrap_or(' ');
            Diagnostic::error(span, format!("unknown escape {}", quoted(&format!("\\{letter}"))))
                .help(r#"the escapes are \' \" \? \\ \a \b \f \n \r \t \v and \0"#)
        }
        _ => describe_bad_token::<NanoC>(text, lexeme),
    }
}

/// `FrontEnd::HINT`: the first of these checks that recognises the mistake.
pub fn syntax(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    [foreign_statement, foreign_operator, misplaced_type, foreign_declaration, string_type, two_indices, slip]
        .iter()
        .find_map(|recognise| recognise(nearby))
}

/// The name to use in an example.
fn name_at(nearby: &Nearby<'_>, offset: isize) -> String {
    shortened(if nearby.is(offset, "IDENTIFIER") { nearby.text(offset) } else { "i" })
}

fn foreign_statement(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    let word = |offset: isize| {
        foreign_word(nearby.text(offset), nearby.span(offset)).filter(|_| nearby.is(offset, "IDENTIFIER"))
    };
    // `while (…)` and `switch (…)` parse as calls, so the error comes after their parentheses.
    let before_call: Option<isize> = nearby.open_parenthesis(-1).map(|offset| offset - 1).filter(|&offset| {
        nearby.text(-1) == ")"
            && matches!(nearby.text(offset), "while" | "switch" | "elif" | "elseif" | "elsif")
    });
    let is_statement =
        matches!(nearby.text(0), "while" | "do" | "switch" | "break" | "continue" | "printf" | "scanf");
    let found = (!is_statement || !nearby.expects(";")).then_some(0);
    let cast = (nearby.text(-1) == ")" && nearby.text(-3) == "(").then_some(-2);
    let pointer = (nearby.text(-2) == "*").then_some(-3);
    [before_call, Some(-1), found, cast, pointer].into_iter().flatten().find_map(word)
}

/// `m[1, 2]`.
fn two_indices(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    let next_bracket =
        (1..20).map(|offset| nearby.text(offset)).find(|it| matches!(*it, "[" | "]" | ")" | ";"));
    (nearby.text(0) == "," && nearby.expects("]") && next_bracket == Some("]"))
        .then(|| lacks(nearby.span(0), "arrays with two dimensions", FLATTENING))
}

/// `string s`. Anywhere else, the word is a usual name.
fn string_type(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    let is_used_as_type = |&at: &isize| {
        nearby.text(at).eq_ignore_ascii_case("string")
            && nearby.is(at + 1, "IDENTIFIER")
            && !is_declared(nearby, at)
    };
    let at: isize = [-1, 0].into_iter().find(is_used_as_type)?;
    Some(lacks(nearby.span(at), "`string` type", "use a `char *`, or an array of `char`"))
}

fn foreign_operator(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    let pair = |first: isize| {
        Some(nearby.span(first).to(nearby.span(first + 1))).filter(|_| nearby.touches_next(first))
    };
    let text = |span: Option<Span>| span.map_or("", |span| span.of(&nearby.source.text));
    let name = |offset: isize| name_at(nearby, offset);
    match (text(pair(-2)), text(pair(-1)), nearby.text(0)) {
        ("++" | "--", ..) => Some(increment(pair(-2)?, &name(-3), &nearby.source.text)),
        (_, sign @ ("+=" | "-=" | "*=" | "/=" | "%="), _) => Some(lacks(
            pair(-1)?,
            &format!("`{sign}` operator"),
            format!("write `{0} = {0} {1} ...`", name(-2), &sign[..1]),
        )),
        (_, sign @ ("<<" | ">>" | "<<=" | ">>="), _) => {
            Some(lacks(pair(-1)?, &format!("`{sign}` operator"), "multiply or divide by a power of two"))
        }
        (_, sign @ ("=<" | "=>"), _) => {
            Some(lacks(pair(-1)?, &format!("`{sign}` operator"), format!("write `{}=`", &sign[1..])))
        }
        (.., "&")
            if nearby.expects("&&")
                && !nearby.expects("IDENTIFIER")
                && nearby.source.line(nearby.span(-1).end) == nearby.source.line(nearby.span(0).start) =>
        {
            Some(lacks(
                nearby.span(0),
                "bitwise `&` operator",
                "write `&&` for \"and\", or `x % 2` for the lowest bit",
            ))
        }
        (.., word) if is_worded_operator(nearby) => {
            Some(lacks(nearby.span(0), &format!("`{word}` operator"), "write `&&` or `||`"))
        }
        (.., "=") if nearby.expects("+") && nearby.text(1) != "=" => Some(
            Diagnostic::error(nearby.span(0), "the left side of `=` is no l-value")
                .help("assign to a variable, an element or `*p`; to compare, write `==`"),
        ),
        _ if nearby.is(-1, "INTEGER_CONSTANT") && nearby.is(0, "IDENTIFIER") && nearby.touches_next(-1) => {
            Some(lacks(
                pair(-1)?,
                &format!("constant or name like {}", quoted(text(pair(-1)))),
                "a constant has only decimal digits, and a name cannot begin with one",
            ))
        }
        _ => None,
    }
}

/// A type where nanoC has none: in a `for`, after `sizeof`, or as a cast.
fn misplaced_type(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    if nearby.text(-1) != "(" || !is_type(nearby, 0) {
        return None;
    }
    let here = nearby.span(0);
    match (nearby.text(-2), nearby.text(1)) {
        ("for", _) => {
            let name: String = name_at(nearby, 1);
            let instead =
                format!("declare it before the loop: `{} {name}; for ({name} = ...; ...)`", nearby.text(0));
            Some(lacks(here, "declaration inside `for (...)`", instead))
        }
        ("sizeof", ")" | "*") => foreign_word("sizeof", nearby.span(-2)),
        (_, ")" | "*") if !nearby.is(-2, "IDENTIFIER") => {
            Some(lacks(here, "casts", "assign the value to a variable of that type"))
        }
        _ => None,
    }
}

fn foreign_declaration(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    let start: isize = nearby.start_after(&[";", "{", "}"]);
    if start == 0 || !is_type(nearby, start) {
        return None;
    }
    let here = nearby.span(0);
    let ty: &str = nearby.text(start);
    let in_parameters = nearby.expects(")") && !nearby.expects("+");
    Some(match (nearby.text(-1), nearby.text(0)) {
        (_, ",") if nearby.expects(";") && (nearby.is(1, "IDENTIFIER") || nearby.text(1) == "*") => lacks(
            here,
            "lists of names in one declaration",
            format!("declare each on its own: `{ty} a; {ty} b;`"),
        ),
        (_, "[") if in_parameters => {
            lacks(here, "array parameters", "take a pointer, as in `int *a`, and pass `&a[0]`")
        }
        (_, "&") if in_parameters && is_type(nearby, -1) => {
            lacks(here, "references", "take a pointer, as in `int *a`, use `*a`, and pass `&x`")
        }
        ("=", "{") => lacks(here, "brace initialisers", "assign each element: `a[0] = 1; a[1] = 2;`"),
        ("*", "*") => lacks(
            nearby.span(-1).to(here),
            &format!("pointers to pointers, like `{ty} **`"),
            format!("use one `*`, or an array of pointers: `{ty} *p[10];`"),
        ),
        ("]", "[") => lacks(here, "arrays with two dimensions", FLATTENING),
        ("[", _) if !nearby.expects("IDENTIFIER") => {
            Diagnostic::error(here, "the size of an array must be a number")
                .help("write the number itself, as in `int a[10];`")
        }
        _ => return None,
    })
}
