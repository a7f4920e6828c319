//! A scanner as a program that prints: the pieces of each action, and its output for a text.

use index_vec::IndexVec;

use super::printouts::{MatchValue, Piece, padded, read};
use crate::generator::actions::c_code::tokens;
use crate::generator::actions::helpers::Helpers;
use crate::generator::load::Scanner;
use crate::generator::model::scanner::{ConditionId, Effect, PatternId};
use crate::simulate::conditions::Conditions;
use crate::simulate::scan::{Match, scan};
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

fn prints(piece: &Piece) -> bool {
    matches!(piece, Piece::Text(_) | Piece::Value(..) | Piece::Unknown(_))
}

/// What a function of the file prints, without its error messages about the command line or the input file.
fn printed_by(function: &str, helpers: &Helpers) -> Vec<Piece> {
    let body: Vec<String> = helpers.functions.get(function).map_or(Vec::new(), |it| it.applied(&[]));
    let is_input = |word: &String| {
        ["argc", "argv", "yyin", "fopen"].contains(&word.as_str())
            || body.windows(3).any(|it| it == ["FILE", "*", word])
    };
    let matters = |piece: &Piece| match piece {
        Piece::Unknown(words) => {
            let is_check = words[0] == "if"
                && words.iter().take_while(|word| *word != ")").any(is_input)
                && !words.iter().any(|word| word == "yylex");
            !is_check && words.iter().any(|word| helpers.uses(word, &PRINTING))
        }
        _ => !matches!(piece, Piece::Silent(_) | Piece::Stop | Piece::Exit),
    };
    read(&body, helpers).into_iter().filter(matters).collect()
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
        let helpers = Helpers::of(&scanner.file.source.text, scanner.flex.code());
        let [mut heading, footing] = if is_whole { around_scan(&helpers) } else { Default::default() };
        let entry = scanner.flex.entry.iter().flat_map(|code| tokens(code.of(&scanner.file.source.text)));
        heading.extend(read(&entry.collect::<Vec<String>>(), &helpers).into_iter().filter(|_| is_whole));
        let hook = if helpers.place("YY_USER_ACTION").is_some() { "YY_USER_ACTION;" } else { "" };
        let action = |code: &str| -> Vec<Piece> {
            let words = tokens(code);
            let varies = words.iter().any(|word| helpers.varies_in(word, &PRINTING));
            let mut pieces: Vec<Piece> =
                if varies { vec![Piece::Unknown(words)] } else { read(&words, &helpers) };
            let is_return = |piece: &Piece| matches!(piece, Piece::Unknown(words) if words[0] == "return");
            if !is_whole {
                pieces.truncate(pieces.iter().position(is_return).unwrap_or(usize::MAX));
            }
            if pieces.pop_if(|last| *last == Piece::Stop).is_some() {
                pieces.extend(footing.iter().cloned().chain([Piece::Exit]));
            }
            pieces
        };
        let text = |effect: &Effect| effect.text(&scanner.file.source);
        let ending = |condition: ConditionId| {
            let rule = scanner.spec.end_rule(condition).map_or("", |rule| text(&rule.effect));
            action(&format!("{rule}\n; yyterminate();"))
        };
        let jams = scanner.flex.options.is_off("default") || !scanner.spec.has_c();
        let mut model = PrintModel {
            scanner,
            actions: scanner
                .spec
                .patterns
                .iter()
                .map(|it| action(&format!("{hook}{}", text(&it.effect))))
                .collect(),
            unmatched: if jams { vec![Piece::Exit] } else { action(&format!("{hook}ECHO;")) },
            at_end: scanner.spec.conditions.indices().map(ending).collect(),
            needs_main: heading.iter().chain(&footing).any(prints),
            heading,
            outside: helpers.place("main").unwrap_or(scanner.flex.epilogue),
        };
        model.resolve_line_numbers();
        model
    }

    /// Makes `yylineno` unknown if an action changes it, and the constant 1 if nothing counts lines.
    fn resolve_line_numbers(&mut self) {
        let changes =
            |piece: &Piece| matches!(piece, Piece::Silent(words) if words.iter().any(|it| it == "yylineno"));
        let (is_by_hand, is_counted) =
            (self.pieces().any(changes), self.scanner.flex.options.is_on("yylineno"));
        for piece in self.actions.iter_mut().chain(&mut self.at_end).flatten() {
            match *piece {
                Piece::Value(MatchValue::Line, width) if is_by_hand => {
                    *piece = Piece::Unknown(vec![format!("yylineno {width} {is_counted}")]);
                }
                Piece::Value(MatchValue::Line, width) if !is_counted => {
                    *piece = Piece::Text(padded(b"1".to_vec(), width));
                }
                _ => {}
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
        self.pieces().any(|piece| matches!(piece, Piece::Unknown(_)))
    }

    /// The place of the first action that cannot be read.
    pub(super) fn first_unknown(&self) -> Span {
        let id = self.actions.position(|pieces| pieces.iter().any(|it| matches!(it, Piece::Unknown(_))));
        self.place(id)
    }

    fn place(&self, pattern: Option<PatternId>) -> Span {
        let code = pattern.and_then(|id| self.scanner.spec.patterns[id].effect.code);
        code.unwrap_or(self.outside)
    }

    /// Whether a rule that returns a token also prints.
    pub(super) fn prints_its_tokens(&self) -> bool {
        let prints_plainly = |piece: &Piece| match piece {
            Piece::Unknown(words) => matches!(words[0].as_str(), "printf" | "puts" | "cout" | "std"),
            _ => prints(piece),
        };
        let mut rules = self.scanner.spec.patterns.iter().zip(&self.actions);
        self.needs_main
            || rules.any(|(rule, pieces)| !rule.effect.is_silent() && pieces.iter().any(prints_plainly))
    }

    /// The code outside the actions, on which those that cannot be read may depend.
    pub(super) fn surroundings(&self) -> Vec<String> {
        let code: String = self.scanner.outer_code();
        let lines =
            code.lines().filter(|line| !(line.trim_start().starts_with("#include") && line.contains('<')));
        tokens(&lines.collect::<Vec<&str>>().join("\n"))
    }

    /// What the scanner prints for an input.
    pub(super) fn output(&self, text: &str) -> Printed {
        let mut printed = Printed { bytes: Vec::new(), unknown: None };
        let mut conditions = Conditions::initial();
        let matches: Vec<Match<'_>> = scan(self.scanner, text, &mut Diagnostics::default());
        let mut goes_on = self.print(&self.heading, None, (text, Span::default()), &mut printed);
        for found in matches.iter().filter(|found| found.pattern.is_some() || !found.span.is_empty()) {
            goes_on = goes_on
                && self.print(self.action(found.pattern), found.pattern, (text, found.span), &mut printed);
            conditions = conditions
                .after(found.pattern.map_or(&[], |id| &self.scanner.spec.patterns[id].effect.switches));
        }
        if goes_on {
            let end = Span::new(text.len(), text.len());
            self.print(&self.at_end[conditions.current()], None, (text, end), &mut printed);
        }
        printed
    }

    /// Returns whether the program goes on, and can still be followed.
    fn print(
        &self,
        pieces: &[Piece],
        pattern: Option<PatternId>,
        (text, span): (&str, Span),
        to: &mut Printed,
    ) -> bool {
        let read = &text.as_bytes()[..span.end()];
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
                Piece::Exit | Piece::Stop => return false,
                Piece::Unknown(_) | Piece::Scan => {
                    to.unknown = Some(self.place(pattern));
                    return false;
                }
            }
        }
        true
    }
}
