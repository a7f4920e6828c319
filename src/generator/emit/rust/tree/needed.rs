//! The items in a grammar's file that its scanner needs, such as the types of tokens. The others serve the
//! grammar's actions, so a tree leaves them out with those.

use rustc_hash::FxHashSet;

use crate::generator::actions::rust_code::{is_name, texts, tokenize};
use crate::generator::emit::rust::code::{Code, copy_items};
use crate::generator::emit::rust::syntax::Syntax;
use crate::generator::load::Scanner;
use crate::source::Span;

/// The words that stand before the name of an item.
const DEFINING: [&str; 9] = ["fn", "struct", "enum", "union", "type", "const", "static", "trait", "mod"];

struct Item<'a> {
    span: Span,
    words: Vec<&'a str>,
}

pub fn outer_code(out: &mut Code, syntax: &Syntax<'_>, scanner: &Scanner) {
    let own_code: String = scanner.outer_code();
    let types = syntax.grammar.tokens.iter().filter_map(|token| token.value_type.as_deref());
    let parameters = syntax.parameters.iter().filter(|parameter| parameter.is_for_scanner);
    let entry = scanner.flex.entry.iter().map(|code| code.of(&scanner.file.source.text));
    let actions = scanner.spec.effects().map(|effect| effect.text(&scanner.file.source));
    let code = types.chain(parameters.map(|parameter| parameter.kind.as_str())).chain(entry).chain(actions);
    let mut wanted: FxHashSet<&str> = code.chain([own_code.as_str()]).flat_map(texts).collect();

    let text: &str = &syntax.source.text;
    let items: Vec<Item<'_>> = syntax.rules.bison.outer_code().flat_map(|code| items(code, text)).collect();
    let defined: FxHashSet<&str> = items.iter().filter_map(Item::name).collect();
    let mut is_kept: Vec<bool> = vec![false; items.len()];
    while let Some(at) = (0..items.len()).find(|&at| !is_kept[at] && items[at].is_needed(&wanted, &defined)) {
        is_kept[at] = true;
        wanted.extend(items[at].words.iter().filter(|_| !items[at].is_import()));
    }
    for (item, _) in items.iter().zip(is_kept).filter(|&(_, is_kept)| is_kept) {
        out.line("#[allow(dead_code, unused_imports, unused_macros)]");
        copy_items(out, syntax.source, item.span);
    }
}

/// Cuts code after each `;` and `}` that ends an item.
fn items(code: Span, text: &str) -> Vec<Item<'_>> {
    let spans: Vec<Span> = tokenize(code.of(text)).iter().map(|token| token.span()).collect();
    let words: Vec<&str> = spans.iter().map(|span| span.of(code.of(text))).collect();
    let mut items: Vec<Item<'_>> = Vec::new();
    let (mut first, mut depth): (usize, isize) = (0, 0);
    for (at, &word) in words.iter().enumerate() {
        depth += isize::from(matches!(word, "{" | "(" | "[")) - isize::from(matches!(word, "}" | ")" | "]"));
        let goes_on: bool = words.get(at + 1).is_some_and(|&next| !is_name(next) && next != "#");
        let is_inner_attribute: bool = word == "]" && words[first..].starts_with(&["#", "!"]);
        if depth == 0 && (word == ";" || is_inner_attribute || (word == "}" && !goes_on)) {
            let span = Span::new(code.start() + spans[first].start(), code.start() + spans[at].end());
            items.push(Item { span, words: words[first..=at].to_vec() });
            first = at + 1;
        }
    }
    items
}

impl<'a> Item<'a> {
    /// The words before its body.
    fn head(&self) -> &[&'a str] {
        self.words.split(|&word| word == "{").next().unwrap_or_default()
    }

    fn is_import(&self) -> bool {
        self.head().contains(&"use")
    }

    fn name(&self) -> Option<&'a str> {
        let is_own =
            |word: &str| is_name(word) && !DEFINING.contains(&word) && !matches!(word, "mut" | "unsafe");
        self.head()
            .windows(2)
            .find(|two| (DEFINING.contains(&two[0]) || matches!(two[0], "!" | "mut")) && is_own(two[1]))
            .map(|two| two[1])
    }

    fn is_needed(&self, wanted: &FxHashSet<&str>, defined: &FxHashSet<&str>) -> bool {
        if self.is_import() {
            // A trait is needed without being named, and a `*` may bring anything.
            let is_last = |two: &&[&str]| is_name(two[0]) && matches!(two[1], ";" | "," | "}");
            let is_standard: bool = self.words.iter().any(|word| matches!(*word, "std" | "core" | "alloc"));
            let is_unknown = |word: &&str| {
                let is_type: bool = word.starts_with(char::is_uppercase) && word.contains(char::is_lowercase);
                is_type
                    && !defined.contains(word)
                    && !["Some", "None", "Ok", "Err", "String", "Vec", "Option"].contains(word)
            };
            return is_standard
                || self.words.windows(2).filter(is_last).any(|two| wanted.contains(two[0]))
                || (self.words.contains(&"*") && wanted.iter().any(is_unknown));
        }
        match self.head().iter().position(|&word| word == "impl" || word == "fn") {
            // An `impl` goes with the types and traits in its head.
            Some(at) if self.head()[at] == "impl" => {
                let own: Vec<&&str> = self.head().iter().filter(|&word| defined.contains(word)).collect();
                !own.is_empty() && own.into_iter().all(|word| wanted.contains(word))
            }
            _ => self.name().is_some_and(|name| wanted.contains(name)),
        }
    }
}
