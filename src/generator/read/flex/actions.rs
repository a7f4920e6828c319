//! What a flex action does, read from its C text. It is never run. docs/reading.md lists what is
//! understood; for anything else there is a warning that says what is assumed.

use crate::generator::model::grammar::{character_token_name, is_identifier};
use crate::generator::model::scanner::{
    Comment, ConditionId, Effect, INITIAL, Keep, Output, ScannerSpec, Switch,
};
use crate::generator::read::c_code::{
    arguments, conditional_words, governed_words, has_conditional_lines, split, tokens,
};
use crate::generator::read::helpers::{Definition, Helpers};
use crate::source::escapes::c_character;
use crate::source::quoted;

/// Helper functions are followed this many calls deep, and this many in all.
const MAX_CALL_DEPTH: usize = 3;
const MAX_CALLS: usize = 50;

struct Reader<'a> {
    helpers: &'a Helpers,
    spec: &'a ScannerSpec,
    effect: Effect,
    reads_input: bool,
    calls: usize,
    /// Whether the word that is being read may not run at all.
    is_conditional: bool,
    /// What cannot be known, each with what is assumed.
    doubts: Vec<String>,
}

/// The effect of an action, for a pattern that matches only `spelling` if that is given. With it come
/// the things that cannot be known, each with what is assumed.
pub fn read(
    code: &str,
    spelling: Option<&[u8]>,
    helpers: &Helpers,
    spec: &ScannerSpec,
) -> (Effect, Vec<String>) {
    let (effect, reads_input, calls, doubts) = Default::default();
    let mut reader = Reader { helpers, spec, effect, reads_input, calls, doubts, is_conditional: false };
    let written: Vec<String> = tokens(code);
    let words: Vec<String> = helpers.expand(written.clone());
    let (result, is_certain): (Option<Output>, bool) = reader.body(&words, 0, true);
    match spelling.filter(|_| reader.reads_input) {
        Some([b'/', b'*', ..]) => reader.effect.skips = Some(Comment::Block),
        Some(b"//") => reader.effect.skips = Some(Comment::Line),
        _ if reader.reads_input => {
            reader.doubt("it reads more text with `input()`; assuming that it reads none");
        }
        _ => {}
    }
    // What such an action does when the comment is never closed is not its usual effect.
    if reader.effect.skips.is_some() && !is_certain {
        (reader.effect.output, reader.effect.may_exit) = (Output::Nothing, false);
        reader.doubts.retain(|doubt| doubt.contains("unput") && spelling == Some(b"//"));
    } else if let Some(output) = result {
        reader.effect.output = output;
    }
    reader.effect.exits = always_exits(&words);
    if has_conditional_lines(code) && STEERING.iter().any(|word| words.iter().any(|it| it == word)) {
        reader.doubt("the preprocessor leaves out a part of it; assuming that all of it is there");
    }
    for name in written.iter().filter(|name| helpers.varies_in(name, &STEERING)) {
        reader.doubt(format!("`{name}` has several definitions; assuming the first"));
    }
    reader.effect.is_guessed = !reader.doubts.is_empty();
    (reader.effect, reader.doubts)
}

/// The words that can change which tokens come.
const STEERING: [&str; 9] = [
    "return",
    "BEGIN",
    "yy_push_state",
    "yy_pop_state",
    "yyless",
    "yymore",
    "yyterminate",
    "unput",
    "REJECT",
];

/// These change the text, or where the scanner is in it.
const NOT_FOLLOWED: [&str; 15] = [
    "REJECT",
    "unput",
    "yyunput",
    "goto",
    "yylex",
    "yyrestart",
    "yypush_buffer_state",
    "yy_switch_to_buffer",
    "yy_scan_string",
    "yy_scan_bytes",
    "yy_scan_buffer",
    "YY_FLUSH_BUFFER",
    "yy_flush_buffer",
    "yy_set_bol",
    "getchar",
];

fn is_macro_name(word: &str) -> bool {
    is_identifier(word) && word.len() > 1 && !word.contains(char::is_lowercase)
}

fn describe(output: &Output) -> String {
    match output {
        Output::Token(name) => name.clone(),
        Output::FirstCharacter => "its first character".to_owned(),
        _ => "the end of the input".to_owned(),
    }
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
    fn doubt(&mut self, doubt: impl Into<String>) {
        let doubt: String = doubt.into();
        if !self.doubts.contains(&doubt) {
            self.doubts.push(doubt);
        }
    }

    /// Records the effects of some statements. If `wants_result`, gives what they return, and
    /// whether they are sure to return.
    fn body(&mut self, words: &[String], depth: usize, wants_result: bool) -> (Option<Output>, bool) {
        let is_conditional: Vec<bool> = conditional_words(words);
        let in_loop: Vec<bool> = governed_words(words, &["while", "for", "switch", "do"]);
        let mut results: Vec<Output> = Vec::new();
        let mut is_certain = false;
        // After a jump under a condition, all that follows is under one too.
        let (was_conditional, mut may_be_skipped, mut may_leave): (bool, bool, bool) =
            (self.is_conditional, false, false);
        let mut at = 0;
        while at < words.len() && !is_certain {
            let rest: &[String] = &words[at + 1..];
            self.is_conditional = was_conditional || may_be_skipped || is_conditional[at];
            match words[at].as_str() {
                word @ ("return" | "yyterminate") if wants_result || word == "yyterminate" => {
                    let length: usize = rest.iter().position(|word| word == ";").unwrap_or(rest.len());
                    results.push(if word == "return" {
                        self.value(&rest[..length], &words[..at], depth)
                    } else {
                        Output::Stop
                    });
                    (is_certain, may_be_skipped) = (!is_conditional[at], true);
                    at += length;
                }
                "." | "->" => at += 1,
                "return" => may_be_skipped = true,
                "break" | "continue" | "YY_BREAK" if !in_loop[at] && !is_conditional[at] => break,
                "break" | "continue" | "YY_BREAK" if !in_loop[at] => {
                    (may_be_skipped, may_leave) = (true, true);
                }
                word => self.statement(
                    word,
                    rest,
                    at == 0 || matches!(words[at - 1].as_str(), ";" | "{" | "}"),
                    depth,
                ),
            }
            at += 1;
        }
        self.is_conditional = was_conditional;
        let is_open =
            |assumed: &&Output| !is_certain || may_leave || results.iter().any(|result| result != *assumed);
        if let Some(assumed) = results.last().filter(is_open) {
            self.doubt(format!("what it returns depends on a condition; assuming {}", describe(assumed)));
        }
        (results.pop(), is_certain)
    }

    /// `is_first` is for a word that begins a statement.
    fn statement(&mut self, word: &str, rest: &[String], is_first: bool, depth: usize) {
        let call: Option<Vec<&[String]>> =
            Some(rest).filter(|_| is_identifier(word)).and_then(arguments).map(|(arguments, _)| arguments);
        let first: &[String] = call.as_ref().map_or(&rest[..rest.len().min(1)], |arguments| arguments[0]);
        if self.is_conditional
            && matches!(word, "BEGIN" | "yy_push_state" | "yy_pop_state" | "yyless" | "yymore")
        {
            self.doubt(format!("its `{word}` depends on a condition; assuming that it runs"));
        }
        match word {
            "BEGIN" if matches!(first.concat().as_str(), "YY_START" | "YYSTATE") => {}
            "BEGIN" => self.switch(first, Switch::Begin),
            "yy_push_state" => self.switch(first, Switch::Push),
            "yy_pop_state" => self.effect.switches.push(Switch::Pop),
            "yymore" => self.effect.joins_next = true,
            "yyless" => self.keep(&first.concat()),
            "input" | "yyinput" if call.is_some() => self.reads_input = true,
            "exit" | "abort" | "throw" | "longjmp" | "YY_FATAL_ERROR" => self.effect.may_exit = true,
            _ if NOT_FOLLOWED.contains(&word) => {
                self.doubt(format!("`{word}` is not followed; assuming that it is not there"));
            }
            "ECHO" | "printf" | "fprintf" | "puts" | "fputs" | "putchar" | "cout" | "cerr" => {
                self.effect.output = Output::Printed;
            }
            _ if self.helpers.functions.contains_key(word)
                && let Some(arguments) = &call =>
            {
                _ = self.follow(word, arguments, depth, false);
            }
            _ if is_first && is_macro_name(word) && (call.is_some() || first == [";"]) => {
                self.effect.is_opaque = true;
                self.doubt(format!("`{word}` is defined in another file; assuming that it changes no token"));
            }
            _ => self.effect.foreign_calls.extend(call.is_some().then(|| word.to_owned())),
        }
        if word == "yyerror" {
            self.effect.output = Output::Printed;
        }
    }

    fn keep(&mut self, amount: &str) {
        let all_but: Option<Keep> =
            amount.strip_prefix("yyleng-").and_then(|count| count.parse().ok()).map(Keep::AllBut);
        self.effect.keep = amount.parse().ok().map(Keep::First).or(all_but);
        if self.effect.keep.is_none() {
            self.doubt("the argument of `yyless` is not a number; assuming that the whole match is kept");
        }
    }

    fn switch(&mut self, name: &[String], make: fn(ConditionId) -> Switch) {
        let name: String = name.concat().replace(['(', ')'], "");
        let known: Option<ConditionId> =
            self.spec.conditions.position(|it| it.name == name).or((name == "0").then_some(INITIAL));
        if known.is_none() {
            self.doubt(format!("{} is no start condition; assuming INITIAL", quoted(&name)));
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
            ("0" | "EOF" | "YYEOF" | "YY_NULL", _) => Output::Stop,
            (number, _) if number.is_empty() || number.parse::<i32>().is_ok_and(|number| number < 0) => {
                self.doubt(
                    "it returns no token's number; assuming that the input ends here, as for a parser",
                );
                Output::Stop
            }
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
                Some(at) => {
                    if conditional_words(before)[at] {
                        self.doubt(format!("`{name}` is set under a condition; assuming that it is set"));
                    }
                    self.value(split(&before[at + 2..], ";")[0], &before[..at], depth + 1)
                }
                None if self.helpers.variables.contains(name)
                    || before.iter().any(|word| word == name) && !is_macro_name(name) =>
                {
                    self.guess(words)
                }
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
        self.effect.is_opaque |= !words.iter().any(|word| word == "?");
        self.doubt(format!("it returns {}; assuming {name}", quoted(&words.concat())));
        Output::Token(name)
    }
}
