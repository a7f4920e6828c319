//! What a flex action does, read from its C text. It is never run. docs/reading.md lists what is
//! understood; for anything else there is a warning that says what is assumed.
//!
//! The macros are expanded, and then the tokens are read from left to right, up to the first `return` that
//! is sure to run. A name of flex's, such as `BEGIN`, adds to the effect. A call of one of the file's own
//! functions is followed into its body. Conditions are not evaluated: all that is under one is taken to
//! run, and of several `return`s the last is taken. So `if (depth) BEGIN(CODE); return END;` switches to
//! `CODE` and gives `END`, with the assumption that its `BEGIN` runs.

use super::c_code::{governed_by, has_conditional_lines, tokenize, under_condition};
use super::helpers::Helpers;
use super::tokens::{CodeToken, TokenRun};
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

/// The calls that change how the scanner goes on.
pub const STEERING: [&str; 5] = ["BEGIN", "yy_push_state", "yy_pop_state", "yyless", "yymore"];
/// With `STEERING`, all that can change which tokens come.
const ENDING_OR_REREADING: [&str; 4] = ["return", "yyterminate", "unput", "REJECT"];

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
    /// Whether the token that is being read may not run at all.
    is_conditional: bool,
    /// What cannot be known, each with what is assumed.
    assumptions: Vec<String>,
}

/// What some statements return.
struct Returned {
    output: Option<Output>,
    /// Whether they are sure to reach a `return`.
    is_certain: bool,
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
    let written = tokenize(code);
    let tokens = helpers.expand_macros(written.clone());
    let Returned { output, is_certain } = analysis.body(&tokens, 0, true);
    if analysis.reads_input {
        match spelling {
            Some([b'/', b'*', ..]) => analysis.effect.skips = Some(Comment::Block),
            Some(b"//") => analysis.effect.skips = Some(Comment::Line),
            _ => analysis.assume("it reads more text with `input()`; assuming that it reads none"),
        }
    }
    // An action that skips a comment may return or exit if that is never closed. This is not its usual
    // effect.
    if analysis.effect.skips.is_some() && !is_certain {
        (analysis.effect.output, analysis.effect.may_exit) = (Output::Nothing, false);
        analysis.assumptions.retain(|note| note.contains("unput") && spelling == Some(b"//"));
    } else if let Some(output) = output {
        analysis.effect.output = output;
    }
    analysis.effect.exits = always_exits(&tokens);

    // The preprocessor may give the compiler other code than was read here.
    let changing: Vec<&str> = [&STEERING[..], &ENDING_OR_REREADING].concat();
    if has_conditional_lines(code) && tokens.has_any(&changing) {
        analysis.assume("the preprocessor leaves out a part of it; assuming that all of it is there");
    }
    for name in written.iter().filter(|name| helpers.varies_in(&name.text, &changing)) {
        analysis.assume(format!("`{}` has several definitions; assuming the first", name.text));
    }
    analysis.effect.is_guessed = !analysis.assumptions.is_empty();
    (analysis.effect, analysis.assumptions)
}

fn is_macro_name(name: &str) -> bool {
    is_identifier(name) && name.len() > 1 && !name.contains(char::is_lowercase)
}

fn begins_statement(tokens: &[CodeToken<'_>], at: usize) -> bool {
    matches!(tokens.text_before(at), "" | ";" | "{" | "}")
}

/// Whether a call of `exit` is a statement of its own, with no way around it.
fn always_exits(tokens: &[CodeToken<'_>]) -> bool {
    const WAYS_AROUND: [&str; 7] = ["return", "yyterminate", "break", "continue", "goto", "REJECT", "#"];
    let is_conditional = under_condition(tokens);
    let exit = (0..tokens.len()).find(|&at| {
        tokens[at].is_any(&["exit", "abort"]) && begins_statement(tokens, at) && !is_conditional[at]
    });
    exit.is_some_and(|at| !tokens[..at].has_any(&WAYS_AROUND))
}

/// An expression without one layer of parentheses, of a cast, or of `a, b` or `a = b`.
fn unwrapped<'t, 'a>(tokens: &'t [CodeToken<'a>]) -> Option<&'t [CodeToken<'a>]> {
    for sign in [",", "="] {
        if let [_, .., last] = tokens.parts(sign)[..] {
            return Some(last);
        }
    }
    let end = tokens.arguments(0)?.end;
    let (inside, after) = (&tokens[1..end - 1], &tokens[end..]);
    let is_cast = inside.iter().all(CodeToken::is_name) && !matches!(after.text(0), "?" | "[");
    if after.is_empty() { Some(inside) } else { is_cast.then_some(after) }
}

impl ActionAnalysis<'_> {
    fn assume(&mut self, note: impl Into<String>) {
        let note: String = note.into();
        if !self.assumptions.contains(&note) {
            self.assumptions.push(note);
        }
    }

    /// Records the effects of some statements. `wants_result` is false in a function whose value is not used.
    fn body(&mut self, tokens: &[CodeToken<'_>], depth: usize, wants_result: bool) -> Returned {
        let is_conditional = under_condition(tokens);
        let in_loop: Vec<bool> = governed_by(tokens, &["while", "for", "switch", "do"]);
        let mut results: Vec<Output> = Vec::new();
        let mut is_certain = false;
        let was_conditional = self.is_conditional;
        // After a jump under a condition, all that follows is under one too.
        let (mut may_be_skipped, mut may_break) = (false, false);
        let mut at = 0;
        while at < tokens.len() && !is_certain {
            let rest = &tokens[at + 1..];
            self.is_conditional = was_conditional || may_be_skipped || is_conditional[at];
            match tokens.text(at) {
                "return" if !wants_result => may_be_skipped = true,
                jump @ ("return" | "yyterminate") => {
                    let value = &rest[..rest.find(&[";"]).unwrap_or(rest.len())];
                    let before = &tokens[..at];
                    let result =
                        if jump == "return" { self.value(value, before, depth) } else { Output::Stop };
                    results.push(result);
                    (is_certain, may_be_skipped) = (!is_conditional[at], true);
                    at += value.len();
                }
                // A member is none of flex's, whatever its name.
                "." | "->" => at += 1,
                // Outside a loop of the action's own, these leave the action.
                "break" | "continue" | "YY_BREAK" if !in_loop[at] => {
                    if !is_conditional[at] {
                        break;
                    }
                    (may_be_skipped, may_break) = (true, true);
                }
                _ => self.name(tokens, at, depth),
            }
            at += 1;
        }
        self.is_conditional = was_conditional;
        if let Some(last) = results.last()
            && (!is_certain || may_break || results.iter().any(|result| result != last))
        {
            let assumed: &str = match last {
                Output::Token(name) => name,
                Output::FirstCharacter => "its first character",
                _ => "the end of the input",
            };
            self.assume(format!("what it returns depends on a condition; assuming {assumed}"));
        }
        Returned { output: results.pop(), is_certain }
    }

    /// Records the effect of the token at `at`, if it is a name that has one.
    fn name(&mut self, tokens: &[CodeToken<'_>], at: usize, depth: usize) {
        if !tokens[at].is_name() {
            return;
        }
        let (name, call) = (tokens.text(at), tokens.arguments(at + 1));
        // `BEGIN CODE;` needs no parentheses.
        let argument = || call.as_ref().map_or(tokens.text(at + 1).to_owned(), |call| call.list[0].joined());
        if self.is_conditional && STEERING.contains(&name) {
            self.assume(format!("its `{name}` depends on a condition; assuming that it runs"));
        }
        match name {
            "BEGIN" if matches!(argument().as_str(), "YY_START" | "YYSTATE") => {}
            "BEGIN" => self.switch(&argument(), Switch::Begin),
            "yy_push_state" => self.switch(&argument(), Switch::Push),
            "yy_pop_state" => self.effect.switches.push(Switch::Pop),
            "yymore" => self.effect.joins_next = true,
            "yyless" => self.keep(&argument()),
            "input" | "yyinput" if call.is_some() => self.reads_input = true,
            "exit" | "abort" | "throw" | "longjmp" | "YY_FATAL_ERROR" => self.effect.may_exit = true,
            "ECHO" | "printf" | "fprintf" | "puts" | "fputs" | "putchar" | "cout" | "cerr" => {
                self.effect.output = Output::Printed;
            }
            _ => {
                let is_statement =
                    begins_statement(tokens, at) && (call.is_some() || tokens.text(at + 1) == ";");
                if NOT_FOLLOWED.contains(&name) {
                    self.assume(not_followed(name));
                } else if let Some(call) = &call
                    && self.helpers.functions.contains_key(name)
                {
                    self.follow(name, &call.list, depth, false);
                } else if is_statement && is_macro_name(name) {
                    self.effect.is_opaque = true;
                    let assumed = "assuming that it changes no token";
                    self.assume(format!("`{name}` is defined in another file; {assumed}"));
                } else if call.is_some() {
                    self.effect.foreign_calls.push(name.to_owned());
                }
            }
        }
        if name == "yyerror" {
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

    fn switch(&mut self, argument: &str, make: fn(ConditionId) -> Switch) {
        let name = argument.replace(['(', ')'], "");
        let known: Option<ConditionId> =
            self.spec.conditions.position(|known| known.name == name).or((name == "0").then_some(INITIAL));
        if known.is_none() {
            self.assume(format!("{} is no start condition; assuming INITIAL", quoted(&name)));
        }
        self.effect.switches.push(make(known.unwrap_or(INITIAL)));
    }

    /// Reads the body of a helper function in place of its call, and gives what it returns.
    fn follow(
        &mut self,
        name: &str,
        arguments: &[&[CodeToken<'_>]],
        depth: usize,
        wants_result: bool,
    ) -> Option<Output> {
        if depth >= MAX_CALL_DEPTH || self.calls >= MAX_CALLS {
            return None;
        }
        let function = self.helpers.functions.get(name)?;
        self.calls += 1;
        self.body(&self.helpers.expand_macros(function.applied(arguments)), depth + 1, wants_result).output
    }

    /// The token that an expression stands for. `before` is the code that has run by then.
    fn value(&mut self, mut tokens: &[CodeToken<'_>], before: &[CodeToken<'_>], depth: usize) -> Output {
        const MAX_LAYERS: usize = 15;
        for _ in 0..MAX_LAYERS {
            let Some(inner) = unwrapped(tokens) else { break };
            tokens = inner;
        }

        // A constant, or the first character of the match.
        let text = tokens.joined();
        if ["0", "EOF", "YYEOF", "YY_NULL"].contains(&&*text) {
            return Output::Stop;
        }
        if ["yytext[0]", "*yytext", "*(yytext)", "YYText()[0]", "*YYText()"].contains(&&*text) {
            return Output::FirstCharacter;
        }
        if text.is_empty() || text.parse::<i32>().is_ok_and(|number| number < 0) {
            self.assume("it returns no token's number; assuming that the input ends here, as for a parser");
            return Output::Stop;
        }
        if tokens.len() == 1 && text.starts_with('\'') {
            let (byte, length): (u8, usize) = c_character(&text.as_bytes()[1..]);
            // To C, `'=='` is a number that no grammar gives to a token.
            return Output::Token(if length + 2 < text.len() { text } else { character_token_name(byte) });
        }
        if text.parse::<u32>().is_ok() {
            return Output::Token(text);
        }

        // A name, perhaps at the end of a path like `yy::parser::make_NUMBER`, and perhaps called.
        let path_end = tokens.iter().take_while(|token| token.is_name() || token.text == "::").count();
        if path_end == tokens.len() {
            return self.value_of_name(tokens, before, depth);
        }
        let Some(call) = tokens.arguments(path_end) else { return self.guess(tokens) };
        let name = tokens.text_before(path_end);
        if name == "make_YYEOF" || name == "yyterminate" {
            return Output::Stop;
        }
        match name.strip_prefix("make_") {
            Some(token) if !self.helpers.functions.contains_key(name) => Output::Token(token.to_owned()),
            _ => self.follow(name, &call.list, depth, true).unwrap_or_else(|| self.guess(tokens)),
        }
    }

    /// The same for a name or a path: the value last assigned to it, or else the token of that name.
    fn value_of_name(&mut self, path: &[CodeToken<'_>], before: &[CodeToken<'_>], depth: usize) -> Output {
        let name = path.text_before(path.len());
        if depth < MAX_CALL_DEPTH
            && let Some(at) = before.find_all(&[name, "="]).pop()
        {
            if under_condition(before)[at] {
                self.assume(format!("`{name}` is set under a condition; assuming that it is set"));
            }
            return self.value(before[at + 2..].parts(";")[0], &before[..at], depth + 1);
        }
        let is_variable =
            self.helpers.variables.contains(name) || (before.has_any(&[name]) && !is_macro_name(name));
        if is_variable { self.guess(path) } else { Output::Token(name.to_owned()) }
    }

    /// Picks a token for an expression that cannot be read: its last name in capitals, or else its first
    /// name.
    fn guess(&mut self, tokens: &[CodeToken<'_>]) -> Output {
        let names = || tokens.iter().filter(|token| token.is_name());
        let likely = names().rfind(|name| !name.text.contains(char::is_lowercase)).or(names().next());
        let name: &str = likely.map_or("UNKNOWN", |name| &name.text);
        self.effect.is_opaque |= !tokens.has_any(&["?"]);
        self.assume(format!("it returns {}; assuming {name}", quoted(&tokens.joined())));
        Output::Token(name.to_owned())
    }
}
