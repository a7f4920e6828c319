//! A scanner as a program that prints: the pieces of each action, and its output for a text.

use std::ops::ControlFlow;

use index_vec::IndexVec;

use super::printouts::{MatchValue, Piece, padded, read};
use crate::generator::actions::c_code::{tokenize, tokenize_in};
use crate::generator::actions::helpers::Helpers;
use crate::generator::actions::tokens::{CodeToken, TokenRun};
use crate::generator::load::Scanner;
use crate::generator::model::scanner::{ConditionId, Pattern, PatternId};
use crate::simulate::scan::{Conditions, Match, scan};
use crate::source::{Diagnostics, Span};

const PRINTING: [&str; 7] = ["printf", "fprintf", "puts", "fputs", "putchar", "cout", "fwrite"];

pub(super) struct PrintModel<'a> {
    pub(super) scanner: &'a Scanner,
    actions: IndexVec<PatternId, Vec<Piece>>,
    /// The action for a byte that no rule matches.
    unmatched: Vec<Piece>,
    /// For each start condition: its `<<EOF>>` rule, and then the rest of `main`.
    pub(super) at_end: IndexVec<ConditionId, Vec<Piece>>,
    /// What `main` prints before it scans.
    pub(super) heading: Vec<Piece>,
    /// Whether `main` prints, and so must be a part of a real run.
    pub(super) needs_main: bool,
    /// The place of `main`, which stands for all the code outside the actions.
    outside: Span,
}

/// An output, as far as reading can tell it.
pub(super) struct Printed {
    pub(super) bytes: Vec<u8>,
    /// The place of an action that cannot be read, at which `bytes` end.
    pub(super) unknown: Option<Span>,
}

impl Printed {
    /// Whether the two differ, whatever the unreadable code goes on to print.
    pub(super) fn surely_differs(&self, other: &Printed) -> bool {
        let may_grow_into = |ours: &Printed, theirs: &Printed| {
            ours.unknown.is_some() && theirs.bytes.starts_with(&ours.bytes)
        };
        self.bytes != other.bytes && !may_grow_into(self, other) && !may_grow_into(other, self)
    }
}

fn is_unknown(piece: &Piece) -> bool {
    matches!(piece, Piece::Unknown(_))
}

fn prints(piece: &Piece) -> bool {
    matches!(piece, Piece::Text(_) | Piece::Value(..) | Piece::Unknown(_))
}

/// What a function of the file prints, without its error messages about the command line or the input file.
fn printed_by(function: &str, helpers: &Helpers) -> Vec<Piece> {
    let body = helpers.functions.get(function).map_or(Vec::new(), |function| function.applied(&[]));
    let is_input = |token: &CodeToken<'_>| {
        token.is_any(&["argc", "argv", "yyin", "fopen"]) || body.find(&["FILE", "*", &token.text]).is_some()
    };
    let matters = |piece: &Piece| match piece {
        Piece::Unknown(tokens) => {
            let is_check = tokens.text(0) == "if"
                && tokens.iter().take_while(|token| token.text != ")").any(is_input)
                && !tokens.has_any(&["yylex"]);
            !is_check && tokens.iter().any(|token| helpers.uses(&token.text, &PRINTING))
        }
        _ => !matches!(piece, Piece::Silent(_) | Piece::Stop | Piece::Exit),
    };
    read(body.clone(), helpers).into_iter().filter(matters).collect()
}

/// What is printed before the scan, and after it.
fn around_scan(helpers: &Helpers) -> [Vec<Piece>; 2] {
    let main: Vec<Piece> = printed_by("main", helpers);
    let (before, after) = match main.iter().position(|piece| *piece == Piece::Scan) {
        Some(at) => (main[..at].to_vec(), main[at + 1..].to_vec()),
        None if main.is_empty() => Default::default(),
        None => (vec![Piece::Unknown(helpers.functions["main"].applied(&[]))], Vec::new()),
    };
    [before, [printed_by("yywrap", helpers), after].concat()]
}

impl<'a> PrintModel<'a> {
    /// With `is_whole`, the scanner is a whole program, and what `main` prints counts. Otherwise it feeds a
    /// parser, and each action is read up to its `return`.
    pub(super) fn new(scanner: &'a Scanner, is_whole: bool) -> PrintModel<'a> {
        let Scanner { file, spec, flex, .. } = scanner;
        let helpers = Helpers::of(&file.source.text, flex.code());
        let [mut heading, footing] = if is_whole { around_scan(&helpers) } else { Default::default() };
        if is_whole {
            heading.extend(read(tokenize_in(&flex.entry, &file.source.text), &helpers));
        }
        let action = |code: &str| -> Vec<Piece> {
            let tokens = tokenize(code);
            let varies = tokens.iter().any(|token| helpers.varies_in(&token.text, &PRINTING));
            let mut pieces =
                if varies { vec![Piece::Unknown(tokens.detached())] } else { read(tokens, &helpers) };
            let is_return = |piece: &Piece| matches!(piece, Piece::Unknown(code) if code.text(0) == "return");
            if !is_whole && let Some(at) = pieces.iter().position(is_return) {
                pieces.truncate(at);
            }
            // When the scanner stops, the rest of `main` runs.
            if pieces.last() == Some(&Piece::Stop) {
                pieces.pop();
                pieces.extend(footing.iter().cloned().chain([Piece::Exit]));
            }
            pieces
        };
        let hook = if helpers.place("YY_USER_ACTION").is_some() { "YY_USER_ACTION;" } else { "" };
        let on_match = |pattern: &Pattern| action(&format!("{hook}{}", pattern.effect.text(&file.source)));
        let ending = |condition: ConditionId| {
            let rule = spec.end_rule(condition).map_or("", |rule| rule.effect.text(&file.source));
            action(&format!("{rule}\n; yyterminate();"))
        };
        let jams = flex.options.is_off("default") || !spec.conventions.copies_unmatched;
        let mut model = PrintModel {
            scanner,
            actions: spec.patterns.iter().map(on_match).collect(),
            unmatched: if jams { vec![Piece::Exit] } else { action(&format!("{hook}ECHO;")) },
            at_end: spec.conditions.indices().map(ending).collect(),
            needs_main: heading.iter().chain(&footing).any(prints),
            heading,
            outside: helpers.place("main").unwrap_or(flex.epilogue),
        };
        model.resolve_line_numbers();
        model
    }

    /// Makes `yylineno` unknown if an action changes it, and the constant 1 if nothing counts lines.
    fn resolve_line_numbers(&mut self) {
        let changes = |piece: &Piece| matches!(piece, Piece::Silent(code) if code.has_any(&["yylineno"]));
        let is_by_hand = self.pieces().any(changes);
        let is_counted = self.scanner.flex.options.is_on("yylineno");
        for piece in self.actions.iter_mut().chain(&mut self.at_end).flatten() {
            let Piece::Value(MatchValue::Line, width) = *piece else { continue };
            if is_by_hand {
                // A token that no C has, so that it equals only the same use in the other scanner.
                let text = format!("yylineno {width} {is_counted}");
                *piece = Piece::Unknown(vec![CodeToken::new(text.into(), 0, false)]);
            } else if !is_counted {
                *piece = Piece::Text(padded(b"1".to_vec(), width));
            }
        }
    }

    fn pieces(&self) -> impl Iterator<Item = &Piece> {
        self.actions.iter().chain(&self.at_end).chain([&self.heading, &self.unmatched]).flatten()
    }

    /// `None` stands for a byte that no rule matches.
    pub(super) fn action(&self, pattern: Option<PatternId>) -> &[Piece] {
        pattern.map_or(&self.unmatched, |id| &self.actions[id])
    }

    pub(super) fn has_unknown(&self) -> bool {
        self.pieces().any(is_unknown)
    }

    /// The place of the first action that cannot be read.
    pub(super) fn first_unknown(&self) -> Span {
        self.place(self.actions.position(|pieces| pieces.iter().any(is_unknown)))
    }

    fn place(&self, pattern: Option<PatternId>) -> Span {
        let code = pattern.and_then(|id| self.scanner.spec.patterns[id].effect.code);
        code.unwrap_or(self.outside)
    }

    /// Whether a rule that returns a token also prints.
    pub(super) fn prints_its_tokens(&self) -> bool {
        let prints_plainly = |piece: &Piece| match piece {
            Piece::Unknown(code) => matches!(code.text(0), "printf" | "puts" | "cout" | "std"),
            _ => prints(piece),
        };
        let mut rules = self.scanner.spec.patterns.iter().zip(&self.actions);
        self.needs_main
            || rules.any(|(rule, pieces)| !rule.effect.is_silent() && pieces.iter().any(prints_plainly))
    }

    /// The code outside the actions, on which those that cannot be read may depend.
    pub(super) fn surroundings(&self) -> Vec<CodeToken<'static>> {
        let code: String = self.scanner.outer_code();
        let lines =
            code.lines().filter(|line| !(line.trim_start().starts_with("#include") && line.contains('<')));
        tokenize(&lines.collect::<Vec<&str>>().join("\n")).detached()
    }

    /// What the scanner prints for an input.
    pub(super) fn output(&self, text: &str) -> Printed {
        let mut printed = Printed { bytes: Vec::new(), unknown: None };
        _ = self.run(text.as_bytes(), &scan(self.scanner, text, &mut Diagnostics::default()), &mut printed);
        printed
    }

    /// Breaks off where the program ends, or cannot be followed any further.
    fn run(&self, input: &[u8], matches: &[Match<'_>], to: &mut Printed) -> ControlFlow<()> {
        self.print(&self.heading, None, input, Span::default(), to)?;
        let mut conditions = Conditions::initial();
        for found in matches.iter().filter(|found| found.pattern.is_some() || !found.span.is_empty()) {
            self.print(self.action(found.pattern), found.pattern, input, found.span, to)?;
            if let Some(id) = found.pattern {
                conditions = conditions.after(&self.scanner.spec.patterns[id].effect.switches);
            }
        }
        self.print(&self.at_end[conditions.current()], None, input, Span::new(input.len(), input.len()), to)
    }

    /// Runs one action, for the match at `span`.
    fn print(
        &self,
        pieces: &[Piece],
        pattern: Option<PatternId>,
        input: &[u8],
        span: Span,
        to: &mut Printed,
    ) -> ControlFlow<()> {
        let read = &input[..span.end()];
        let matched = &read[span.start()..];
        let value = |value: MatchValue| match value {
            MatchValue::Match => matched.to_vec(),
            MatchValue::FirstByte => matched.iter().take(1).copied().collect(),
            MatchValue::Length => matched.len().to_string().into(),
            MatchValue::Line => (1 + memchr::memchr_iter(b'\n', read).count()).to_string().into(),
        };
        for piece in pieces {
            match piece {
                Piece::Text(bytes) => to.bytes.extend(bytes),
                Piece::Value(kind, width) => to.bytes.extend(padded(value(*kind), *width)),
                Piece::Silent(_) => {}
                Piece::Exit | Piece::Stop => return ControlFlow::Break(()),
                Piece::Unknown(_) | Piece::Scan => {
                    to.unknown = Some(self.place(pattern));
                    return ControlFlow::Break(());
                }
            }
        }
        ControlFlow::Continue(())
    }
}
