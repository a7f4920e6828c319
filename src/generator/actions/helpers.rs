//! The macros and functions in a file's own C code, which its actions may use.
//!
//! An action is often just `GIVE(IF);`, and what it does is in `#define GIVE(x) return T_ ## x`. So macros
//! are expanded before an action is read. Unlike the preprocessor, this does not evaluate `#if`: of several
//! definitions it takes the first. A function is not expanded, as its `return` leaves only itself.

use rustc_hash::{FxHashMap, FxHashSet};

use super::c_code::{first_token, lex, tokenize};
use super::tokens::{ANY, CodeToken, Kind, TokenRun};
use crate::generator::model::grammar::is_identifier;
use crate::source::Span;
use crate::source::sorting::sort;

/// A macro or a function.
pub struct Helper {
    /// `None` for a macro without parentheses.
    parameters: Option<Vec<String>>,
    body: Vec<CodeToken<'static>>,
    span: Span,
}

impl Helper {
    /// The body, with arguments in place of the parameters, and `##` carried out.
    pub fn applied<'a>(&self, arguments: &[&[CodeToken<'a>]]) -> Vec<CodeToken<'a>> {
        let mut result: Vec<CodeToken<'a>> = Vec::new();
        for (at, token) in self.body.iter().enumerate().filter(|(_, token)| token.text != "##") {
            let number = self.parameters.iter().flatten().position(|parameter| *parameter == token.text);
            let mut replacement: &[CodeToken<'a>] =
                number.and_then(|number| arguments.get(number).copied()).unwrap_or(&self.body[at..=at]);
            if self.body.text_before(at) == "##"
                && let (Some(last), [first, rest @ ..]) = (result.last_mut(), replacement)
            {
                let pasted = format!("{}{}", last.text, first.text);
                let is_name = is_identifier(&pasted);
                *last = CodeToken::new(pasted.into(), last.offset, is_name);
                replacement = rest;
            }
            result.extend_from_slice(replacement);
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
    /// For each macro that has several different definitions, the tokens of the later ones.
    variants: FxHashMap<String, Vec<CodeToken<'static>>>,
}

impl Helpers {
    /// Finds those in these parts of a text.
    pub fn of(text: &str, code: impl Iterator<Item = Span>) -> Helpers {
        let mut helpers = Helpers::default();
        let mut parts: Vec<Span> = code.collect();
        sort(&mut parts);

        // Take the macros from the preprocessor's lines, and keep the tokens of all other lines.
        let mut tokens: Vec<CodeToken<'_>> = Vec::new();
        for part in parts {
            let mut lexer = lex(part.of(text), part.start());
            while let Some(token) = lexer.next() {
                if token.text == "#" {
                    let end = lexer.find(|next| next.text == "\n").map_or(part.end(), |next| next.offset);
                    helpers.add_macro(text[token.offset + 1..end].trim(), Span::new(token.offset, end));
                } else if token.kind != Kind::Blank {
                    tokens.push(token);
                }
            }
        }
        for at in tokens.find_all(&["int", ANY]) {
            helpers.variables.insert(tokens.text(at + 1).to_owned());
        }

        // A function is a name, a list in parentheses and a block, outside all brackets.
        let mut from = 1;
        while let Some(open) = tokens.find_outside(from, &["("])
            && let Some(declarations) = tokens.arguments(open)
        {
            from = declarations.end;
            if tokens.text(from) == "{" {
                let last_name =
                    |declaration: &&[CodeToken<'_>]| declaration.text_before(declaration.len()).to_owned();
                let parameters = Some(declarations.list.iter().map(last_name).collect());
                let body = tokens[from..=tokens.closing(from).unwrap_or(from)].detached();
                let function = Helper { parameters, body, span: tokens[open - 1].span() };
                helpers.functions.insert(tokens.text_before(open).to_owned(), function);
            }
        }
        helpers
    }

    /// `directive` is a preprocessor line without its `#`.
    fn add_macro(&mut self, directive: &str, span: Span) {
        let Some(definition) = directive.strip_prefix("define").map(str::trim_start) else { return };
        let (name, rest) = definition.split_at(first_token(definition).len());
        let tokens = tokenize(rest);
        let may_start_name = |c: char| c.is_alphabetic() || c == '_' || c == '\'';
        let (mut parameters, mut body) = (None, &tokens[..]);
        if rest.starts_with('(')
            && let Some(names) = tokens.arguments(0)
        {
            parameters = Some(names.list.iter().map(|name| name.joined()).collect());
            body = &tokens[names.end..];
        } else if !body.is_empty() && !body.iter().any(|token| token.text.starts_with(may_start_name)) {
            // `#define IF 258` gives a token its number. It is not expanded, so that actions return the name.
            return;
        }
        let helper = Helper { parameters, body: body.detached(), span };
        if self.macros.entry(name.to_owned()).or_insert(helper).body != body {
            self.variants.entry(name.to_owned()).or_default().extend(body.detached());
        }
    }

    fn get(&self, name: &str) -> Option<&Helper> {
        self.macros.get(name).or(self.functions.get(name))
    }

    /// Where a macro or a function is defined.
    pub fn place(&self, name: &str) -> Option<Span> {
        self.get(name).map(|definition| definition.span)
    }

    /// These texts, and those of all the tokens in the macros and functions that they lead to.
    pub fn reach<'a>(&'a self, mut pending: Vec<&'a str>) -> FxHashSet<&'a str> {
        let mut reached: FxHashSet<&str> = FxHashSet::default();
        while let Some(text) = pending.pop() {
            if reached.insert(text) {
                pending.extend(self.get(text).map_or(Vec::new(), |helper| helper.body.texts()));
            }
        }
        reached
    }

    /// Whether a macro or a function leads to a token with one of these texts.
    pub fn uses(&self, name: &str, texts: &[&str]) -> bool {
        let reached = self.reach(vec![name]);
        texts.iter().any(|text| reached.contains(text))
    }

    /// Whether a macro has several definitions, of which one leads to a token with one of these texts.
    pub fn varies_in(&self, name: &str, texts: &[&str]) -> bool {
        let Some(later) = self.variants.get(name) else { return false };
        self.uses(name, texts) || later.iter().any(|token| self.uses(&token.text, texts))
    }

    /// The functions that leave the initial start condition, though none of these actions leads to them.
    pub fn uncalled_functions_that_switch(&self, actions: &[&str]) -> Vec<(&str, Span)> {
        let in_actions: Vec<CodeToken<'_>> = actions.iter().flat_map(|action| tokenize(action)).collect();
        let called: FxHashSet<&str> = self.reach(in_actions.texts());
        let mut found: Vec<(&str, Span)> = Vec::new();
        for (name, Helper { body, span, .. }) in &self.functions {
            let switches = |at: usize| {
                let target = body[at + 1..].iter().find(|token| token.text != "(");
                body[at].is_any(&["BEGIN", "yy_push_state"])
                    && !target.is_some_and(|target| target.is_any(&["INITIAL", "0"]))
            };
            if !called.contains(name.as_str()) && (0..body.len()).any(switches) {
                found.push((name, *span));
            }
        }
        sort(&mut found);
        found
    }

    /// Replaces macros, and those in their bodies. The limits stop a macro that uses itself.
    pub fn expand_macros<'a>(&self, mut tokens: Vec<CodeToken<'a>>) -> Vec<CodeToken<'a>> {
        const LEVELS: usize = 4;
        const MAX_TOKENS: usize = 20_000;
        for _ in 0..LEVELS {
            let mut expanded: Vec<CodeToken<'a>> = Vec::new();
            let mut at = 0;
            while let Some(token) = tokens.get(at) {
                at += 1;
                match if expanded.len() < MAX_TOKENS { self.macros.get(&*token.text) } else { None } {
                    Some(helper @ Helper { parameters: None, .. }) => expanded.extend(helper.applied(&[])),
                    Some(helper) if let Some(call) = tokens.arguments(at) => {
                        expanded.extend(helper.applied(&call.list));
                        at = call.end;
                    }
                    _ => expanded.push(token.clone()),
                }
            }
            tokens = expanded;
        }
        tokens
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn macros_are_expanded_and_functions_are_only_followed() {
        let code = "#define T_IF 258\n#define GIVE(x) return T_ ## x\nvoid die(int n) { exit(n); }\n";
        let helpers = Helpers::of(code, std::iter::once(Span::new(0, code.len())));
        let expanded = helpers.expand_macros(tokenize("die(1); GIVE(IF);"));
        assert_eq!(expanded.texts().join(" "), "die ( 1 ) ; return T_IF ;");
        assert!(helpers.uses("die", &["exit"]) && !helpers.uses("GIVE", &["exit"]));
    }
}
