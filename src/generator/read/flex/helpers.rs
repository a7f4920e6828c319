//! The macros and functions in a scanner's own C code, which its actions may use.

use rustc_hash::FxHashMap;

use crate::generator::read::c_code::{arguments, closing, first_token, is_blank, raw_tokens, tokens};

/// A macro or a function.
pub struct Definition {
    /// `None` for a macro without parentheses.
    parameters: Option<Vec<String>>,
    body: Vec<String>,
}

impl Definition {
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

/// The macros and functions in a scanner's own C code.
#[derive(Default)]
pub struct Helpers {
    macros: FxHashMap<String, Definition>,
    pub functions: FxHashMap<String, Definition>,
}

impl Helpers {
    pub fn learn(&mut self, code: &str) {
        let mut plain: Vec<String> = Vec::new();
        let mut raw = raw_tokens(code).map(|(_, token)| token);
        while let Some(token) = raw.next() {
            match token {
                "#" => self
                    .learn_macro(raw.by_ref().take_while(|&token| token != "\n").collect::<String>().trim()),
                _ if is_blank(token) => {}
                _ => plain.push(token.to_owned()),
            }
        }
        let mut at: usize = 1;
        while at < plain.len() {
            let next: usize = at + closing(&plain[at..]).unwrap_or(plain.len()) + 1;
            if let Some((parameters, _)) = arguments(&plain[at..])
                && plain.get(next).is_some_and(|token| token == "{")
            {
                let body: Vec<String> = plain[next..=next + closing(&plain[next..]).unwrap_or(0)].to_vec();
                let parameters: Vec<String> =
                    parameters.iter().map(|words| words.last().cloned().unwrap_or_default()).collect();
                self.functions
                    .insert(plain[at - 1].clone(), Definition { parameters: Some(parameters), body });
            }
            at = next;
        }
    }

    fn learn_macro(&mut self, directive: &str) {
        let Some(definition) = directive.strip_prefix("define").map(str::trim_start) else { return };
        let name: &str = first_token(definition);
        let words: Vec<String> = tokens(&definition[name.len()..]);
        let (parameters, start) = match arguments(&words)
            .filter(|_| definition[name.len()..].starts_with('('))
        {
            Some((parameters, end)) => (Some(parameters.iter().map(|words| words.concat()).collect()), end),
            None => (None, 0),
        };
        // `#define IF 258` gives a token its number, and the name is what matters here.
        let is_number: bool = parameters.is_none()
            && words
                .iter()
                .all(|word| !word.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '\''));
        if !is_number {
            self.macros
                .entry(name.to_owned())
                .or_insert(Definition { parameters, body: words[start..].to_vec() });
        }
    }

    /// Replaces macros, and those in their bodies, a few levels deep.
    pub fn expand(&self, mut words: Vec<String>) -> Vec<String> {
        const LEVELS: usize = 4;
        const MAX_WORDS: usize = 20_000;
        for _ in 0..LEVELS {
            let mut expanded: Vec<String> = Vec::new();
            let mut at: usize = 0;
            while at < words.len() {
                let known: Option<&Definition> =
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
