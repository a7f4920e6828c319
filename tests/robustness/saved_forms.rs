//! Encodings, line ends and the other traces that editors leave.

use crate::support::{Outcome, Sandbox};
use crate::{assert_refused, error_lines, read, run, samples};

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect()
}

/// Windows-1252 agrees with Unicode on the accented letters used here.
fn windows_1252(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

fn forms(text: &str) -> [(&'static str, Vec<u8>); 12] {
    let crlf: String = text.replace('\n', "\r\n");
    [
        ("byte-order mark", format!("\u{feff}{text}").into()),
        ("UTF-16 LE", utf16(&crlf, u16::to_le_bytes)),
        ("UTF-16 BE", utf16(text, u16::to_be_bytes)),
        ("Windows-1252", windows_1252(&text.replace("    ", "\u{a0}\u{a0}\u{a0}\u{a0}"))),
        ("CRLF", crlf.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("mixed line ends", text.replacen('\n', "\r\n", 3).into()),
        ("no final newline", text.trim_end().into()),
        ("Ctrl-Z", format!("{crlf}\x1a").into()),
        ("no-break spaces", text.replace("    ", "\u{a0} \u{a0} ").into()),
        ("tabs", text.replace("    ", "\t\t\t\t").into()),
        ("form feeds", text.replace("\n    ", "\n\x0c   ").into()),
    ]
}

#[test]
fn every_form_gives_the_same_tokens_places_and_tree() {
    for (program, text) in samples() {
        let options = "--emit tokens,ast --format json";
        let clean: Outcome = run(program, options, &text);
        assert_eq!(clean.status, 0, "{program}: {}", clean.stderr);
        for (form, bytes) in forms(&text) {
            assert_eq!(run(program, options, bytes), clean, "{program}, {form}");
        }
    }
}

#[test]
fn every_form_puts_an_error_on_the_same_line() {
    for (program, text) in samples() {
        let at: usize = text.rfind(';').unwrap();
        let broken: String = format!("{} ){}", &text[..at], &text[at..]);
        for (form, bytes) in forms(&broken) {
            let lines: Vec<usize> = error_lines(&run(program, "--check", bytes));
            assert_eq!(lines, [text[..at].lines().count()], "{program}, {form}");
        }
    }
}

#[test]
fn every_form_of_tac_text_runs_and_keeps_its_lines() {
    let (sandbox, text) = (Sandbox::new(), read("examples/factorial.tac"));
    for (form, bytes) in forms(&text) {
        assert_eq!(sandbox.write("a.tac", bytes).run("nanoc a.tac --run").stdout, "3628800\n", "{form}");
    }
    let line: usize = text.lines().position(|line| line.contains("goto")).unwrap() + 1;
    for (form, bytes) in forms(&text.replacen("goto", "goto goto", 1)) {
        assert_eq!(error_lines(&sandbox.write("a.tac", bytes).run("nanoc a.tac --run")), [line], "{form}");
    }
}

#[test]
fn accents_in_strings_and_comments_survive_every_form() {
    for (form, bytes) in forms("// Größe\nint main() {\n    printStr(\"café\");\n}\n") {
        assert_eq!(run("nanoc", "--run", bytes).stdout, "café", "{form}");
    }
}

#[test]
fn a_look_alike_is_named_with_the_character_to_type() {
    for (program, text) in samples() {
        let at: usize = text.rfind(';').unwrap();
        let outcome: Outcome = run(program, "--check", format!("{} \u{2013} x{}", &text[..at], &text[at..]));
        assert_eq!(error_lines(&outcome), [text[..at].lines().count()], "{program}: {}", outcome.stderr);
        assert!(outcome.stderr.contains("dash") && outcome.stderr.contains("`-`"), "{}", outcome.stderr);
    }
}

#[test]
fn a_binary_file_gets_one_line() {
    let mut random = fastrand::Rng::with_seed(1);
    let bytes: Vec<u8> =
        b"\x7fELF\x02\x01\x01\0\0".iter().copied().chain((0..9000).map(|_| random.u8(..))).collect();
    let sandbox = Sandbox::new();
    sandbox.write("binary", &bytes);
    for (program, _) in samples() {
        assert_refused(&sandbox.run(&format!("{program} binary")), 1, "binary file");
        assert_refused(&run(program, "", &bytes), 1, "binary file");
    }
}
