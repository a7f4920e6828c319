//! Whether the end of the input can ever be reached.
//!
//! At the end of a file the scanner asks `yywrap` whether there is more, and if not, runs the `<<EOF>>` rule
//! of its start condition. Unless that rule ends the input, the scanner is at the end again, and does the
//! same. So the rules are followed from each start condition, until one ends the input or a condition comes
//! again. The token that such a circle returns comes for ever, and then the grammar or the calling loop must
//! stop at it.

use super::declarations::Entity;
use super::program::{EXITS, Lexer, Parser, Program};
use super::unit::Unit;
use crate::generator::actions::c_code::under_condition;
use crate::generator::actions::tokens::{CodeToken, TokenRun};
use crate::generator::model::finding::Category;
use crate::generator::model::grammar::{END, Grammar, Production, ProductionId, Symbol, TokenId};
use crate::generator::model::scanner::{ConditionId, EndRule, INITIAL, Output, Switch};
use crate::generator::model::sets::{First, TokenSet};
use crate::source::{Diagnostic, Span, quoted};

/// What ends a parse from an action.
pub const STOPS: [&str; 3] = ["YYACCEPT", "YYABORT", "YYNOMEM"];
/// After one of these, an `<<EOF>>` rule may have more text.
const NEW_TEXT: [&str; 6] =
    ["yypop_buffer_state", "yy_switch_to_buffer", "yyrestart", "yyin", "yy_scan_string", "unput"];

/// Limits on the work for a huge grammar.
const MAX_HOLDERS: usize = 200;
const MAX_ERROR_RULES: usize = 50;

/// What `yylex` returns for ever, once the input is at its end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AtEnd<'a> {
    Zero,
    /// `EOF` or -1, which also ends a parse.
    Negative,
    Token(&'a str),
    /// It never returns.
    Nothing,
    /// That depends on conditions, or the program may end.
    Unknown,
}

pub fn check(program: &Program<'_>) {
    let mut is_endless: bool = check_yywrap(program);
    if let Some(parser) = program.parser() {
        check_recovery(program, parser);
    }
    let Some(lexer) = program.lexer() else { return };
    let spec = &lexer.scanner.spec;
    for (id, condition) in spec.conditions.iter_enumerated() {
        if is_endless || (id != INITIAL && !lexer.code.mentions(&condition.name)) {
            continue;
        }
        let warning: Option<Diagnostic> = match follow(program, lexer, id) {
            (AtEnd::Nothing, span) => Some(goes_on(lexer, span)),
            (AtEnd::Token(name), span) => {
                program.parser().and_then(|parser| endless_token(program, parser, name, span, id))
            }
            _ => None,
        };
        is_endless = warning.is_some();
        lexer.code.warn_of(warning);
    }
}

/// Tells whether `yywrap` always says that there is more.
fn check_yywrap(program: &Program<'_>) -> bool {
    let Some(lexer) = program.lexer().filter(|lexer| !lexer.scanner.flex.options.is_off("yywrap")) else {
        return false;
    };
    let found =
        program.routine(lexer.code, "yywrap").or_else(|| program.routine(lexer.code, "yyFlexLexer::yywrap"));
    let Some((unit, yywrap)) = found.filter(|(_, yywrap)| !yywrap.body.is_empty() && !yywrap.is_conditional)
    else {
        return false;
    };
    let body: &[CodeToken<'_>] = unit.within(yywrap.body);
    let results: Vec<&[CodeToken<'_>]> = match yywrap.entity {
        Entity::Macro => vec![body],
        _ => body.find_all(&["return"]).into_iter().map(|at| &body[at + 1..body.statement_end(at)]).collect(),
    };
    if program.reach(unit, yywrap.body).may_exit() {
        return false;
    }
    if results.iter().all(|result| result.len() < 2 && yywrap.entity != Entity::Macro) {
        let warning = Diagnostic::warning(
            yywrap.span,
            "`yywrap` returns no value, so the input ends only by luck: add `return 1;`",
        );
        unit.findings.borrow_mut().push(Category::Minor.of(warning));
        return false;
    }
    let is_zero = |result: &&[CodeToken<'_>]| {
        result.iter().all(|token| token.is_any(&["0", "false", "FALSE", "(", ")", ";"]))
    };
    // A function that runs off its end may give anything.
    let always_returns = yywrap.entity == Entity::Macro
        || body.find(&["else", "return"]).is_some()
        || body.find_all(&["return"]).iter().any(|&at| !under_condition(body)[at]);
    if !always_returns || !results.iter().all(is_zero) {
        return false;
    }
    let warning = Diagnostic::warning(yywrap.span, "`yywrap` always returns 0, so the input never ends")
        .note("0 tells the scanner that `yyin` has more to read");
    unit.warn(warning.help("return 1 after the last file"));
    true
}

/// What the scanner does for ever at the end of the input in a start condition, and the code that does it.
pub fn follow<'a>(
    program: &Program<'a>,
    lexer: Lexer<'_, 'a>,
    mut condition: ConditionId,
) -> (AtEnd<'a>, Span) {
    let (spec, code) = (&lexer.scanner.spec, lexer.code);
    let mut path: Vec<(ConditionId, AtEnd<'a>, Span)> = Vec::new();
    while path.iter().all(|&(passed, ..)| passed != condition) {
        let Some(EndRule { effect, span, conditions }) = spec.end_rule(condition) else {
            return terminate(code);
        };
        let Some(action) = effect.code else { return (AtEnd::Unknown, *span) };
        let (tokens, reach) = (code.within(action), program.reach(code, action));
        let has_jump = effect.output != Output::Nothing && effect.output != Output::Printed;
        // A rule for one condition may go back to a buffer whose end is met in another.
        let has_new_text = reach.has_any(&NEW_TEXT)
            && (has_jump || (!conditions.is_empty() && conditions.len() < spec.conditions.len()));
        let is_unsure =
            effect.is_guessed && (has_jump || !effect.switches.is_empty() || !reach.has_any(&NEW_TEXT));
        let is_negative = tokens.find(&["return", "-"]).or(tokens.find(&["return", "EOF"])).is_some()
            && !tokens.has_any(&["if", "?"]);
        let outcome: AtEnd<'a> = match &effect.output {
            _ if is_negative => return (AtEnd::Negative, *span),
            _ if is_unsure || has_new_text || effect.is_opaque || reach.may_exit() => {
                return (AtEnd::Unknown, *span);
            }
            Output::Stop if reach.has_any(&["yyterminate"]) => return terminate(code),
            Output::Stop => return (AtEnd::Zero, *span),
            Output::Token(name) => AtEnd::Token(name),
            Output::FirstCharacter => return (AtEnd::Unknown, *span),
            Output::Nothing | Output::Printed => AtEnd::Nothing,
        };
        path.push((condition, outcome, *span));
        match effect.switches.last() {
            Some(&(Switch::Begin(next) | Switch::Push(next) | Switch::Reset(next))) => condition = next,
            Some(Switch::Pop) => return (AtEnd::Unknown, *span),
            None => {}
        }
    }
    let circle = &path[path.iter().position(|&(passed, ..)| passed == condition).unwrap_or(0)..];
    let (_, outcome, span) =
        circle.iter().find(|(_, outcome, _)| *outcome != AtEnd::Nothing).unwrap_or(&circle[0]);
    (*outcome, *span)
}

/// What `yyterminate()` returns, which is also what a scanner with no `<<EOF>>` rule does.
fn terminate<'a>(code: &Unit<'a>) -> (AtEnd<'a>, Span) {
    let Some(own) = code.macro_named("yyterminate") else { return (AtEnd::Zero, Span::default()) };
    match code.within(own.body) {
        [keyword, name]
            if keyword.text == "return" && name.is_name() && !name.is_any(&["EOF", "YYEOF", "YY_NULL"]) =>
        {
            (AtEnd::Token(name.span().of(code.text())), own.span)
        }
        _ => (AtEnd::Unknown, own.span),
    }
}

fn goes_on(Lexer { scanner, code }: Lexer<'_, '_>, span: Span) -> Diagnostic {
    let action: Option<Span> =
        scanner.spec.at_end.iter().find(|rule| rule.span == span).and_then(|rule| rule.effect.code);
    let pops: bool = code.within(action.unwrap_or_default()).has_any(&["yypop_buffer_state"]);
    let (note, help) = if pops {
        ("after the last buffer it crashes", "add `if (!YY_CURRENT_BUFFER) yyterminate();`")
    } else {
        (
            "the scanner is still at the end after it, and runs it for ever",
            "end its action with `yyterminate();`",
        )
    };
    Diagnostic::warning(span, "this `<<EOF>>` rule never ends the input").note(note).help(help)
}

/// Whether an action may end the parse.
fn may_stop<'a>(program: &Program<'a>, parser: Parser<'_, 'a>, production: &Production) -> bool {
    let Some(action) = production.action else { return false };
    let reach = program.reach(parser.code, action);
    reach.has_any(&STOPS) || reach.has_any(&EXITS) || parser.code.within(action).has_any(&["return", "goto"])
}

/// The tokens on which a parser goes on after the `error` at a position of a production.
fn resuming_tokens(grammar: &Grammar, first: &First, production: &Production, at: usize) -> TokenSet {
    let (mut tokens, can_be_last) = first.of(grammar, &production.symbols[at + 1..]);
    if can_be_last {
        tokens.absorb(&first.follow(grammar)[production.rule]);
    }
    tokens
}

/// The useful productions that have `error`, each with its position.
fn error_productions(grammar: &Grammar) -> impl Iterator<Item = (&Production, usize)> {
    grammar.productions.iter().filter(|production| production.is_useful).filter_map(|production| {
        let error = Symbol::Token(grammar.error_token?);
        Some((production, production.symbols.iter().position(|&symbol| symbol == error)?))
    })
}

/// A token that stands for the end of the input, though the parser takes only 0 for that.
fn endless_token<'a>(
    program: &Program<'a>,
    parser: Parser<'_, 'a>,
    name: &str,
    span: Span,
    condition: ConditionId,
) -> Option<Diagnostic> {
    let (rules, grammar) = (parser.rules, &parser.rules.grammar);
    let token: TokenId = grammar.tokens.position(|token| token.name == name)?;
    if token == END
        || name == rules.bison.end_name
        || parser.code.routine("yylex").is_some()
        || parser.code.macro_named("yylex").is_some()
    {
        return None;
    }
    let message = format!("at the end of the input, the scanner returns {name} for ever");
    let once: String = match condition {
        INITIAL => "return it only once, and then call `yyterminate()`".to_owned(),
        _ => "add `BEGIN(INITIAL);` before the `return`".to_owned(),
    };
    if condition == INITIAL && !may_stop_at(program, parser, token) {
        let note = "the parser never sees the end, so it fails or does not stop";
        let help = format!("{once}; or end the production that takes it with `{{ YYACCEPT; }}`");
        return Some(Diagnostic::warning(span, message).note(note).help(help));
    }
    let first = First::of_useful(grammar);
    let (skipping, _) = error_productions(grammar).take(MAX_ERROR_RULES).find(|&(production, at)| {
        let stops_at_once = at + 1 == production.symbols.len() && may_stop(program, parser, production);
        !stops_at_once && !resuming_tokens(grammar, &first, production, at).contains(token)
    })?;
    if program.exits_at_error() {
        return None;
    }
    let note = format!(
        "after a syntax error, the `error` at {} skips it for ever",
        rules.file.source.place(skipping.span)
    );
    Some(Diagnostic::warning(span, message).note(note).help(once))
}

/// Whether an action may end the parse, in some production whose text can have a token.
fn may_stop_at<'a>(program: &Program<'a>, parser: Parser<'_, 'a>, token: TokenId) -> bool {
    let grammar: &Grammar = &parser.rules.grammar;
    let mut holders: Vec<Symbol> = vec![Symbol::Token(token)];
    for next in 0..MAX_HOLDERS {
        let Some(&symbol) = holders.get(next) else { return false };
        for production in grammar.productions.iter().filter(|production| production.symbols.contains(&symbol))
        {
            let in_middle =
                production.rules().map(|rule| &grammar.rules[rule]).filter(|rule| rule.is_midrule);
            let mut actions =
                in_middle.map(|rule| &grammar.productions[rule.productions[0]]).chain([production]);
            if actions.any(|production| may_stop(program, parser, production)) {
                return true;
            }
            if !holders.contains(&Symbol::Rule(production.rule)) {
                holders.push(Symbol::Rule(production.rule));
            }
        }
    }
    true
}

/// The places where the parser is just after `error`: there, and after a rule that is only that.
fn places_after_error(grammar: &Grammar) -> Vec<(&Production, usize)> {
    let mut places: Vec<(&Production, usize)> = error_productions(grammar).take(MAX_ERROR_RULES).collect();
    let is_only_error = |&&(production, _): &&(&Production, usize)| {
        production.symbols.len() == 1 && production.action.is_none()
    };
    let rules: Vec<Symbol> =
        places.iter().filter(is_only_error).map(|(production, _)| Symbol::Rule(production.rule)).collect();
    for production in grammar.productions.iter().filter(|production| production.is_useful) {
        places.extend(
            production.symbols.iter().position(|symbol| rules.contains(symbol)).map(|at| (production, at)),
        );
    }
    places.truncate(MAX_ERROR_RULES);
    places
}

/// An `error` rule that is reduced again and again, with no token taken.
///
/// After an error the parser drops each token that it cannot use, until it has shifted one. `yyerrok` ends
/// that at once, so if it runs straight after `error`, the same token is an error again.
fn check_recovery<'a>(program: &Program<'a>, parser: Parser<'_, 'a>) {
    let grammar: &Grammar = &parser.rules.grammar;
    let is_marker = |symbol: &Symbol| {
        let is_blank = |id: &ProductionId| {
            grammar.productions[*id].symbols.is_empty() && grammar.productions[*id].action.is_none()
        };
        symbol.rule().is_some_and(|rule| grammar.rules[rule].productions.iter().all(is_blank))
    };
    for (production, at) in places_after_error(grammar) {
        // If a token of the production comes before `error`, the next error is not met in this place.
        let (before, after) = (&production.symbols[..at], &production.symbols[at + 1..]);
        let is_repeatable = before
            .iter()
            .all(|&symbol| symbol == Symbol::Rule(production.rule) || grammar.is_nullable(symbol));
        let next: &Production =
            match after.first().and_then(|symbol| symbol.rule()).map(|rule| &grammar.rules[rule]) {
                Some(rule) if rule.is_midrule => &grammar.productions[rule.productions[0]],
                _ if after.iter().all(is_marker) => production,
                _ => continue,
            };
        let Some(action) = next.action.filter(|_| is_repeatable && !may_stop(program, parser, next)) else {
            continue;
        };
        let reach = program.reach(parser.code, action);
        let is_sure = |name: &str| {
            reach.bodies.iter().any(|body| body.find(&[name]).is_some_and(|at| !under_condition(body)[at]))
        };
        // The action, or `yyerror`, may skip tokens itself.
        let skips = |names: &[&str]| {
            let in_yyerror = program
                .routine(parser.code, "yyerror")
                .is_some_and(|(unit, yyerror)| program.reach(unit, yyerror.body).has_any(names));
            in_yyerror || reach.has_any(names)
        };
        if program.exits_at_error()
            || skips(&["yychar", "yylex"])
            || !(is_sure("yyerrok") || is_sure("YYERROR"))
        {
            continue;
        }
        let can_end = resuming_tokens(grammar, &First::of_useful(grammar), production, at).contains(END);
        let rule: String = quoted(&grammar.rules[production.rule].name);
        let (message, help): (String, &str) = match (reach.has_any(&["yyclearin"]), is_sure("YYERROR")) {
            (false, true) => (
                format!("this `YYERROR` leads back to the same `error` of {rule}, for ever"),
                "delete it, or write `YYABORT`",
            ),
            (false, false) if can_end => (
                "`yyerrok` keeps the token that was wrong, so the parser fails on it for ever".to_owned(),
                "add `yyclearin;`, which drops that token",
            ),
            (false, false) => (
                "`yyerrok` keeps the token that was wrong, so the parser fails on it for ever".to_owned(),
                "delete it, or put a token before it, as in `error ';' { yyerrok; }`;\n\
                 with `yyclearin` it would still loop at the end of the input",
            ),
            (true, false) if !can_end => (
                format!("with `yyerrok`, an error at the end of the input comes for ever after {rule}"),
                "delete `yyerrok` and `yyclearin`, or put a token before them, as in `error ';' { yyerrok; }`",
            ),
            (true, _) => continue,
        };
        parser.code.warn(Diagnostic::warning(action, message).help(help));
    }
}
