//! A scanner with C actions, for a tree. What each action has been read to do goes into a table.

use super::matches::Kinds;
use crate::generator::emit::conditions_of;
use crate::generator::emit::rust::code::Code;
use crate::generator::emit::rust::scanner::{Lexicon, Outcome};
use crate::generator::load::Scanner;
use crate::generator::model::grammar::character_token_name;
use crate::generator::model::scanner::{Comment, Effect, Keep, Switch};

pub const SCANNER: &str = "\
#[allow(dead_code, clippy::all)]
fn yy_scanner(text: &str) -> impl FnMut(&mut runtime::Payload<()>) -> runtime::Lexeme + '_ {
    let mut matcher = machine::Scanner::new(text);
    let mut actions = trees::CScanning::new(&machine::LANGUAGE, &machine::C_ACTIONS, text);
    #[inline(always)]
    move |payload| actions.token(matcher.next_lexeme(), payload, |at, condition| machine::steer(&mut matcher, at, condition))
}
";

/// Writes `C_ACTIONS` and `steer`.
pub fn table(out: &mut Code, lexicon: &Lexicon<'_>, kinds: &Kinds<'_>) {
    let Scanner { spec, flex, .. } = lexicon.scanner;
    out.line("use super::trees::{CAction, CActions, Switch};\n");
    out.open("pub(super) static C_ACTIONS: CActions = CActions {");
    out.open("actions: &[");
    for (id, pattern) in
        spec.patterns.iter_enumerated().filter(|&(id, _)| lexicon.outcomes[id] == Outcome::Steering)
    {
        let number = format!("{}.0", lexicon.kind(id).unwrap_or_default());
        out.line(action(&number, &pattern.effect, kinds.of_effect(&pattern.effect, kinds.skipped(pattern))));
    }
    out.close("],");
    out.open("at_end: &[");
    for rule in &spec.at_end {
        for condition in conditions_of(spec, rule) {
            out.line(action(
                &condition.raw().to_string(),
                &rule.effect,
                kinds.of_effect(&rule.effect, kinds.comment),
            ));
        }
    }
    out.close("],");
    let characters: Vec<usize> =
        (0..=u8::MAX).map(|byte| kinds.of_name(&character_token_name(byte))).collect();
    let unmatched: usize = if flex.options.is_off("default") { kinds.invalid } else { kinds.comment };
    out.line(format!("characters: {characters:?},").replace(", ", ","));
    out.line(format!(
        "first_character: TokenKind({}),\nunmatched: TokenKind({unmatched}),",
        kinds.first_character
    ));
    out.close("};\n");
    let body: &str = if lexicon.steers() { "scanner.steer(at, Condition(condition))" } else { "" };
    out.line(format!(
        "pub(super) fn steer(scanner: &mut Scanner<'_>, at: usize, condition: u32) {{ {body} }}\n"
    ));
}

fn action(number: &str, effect: &Effect, kind: usize) -> String {
    let switch = |switch: &Switch| match *switch {
        Switch::Begin(to) | Switch::Reset(to) => format!("Switch::Begin({})", to.raw()),
        Switch::Push(to) => format!("Switch::Push({})", to.raw()),
        Switch::Pop => "Switch::Pop".to_owned(),
    };
    let switches: String = effect.switches.iter().map(switch).collect::<Vec<String>>().join(", ");
    let keep: String = match effect.keep {
        Some(Keep::First(kept)) => format!("({}, 0)", kept.min(u32::MAX as usize)),
        Some(Keep::AllBut(given_back)) => format!("(usize::MAX, {})", given_back.min(u32::MAX as usize)),
        None => "(usize::MAX, 0)".to_owned(),
    };
    let closer: &str = effect.skips.map_or("", |comment| if comment == Comment::Block { "*/" } else { "\n" });
    format!(
        "CAction {{ number: {number}, kind: TokenKind({kind}), switches: &[{switches}], keep: {keep}, \
        skips_through: {closer:?}, joins_next: {} }},",
        effect.joins_next
    )
}
