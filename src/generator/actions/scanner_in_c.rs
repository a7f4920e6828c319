//! What a flex action does, read from its C text. It is never run. docs/reading.md lists what is
//! understood; for anything else there is a warning that says what is assumed.

use super::c_code::{arguments, conditional_words, governed_words, has_conditional_lines, split, tokens};
use super::helpers::{Helper, Helpers};
use crate::generator::model::finding::not_followed;
use crate::generator::model::grammar::{character_token_name, is_identifier};
use crate::generator::model::scanner::{
    Comment, ConditionId, Effect, INITIAL, Keep, Output, ScannerSpec, Switch,
};
use crate::source::escapes::c_character;
use crate::source::quoted;

/// Helper functions are followed this many calls deep, and this many in all.
const MAX_CALL_DEPTH: usize = 3;
const MAX_CALLS: usize = 50;

/// The words that can change which tokens come.
const CHANGING_TOKENS: [&str; 9] = [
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

struct ActionAnalysis<'a> {
    helpers: &'a Helpers,
    spec: &'a ScannerSpec,
    effect: Effect,
    reads_input: bool,
    /// How many calls have been followed, for `MAX_CALLS`.
    calls: usize,
    /// Whether the word that is being read may not run at all.
    is_conditional: bool,
    /// What cannot be known, each with what is assumed.
    assumptions: Vec<String>,
}

/// The effect of an action, for a pattern that matches only `spelling` if that is given. With it come
/// the things that cannot be known, each with what is assumed.
pub fn read(
    code: &str,
    spelling: Option<&[u8]>,
    helpers: &Helpers,
    spec: &ScannerSpec,
) -> (Effect, Vec<String>) {
    let mut analysis = ActionAnalysis {
        helpers,
        spec,
        effect: Effect::default(),
        reads_input: false,
        calls: 0,
        is_conditional: false,
        assumptions: Vec::new(),
    };
    let written: Vec<String> = tokens(code);
    let words: Vec<String> = helpers.expand(written.clone());
    let (result, is_certain): (Option<Output>, bool) = analysis.body(&words, 0, true);
    match spelling.filter(|_| analysis.reads_input) {
        Some([b'/', b'*', ..]) => analysis.effect.skips = Some(Comment::Block),
        Some(b"//") => analysis.effect.skips = Some(Comment::Line),
        _ if analysis.reads_input => {
            analysis.assume("it reads more text with `input()`; assuming that it reads none");
        }
        _ => {}
    }
    // An action that skips a comment may return or exit if that is never closed. This is not its usual
    // effect.
    if analysis.effect.skips.is_some() && !is_certain {
        (analysis.effect.output, analysis.effect.may_exit) = (Output::Nothing, false);
        analysis.assumptions.retain(|note| note.contains("unput") && spelling == Some(b"//"));
    } else if let Some(output) = result {
        analysis.effect.output = output;
    }
    analysis.effect.exits = always_exits(&words);
    if has_conditional_lines(code) && CHANGING_TOKENS.iter().any(|word| words.iter().any(|it| it == word)) {
        analysis.assume("the preprocessor leaves out a part of it; assuming that all of it is there");
    }
    for name in written.iter().filter(|name| helpers.varies_in(name, &CHANGING_TOKENS)) {
        analysis.assume(format!("`{name}` has several definitions; assuming the first"));
    }
    analysis.effect.is_guessed = !analysis.assumptions.is_empty();
    (analysis.effect, analysis.assumptions)
}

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

fn begins_statement(words: &[String], at: usize) -> bool {
    at == 0 || matches!(words[at - 1].as_str(), ";" | "{" | "}")
}

/// Whether a call of `exit` is a statement of its own, with no way around it.
fn always_exits(words: &[String]) -> bool {
    const WAYS_AROUND: [&str; 7] = ["return", "yyterminate", "break", "continue", "goto", "REJECT", "#"];
    let is_conditional = conditional_words(words);

    let exit = (0..words.len()).find(|&at| {
        matches!(words[at].as_str(), "exit" | "abort") && begins_statement(words, at) && !is_conditional[at]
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

impl ActionAnalysis<'_> {
    fn assume(&mut self, note: impl Into<String>) {
        let note: String = note.into();
        if !self.assumptions.contains(&note) {
            self.assumptions.push(note);
        }
    }

    /// Records the effects of some statements. If `wants_result`, gives what they return, and
    /// whether they are sure to return.
    fn body(&mut self, words: &[String], depth: usize, wants_result: bool) -> (Option<Output>, bool) {
        let is_conditional = conditional_words(words);
        let in_loop: Vec<bool> = governed_words(words, &["while", "for", "switch", "do"]);
        let mut results: Vec<Output> = Vec::new();
        let mut is_certain = false;
        let was_conditional = self.is_conditional;
        // After a jump under a condition, all that follows is under one too.
        let (mut may_be_skipped, mut may_break) = (false, false);
        let mut at = 0;
        while at < words.len() && !is_certain {
            let rest = &words[at + 1..];
            self.is_conditional = was_conditional || may_be_skipped || is_conditional[at];
            match words[at].as_str() {
                word @ ("return" | "yyterminate") if wants_result || word == "yyterminate" => {
                    let length = rest.iter().position(|word| word == ";").unwrap_or(rest.len());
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
                    (may_be_skipped, may_break) = (true, true);
                }
                word => self.statement(word, rest, begins_statement(words, at), depth),
            }
            at += 1;
        }
        self.is_conditional = was_conditional;
        let is_uncertain =
            |assumed: &&Output| !is_certain || may_break || results.iter().any(|result| result != *assumed);
        if let Some(assumed) = results.last().filter(is_uncertain) {
            self.assume(format!("what it returns depends on a condition; assuming {}", describe(assumed)));
        }
        (results.pop(), is_certain)
    }

    /// Records the effect of one word, which `rest` follows. `is_first` tells whether it begins a statement.
    fn statement(&mut self, word: &str, rest: &[String], is_first: bool, depth: usize) {
        let call: Option<Vec<&[String]>> =
            Some(rest).filter(|_| is_identifier(word)).and_then(arguments).map(|(arguments, _)| arguments);
        let first: &[String] = call.as_ref().map_or(&rest[..rest.len().min(1)], |arguments| arguments[0]);
        if self.is_conditional
            && matches!(word, "BEGIN" | "yy_push_state" | "yy_pop_state" | "yyless" | "yymore")
        {
            self.assume(format!("its `{word}` depends on a condition; assuming that it runs"));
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
                self.assume(not_followed(word));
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
                self.assume(format!(
                    "`{word}` is defined in another file; assuming that it changes no token"
                ));
            }
            _ => self.effect.foreign_calls.extend(call.is_some().then(|| word.to_owned())),
        }
        if word == "yyerror" {
            self.effect.output = Output::Printed;
        }
    }

    /// Records a call of `yyless`.
    fn keep(&mut self, amount: &str) {
        let all_but = amount.strip_prefix("yyleng-").and_then(|count| count.parse().ok()).map(Keep::AllBut);
        self.effect.keep = amount.parse().ok().map(Keep::First).or(all_but);
        if self.effect.keep.is_none() {
            self.assume("the argument of `yyless` is not a number; assuming that the whole match is kept");
        }
    }

    fn switch(&mut self, name: &[String], make: fn(ConditionId) -> Switch) {
        let name = name.concat().replace(['(', ')'], "");
        let known: Option<ConditionId> =
            self.spec.conditions.position(|it| it.name == name).or((name == "0").then_some(INITIAL));
        if known.is_none() {
            self.assume(format!("{} is no start condition; assuming INITIAL", quoted(&name)));
        }
        self.effect.switches.push(make(known.unwrap_or(INITIAL)));
    }

    /// Reads the body of a helper function in place of its call, and gives what it returns.
    fn follow(
        &mut self,
        name: &str,
        arguments: &[&[String]],
        depth: usize,
        wants_result: bool,
    ) -> Option<Output> {
        let function: &Helper =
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
        let path_end = words.iter().take_while(|word| is_identifier(word) || *word == "::").count();
        let name = path_end.checked_sub(1).map_or("", |at| &words[at]);
        let text = words.concat();
        match (text.as_str(), arguments(&words[path_end..])) {
            ("0" | "EOF" | "YYEOF" | "YY_NULL", _) => Output::Stop,
            (number, _) if number.is_empty() || number.parse::<i32>().is_ok_and(|number| number < 0) => {
                self.assume(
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
            _ if path_end == words.len() => self.value_of_name(words, before, depth),
            (_, Some(_)) if name == "make_YYEOF" || name == "yyterminate" => Output::Stop,
            (_, Some(_)) if name.starts_with("make_") && !self.helpers.functions.contains_key(name) => {
                Output::Token(name["make_".len()..].to_owned())
            }
            (_, call) => call
                .and_then(|(arguments, _)| self.follow(name, &arguments, depth, true))
                .unwrap_or_else(|| self.guess(words)),
        }
    }

    /// The same for a name or a path: the value last assigned to it, or else the token of that name.
    fn value_of_name(&mut self, path: &[String], before: &[String], depth: usize) -> Output {
        let name = path.last().map_or("", String::as_str);
        let assignment = before.windows(2).rposition(|pair| pair[0] == name && pair[1] == "=");
        if let Some(at) = assignment.filter(|_| depth < MAX_CALL_DEPTH) {
            if conditional_words(before)[at] {
                self.assume(format!("`{name}` is set under a condition; assuming that it is set"));
            }
            return self.value(split(&before[at + 2..], ";")[0], &before[..at], depth + 1);
        }
        let is_variable = self.helpers.variables.contains(name)
            || (before.iter().any(|word| word == name) && !is_macro_name(name));
        if is_variable { self.guess(path) } else { Output::Token(name.to_owned()) }
    }

    /// Picks a token for an expression that cannot be read: its last name in capitals, or else its first
    /// name.
    fn guess(&mut self, words: &[String]) -> Output {
        let names = || words.iter().filter(|word| is_identifier(word));
        let name: String = names()
            .rfind(|name| !name.contains(char::is_lowercase))
            .or(names().next())
            .cloned()
            .unwrap_or("UNKNOWN".to_owned());
        self.effect.is_opaque |= !words.iter().any(|word| word == "?");
        self.assume(format!("it returns {}; assuming {name}", quoted(&words.concat())));
        Output::Token(name)
    }
}
