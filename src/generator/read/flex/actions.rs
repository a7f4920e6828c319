//! What a flex action does, read from its C text. It is never run. docs/reading.md lists what is
//! understood; for anything else there is a warning that says what is assumed.

use super::helpers::{Definition, Helpers};
use crate::generator::model::grammar::{character_token_name, is_identifier};
use crate::generator::model::scanner::{
    Comment, ConditionId, Effect, INITIAL, Keep, Output, ScannerSpec, Switch,
};
use crate::generator::read::c_code::{arguments, closing, split, tokens};
use crate::source::escapes::c_character;
use crate::source::{Diagnostic, Diagnostics, Source, Span, quoted};

/// Helper functions are followed this many calls deep, and this many in all.
const MAX_CALL_DEPTH: usize = 3;
const MAX_CALLS: usize = 50;

struct Reader<'a> {
    helpers: &'a Helpers,
    spec: &'a ScannerSpec,
    effect: Effect,
    reads_input: bool,
    calls: usize,
    /// What cannot be known, each with what is assumed.
    doubts: Vec<String>,
}

/// The effect of the action at `code`, for a pattern that matches only `spelling` if that is given.
pub fn read(
    source: &Source,
    code: Span,
    spelling: Option<&[u8]>,
    helpers: &Helpers,
    spec: &ScannerSpec,
    diagnostics: &mut Diagnostics,
) -> Effect {
    let mut reader: Reader<'_> = Reader {
        helpers,
        spec,
        effect: Effect { code, ..Effect::default() },
        reads_input: false,
        calls: 0,
        doubts: Vec::new(),
    };
    let words: Vec<String> = helpers.expand(tokens(code.of(&source.text)));
    let (result, is_certain): (Option<Output>, bool) = reader.body(&words, 0, true);
    match spelling.filter(|_| reader.reads_input) {
        Some([b'/', b'*', ..]) => reader.effect.skips = Some(Comment::Block),
        Some(b"//") => reader.effect.skips = Some(Comment::Line),
        _ if reader.reads_input => {
            reader.doubts.push("it reads more text with `input()`; assuming that it reads none".to_owned());
        }
        _ => {}
    }
    // What such an action does when the comment is never closed is not its usual effect.
    if reader.effect.skips.is_some() && !is_certain {
        reader.effect.output = Output::Nothing;
        reader.doubts = Vec::new();
    } else if let Some(output) = result {
        reader.effect.output = output;
    }
    reader.effect.exits = always_exits(&words);
    reader.doubts.dedup();
    if !reader.doubts.is_empty() {
        let warning: Diagnostic =
            Diagnostic::warning(code, "the effect of this action cannot be known without running it");
        diagnostics.push(Diagnostic { notes: reader.doubts, ..warning });
    }
    reader.effect
}

fn describe(output: &Output) -> String {
    match output {
        Output::Token(name) => name.clone(),
        Output::FirstCharacter => "its first character".to_owned(),
        _ => "the end of the input".to_owned(),
    }
}

/// For each word, whether it runs only under some condition.
fn conditional_words(words: &[String]) -> Vec<bool> {
    let mut is_conditional: Vec<bool> = vec![false; words.len()];
    let mut at: usize = 0;
    while at < words.len() {
        let start: usize = match words[at].as_str() {
            "if" | "while" | "for" | "switch" => {
                at + 1 + arguments(&words[at + 1..]).map_or(0, |(_, end)| end)
            }
            "else" => at + 1,
            _ => {
                at += 1;
                continue;
            }
        };
        // The statement that it governs ends with a `;` or a block.
        at = start;
        while let Some(word) = words.get(at) {
            at = (at + closing(&words[at..]).unwrap_or(words.len()) + 1).min(words.len());
            if word == ";" || word == "{" {
                break;
            }
        }
        is_conditional[start..at].fill(true);
    }
    is_conditional
}

/// Whether a call of `exit` is a statement of its own, with no way around it.
fn always_exits(words: &[String]) -> bool {
    const WAYS_AROUND: [&str; 7] = ["return", "yyterminate", "break", "continue", "goto", "REJECT", "#"];
    let is_conditional: Vec<bool> = conditional_words(words);
    let begins_statement = |at: usize| at == 0 || matches!(words[at - 1].as_str(), ";" | "{" | "}");
    let exit: Option<usize> = (0..words.len()).find(|&at| {
        matches!(words[at].as_str(), "exit" | "abort") && begins_statement(at) && !is_conditional[at]
    });
    exit.is_some_and(|at| !words[..at].iter().any(|word| WAYS_AROUND.contains(&word.as_str())))
}

/// An expression without one layer of parentheses, of a cast, or of `a, b` or `a = b`.
fn unwrapped(words: &[String]) -> Option<&[String]> {
    if let Some(parts) = [",", "="].iter().map(|sign| split(words, sign)).find(|parts| parts.len() > 1) {
        return parts.last().copied();
    }
    let (_, end) = arguments(words)?;
    let is_cast =
        || words[1..end - 1].iter().all(|word| is_identifier(word)) && words[end] != "?" && words[end] != "[";
    if end == words.len() { Some(&words[1..end - 1]) } else { is_cast().then_some(&words[end..]) }
}

impl Reader<'_> {
    /// Records the effects of some statements. If `wants_result`, gives what they return, and
    /// whether they are sure to return.
    fn body(&mut self, words: &[String], depth: usize, wants_result: bool) -> (Option<Output>, bool) {
        let is_conditional: Vec<bool> = conditional_words(words);
        let mut results: Vec<Output> = Vec::new();
        let mut is_certain: bool = false;
        let mut at: usize = 0;
        while at < words.len() && !is_certain {
            let rest: &[String] = &words[at + 1..];
            match words[at].as_str() {
                word @ ("return" | "yyterminate") if wants_result => {
                    let length: usize = rest.iter().position(|word| word == ";").unwrap_or(rest.len());
                    results.push(if word == "return" {
                        self.value(&rest[..length], &words[..at], depth)
                    } else {
                        Output::Stop
                    });
                    is_certain = !is_conditional[at];
                    at += length;
                }
                word => self.statement(word, rest, is_conditional[at], depth),
            }
            at += 1;
        }
        if let Some(assumed) =
            results.last().filter(|&assumed| !is_certain || results.iter().any(|result| result != assumed))
        {
            self.doubts
                .push(format!("what it returns depends on a condition; assuming {}", describe(assumed)));
        }
        (results.pop(), is_certain)
    }

    fn statement(&mut self, word: &str, rest: &[String], is_conditional: bool, depth: usize) {
        let call: Option<Vec<&[String]>> =
            Some(rest).filter(|_| is_identifier(word)).and_then(arguments).map(|(arguments, _)| arguments);
        let first: &[String] = call.as_ref().map_or(&rest[..rest.len().min(1)], |arguments| arguments[0]);
        match word {
            "BEGIN" => self.switch(word, first, Switch::Begin, is_conditional),
            "yy_push_state" => self.switch(word, first, Switch::Push, is_conditional),
            "yy_pop_state" => self.switch(word, &["0".to_owned()], |_| Switch::Pop, is_conditional),
            "yymore" => self.effect.joins_next = true,
            "yyless" => {
                let amount: String = first.concat();
                let all_but: Option<Keep> =
                    amount.strip_prefix("yyleng-").and_then(|count| count.parse().ok()).map(Keep::AllBut);
                self.effect.keep = amount.parse().ok().map(Keep::First).or(all_but);
                if self.effect.keep.is_none() {
                    self.doubts.push(
                        "the argument of `yyless` is not a number; assuming that the whole match is kept"
                            .to_owned(),
                    );
                }
            }
            "input" | "yyinput" if call.is_some() => self.reads_input = true,
            "REJECT" | "unput" | "yyunput" => {
                self.doubts.push(format!("`{word}` is not followed; assuming that it is not there"));
            }
            "ECHO" | "printf" | "fprintf" | "puts" | "fputs" | "putchar" | "cout" | "cerr" | "yyerror" => {
                self.effect.output = Output::Printed;
            }
            _ => {
                if let Some(arguments) = call {
                    self.follow(word, &arguments, depth, false);
                }
            }
        }
    }

    fn switch(
        &mut self,
        word: &str,
        name: &[String],
        make: impl Fn(ConditionId) -> Switch,
        is_conditional: bool,
    ) {
        let name: String = name.concat().replace(['(', ')'], "");
        let known: Option<ConditionId> = self
            .spec
            .conditions
            .position(|condition| condition.name == name)
            .or((name == "0").then_some(INITIAL));
        match known {
            None if matches!(name.as_str(), "YY_START" | "YYSTATE") && word == "BEGIN" => return,
            None => self.doubts.push(format!("{} is no start condition; assuming INITIAL", quoted(&name))),
            Some(_) if is_conditional => {
                self.doubts.push(format!("its `{word}` depends on a condition; assuming that it runs"));
            }
            Some(_) => {}
        }
        self.effect.switches.push(make(known.unwrap_or(INITIAL)));
    }

    fn follow(
        &mut self,
        name: &str,
        arguments: &[&[String]],
        depth: usize,
        wants_result: bool,
    ) -> Option<Output> {
        let function: &Definition =
            self.helpers.functions.get(name).filter(|_| depth < MAX_CALL_DEPTH && self.calls < MAX_CALLS)?;
        self.calls += 1;
        self.body(&self.helpers.expand(function.applied(arguments)), depth + 1, wants_result).0
    }

    /// The token that an expression stands for. `before` is the code that has run by then.
    fn value(&mut self, words: &[String], before: &[String], depth: usize) -> Output {
        const MAX_LAYERS: usize = 16;
        let words: &[String] = std::iter::successors(Some(words), |words| unwrapped(words))
            .take(MAX_LAYERS)
            .last()
            .unwrap_or(words);
        let path_end: usize = words.iter().take_while(|word| is_identifier(word) || *word == "::").count();
        let name: &str = path_end.checked_sub(1).map_or("", |at| &words[at]);
        let text: String = words.concat();
        match (text.as_str(), arguments(&words[path_end..])) {
            ("" | "0" | "-1" | "EOF" | "YYEOF" | "YY_NULL", _) => Output::Stop,
            ("yytext[0]" | "*yytext" | "*(yytext)" | "YYText()[0]" | "*YYText()", _) => {
                Output::FirstCharacter
            }
            (literal, _) if literal.starts_with('\'') && words.len() == 1 => {
                let (byte, length): (u8, usize) = c_character(&literal.as_bytes()[1..]);
                // To C, `'=='` is a number that no grammar gives to a token.
                Output::Token(if length + 2 < literal.len() { text } else { character_token_name(byte) })
            }
            (number, _) if number.parse::<u32>().is_ok() => Output::Token(text),
            _ if path_end == words.len() => match before
                .windows(2)
                .rposition(|pair| pair[0] == name && pair[1] == "=")
                .filter(|_| depth < MAX_CALL_DEPTH)
            {
                Some(at) => self.value(split(&before[at + 2..], ";")[0], &before[..at], depth + 1),
                None => Output::Token(name.to_owned()),
            },
            (_, Some(_)) if name == "make_YYEOF" || name == "yyterminate" => Output::Stop,
            (_, Some(_)) if name.starts_with("make_") && !self.helpers.functions.contains_key(name) => {
                Output::Token(name["make_".len()..].to_owned())
            }
            (_, call) => call
                .and_then(|(arguments, _)| self.follow(name, &arguments, depth, true))
                .unwrap_or_else(|| self.guess(words)),
        }
    }

    /// Tokens are usually named in capitals.
    fn guess(&mut self, words: &[String]) -> Output {
        let names = || words.iter().filter(|word| is_identifier(word));
        let name: String = names()
            .rfind(|name| !name.contains(char::is_lowercase))
            .or(names().next())
            .cloned()
            .unwrap_or("UNKNOWN".to_owned());
        self.doubts.push(format!("it returns {}; assuming {name}", quoted(&words.concat())));
        Output::Token(name)
    }
}
