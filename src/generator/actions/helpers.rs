//! The macros and functions in a file's own C code, which its actions may use.

use rustc_hash::{FxHashMap, FxHashSet};

use super::c_code::{arguments, closing, first_token, is_blank, raw_tokens, tokens};
use crate::source::Span;
use crate::source::sorting::{sort, sorted_set};

/// A macro or a function.
pub struct Helper {
    /// `None` for a macro without parentheses.
    parameters: Option<Vec<String>>,
    body: Vec<String>,
    span: Span,
}

impl Helper {
    /// The body, with arguments in place of the parameters, and `##` carried out.
    pub fn applied(&self, arguments: &[&[String]]) -> Vec<String> {
        let mut result: Vec<String> = Vec::new();
        for (at, token) in self.body.iter().enumerate().filter(|(_, token)| *token != "##") {
            let argument: Option<(&String, &&[String])> =
                self.parameters.iter().flatten().zip(arguments).find(|(parameter, _)| *parameter == token);
            let mut replacement =
                argument.map_or(std::slice::from_ref(token), |(_, argument)| argument).iter().cloned();
            if let Some(last) = result.last_mut()
                && self.body[at.saturating_sub(1)] == "##"
            {
                last.extend(replacement.next());
            }
            result.extend(replacement);
        }
        result
    }
}

#[derive(Default)]
pub struct Helpers {
    /// The first definition of each.
    macros: FxHashMap<String, Helper>,
    pub functions: FxHashMap<String, Helper>,
    /// The names that are declared as an `int`.
    pub variables: FxHashSet<String>,
    /// For each macro that has several different definitions, the words of the later ones.
    variants: FxHashMap<String, Vec<String>>,
}

impl Helpers {
    /// Finds those in these parts of a text.
    pub fn of(text: &str, code: impl Iterator<Item = Span>) -> Helpers {
        let mut helpers = Helpers::default();
        let mut pieces: Vec<Span> = code.collect();
        sort(&mut pieces);
        let mut plain: Vec<String> = Vec::new();
        let mut places: Vec<Span> = Vec::new();
        for piece in pieces {
            let mut raw = raw_tokens(piece.of(text));
            while let Some((at, token)) = raw.next() {
                let span = Span::new(piece.start() + at, piece.start() + at + token.len());
                if token == "#" {
                    let line: String = raw.by_ref().map(|(_, it)| it).take_while(|&it| it != "\n").collect();
                    helpers.add_macro(line.trim(), Span::new(span.start(), span.end() + line.len()));
                } else if !is_blank(token) {
                    plain.push(token.to_owned());
                    places.push(span);
                }
            }
        }
        helpers.variables =
            plain.windows(2).filter(|pair| pair[0] == "int").map(|pair| pair[1].clone()).collect();
        helpers.add_functions(&plain, &places);
        helpers
    }

    /// A function is a name, a list in parentheses and a block, outside all brackets. `plain` is the
    /// tokens outside preprocessor lines, and `places` has the span of each.
    fn add_functions(&mut self, plain: &[String], places: &[Span]) {
        let mut at = 1;
        while at < plain.len() {
            let next = at + closing(&plain[at..]).unwrap_or(plain.len()) + 1;
            if let Some((parameters, _)) = arguments(&plain[at..])
                && plain.get(next).is_some_and(|token| token == "{")
            {
                let body: Vec<String> = plain[next..=next + closing(&plain[next..]).unwrap_or(0)].to_vec();
                let parameters =
                    Some(parameters.iter().map(|words| words.last().cloned().unwrap_or_default()).collect());
                self.functions
                    .insert(plain[at - 1].clone(), Helper { parameters, body, span: places[at - 1] });
            }
            at = next;
        }
    }

    /// `directive` is a preprocessor line without its `#`.
    fn add_macro(&mut self, directive: &str, span: Span) {
        let Some(definition) = directive.strip_prefix("define").map(str::trim_start) else { return };
        let name = first_token(definition);
        let words: Vec<String> = tokens(&definition[name.len()..]);
        let has_parameters = definition[name.len()..].starts_with('(');
        let (parameters, start) = match arguments(&words).filter(|_| has_parameters) {
            Some((parameters, end)) => (Some(parameters.iter().map(|words| words.concat()).collect()), end),
            None => (None, 0),
        };
        // `#define IF 258` gives a token its number. It is not expanded, so that actions return the name.
        let is_number = parameters.is_none()
            && !words.is_empty()
            && words
                .iter()
                .all(|word| !word.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '\''));
        if !is_number {
            let body = words[start..].to_vec();
            let first: &Helper =
                self.macros.entry(name.to_owned()).or_insert(Helper { parameters, body, span });
            if first.body != words[start..] {
                self.variants.entry(name.to_owned()).or_default().extend_from_slice(&words[start..]);
            }
        }
    }

    fn get(&self, name: &str) -> Option<&Helper> {
        self.macros.get(name).or(self.functions.get(name))
    }

    /// Where a macro or a function is defined.
    pub fn place(&self, name: &str) -> Option<Span> {
        self.get(name).map(|definition| definition.span)
    }

    /// These words, and all those in the macros and functions that they lead to.
    pub fn reach<'a>(&'a self, words: impl IntoIterator<Item = &'a str>) -> FxHashSet<&'a str> {
        let mut pending: Vec<&str> = words.into_iter().collect();
        let mut reached: FxHashSet<&str> = FxHashSet::default();
        while let Some(word) = pending.pop() {
            if reached.insert(word) {
                pending.extend(self.get(word).into_iter().flat_map(|it| &it.body).map(String::as_str));
            }
        }
        reached
    }

    /// Whether a macro or a function leads to one of these words.
    pub fn uses(&self, name: &str, words: &[&str]) -> bool {
        let reached = self.reach([name]);
        words.iter().any(|word| reached.contains(word))
    }

    /// Whether a macro has several definitions, of which one leads to one of these words.
    pub fn varies_in(&self, name: &str, words: &[&str]) -> bool {
        self.variants.get(name).is_some_and(|later| {
            later.iter().map(String::as_str).chain([name]).any(|it| self.uses(it, words))
        })
    }

    /// The functions that change the start condition, though none of these actions leads to them.
    pub fn uncalled_functions_that_switch(&self, actions: &[&str]) -> Vec<(&str, Span)> {
        let called: FxHashSet<&str> =
            self.reach(actions.iter().flat_map(|it| raw_tokens(it)).map(|(_, word)| word));
        let switches = |body: &[String]| {
            let is_initial = |rest: &[String]| {
                rest.iter().find(|it| *it != "(").is_some_and(|it| it == "INITIAL" || it == "0")
            };
            (0..body.len()).any(|at| {
                matches!(body[at].as_str(), "BEGIN" | "yy_push_state") && !is_initial(&body[at + 1..])
            })
        };
        let outside =
            self.functions.iter().filter(|(name, it)| !called.contains(name.as_str()) && switches(&it.body));
        sorted_set(outside.map(|(name, definition)| (name.as_str(), definition.span)))
    }

    /// Replaces macros, and those in their bodies, a few levels deep.
    pub fn expand(&self, mut words: Vec<String>) -> Vec<String> {
        const LEVELS: usize = 4;
        const MAX_WORDS: usize = 20_000;
        for _ in 0..LEVELS {
            let mut expanded: Vec<String> = Vec::new();
            let mut at = 0;
            while at < words.len() {
                let known: Option<&Helper> =
                    self.macros.get(&words[at]).filter(|_| expanded.len() < MAX_WORDS);
                let call: Option<(Vec<&[String]>, usize)> = known.and_then(|it| {
                    if it.parameters.is_some() { arguments(&words[at + 1..]) } else { Some((Vec::new(), 0)) }
                });
                match known.zip(call) {
                    Some((definition, (arguments, length))) => {
                        expanded.extend(definition.applied(&arguments));
                        at += length;
                    }
                    None => expanded.push(words[at].clone()),
                }
                at += 1;
            }
            words = expanded;
        }
        words
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn macros_are_expanded_and_functions_are_only_followed() {
        let code = "#define T_IF 258\n#define GIVE(x) return T_ ## x\nvoid die(int n) { exit(n); }\n";
        let helpers = Helpers::of(code, std::iter::once(Span::new(0, code.len())));
        assert_eq!(helpers.expand(tokens("die(1); GIVE(IF);")).join(" "), "die ( 1 ) ; return T_IF ;");
        assert!(helpers.uses("die", &["exit"]) && !helpers.uses("GIVE", &["exit"]));
    }
}
