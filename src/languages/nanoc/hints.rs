//! Better messages for two kinds of mistake: C that is not nanoC, and beginners' syntax errors for which the
//! shortest repair would mislead.
//!
//! Each hint looks at the tokens around the error. Offset 0 is the token that the parser could not take, and
//! -1 the one before it.
//!
//! A hint is looked for only once something has failed, and a word counts only while it scans as a
//! name. So when the grammar gains a construct, its hint is not given.

use super::NanoC;
use super::syntax::token;
use crate::frontend::driver::{describe_bad_token, hint, is_worded_operator, stray_else};
use crate::generator::runtime::Lexeme;
use crate::recovery::Nearby;
use crate::source::escapes::c_escape;
use crate::source::{Diagnostic, Span, did_you_mean, quoted, shortened};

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
            let construct = format!("preprocessor, and so no {}", quoted(&format!("#{directive}")));
            lacks(Span::new(span.start(), span.start() + line.len()), &construct, instead)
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
    foreign_statement(nearby)
        .or_else(|| foreign_operator(nearby))
        .or_else(|| misplaced_type(nearby))
        .or_else(|| foreign_declaration(nearby))
        .or_else(|| string_type(nearby))
        .or_else(|| two_indices(nearby))
        .or_else(|| missing_return_type(nearby))
        .or_else(|| faulty_function_head(nearby))
        .or_else(|| misspelt_keyword(nearby))
        .or_else(|| comma_in_for(nearby))
        .or_else(|| unquoted_text(nearby))
        .or_else(|| else_with_condition(nearby))
        .or_else(|| stray_else(nearby))
}

/// The name to use in an example.
fn name_at(nearby: &Nearby<'_>, offset: isize) -> String {
    shortened(if nearby.is(offset, "IDENTIFIER") { nearby.text(offset) } else { "i" })
}

fn is_type(nearby: &Nearby<'_>, offset: isize) -> bool {
    matches!(nearby.text(offset), "int" | "char" | "void")
}

fn follows_type(nearby: &Nearby<'_>, at: isize) -> bool {
    is_type(nearby, at - 1) || (nearby.text(at - 1) == "*" && is_type(nearby, at - 2))
}

/// Whether the name at an offset has followed a type before.
fn is_declared(nearby: &Nearby<'_>, at: isize) -> bool {
    let mut earlier = (isize::MIN..at).rev().take_while(|&offset| !nearby.text(offset).is_empty());
    earlier.any(|offset| nearby.text(offset) == nearby.text(at) && follows_type(nearby, offset))
}

/// A word of C at the error or shortly before it. It scans as a name, so the parser may have got past it.
fn foreign_statement(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    let mut offsets: Vec<isize> = Vec::new();
    // `while (…)` and `switch (…)` parse as calls, so the error comes after their parentheses.
    if nearby.text(-1) == ")"
        && let Some(open) = nearby.open_parenthesis(-1)
        && matches!(nearby.text(open - 1), "while" | "switch" | "elif" | "elseif" | "elsif")
    {
        offsets.push(open - 1);
    }
    offsets.push(-1);
    // Before a word that begins a statement, the mistake may be a missing `;`.
    let is_statement =
        matches!(nearby.text(0), "while" | "do" | "switch" | "break" | "continue" | "printf" | "scanf");
    if !is_statement || !nearby.expects(";") {
        offsets.push(0);
    }
    // The type in `(float) x`, and that in `float *p`.
    if nearby.text(-1) == ")" && nearby.text(-3) == "(" {
        offsets.push(-2);
    }
    if nearby.text(-2) == "*" {
        offsets.push(-3);
    }
    offsets.retain(|&offset| nearby.is(offset, "IDENTIFIER"));
    offsets.iter().find_map(|&offset| foreign_word(nearby.text(offset), nearby.span(offset)))
}

/// One token of C that is two of nanoC, or an operator where nanoC allows none.
fn foreign_operator(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    let pair = |first: isize| nearby.span(first).to(nearby.span(first + 1));
    let joined =
        |first: isize| if nearby.touches_next(first) { pair(first).of(&nearby.source.text) } else { "" };
    if let "++" | "--" = joined(-2) {
        return Some(increment(pair(-2), &name_at(nearby, -3), &nearby.source.text));
    }
    let sign: &str = joined(-1);
    let instead: Option<String> = match sign {
        "+=" | "-=" | "*=" | "/=" | "%=" => {
            Some(format!("write `{0} = {0} {1} ...`", name_at(nearby, -2), &sign[..1]))
        }
        "<<" | ">>" | "<<=" | ">>=" => Some("multiply or divide by a power of two".to_owned()),
        "=<" | "=>" => Some(format!("write `{}=`", &sign[1..])),
        _ => None,
    };
    if let Some(instead) = instead {
        return Some(lacks(pair(-1), &format!("`{sign}` operator"), instead));
    }
    let (here, found) = (nearby.span(0), nearby.text(0));
    if found == "&"
        && nearby.expects("&&")
        && !nearby.expects("IDENTIFIER")
        && nearby.source.line(nearby.span(-1).end) == nearby.source.line(nearby.span(0).start)
    {
        return Some(lacks(
            here,
            "bitwise `&` operator",
            "write `&&` for \"and\", or `x % 2` for the lowest bit",
        ));
    }
    if is_worded_operator(nearby) {
        return Some(lacks(here, &format!("`{found}` operator"), "write `&&` or `||`"));
    }
    if found == "=" && nearby.expects("+") && nearby.text(1) != "=" {
        let help = "assign to a variable, an element or `*p`; to compare, write `==`";
        return hint(here, "the left side of `=` is no l-value", help);
    }
    if nearby.is(-1, "INTEGER_CONSTANT") && nearby.is(0, "IDENTIFIER") && nearby.touches_next(-1) {
        let instead = "a constant has only decimal digits, and a name cannot begin with one";
        return Some(lacks(pair(-1), &format!("constant or name like {}", quoted(sign)), instead));
    }
    None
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

/// A form of declaration that only C, or C++, has.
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

/// `m[1, 2]`.
fn two_indices(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    let next_bracket =
        (1..20).map(|offset| nearby.text(offset)).find(|&text| matches!(text, "[" | "]" | ")" | ";"));
    if nearby.text(0) != "," || !nearby.expects("]") || next_bracket != Some("]") {
        return None;
    }
    Some(lacks(nearby.span(0), "arrays with two dimensions", FLATTENING))
}

/// Old C lets a function leave out `int`.
fn missing_return_type(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    let begins_item: bool = nearby.start_after(&[";", "{", "}"]) == 0 && nearby.expects("void");
    if !begins_item || !nearby.is(0, "IDENTIFIER") || nearby.text(1) != "(" {
        return None;
    }
    let closing: isize = (2..200).find(|&offset| nearby.text(offset) == ")")?;
    let message = format!("the function {} has no return type", quoted(nearby.text(0)));
    if nearby.text(closing + 1) == "{" {
        hint(nearby.span(0), &message, "write `int` before its name")
    } else {
        None
    }
}

/// A mistake in a function's head, for which the usual repair would change the meaning.
fn faulty_function_head(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    let here = nearby.span(0);
    let begins_declaration = nearby.expects("void") && !nearby.expects("IDENTIFIER");
    let follows_head = || {
        nearby.text(-2) == ")"
            && nearby.open_parenthesis(-2).is_some_and(|open| follows_type(nearby, open - 1))
    };
    match [nearby.text(-1), nearby.text(0)] {
        [",", name]
            if begins_declaration && nearby.is(0, "IDENTIFIER") && matches!(nearby.text(1), "," | ")") =>
        {
            let message = format!("the parameter {} has no type", quoted(name));
            hint(here, &message, "each has its own, as in `int a, int b`")
        }
        [";", "{"] if begins_declaration && follows_head() && !nearby.follows_misplaced_brace() => {
            hint(nearby.span(-1), "this `;` cuts the function off from its body", "delete it")
        }
        _ => None,
    }
}

/// The offset of the token before the `(` in `… (…) {`, if the error is at that `{`.
fn before_condition(nearby: &Nearby<'_>) -> Option<isize> {
    if nearby.text(-1) == ")" && nearby.text(0) == "{" {
        Some(nearby.open_parenthesis(-1)? - 1)
    } else {
        None
    }
}

/// A name that begins a statement, is close to a keyword, and is not declared: `retrun 1;`.
fn misspelt_keyword(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    let line = |offset: isize| nearby.source.line(nearby.span(offset).start);
    let (at, keywords): (isize, &[&str]) = match before_condition(nearby) {
        Some(at) => (at, &["if"]),
        None if nearby.expects("int") && nearby.is(1, "IDENTIFIER") => (0, &["int", "char", "void"]),
        None if line(-1) != line(0) => return None,
        None if nearby.is(0, "IDENTIFIER") => (-1, &["int", "char", "void", "return", "else"]),
        None if nearby.text(0) == "{" => (-1, &["else"]),
        None => (-1, &["return"]),
    };
    let word: &str = nearby.text(at);
    let begins_statement = matches!(nearby.text(at - 1), "" | ";" | "{" | "}" | ")" | "else");
    if !nearby.is(at, "IDENTIFIER") || !begins_statement || is_declared(nearby, at) {
        return None;
    }
    let help: String = did_you_mean(word, keywords.iter().copied())?;
    hint(nearby.span(at), &format!("{} is not a keyword", quoted(word)), &help)
}

fn comma_in_for(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    if nearby.text(0) != "," || nearby.text(nearby.open_parenthesis(0)? - 1) != "for" {
        return None;
    }
    hint(
        nearby.span(0),
        "unexpected `,` inside `for (...)`",
        "its three parts are one expression each, with `;` between: `for (i = 0; i < n; i = i + 1)`",
    )
}

/// `printStr(Hello world)`.
fn unquoted_text(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    let are_words = nearby.is(-1, "IDENTIFIER") && nearby.is(0, "IDENTIFIER");
    if !are_words || [nearby.text(-3), nearby.text(-2)] != ["printStr", "("] || is_declared(nearby, -1) {
        return None;
    }
    let words: Span = nearby.span(-1).to(nearby.span(0));
    hint(words, "these words are read as names", "a string goes in double quotes")
}

/// The usual repair, a `;` before the `{`, would make that block run always.
fn else_with_condition(nearby: &Nearby<'_>) -> Option<Diagnostic> {
    let keyword: isize = before_condition(nearby).filter(|&at| nearby.text(at) == "else")?;
    let condition: Span = nearby.span(keyword + 1).to(nearby.span(-1));
    hint(condition, "`else` takes no condition", "write `else if`, or delete the condition")
}
