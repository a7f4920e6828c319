//! Whether a module gets `parse_reader`. Its code is in stream.rs.in and reader.rs.in.
//!
//! A stream's text is gone once it has been scanned, so nothing may borrow from it. Only rustc could prove that.
//! Here it is told from the words of the two files, and in doubt there is no `parse_reader`.

use super::Options;
use super::scanner::methods;
use super::syntax::Syntax;
use crate::generator::actions::rust_code::{is_name, texts};
use crate::generator::load::Scanner;

/// The types that own what they hold.
const OWNING: &str = "bool char f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize String Option Vec VecDeque \
    BTreeMap BTreeSet HashMap HashSet Span std collections";

pub fn is_possible(scanner: &Scanner, syntax: &Syntax<'_>, options: &Options) -> bool {
    if options.is_no_std || options.builds_tree || options.records || !scanner.spec.has_rust() {
        return false;
    }
    let files: [&str; 2] = [&scanner.file.source.text, &syntax.source.text];
    let actions = syntax.grammar.productions.indices().flat_map(|id| syntax.action_texts(id));
    !files.iter().any(|text| text.contains("'input"))
        && actions.flat_map(methods).all(|method| matches!(method, "line_col" | "error"))
        && !may_keep_text(scanner)
        && !is_name_taken(scanner, syntax)
}

/// Whether the user's code or a start symbol has given a function such a name.
fn is_name_taken(scanner: &Scanner, syntax: &Syntax<'_>) -> bool {
    let code: String = scanner.outer_code() + &syntax.rules.outer_code();
    let is_entry = |name: &str| name.starts_with("parse") && name.ends_with("_reader");
    let starts = syntax.rules.grammar.starts().map(|rule| syntax.grammar.rules[rule].name.as_str());
    texts(&code).windows(2).any(|pair| pair[0] == "fn" && is_entry(pair[1]))
        || (syntax.starts().len() > 1 && starts.into_iter().any(|name| is_entry(&format!("parse_{name}"))))
}

/// Whether an action has both `yytext` and a variable of the scanner's whose type might hold it.
fn may_keep_text(Scanner { file, spec, flex, .. }: &Scanner) -> bool {
    let entry: Vec<&str> = flex.entry.iter().flat_map(|code| texts(code.of(&file.source.text))).collect();
    let mut doubtful: Vec<&str> = Vec::new();
    for statement in entry.split(|&word| word == "let").skip(1) {
        let pattern: usize = statement.iter().position(|&word| matches!(word, ":" | "=" | ";")).unwrap_or(0);
        if !is_owning(&statement[pattern..]) {
            doubtful.extend(statement[..pattern].iter().filter(|&&word| is_name(word) && word != "mut"));
        }
    }
    spec.effects().any(|effect| {
        let words: Vec<&str> = texts(effect.text(&file.source));
        words.contains(&"yytext") && words.iter().any(|word| doubtful.contains(word))
    })
}

/// Whether `: TYPE = …` or `= VALUE` surely gives a variable that borrows nothing.
fn is_owning(declaration: &[&str]) -> bool {
    let end: usize = declaration
        .iter()
        .skip(1)
        .position(|&word| matches!(word, "=" | ";"))
        .map_or(declaration.len(), |at| at + 1);
    match &declaration[..end] {
        [":", kind @ ..] => kind
            .iter()
            .all(|word| "<>(),::".contains(word) || OWNING.split_whitespace().any(|known| known == *word)),
        ["=", "String", "::", "new", "(", ")"] => true,
        ["=", value @ ..] => {
            let is_literal = |word: &str| word.starts_with(|c: char| c.is_ascii_digit() || c == '\'');
            let is_plain = |word: &&str| {
                is_literal(word) || "()[]!,.-".contains(word) || matches!(*word, "vec" | "true" | "false")
            };
            value.iter().all(is_plain) && !value.windows(2).any(|pair| pair == ["[", "]"])
        }
        _ => false,
    }
}
