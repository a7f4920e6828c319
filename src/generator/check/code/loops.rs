//! Loops that never end: of rules that take no text, and in C, of those that miss the end of the input.

use super::ending::{AtEnd, follow};
use super::program::{EXITS, Lexer, Program};
use super::unit::Unit;
use crate::generator::actions::tokens::{ANY, CodeToken, TokenRun};
use crate::generator::dfa::{DEAD, DfaState};
use crate::generator::model::scanner::{
    ConditionId, Effect, INITIAL, Keep, Output, Pattern, PatternId, Switch,
};
use crate::source::escapes::c_character;
use crate::source::{Diagnostic, Span, quoted};

/// So many matches are followed in the search for one that comes again.
const MAX_MATCHES: usize = 16;
/// A condition is evaluated so many parentheses deep.
const MAX_DEPTH: usize = 8;
const JUMPS: [&str; 4] = ["break", "return", "goto", "yyterminate"];

pub fn check_rules(program: &Program<'_>) {
    let Some(lexer) = program.lexer() else { return };
    let mut conditions = lexer.scanner.spec.conditions.indices();
    lexer.code.warn_of(conditions.find_map(|condition| stuck_rule(program, lexer, condition)));
}

pub fn check_code(program: &Program<'_>) {
    let Some(lexer) = program.lexer() else { return };
    let reads_itself = |unit: &Unit<'_>| {
        ["input", "yyinput"].iter().any(|name| unit.first_use(name).is_some() && !unit.has_own(name))
    };
    if reads_itself(lexer.code) {
        lexer
            .code
            .warn_of(loops_in(lexer.code).iter().find_map(|found| misses_zero(program, lexer.code, found)));
    }
    for unit in program.units().filter(|unit| unit.first_use("yylex").or(unit.first_use("yyparse")).is_some())
    {
        unit.warn_of(loops_in(unit).iter().find_map(|found| misses_end(program, lexer, unit, found)));
    }
}

/// Where a scanner is: all that decides its next match.
#[derive(Clone, PartialEq, Eq)]
struct Situation {
    condition: ConditionId,
    is_at_line_start: bool,
    /// All the rest of the input.
    text: Vec<u8>,
}

/// Whether a rule may leave all its text to be read again.
fn may_take_nothing(Lexer { code, .. }: Lexer<'_, '_>, pattern: &Pattern) -> bool {
    let has_empty_head = pattern.trailing.is_some() && pattern.regex.properties().minimum_len() == Some(0);
    let gives_back =
        pattern.effect.is_guessed && code.within(pattern.effect.code.unwrap_or_default()).has_any(&["unput"]);
    has_empty_head || gives_back || pattern.effect.keep.is_some()
}

/// A rule that matches the same text for ever. Each rule that may take nothing is run on its shortest text,
/// and the matches are followed until the scanner is where it was.
fn stuck_rule<'a>(program: &Program<'a>, lexer: Lexer<'_, 'a>, condition: ConditionId) -> Option<Diagnostic> {
    let (spec, dfa) = (&lexer.scanner.spec, &lexer.scanner.dfa);
    let is_suspect =
        |pattern: &Pattern| spec.is_active(pattern, condition) && may_take_nothing(lexer, pattern);
    let is_entered = condition == INITIAL || lexer.code.mentions(&spec.conditions[condition].name);
    if !is_entered || !spec.patterns.iter().any(is_suspect) {
        return None;
    }
    let examples = dfa.examples(dfa.starts[condition][1]);
    for (id, pattern) in spec.patterns.iter_enumerated().filter(|(_, pattern)| is_suspect(pattern)) {
        // A rule that gives back a fixed text is tried on that too.
        for text in examples[id].clone().into_iter().chain(given_back(lexer, &pattern.effect, b"")) {
            let mut path: Vec<Situation> = vec![Situation { condition, is_at_line_start: true, text }];
            let mut rules: Vec<PatternId> = Vec::new();
            while let Some((rule, next)) =
                step(program, lexer, &path[path.len() - 1]).filter(|_| path.len() < MAX_MATCHES)
            {
                rules.push(rule);
                if let Some(start) = path.iter().position(|passed| *passed == next) {
                    return Some(stuck(lexer, rules[start], &next.text));
                }
                path.push(next);
            }
        }
    }
    None
}

/// The text that an action's calls of `unput` put before the rest of the input. `None` if that is not known.
fn given_back(Lexer { code, .. }: Lexer<'_, '_>, effect: &Effect, matched: &[u8]) -> Option<Vec<u8>> {
    let tokens: &[CodeToken<'_>] = code.within(effect.code?);
    let calls: Vec<usize> = tokens.find_all(&["unput", "("]);
    // The usual loop that gives back the whole match, from its end.
    if calls.len() == 1
        && tokens.find(&[">=", "0", ";"]).is_some()
        && tokens.matches_at(calls[0] + 2, &["yytext", "[", ANY, "]", ")"])
        && !tokens.has_any(&["if"])
    {
        return Some(matched.to_vec());
    }
    if effect.is_guessed
        && (calls.is_empty()
            || tokens.has_any(&["if", "for", "while", "switch", "?", "input", "yyinput", "REJECT"]))
    {
        return None;
    }
    let byte = |&at: &usize| match tokens.arguments(at + 1)?.list[0].joined().as_bytes() {
        [b'\'', inside @ .., b'\''] if !inside.is_empty() => Some(c_character(inside).0),
        b"yytext[0]" | b"*yytext" => matched.first().copied(),
        b"yytext[yyleng-1]" => matched.last().copied(),
        _ => None,
    };
    calls.iter().rev().map(byte).collect()
}

/// The rule that matches next, and where the scanner is after it. `None` if it may stop, or that is not
/// known.
fn step<'a>(program: &Program<'a>, lexer: Lexer<'_, 'a>, now: &Situation) -> Option<(PatternId, Situation)> {
    let (scanner, dfa) = (lexer.scanner, &lexer.scanner.dfa);
    let mut state: DfaState = dfa.starts[now.condition][usize::from(now.is_at_line_start)];
    let mut longest: Option<(PatternId, usize)> = None;
    for (at, &byte) in now.text.iter().enumerate() {
        state = dfa.next(state, byte);
        if state == DEAD {
            break;
        }
        longest = dfa.winners[state].map(|winner| (winner, at + 1)).or(longest);
    }
    let (rule, length) = longest?;
    let (effect, matched) =
        (&scanner.spec.patterns[rule].effect, &now.text[..scanner.consumed(rule, &now.text[..length])]);
    // After a token, the parser may change the start condition.
    let is_steered = || {
        !lexer.scanner.flex.entry.iter().all(|&code| lexer.code.within(code).is_empty())
            || lexer.code.functions().any(|function| {
                lexer.code.within(function.body).has_any(&["BEGIN", "yy_push_state", "yy_pop_state"])
            })
    };
    if effect.output == Output::Stop
        || (!effect.is_silent() && is_steered())
        || program.reach(lexer.code, effect.code?).may_exit()
    {
        return None;
    }
    let taken: usize = match effect.keep {
        Some(Keep::First(count)) => count.min(matched.len()),
        Some(Keep::AllBut(count)) => matched.len().saturating_sub(count),
        None => matched.len(),
    };
    let condition: ConditionId = match effect.switches.last() {
        Some(&(Switch::Begin(next) | Switch::Push(next) | Switch::Reset(next))) => next,
        Some(Switch::Pop) => return None,
        None => now.condition,
    };
    let text: Vec<u8> = [&given_back(lexer, effect, matched)?, &now.text[taken..]].concat();
    let is_at_line_start: bool = matched.last().map_or(now.is_at_line_start, |&last| last == b'\n');
    Some((rule, Situation { condition, is_at_line_start, text }))
}

fn stuck(lexer: Lexer<'_, '_>, rule: PatternId, text: &[u8]) -> Diagnostic {
    let Pattern { span, effect, .. } = &lexer.scanner.spec.patterns[rule];
    let action: &[CodeToken<'_>] = lexer.code.within(effect.code.unwrap_or_default());
    let call: Option<String> =
        action.find(&["yyless", "("]).map(|at| action[at..action.skip(at + 1)].joined());
    let (cause, help): (String, &str) = match effect.keep {
        Some(_) => (
            format!("`{}` gives all the text back", call.unwrap_or("yyless".to_owned())),
            "keep at least one character, or switch to a start condition in which another rule takes it",
        ),
        None if action.has_any(&["unput"]) => (
            "`unput` gives back a text that matches again".to_owned(),
            "give back another text, or switch the start condition",
        ),
        None => (
            "it takes no text before its trailing context".to_owned(),
            "make that part need a character: use `+` for `*`",
        ),
    };
    let message = format!("at {}, this rule matches for ever", quoted(&text.escape_ascii().to_string()));
    Diagnostic::warning(*span, message).note(cause).help(help)
}

/// A `while`, `do` or `for` statement.
struct Loop<'t, 'a> {
    keyword: Span,
    /// Empty in `for (;;)`.
    condition: &'t [CodeToken<'a>],
    body: &'t [CodeToken<'a>],
    /// From its keyword to its end.
    span: Span,
}

/// The position after the statement at `at`, with any `else`.
fn after_statement(tokens: &[CodeToken<'_>], at: usize) -> usize {
    let mut end: usize = tokens.statement_end(at);
    while tokens.text(at) == "if" && tokens.text(end) == "else" {
        end = tokens.statement_end(end);
    }
    end
}

fn loops_in<'t, 'a>(unit: &'t Unit<'a>) -> Vec<Loop<'t, 'a>> {
    let tokens: &[CodeToken<'a>] = &unit.tokens;
    let mut found: Vec<Loop<'t, 'a>> = Vec::new();
    let mut ends_of_do: Vec<usize> = Vec::new();
    for at in ["do", "while", "for"].into_iter().flat_map(|keyword| unit.occurrences(keyword)).copied() {
        let head: usize = if tokens.text(at) == "do" { after_statement(tokens, at + 1) } else { at };
        let Some(list) = tokens.arguments(head + 1).filter(|_| !ends_of_do.contains(&at)) else { continue };
        let inside: &[CodeToken<'a>] = &tokens[head + 2..list.end - 1];
        let condition =
            if tokens.text(at) == "for" { inside.parts(";").get(1).copied() } else { Some(inside) };
        let end: usize = if head == at { after_statement(tokens, list.end) } else { list.end };
        let body: &[CodeToken<'a>] = if head == at { &tokens[list.end..end] } else { &tokens[at + 1..head] };
        if head != at {
            ends_of_do.push(head);
        }
        if let Some(condition) = condition.filter(|_| !unit.is_conditional(tokens[at].span())) {
            found.push(Loop {
                keyword: tokens[at].span(),
                condition,
                body,
                span: tokens[at].span().to(tokens[end - 1].span()),
            });
        }
    }
    found
}

/// The value of a condition when each thing that it compares with a character or with `EOF` is 0.
fn at_zero(condition: &[CodeToken<'_>], depth: usize) -> Option<bool> {
    if depth > MAX_DEPTH {
        return None;
    }
    // The lexer gives `||` as two tokens, so every second part is empty.
    for (sign, deciding) in [("|", true), ("&", false)] {
        let parts: Vec<&[CodeToken<'_>]> = condition.parts(sign);
        if parts.len() > 2 {
            let values: Vec<Option<bool>> =
                parts.iter().step_by(2).map(|part| at_zero(part, depth + 1)).collect();
            return if values.contains(&Some(deciding)) {
                Some(deciding)
            } else if values.contains(&None) {
                None
            } else {
                Some(!deciding)
            };
        }
    }
    let is_enclosed = |open: usize| condition.text(open) == "(" && condition.skip(open) == condition.len();
    let is_no_zero = |text: &str| text == "EOF" || (text.starts_with('\'') && text != r"'\0'");
    match condition.texts()[..] {
        [] | ["1" | "true" | "TRUE"] => Some(true),
        ["(", ..] if is_enclosed(0) => at_zero(&condition[1..condition.len() - 1], depth + 1),
        ["!", ..] if is_enclosed(1) => at_zero(&condition[1..], depth + 1).map(|value| !value),
        [.., sign @ ("==" | "!="), "-", "1"] => Some(sign == "!="),
        [.., sign @ ("==" | "!="), constant] | [constant, sign @ ("==" | "!="), ..]
            if is_no_zero(constant) =>
        {
            Some(sign == "!=")
        }
        _ => None,
    }
}

/// Whether some statements may leave their loop, when `input()` gives only zeros.
fn may_leave<'a>(program: &Program<'a>, unit: &Unit<'a>, body: &[CodeToken<'_>]) -> bool {
    let mut at = 0;
    while let Some(token) = body.get(at) {
        at += 1;
        if token.text == "if" && at_zero(&body[at..body.skip(at)], 0) == Some(false) {
            at = body.statement_end(body.skip(at));
        } else if token.is_any(&JUMPS) || token.is_any(&EXITS) {
            return true;
        } else if let Some((owner, routine)) = program.routine(unit, &token.text) {
            let reach = program.reach(owner, routine.body);
            if reach.has_any(&EXITS) || (routine.parameters.is_none() && reach.has_any(&JUMPS)) {
                return true;
            }
        }
    }
    false
}

/// `input()` returns 0 at the end of the input. Old examples test for `EOF`, which it returned in early flex.
fn misses_zero<'a>(program: &Program<'a>, unit: &Unit<'a>, found: &Loop<'_, '_>) -> Option<Diagnostic> {
    let tokens: &[CodeToken<'_>] = unit.within(found.span);
    tokens.find(&["input", "("]).or(tokens.find(&["yyinput", "("]))?;
    let tests_zero = |pair: &[&str]| {
        matches!(pair, ["==" | "!=" | ">" | "<=" | "case", "0" | r"'\0'"] | ["0", "==" | "!="])
    };
    let is_endless = at_zero(found.condition, 0) == Some(true) && !may_leave(program, unit, found.body);
    let tests_only_eof = !found.body.texts().windows(2).any(tests_zero)
        && at_zero(found.condition, 0).is_none()
        && found.body.has_any(&["EOF"])
        && !found.body.has_any(&["!"])
        && !found.condition.has_any(&["input", "yyinput"]);
    match tokens.find(&["EOF"]) {
        Some(eof) if is_endless || tests_only_eof => {
            let warning = Diagnostic::warning(
                tokens[eof].span(),
                "at the end of the input, `input()` gives 0 and not EOF",
            );
            Some(warning.label("so this never stops a loop").help("compare it with 0"))
        }
        None if is_endless => {
            let warning = Diagnostic::warning(
                found.keyword,
                "this loop never stops if the input ends in it, as `input()` then gives 0 for ever",
            );
            Some(warning.help("also leave it at 0"))
        }
        _ => None,
    }
}

/// Whether what comes for ever is a token whose number is known not to be 0.
fn is_real_token(program: &Program<'_>, lexer: Lexer<'_, '_>, at_end: AtEnd<'_>) -> bool {
    let AtEnd::Token(name) = at_end else { return false };
    let in_grammar = program.parser().is_some_and(|parser| {
        parser.rules.grammar.tokens.iter().any(|token| token.name == name && token.number > 0)
    });
    let is_positive =
        |text: &str| text.starts_with('\'') || text.parse::<u32>().is_ok_and(|number| number > 0);
    in_grammar
        || is_positive(name)
        || lexer.code.macro_named(name).is_some_and(|own| is_positive(&own.c_type))
}

/// A loop around `yylex` or `yyparse` that does not stop at what the scanner returns at the end.
fn misses_end<'a>(
    program: &Program<'a>,
    lexer: Lexer<'_, 'a>,
    unit: &Unit<'a>,
    found: &Loop<'_, '_>,
) -> Option<Diagnostic> {
    let tokens: &[CodeToken<'_>] = unit.within(found.span);
    if !tokens.has_any(&["yylex", "yyparse"])
        || found.body.has_any(&JUMPS)
        || found.body.has_any(&EXITS)
        || program.routine(unit, "yylex").is_some()
    {
        return None;
    }
    let calls_other = |at: usize| {
        found.body.text(at + 1) == "("
            && program
                .routine(unit, found.body.text(at))
                .is_some_and(|(owner, routine)| program.reach(owner, routine.body).has_any(&EXITS))
    };
    let wrap_exits = program
        .routine(unit, "yywrap")
        .is_some_and(|(owner, yywrap)| program.reach(owner, yywrap.body).may_exit());
    if (0..found.body.len()).any(calls_other)
        || wrap_exits
        || tokens.has_any(&["yyin", "yyrestart", "yy_scan_string", "fgets", "scanf", "cin"])
    {
        return None;
    }
    // A token that comes for ever in any start condition is enough.
    let conditions =
        lexer.scanner.spec.conditions.indices().map(|condition| follow(program, lexer, condition).0);
    let at_end: AtEnd<'_> =
        conditions.reduce(|first, other| if is_real_token(program, lexer, other) { other } else { first })?;
    let texts: Vec<&str> = found.condition.texts();
    let stops_at: AtEnd<'_> = match texts[..] {
        [] | ["1" | "true"] => AtEnd::Nothing,
        _ if !texts.contains(&"yylex") || texts.contains(&"&") || texts.contains(&"|") => return None,
        [.., "!=", "EOF"] | [.., "!=", "-", "1"] | [.., ">=", "0"] => AtEnd::Negative,
        [.., "!=", "0"] => AtEnd::Zero,
        [.., ")"] if !found.condition.has_any(&["==", "!=", ">", "<", "!"]) => AtEnd::Zero,
        _ => return None,
    };
    let (what, help): (String, &str) = match (stops_at, at_end) {
        (AtEnd::Nothing, AtEnd::Zero) if tokens.has_any(&["yyparse"]) => {
            // At the end the parser reports an error or accepts, and either may end the program.
            let parser = program.parser()?;
            let start = &parser.rules.grammar.rules[parser.rules.grammar.start()];
            let mut empty = start.productions.iter().map(|&id| &parser.rules.grammar.productions[id]);
            let exits = |action: Span| program.reach(parser.code, action).has_any(&EXITS);
            if program.exits_at_error()
                || empty
                    .any(|production| production.symbols.len() < 2 && production.action.is_some_and(exits))
            {
                return None;
            }
            (
                "`yyparse` returns at once".to_owned(),
                "write `while (!feof(stdin))`, with `yyin` for another file",
            )
        }
        (AtEnd::Nothing, AtEnd::Zero) => ("`yylex` returns 0".to_owned(), "leave it at 0"),
        (AtEnd::Negative, AtEnd::Zero) => ("`yylex` returns 0, and not EOF".to_owned(), "compare it with 0"),
        (AtEnd::Zero, AtEnd::Negative) => {
            ("the `<<EOF>>` rule returns -1, and not 0".to_owned(), "have that rule call `yyterminate()`")
        }
        (AtEnd::Zero | AtEnd::Negative, AtEnd::Token(name)) if is_real_token(program, lexer, at_end) => (
            format!("the `<<EOF>>` rule returns {name} for ever"),
            "also leave it at that token, or return that only once",
        ),
        _ => return None,
    };
    Some(
        Diagnostic::warning(
            found.keyword,
            format!("this loop never stops, as at the end of the input {what}"),
        )
        .help(help),
    )
}
