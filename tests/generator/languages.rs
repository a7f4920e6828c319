//! Two languages unlike ours, from their files to a running program.

use crate::{compile, sandbox_with, value};

#[test]
fn json_gives_typed_values_and_exact_errors() {
    let sandbox = sandbox_with("json");
    compile(&sandbox, "json");
    let any_value: &str = "`null`, `true`, `false`, a number, `[`, `{` or a string";
    for (input, wanted) in [
        (" -1.5e2 ", "Number(-150.0)"),
        (r#"[null, "é", []]"#, r#"Array([Null, Text("é"), Array([])])"#),
        (r#"{"a": true, "b": {}}"#, r#"Object([("a", Bool(true)), ("b", Object([]))])"#),
        ("", &format!("1:1: unexpected end of input; expected {any_value}")),
        ("[1,\n ]", &format!("2:2: unexpected `]`; expected {any_value}")),
        (r#"["é" 2]"#, "1:6: unexpected `2`; expected `]` or `,`"),
        (r#"{"a" 1}"#, "1:6: unexpected `1`; expected `:`"),
        ("01", "1:2: unexpected `1`; expected end of input"),
        // The scanner backs up to `1`, and nothing starts with what is left.
        ("1e+", "1:2: unexpected `e`; expected end of input"),
        ("1 ☃", "1:3: unexpected `☃`; expected end of input"),
    ] {
        assert_eq!(value(&sandbox, input), wanted, "{input}");
    }
    let deep: String = value(&sandbox, &"[".repeat(200_000));
    assert!(deep.starts_with("1:200001: unexpected end of input"), "{deep}");
}

#[test]
fn comments_nest_and_strings_have_their_own_tokens() {
    let sandbox = sandbox_with("nested");
    compile(&sandbox, "nested");
    for (input, wanted) in [
        ("a (* b (* c *) \"\n *) d", "a@0 d@21 "),
        ("é ü", "é@0 ü@3 "),
        (r#""(* kept *) \{""#, "<(* kept *) {>@0..15 "),
        (r#""a{b (* } *) "c{d}"}e" f"#, "<a[b@3 <c[d@16]>@13..19]e>@0..22 f@23 "),
    ] {
        assert_eq!(value(&sandbox, input), format!("{wanted:?}"), "{input}");
    }
    assert_eq!(
        value(&sandbox, "a\n\"b"),
        "2:3: unexpected end of input; expected a closing quote, text or code"
    );
    assert_eq!(value(&sandbox, "(* *) *)"), "1:7: unexpected `*`; expected end of input, a word or `\"`");
}
