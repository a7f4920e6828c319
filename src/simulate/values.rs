//! What each action of a built parser was given, what it made and what it printed, from the recorder's log.
//!
//! An action is these events: `action`, a `value` or a `blank` for each of `$1` to `$n`, `enter`, `exit`, and
//! perhaps `changes` and a `result`. At `enter` and `exit` the program also prints a numbered mark, so what lies between the
//! two marks is the action's own output.

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};

use super::record::{Move, Parse};
use super::replay::Event;
use crate::generator::load::GrammarFile;
use crate::generator::model::grammar::{Grammar, ProductionId, character_token_name};
use crate::render::json::quote;
use crate::source::characters::printable;

/// The text of a value is cut to this many characters.
const MAX_LENGTH: usize = 500;
/// What stands around the number of a mark.
const MARK: [u8; 2] = [0x1e, 0x1f];
/// What stands around the bytes of a number, a pointer or a string in a value's text.
const RAW: [char; 2] = ['\u{1}', '\u{2}'];

/// One run of one action.
pub struct ActionRun {
    pub production: ProductionId,
    /// Where the action is in the grammar's file.
    pub line: usize,
    /// The position of its reduction among the steps. Only the first parse of a program has steps.
    pub step: Option<usize>,
    /// `$1` to `$n`, as they were before it ran. `None` for a symbol with no value.
    pub values: Vec<Option<String>>,
    pub result: Option<String>,
    /// On standard output and standard error.
    pub printed: String,
    /// The elements of global arrays that it has changed, as in `quads[3] = "goto"`.
    pub changed: Vec<String>,
    /// False if the program ended inside it.
    pub has_ended: bool,
}

impl ActionRun {
    pub fn to_json(&self, grammar: &Grammar) -> Value {
        json!({
            "line": self.line,
            "production": grammar.show_production(self.production),
            "values": self.values,
            "result": self.result,
            "printed": self.printed,
            "changed": self.changed,
        })
    }
}

/// What a program has printed, without the marks.
pub struct MarkedOutput {
    pub bytes: Vec<u8>,
    /// By its number, where each mark was.
    marks: FxHashMap<i64, usize>,
}

impl MarkedOutput {
    pub fn new(mut rest: &[u8]) -> MarkedOutput {
        let mut output = MarkedOutput { bytes: Vec::new(), marks: FxHashMap::default() };
        while let Some(at) = memchr::memchr(MARK[0], rest) {
            let digits: usize = rest[at + 1..].iter().take_while(|byte| byte.is_ascii_digit()).count();
            let end: usize = at + 1 + digits;
            let number: Option<i64> = String::from_utf8_lossy(&rest[at + 1..end]).parse().ok();
            if let Some(number) = number.filter(|_| rest.get(end) == Some(&MARK[1])) {
                output.bytes.extend(&rest[..at]);
                output.marks.insert(number, output.bytes.len());
                rest = &rest[end + 1..];
            } else {
                output.bytes.extend(&rest[..end]);
                rest = &rest[end..];
            }
        }
        output.bytes.extend(rest);
        output
    }
}

/// The actions in the order in which they began, and what the program has printed outside them.
pub fn replay(rules: &GrammarFile, events: &[Event<'_>], output: &MarkedOutput) -> (Vec<ActionRun>, Vec<u8>) {
    let (file, grammar) = (rules.file.source.fingerprint(), &rules.grammar);
    let mut runs: Vec<ActionRun> = Vec::new();
    let mut outside: Vec<u8> = Vec::new();
    let mut pointers = PointerNames::default();
    // An action may call the parser, so several can be under way. `ended` is the last that has ended.
    let (mut running, mut ended): (Vec<usize>, usize) = (Vec::new(), 0);
    let mut handed_out: usize = 0;
    let mut hand_out = |end: usize, to: Option<&mut ActionRun>| {
        let bytes: &[u8] = &output.bytes[handed_out..end.max(handed_out)];
        handed_out += bytes.len();
        match to {
            Some(run) => run.printed += &String::from_utf8_lossy(bytes),
            None => outside.extend(bytes),
        }
    };
    for event in events.iter().filter(|event| event.file == file) {
        if event.name == "action" {
            let Some(production) = grammar.productions.indices().nth(event.numbers[0] as usize) else {
                break;
            };
            let written = &grammar.productions[production];
            let line: usize = rules.file.source.line(written.action.unwrap_or(written.span).start);
            let (values, printed, changed) = Default::default();
            runs.push(ActionRun {
                production,
                line,
                step: None,
                values,
                result: None,
                printed,
                changed,
                has_ended: false,
            });
        }
        let Some(latest) = runs.len().checked_sub(1) else { continue };
        if let ("enter" | "exit", Some(&place)) = (event.name, output.marks.get(&event.numbers[0])) {
            hand_out(place, running.last().map(|&at| &mut runs[at]));
        }
        match event.name {
            "value" => runs[latest].values.push(Some(pointers.spell(event.text))),
            "blank" => runs[latest].values.push(None),
            "enter" => running.push(latest),
            "exit" => {
                ended = running.pop().unwrap_or(latest);
                runs[ended].has_ended = true;
            }
            "changes" => {
                let lines = event.text.split(|&byte| byte == b'\n').skip(1);
                runs[ended].changed = lines.map(|line| pointers.spell(line)).collect();
            }
            "result" => runs[ended].result = Some(pointers.spell(event.text)),
            _ => {}
        }
    }
    hand_out(output.bytes.len(), running.last().map(|&at| &mut runs[at]));
    (runs, outside)
}

/// Gives each action its step, as far as the two agree. A production is recorded either always or never.
pub fn find_steps(runs: &mut [ActionRun], parse: &Parse) {
    let recorded: FxHashSet<ProductionId> = runs.iter().map(|run| run.production).collect();
    let reductions = parse.steps.iter().enumerate().filter_map(|(at, step)| match step {
        Move::Reduce(id, ..) if recorded.contains(id) => Some((at, *id)),
        _ => None,
    });
    let mut reductions = reductions.peekable();
    for run in runs {
        run.step = reductions.next_if(|&(_, id)| id == run.production).map(|(at, _)| at);
    }
}

/// Addresses differ from run to run, so pointers are numbered in the order in which they are first seen.
#[derive(Default)]
struct PointerNames(FxHashMap<Vec<u8>, usize>);

impl PointerNames {
    /// The text of a value, from what `showing.c` has written.
    fn spell(&mut self, recorded: &[u8]) -> String {
        let recorded = String::from_utf8_lossy(recorded);
        let mut parts = recorded.split(RAW[0]);
        let mut text: String = parts.next().unwrap_or("").to_owned();
        for part in parts {
            let (raw, rest) = part.split_once(RAW[1]).unwrap_or((part, ""));
            let pairs = raw.as_bytes().get(1..).unwrap_or(&[]).chunks_exact(2);
            let bytes = pairs.filter_map(|pair| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok());
            text += &self.spell_bytes(raw.chars().next().unwrap_or('?'), bytes.collect());
            text += rest;
        }
        let cut: &str = if text.chars().nth(MAX_LENGTH).is_some() { "..." } else { "" };
        let shown = text.trim_end().chars().take(MAX_LENGTH);
        shown.map(|character| if character == '\n' { ' ' } else { printable(character) }).collect::<String>()
            + cut
    }

    fn spell_bytes(&mut self, form: char, mut bytes: Vec<u8>) -> String {
        if form == 't' {
            return quote(&String::from_utf8_lossy(&bytes));
        }
        if cfg!(target_endian = "little") {
            bytes.reverse();
        }
        let number: u128 = bytes.iter().fold(0, |number, &byte| number << 8 | u128::from(byte));
        let unused_bits: usize = 128 - 8 * bytes.len().clamp(1, 16);
        match form {
            'i' => (((number << unused_bits) as i128) >> unused_bits).to_string(),
            'u' => number.to_string(),
            'c' => character_token_name(number as u8),
            'f' if bytes.len() == 4 => format!("{:?}", f32::from_bits(number as u32)),
            'f' => format!("{:?}", f64::from_bits(number as u64)),
            'p' | 's' if number == 0 => "NULL".to_owned(),
            // A pointer that could be followed would have been.
            's' => "(bad pointer)".to_owned(),
            'p' => {
                let next: usize = self.0.len() + 1;
                format!("#{}", self.0.entry(bytes).or_insert(next))
            }
            _ => "...".to_owned(),
        }
    }
}
