//! The last steps, each over the text of the whole module: for bytes, for `no_std`, and for rustc and rustfmt.
//!
//! So the templates and the support code are written once, as plain Rust for `str` and `std`.

use rustc_hash::FxHashSet;

use super::Options;
use super::code::{Code, place};
use super::syntax::Syntax;
use crate::generator::actions::rust_code::{first_token, is_name, lex, tokenize};
use crate::generator::actions::tokens::{CodeToken, Kind, TokenRun};
use crate::generator::load::Scanner;
use crate::source::with_lf;

const RUNTIME_HEAD: &str = "\npub mod runtime {\n";
const SKIP: &str = "#[rustfmt::skip]\n";

pub fn finish(
    mut code: String,
    scanner: Option<&Scanner>,
    syntax: Option<&Syntax<'_>>,
    options: &Options,
) -> String {
    let header_end: usize = code.find("\n\n").map_or(0, |at| at + 2);
    code.insert_str(header_end, &syntax.map(declared_types).unwrap_or_default());
    if let Some(start) = code.rfind(RUNTIME_HEAD).filter(|_| options.shared_runtime.is_none()) {
        let mut runtime: String = code.split_off(start);
        if scanner.is_some_and(|scanner| scanner.spec.takes_bytes()) {
            replace_module(&mut runtime, "text", include_str!("bytes.rs.in"));
            runtime = runtime.replace("fn of(self, text: &str) -> &str", "fn of(self, text: &[u8]) -> &[u8]");
        }
        if options.is_no_std {
            replace_module(&mut runtime, "parses", include_str!("no_threads.rs.in"));
            // A kernel's target has no vector registers.
            runtime = runtime.replace(
                r#"target_arch = "x86_64""#,
                r#"all(target_arch = "x86_64", target_feature = "sse2")"#,
            );
        }
        code += &runtime;
    }
    if options.is_no_std {
        code = without_std(&code);
        code.insert_str(header_end, &with_lf(include_str!("no_std.rs.in")));
    }
    code[..header_end].to_owned() + &unformatted(&code[header_end..])
}

/// Each type of a bison file on a line with its origin, so that rustc's first message about a wrong one names that.
fn declared_types(Syntax { grammar, source, stacks, .. }: &Syntax<'_>) -> String {
    let tokens = grammar.tokens.iter().map(|token| (&token.value_type, token.type_span));
    let rules = grammar.rules.iter().map(|rule| (&rule.value_type, rule.type_span));
    let mut unseen: FxHashSet<&str> = stacks.iter().copied().collect();
    unseen.extend(grammar.tokens.iter().filter_map(|token| token.value_type.as_deref()));
    let mut aliases = Code::indented(1);
    for (number, (kind, span)) in tokens.chain(rules).enumerate() {
        if let Some(kind) = kind.as_deref().filter(|kind| !span.is_empty() && unseen.remove(kind)) {
            aliases.line(format!("type YyDeclared{number}<'input> = {kind}; // {}", place(source, span)));
        }
    }
    if aliases.text.is_empty() {
        return String::new();
    }
    format!(
        "// The types of the symbols.\n#[allow(dead_code, unused_parens)]\nconst _: () = {{\n{}}};\n\n",
        aliases.text
    )
}

/// Puts other code into a module of the support code.
fn replace_module(runtime: &mut String, name: &str, code: &str) {
    let head = format!("\n    mod {name} {{\n");
    let start: usize = runtime.find(&head).expect("the support code has this module") + head.len();
    let length: usize = runtime[start..].find("\n    }\n").expect("the module is closed") + 1;
    let mut inside = Code::indented(2);
    inside.line(with_lf(code).trim_end());
    runtime.replace_range(start..start + length, &inside.text);
}

/// With `yy_std` in each of our paths through `std`. Each module imports that, and what `std`'s prelude adds.
fn without_std(code: &str) -> String {
    const IMPORTS: &str = "    #[allow(unused_imports)] use super::{yy_std, yy_std::prelude::*};\n";
    let tokens: Vec<CodeToken<'_>> = tokenize(code);
    let (mut out, mut copied): (String, usize) = (String::new(), 0);
    // For each open brace, whether it is a module's.
    let mut braces: Vec<bool> = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        let back = |steps: usize| at.checked_sub(steps).map_or("", |earlier| tokens.text(earlier));
        if token.text == "{" {
            braces.push(back(2) == "mod");
        } else if token.text == "}" && braces.pop() == Some(true) {
            let before: &str = &code[copied..token.offset];
            out.extend([before, IMPORTS, &before[before.trim_end_matches(' ').len()..]]);
            copied = token.offset;
        } else if token.text == "std" && tokens.text(at + 1) == "::" {
            let is_absolute: bool = back(1) == "::";
            // A line with the user's code may also have our `Result`, `Option` and `Vec`.
            let is_ours = is_absolute && matches!(tokens.text(at + 2), "option" | "result" | "vec");
            if is_ours || !has_origin(&code[token.offset..]) {
                out.extend([&code[copied..tokens[at - usize::from(is_absolute)].offset], "yy_std"]);
                copied = token.span().end();
            }
        }
    }
    out + &code[copied..]
}

/// Whether the first line of some code ends like `// calc.y:12`.
fn has_origin(code: &str) -> bool {
    let comment: Option<&str> = code.lines().next().and_then(|line| Some(line.rsplit_once(" // ")?.1));
    comment.and_then(|origin| origin.rsplit_once(':')).is_some_and(|(_, line)| line.parse::<u32>().is_ok())
}

/// With `#[rustfmt::skip]` before each item and the comments that lead to it. One attribute for the whole file
/// could not stand in an `include!`.
fn unformatted(mut code: &str) -> String {
    let mut out = String::new();
    while !code.trim_start().is_empty() {
        let (item, rest): (&str, &str) = code.split_at(item_length(code));
        let item: &str = item.trim();
        let start: usize =
            lex(item, 0).find(|token| token.kind != Kind::Blank).map_or(0, |token| token.offset);
        out.extend([if out.is_empty() { "" } else { "\n" }, SKIP]);
        // Clippy allows no empty line between an attribute and its item.
        out.extend(item[..start].split_inclusive('\n').filter(|line| !line.trim().is_empty()));
        let head: usize = item[start..].find(['{', ';']).map_or(start, |length| start + length);
        out.extend([&item[start..head].replacen(SKIP, "", 1), &item[head..], "\n"]);
        code = rest;
    }
    out
}

/// The length of the first item, with the comment that ends its last line.
fn item_length(code: &str) -> usize {
    let (mut at, mut depth): (usize, isize) = (0, 0);
    let mut end: Option<(usize, &str)> = None;
    while at < code.len() {
        let token: &str = first_token(&code[at..]);
        let is_blank: bool = token.trim().is_empty() || token.starts_with("//") || token.starts_with("/*");
        if let Some((end, sign)) = end.filter(|_| !is_blank) {
            // Braces end an item only if a new one follows, and not the rest of an expression.
            if sign == ";" || token == "#" || (is_name(token) && !matches!(token, "else" | "as")) {
                let line: &str = code[end..at].lines().next().unwrap_or("");
                return if line.trim_start().starts_with("// ") { end + line.len() } else { end };
            }
        }
        // The largest items are our own two modules, which end at the margin.
        if depth == 0
            && ["mod machine {\n", "mod runtime {\n"].iter().any(|head| code[at..].starts_with(head))
        {
            return code[at..].find("\n}\n").map_or(code.len(), |length| at + length + 2);
        }
        at += token.len();
        if !is_blank {
            depth +=
                isize::from(matches!(token, "{" | "(" | "[")) - isize::from(matches!(token, "}" | ")" | "]"));
            end = (depth == 0 && matches!(token, ";" | "}")).then_some((at, token));
        }
    }
    code.len()
}
