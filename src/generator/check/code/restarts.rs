//! `yyin` that is changed with no `yyrestart`.
//!
//! A scanner reads a file in blocks. Unless it has come to the end, some of the old file is still in its
//! buffer, and is scanned before the new one. So the statements are followed from `main`, and from each
//! action, with what is known of that buffer. Calls of the two files' functions are followed too. Where two
//! paths meet, the worse state counts, and a loop is followed twice.

use super::ending::STOPS;
use super::program::{EXITS, Lexer, Program};
use super::unit::{Side, Unit};
use crate::generator::actions::c_code::tokenize;
use crate::generator::actions::tokens::{CodeToken, TokenRun};
use crate::source::{Diagnostic, Span};

/// The ends of the names that empty the buffer, or bring another. A prefix may stand for their `yy`.
const RESETS: [&str; 13] = [
    "restart",
    "lex_destroy",
    "lex_init",
    "_switch_to_buffer",
    "push_buffer_state",
    "pop_buffer_state",
    "_flush_buffer",
    "_delete_buffer",
    "_scan_string",
    "_scan_bytes",
    "_scan_buffer",
    "_FLUSH_BUFFER",
    "_NEW_FILE",
];
const MAX_DEPTH: usize = 40;
const MAX_STEPS: usize = 50_000;

/// In the order from good to bad.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Buffer {
    /// No path leads here.
    Unreached,
    Empty,
    /// It has text only if the last parse failed.
    LeftByError,
    Filled,
    /// It has text of the file that `yyin` was before this place changed it.
    Stale(Side, Span),
}

struct Walk<'p, 'a> {
    program: &'p Program<'a>,
    lexer: Lexer<'p, 'a>,
    /// What `yyparse` leaves.
    after_parse: Buffer,
    state: Buffer,
    /// The worst states at a `break` of the innermost loop or `switch`, and at a `return` of the function.
    at_break: Buffer,
    at_return: Buffer,
    /// The state at the head of the innermost `switch`.
    at_switch: Buffer,
    /// How many changes of `yyin` have been met.
    changes: usize,
    depth: usize,
    steps: usize,
    /// The first stale state in which the scanner was called.
    found: Option<Buffer>,
}

pub fn check(program: &Program<'_>) {
    let Some(lexer) = program.lexer().filter(|lexer| !lexer.has("c++")) else { return };
    let names = ["yyin", &lexer.code.linked("yyin"), "yyset_in", "freopen"];
    if !program.units().any(|unit| names.iter().any(|name| !unit.occurrences(name).is_empty())) {
        return;
    }
    check_shadowed(program);
    let mut walk = Walk::new(program, lexer);
    // In an action the scanner is in the middle of its text, and goes on afterwards.
    let in_scanner =
        lexer.scanner.spec.patterns.iter().filter_map(|pattern| Some((lexer.code, pattern.effect.code?)));
    let mut actions: Vec<(&Unit<'_>, Span)> = in_scanner.collect();
    if let Some(parser) = program.parser() {
        let grammar = &parser.rules.grammar;
        let inner = grammar.productions.iter().filter(|production| production.rule != grammar.start());
        actions.extend(inner.filter_map(|production| Some((parser.code, production.action?))));
    }
    for (unit, action) in actions {
        walk.state = Buffer::Filled;
        walk.call(unit, action);
        walk.scan();
    }
    let has_main: bool = program.units().any(|unit| unit.routine("main").is_some());
    for unit in program.units() {
        for function in unit.functions().filter(|function| function.name == "main" || !has_main) {
            (walk.state, walk.steps) = (Buffer::Empty, 0);
            walk.call(unit, function.body);
            // With `main` out of sight, a function that takes its file as an argument may well run again.
            let has_arguments = function.parameters.as_ref().is_some_and(|parameters| !parameters.is_empty());
            let peeks = walk.state == Buffer::Filled && unit.within(function.body).has_any(&["fopen"]);
            let has_no_caller = || !program.is_in_sources(&function.name);
            if !has_main
                && has_arguments
                && (is_called_twice(program, &function.name) || (peeks && has_no_caller()))
            {
                walk.call(unit, function.body);
            }
        }
    }
    if let Some(Buffer::Stale(side, span)) = walk.found
        && !program.is_in_sources("yyrestart")
        && let Some(unit) = program.units().find(|unit| unit.side == side)
    {
        let warning =
            Diagnostic::warning(span, "the scanner may still hold text from before this change of its input")
                .note("unless it has read to the end, it goes on with what is left in its buffer");
        unit.warn(
            warning
                .help("call `yyrestart(yyin)` after this; or, to come back later, use `yypush_buffer_state`"),
        );
    }
}

/// Whether another source has two calls of a function.
fn is_called_twice(program: &Program<'_>, name: &str) -> bool {
    program.sources().iter().filter(|(_, text)| text.contains(name)).any(|(_, text)| {
        let tokens = tokenize(text);
        let is_call =
            |at: &&usize| **at > 0 && !tokens[**at - 1].is_name() && tokens.text_before(**at) != "*";
        tokens.find_all(&[name, "("]).iter().filter(is_call).count() > 1
    })
}

/// `FILE *yyin = fopen(…)` in a function.
fn check_shadowed(program: &Program<'_>) {
    for unit in program.units() {
        for function in unit.functions() {
            let body: &[CodeToken<'_>] = unit.within(function.body);
            if let Some(at) = body.find(&["FILE", "*", "yyin"])
                && body.text_before(at) != "extern"
                && body.has_any(&["yyparse", "yylex"])
                && !body.iter().any(|token| is_reset(token) || token.text.ends_with("set_in"))
            {
                let warning = Diagnostic::warning(
                    body[at + 2].span(),
                    "this `yyin` is a new variable, so the scanner still reads standard input",
                );
                unit.warn(
                    warning
                        .help("leave out `FILE *` here; outside the scanner, declare `extern FILE *yyin;`"),
                );
            }
        }
    }
}

fn is_reset(token: &CodeToken<'_>) -> bool {
    RESETS.iter().any(|end| token.text.ends_with(end))
}

impl<'p, 'a> Walk<'p, 'a> {
    fn new(program: &'p Program<'a>, lexer: Lexer<'p, 'a>) -> Walk<'p, 'a> {
        let stops_early = program.parser().is_some_and(|parser| {
            let mut actions =
                parser.rules.grammar.productions.iter().filter_map(|production| production.action);
            actions.any(|action| parser.code.within(action).has_any(&[STOPS[0], "return"]))
        });
        let after_parse = match (stops_early, program.parser().is_none() || program.exits_at_error()) {
            (true, _) => Buffer::Filled,
            (false, true) => Buffer::Empty,
            (false, false) => Buffer::LeftByError,
        };
        let none = Buffer::Unreached;
        Walk {
            program,
            lexer,
            after_parse,
            state: none,
            at_break: none,
            at_return: none,
            at_switch: none,
            changes: 0,
            depth: 0,
            steps: 0,
            found: None,
        }
    }

    /// Notes that the scanner runs.
    fn scan(&mut self) {
        if matches!(self.state, Buffer::Stale(..)) {
            self.found = self.found.or(Some(self.state));
        }
    }

    fn call(&mut self, unit: &'p Unit<'a>, body: Span) {
        let outer: Buffer = std::mem::replace(&mut self.at_return, Buffer::Unreached);
        self.block(unit, unit.within(body));
        self.state = self.state.max(std::mem::replace(&mut self.at_return, outer));
    }

    fn block(&mut self, unit: &'p Unit<'a>, tokens: &[CodeToken<'_>]) {
        let mut at = 0;
        while at < tokens.len() {
            at = self.statement(unit, tokens, at).max(at + 1);
        }
    }

    /// Follows the statement at a position, and gives the position after it.
    fn statement(&mut self, unit: &'p Unit<'a>, tokens: &[CodeToken<'_>], at: usize) -> usize {
        self.steps += 1;
        if self.depth > MAX_DEPTH || self.steps > MAX_STEPS || at >= tokens.len() {
            self.state = self.state.min(Buffer::Empty);
            return tokens.len();
        }
        self.depth += 1;
        let after_head: usize = tokens.skip(at + 1);
        let end: usize = match tokens.text(at) {
            "{" => {
                self.block(unit, &tokens[at + 1..tokens.closing(at).unwrap_or(tokens.len())]);
                tokens.skip(at)
            }
            "if" => self.choice(unit, tokens, at),
            "while" | "for" => self.repeat(unit, tokens, &tokens[at + 1..after_head], after_head),
            "do" => {
                let head: usize = tokens.statement_end(at + 1).min(tokens.len() - 1) + 1;
                self.repeat(unit, tokens, &tokens[head..tokens.skip(head)], at + 1);
                tokens.skip(head)
            }
            "switch" => {
                self.expression(unit, &tokens[at + 1..after_head]);
                let outer = (
                    std::mem::replace(&mut self.at_switch, self.state),
                    std::mem::replace(&mut self.at_break, self.state),
                );
                let end: usize = self.statement(unit, tokens, after_head);
                self.state = self.state.max(self.at_break);
                (self.at_switch, self.at_break) = outer;
                end
            }
            "case" | "default" => {
                self.state = self.state.max(self.at_switch);
                tokens.find_outside(at, &[":"]).map_or(tokens.len(), |colon| colon + 1)
            }
            word => {
                let end: usize = tokens.statement_end(at);
                self.expression(unit, &tokens[at..end]);
                match word {
                    "return" => self.at_return = self.at_return.max(self.state),
                    "break" | "continue" => self.at_break = self.at_break.max(self.state),
                    _ => {}
                }
                if matches!(word, "return" | "break" | "continue" | "goto") || EXITS.contains(&word) {
                    self.state = Buffer::Unreached;
                }
                end
            }
        };
        self.depth -= 1;
        end
    }

    fn choice(&mut self, unit: &'p Unit<'a>, tokens: &[CodeToken<'_>], at: usize) -> usize {
        let after_head: usize = tokens.skip(at + 1);
        self.expression(unit, &tokens[at + 1..after_head]);
        let before: Buffer = self.state;
        let mut end: usize = self.statement(unit, tokens, after_head);
        let after_first: Buffer = std::mem::replace(&mut self.state, before);
        if tokens.text(end) == "else" {
            end = self.statement(unit, tokens, end + 1);
        }
        // A branch that leaves, just after a parse, is taken to be the one for its failure.
        let is_tested = before == Buffer::LeftByError
            && after_first.min(self.state) == Buffer::Unreached
            && tokens[at.saturating_sub(8)..after_head].iter().any(|token| token.text.ends_with("parse"));
        self.state = self.state.max(after_first);
        if is_tested && self.state == Buffer::LeftByError {
            self.state = Buffer::Empty;
        }
        end
    }

    /// Follows a loop whose body is at a position.
    fn repeat(
        &mut self,
        unit: &'p Unit<'a>,
        tokens: &[CodeToken<'_>],
        head: &[CodeToken<'_>],
        body: usize,
    ) -> usize {
        let (before, changes) = (self.state, self.changes);
        let outer: Buffer = std::mem::replace(&mut self.at_break, Buffer::Unreached);
        let mut end: usize = body;
        for _ in 0..2 {
            self.expression(unit, head);
            end = self.statement(unit, tokens, body);
            self.state = self.state.max(self.at_break);
        }
        // A loop that only scans goes on to the end of the input, unless it stops at some token.
        let scans = |part: &[CodeToken<'_>]| {
            part.iter().any(|token| token.text.ends_with("lex") || token.text.ends_with("parse"))
        };
        let stops_early = scans(head) && (head.has_any(&["=="]) || self.at_break != Buffer::Unreached);
        let is_drained =
            self.changes == changes && !stops_early && (scans(head) || scans(&tokens[body.min(end)..end]));
        self.state =
            if is_drained && before != Buffer::Unreached { Buffer::Empty } else { self.state.max(before) };
        self.at_break = outer;
        end
    }

    fn expression(&mut self, unit: &'p Unit<'a>, tokens: &[CodeToken<'_>]) {
        let (input, lex) = (self.lexer.code.linked("yyin"), self.lexer.code.linked("yylex"));
        for (at, token) in tokens.iter().enumerate().filter(|(_, token)| token.is_name()) {
            if self.state == Buffer::Unreached {
                return;
            }
            let is_moved = token.is_any(&["rewind", "fseek"])
                && (tokens.text(at + 2) == "yyin" || tokens.text(at + 2) == input);
            let is_reopened = token.text == "freopen" && tokens[at..].has_any(&["yyin", "stdin"]);
            let is_assigned = token.is_any(&["yyin", &input])
                && tokens.text(at + 1) == "="
                && !matches!(tokens.text(at + 2), "NULL" | "0" | "nullptr");
            if is_moved || is_reopened || is_assigned || token.text == "yyset_in" {
                self.changes += 1;
                if matches!(self.state, Buffer::LeftByError | Buffer::Filled) {
                    self.state = Buffer::Stale(unit.side, token.span());
                }
            } else if is_reset(token) {
                self.state = Buffer::Empty;
            } else if token.is_any(&["yylex", &lex, "yyparse", &unit.linked("yyparse")])
                && tokens.text(at + 1) == "("
            {
                self.scan();
                let after_token =
                    if self.lexer.scanner.returns_tokens() { Buffer::Filled } else { Buffer::Empty };
                self.state = if token.text.ends_with("parse") { self.after_parse } else { after_token };
            } else if let Some((owner, routine)) = self.program.routine(unit, &token.text) {
                self.call(owner, routine.body);
            }
        }
    }
}
