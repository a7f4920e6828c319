//! Patterns that are valid, but match something other than was meant.
//!
//! Some are written as in another regex dialect, like `\d+`, and are found by reading them piece by piece.
//! Others match too much or too little, like `\".*\"`, and are found by running the DFA on sample texts.

use crate::generator::load::Scanner;
use crate::generator::model::grammar::{Grammar, Symbol, character_token_name, is_identifier};
use crate::generator::model::scanner::{INITIAL, Output, PatternId};
use crate::source::{Diagnostic, Span, characters, quoted};

/// The letter of a class such as `\d`, and how flex writes that class outside brackets and inside them.
const SHORTHANDS: [(char, &str, &str); 6] = [
    ('d', "[0-9]", "0-9"),
    ('w', "[A-Za-z0-9_]", "A-Za-z0-9_"),
    ('s', r"[ \t\r\n]", r" \t\r\n"),
    ('D', "[^0-9]", "[:^digit:]"),
    ('W', "[^A-Za-z0-9_]", "[:^alnum:]"),
    ('S', r"[^ \t\r\n]", "[:^space:]"),
];

/// A correct pattern for a C comment.
const COMMENT: &str = r#""/*"([^*]|\*+[^*/])*\*+"/""#;

/// An opening and a closing delimiter, and a pattern that stops at the first closing one.
const DELIMITED: [(&str, &str, &str); 5] = [
    ("/*", "*/", COMMENT),
    ("(*", "*)", r#""(*"([^*]|\*+[^*)])*\*+")""#),
    ("{", "}", r#""{"[^}]*"}""#),
    ("\"", "\"", r#"\"([^"\\\n]|\\.)*\""#),
    ("'", "'", r"'([^'\\\n]|\\.)*'"),
];

/// How many further places one warning points to.
const MAX_RELATED: usize = 3;

pub fn mistakes(scanner: &Scanner, grammar: Option<&Grammar>) -> Vec<Diagnostic> {
    let mut found: Vec<Diagnostic> = foreign_syntax(scanner);
    found.extend(DELIMITED.iter().filter_map(|&delimited| greedy(scanner, delimited)));
    found.extend(missed_comment(scanner));
    found.extend(unescaped_dot(scanner));
    if let Some(grammar) = grammar {
        found.extend(signed_number(scanner, grammar));
        found.extend(stray_newline(scanner, grammar));
    }
    found
}

/// What is wrong with a piece of a pattern.
struct Remark {
    message: String,
    help: String,
}

fn remark(message: &str, help: &str) -> Option<Remark> {
    Some(Remark { message: message.to_owned(), help: help.to_owned() })
}

/// A warning for the first piece of foreign syntax in each pattern and each used definition. Equal ones are
/// merged.
fn foreign_syntax(scanner: &Scanner) -> Vec<Diagnostic> {
    let text = &scanner.file.source.text;
    let definitions = || scanner.flex.definitions.iter().map(|&(name, body)| (name.of(text), body));
    let used = definitions().filter(|(name, _)| text.contains(&format!("{{{name}}}")));
    let mut found: Vec<Diagnostic> = Vec::new();
    for (own_name, span) in used.chain(scanner.spec.patterns.iter().map(|pattern| ("", pattern.span))) {
        let names = definitions().map(|(name, _)| name);
        let others: Vec<&str> =
            names.filter(|&name| name != own_name && span.of(text).contains(name)).collect();
        let Some((place, Remark { message, help })) = first_mistake(scanner, span, &others) else { continue };
        if let Some(same) = found.iter_mut().find(|earlier| earlier.message == message) {
            if same.related.len() < MAX_RELATED {
                same.related.push((place, "here too".to_owned()));
            }
            continue;
        }
        // A help that is only "write `this`", for a whole string, name or class, also becomes a fix.
        let mut warning = Diagnostic::warning(place, message);
        if let Some(new) = between(&help, "write `", "`")
            && new.starts_with(['"', '{', '['])
            && !new.contains(['`', '…'])
        {
            warning = warning.replacement(new);
        }
        found.push(warning.help(help));
    }
    found
}

fn between<'t>(text: &'t str, open: &str, close: &str) -> Option<&'t str> {
    text.strip_prefix(open)?.strip_suffix(close)
}

/// The first piece of a pattern that is a mistake. `definitions` are the names that it may have meant.
fn first_mistake(scanner: &Scanner, span: Span, definitions: &[&str]) -> Option<(Span, Remark)> {
    let file = &scanner.file.source.text;
    let pattern: &str = span.of(file);
    // The regex begins after any `<CONDITIONS>`.
    let mut at = if pattern.starts_with('<') { pattern.find('>').map_or(0, |close| close + 1) } else { 0 };
    let whole = pattern[at..].trim_end();
    if let Some(inside) = between(whole, "'", "'")
        && ((inside.len() > 1 && is_identifier(inside)) || (inside.len() == 1 && "+-*;=,<>".contains(inside)))
    {
        let message = "single quotes are no quotes to flex, but characters to match";
        return Some((
            Span::new(span.start() + at, span.end()),
            remark(message, &format!("write `\"{inside}\"`"))?,
        ));
    }
    while at < pattern.len() {
        let (piece, rest) = pattern[at..].split_at(piece_length(&pattern[at..]));
        // A keyword may be spelt like a definition that is used elsewhere.
        let is_keyword = piece == whole && file.contains(&format!("{{{piece}}}"));
        let remark: Option<Remark> = match piece.strip_prefix('[') {
            Some(class) => in_class(class.strip_suffix(']').unwrap_or(class), definitions),
            None => outside_class(piece, rest, definitions, is_keyword),
        };
        let is_unicode = !piece.is_ascii() || piece.contains(r"\p") || piece.contains(r"\u");
        if let Some(remark) = remark
            && (!is_unicode || scanner.spec.conventions.matches_bytes)
        {
            return Some((Span::new(span.start() + at, span.start() + at + piece.len()), remark));
        }
        at += piece.len();
    }
    None
}

/// The length of the piece that starts a pattern: a class, a string, a name in braces, an escape, a
/// word or a sign.
fn piece_length(rest: &str) -> usize {
    // A `]` that comes first in a class is one of its members.
    let (close, mut at): (char, usize) = match rest.as_bytes() {
        [b'[', b'^', b']', ..] => (']', 3),
        [b'[', b']', ..] => (']', 2),
        [b'[', ..] => (']', 1),
        [b'"', ..] => ('"', 1),
        [b'{', ..] => ('}', 1),
        [b'\\', ..] => return character_length(rest),
        bytes => {
            let word = bytes.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_');
            return rest.ceil_char_boundary(word.count().max(1));
        }
    };
    while at < rest.len() && !rest[at..].starts_with(close) {
        let named_class = if rest[at..].starts_with("[:") { rest[at..].find(":]") } else { None };
        at += named_class.map_or(character_length(&rest[at..]), |end| end + 2);
    }
    rest.len().min(at + 1)
}

/// The length of the first character, with its backslash if it has one.
fn character_length(text: &str) -> usize {
    text.ceil_char_boundary(if text.starts_with('\\') { 2 } else { 1 })
}

fn shorthand(escape: &str, is_in_class: bool) -> Option<Remark> {
    let letter = escape.strip_prefix('\\')?.chars().next()?;
    let &(_, alone, inside) = SHORTHANDS.iter().find(|&&(known, ..)| known == letter)?;
    let help = format!("write `{}` in its place", if is_in_class { inside } else { alone });
    remark(&format!("to flex, `\\{letter}` is just the letter {letter}"), &help)
}

/// The first `{name}` in `text` that names a definition.
fn braced_definition<'t>(text: &'t str, definitions: &[&str]) -> Option<&'t str> {
    let braced = text.split('{').skip(1).filter_map(|after| after.split_once('}'));
    braced.map(|(name, _)| name).find(|name| definitions.contains(name))
}

fn outside_class(piece: &str, rest: &str, definitions: &[&str], is_keyword: bool) -> Option<Remark> {
    if matches!(piece, "*" | "+") && rest.starts_with('?') {
        let help = r#"say what the text may not contain, as in `\"[^"]*\"` or `"/*"([^*]|\*+[^*/])*\*+"/"`"#;
        remark("flex has no lazy repetition: this still takes the longest match", help)
    } else if piece == r"\b" && rest.starts_with(char::is_alphabetic) {
        let help = "leave it out: the longest match already keeps a keyword apart from a longer name";
        remark(r"to flex, `\b` is a backspace", help)
    } else if matches!(piece, r"\p" | r"\u") && rest.starts_with(|c: char| c == '{' || c.is_ascii_digit()) {
        let help = r#"write each character in quotes, or `[\x80-\xff]` for any byte beyond ASCII"#;
        remark("flex knows nothing of Unicode, and matches bytes", help)
    } else if !piece.is_ascii() && !piece.starts_with('"') && rest.starts_with(['*', '+', '?']) {
        let message = format!("only the last byte of `{piece}` is repeated, as flex matches bytes");
        remark(&message, &format!("write `\"{piece}\"`"))
    } else if definitions.contains(&piece) && !is_keyword && (piece.len() > 1 || rest.starts_with(['*', '+']))
    {
        let message = format!("without braces, `{piece}` is just these letters, and not the definition");
        remark(&message, &format!("write `{{{piece}}}`"))
    } else if piece.starts_with('"') {
        let name: &str = braced_definition(piece, definitions)?;
        remark(&format!("in quotes, `{{{name}}}` is just these characters"), "move it out of the quotes")
    } else {
        shorthand(piece, false)
    }
}

/// `class` is the text between the brackets.
fn in_class(class: &str, definitions: &[&str]) -> Option<Remark> {
    let members = class.strip_prefix('^').unwrap_or(class);
    let (mut pieces, mut rest): (Vec<&str>, &str) = (Vec::new(), members);
    while !rest.is_empty() {
        let (piece, after) = rest.split_at(character_length(rest));
        pieces.push(piece);
        rest = after;
    }
    // The `,` of `[a-z,A-Z]`, or the `|` of `[a|b|c]` or `[+|-]`.
    let is_letter = |piece: &str| piece.chars().all(char::is_alphanumeric);
    let between_ranges = pieces.windows(5).find_map(|window| match *window {
        ["-", last, sign @ ("|" | ","), first, "-"] if is_letter(last) && is_letter(first) => Some(sign),
        _ => None,
    });
    let has_bars = pieces.iter().filter(|&&piece| piece == "|").count() > 1
        || matches!(pieces[..], ["+" | "-" | "e" | "E", "|", _]);
    // The `+-*` of `[+-*/]`, or `A-z`.
    let is_sign = |piece: &str| piece.len() == 1 && "+*/=<>%&|^_".contains(piece);
    let is_stray_range = |window: &&[&str]| match **window {
        [low, "-", high] => (is_sign(low) && is_sign(high)) || [low, high] == ["A", "z"],
        _ => false,
    };
    let is_wide = |piece: &&&str| !piece.is_ascii() && !piece.chars().any(characters::is_look_alike);

    if let Some(name) = braced_definition(members, definitions) {
        let message = format!("in brackets, `{{{name}}}` is just these characters");
        remark(&message, &format!("write `({{{name}}}|[…])`"))
    } else if members.len() > 5 && between(members, ":", ":").is_some_and(is_identifier) {
        let message = format!("`[{members}]` is a class of just these characters");
        remark(&message, &format!("write `[[{members}]]`"))
    } else if let Some(wide) = pieces.iter().find(is_wide) {
        let message = "a class matches one byte, and a letter beyond ASCII has several";
        remark(message, &format!("write such letters as alternatives: `(\"{wide}\"|[…])`"))
    } else if matches!(class, r".\n" | r"\n." | r".|\n") {
        remark("in brackets, `.` is just a dot", r"for any character, write `(.|\n)`")
    } else if between_ranges.is_some() || has_bars {
        let sign: &str = between_ranges.unwrap_or("|");
        let message = format!("in brackets, `{sign}` separates nothing, but is one more character to match");
        remark(&message, "leave it out")
    } else if let Some(range) = pieces.windows(3).find(is_stray_range).map(<[&str]>::concat) {
        let help =
            if range == "A-z" { "write `A-Za-z`" } else { "put the `-` first or last in the brackets" };
        remark(&format!("`{range}` is a range, with every character between the two"), help)
    } else {
        pieces.iter().find_map(|piece| shorthand(piece, true))
    }
}

fn winner(scanner: &Scanner, text: &str) -> Option<PatternId> {
    scanner.dfa.winner(INITIAL, text.as_bytes())
}

fn warning(scanner: &Scanner, pattern: PatternId, message: impl Into<String>) -> Diagnostic {
    Diagnostic::warning(scanner.spec.patterns[pattern].span, message)
}

/// Suggests another pattern. A rule with start conditions gets no fix, which would delete them.
fn with_better_pattern(scanner: &Scanner, rule: PatternId, warning: Diagnostic, better: &str) -> Diagnostic {
    let warning = warning.help(format!("write `{better}`"));
    if scanner.pattern_text(rule).starts_with('<') { warning } else { warning.replacement(better) }
}

/// A pattern such as `\".*\"`, which matches from the first opening delimiter to the last closing one.
fn greedy(scanner: &Scanner, (open, close, better): (&str, &str, &str)) -> Option<Diagnostic> {
    let rule: PatternId = winner(scanner, &format!("{open}a{close}"))?;
    let two = format!("{open}a{close} b {open}c{close}");
    let is_greedy =
        winner(scanner, &two) == Some(rule) && winner(scanner, &format!("{open}a{close} b")) != Some(rule);
    // A lazy repetition has a finding of its own.
    if !is_greedy || scanner.pattern_text(rule).contains("*?") {
        return None;
    }
    let found = warning(scanner, rule, format!("this pattern runs on to the last `{close}`"))
        .note(format!("the longest match wins, so {} is one match", quoted(&two)));
    Some(with_better_pattern(scanner, rule, found, better))
}

/// A pattern for comments that fails on some that contain `*` or `/`.
fn missed_comment(scanner: &Scanner) -> Option<Diagnostic> {
    let rule: PatternId = winner(scanner, "/* a */")?;
    if winner(scanner, "/* a") == Some(rule) || winner(scanner, "a a a") == Some(rule) {
        return None;
    }
    let comments = ["/* a * b */", "/* a / b */", "/* a **/", "/***/"];
    let missed: &str = comments.into_iter().find(|comment| winner(scanner, comment).is_none())?;
    let found = warning(scanner, rule, format!("this pattern does not match the comment `{missed}`"));
    Some(with_better_pattern(scanner, rule, found, COMMENT))
}

fn unescaped_dot(scanner: &Scanner) -> Option<Diagnostic> {
    let rule: PatternId = winner(scanner, "1.5")?;
    let takes = |text: &str| winner(scanner, text) == Some(rule);
    if !takes("1+5") || !takes("1 5") || !takes("1@5") || takes("1@@5") {
        return None;
    }
    let message = "a bare `.` matches any character, so this takes `1+5` as well as `1.5`";
    Some(warning(scanner, rule, message).help(r"write `\.`"))
}

/// The name of the token that `text` scans as.
fn token_of(scanner: &Scanner, text: &str) -> Option<String> {
    match &scanner.spec.patterns[winner(scanner, text)?].effect.output {
        Output::Token(name) => Some(name.clone()),
        Output::FirstCharacter => Some(character_token_name(text.as_bytes()[0])),
        _ => None,
    }
}

/// A pattern for numbers that includes a sign which the grammar also has as an infix operator.
fn signed_number(scanner: &Scanner, grammar: &Grammar) -> Option<Diagnostic> {
    let is_infix = |name: &str| {
        let stands_second = |symbols: &[Symbol]| symbols.len() > 2 && grammar.name(symbols[1]) == name;
        grammar.productions.iter().any(|production| stands_second(&production.symbols))
    };
    let number: String = token_of(scanner, "3")?;
    ["-", "+"].into_iter().find_map(|sign| {
        let signed = format!("{sign}3");
        if !is_infix(&token_of(scanner, sign)?) || token_of(scanner, &signed)? != number {
            return None;
        }
        let message =
            format!("this pattern takes the sign, so `8{signed}` is the two numbers `8` and `{signed}`");
        let help = "leave the sign out of the pattern, and give the grammar a rule for it";
        Some(warning(scanner, winner(scanner, &signed)?, message).help(help))
    })
}

fn stray_newline(scanner: &Scanner, grammar: &Grammar) -> Option<Diagnostic> {
    let rule: PatternId = winner(scanner, "\n")?;
    let is_taken = grammar.tokens.iter().any(|token| token.number == u32::from(b'\n'));
    if is_taken || scanner.spec.patterns[rule].effect.output != Output::FirstCharacter {
        return None;
    }
    let found = warning(scanner, rule, r"this returns `'\n'` for a newline, which the grammar never takes");
    Some(found.label("so the end of each line is a syntax error").help(r"put the rule `\n ;` above this one"))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_piece_ends_where_flex_ends_it() {
        for piece in ["[^]a]", "[[:alpha:]_]", r#""a\"b""#, "{DIGIT}", r"\é", "word_1", "+"] {
            assert_eq!(super::piece_length(&format!("{piece}*]")), piece.len(), "{piece}");
        }
        assert_eq!(super::piece_length("[ab"), 3);
    }
}
