//! An LL(1) parse, for `gram parse --method ll1`.
//!
//! The stack holds what the rest of the input must be. A token on top is matched with the next one. A rule on
//! top is replaced by the production in its row of the table, under the next token.

use super::ll1::Ll1;
use super::name;
use super::trace::{Line, show_input, show_stack};
use crate::generator::model::grammar::{END, Grammar, ProductionId, Symbol, TokenId};
use crate::recovery::InputToken;
use crate::render::outline::Row;
use crate::simulate::scan::text_at;
use crate::source::{Diagnostic, list, quoted};

/// A predictive parse, up to its end or its first error.
pub struct Prediction<'a> {
    /// Empty unless the steps were wanted.
    pub lines: Vec<Line>,
    pub tree: Result<Vec<Row<'a>>, Diagnostic>,
}

enum Ll1Action {
    Accept,
    Match,
    Expand(ProductionId),
    Fail,
}

/// Parses `tokens`, which end in `$end`. With `wants_steps`, it keeps a line of the trace for each step.
pub fn predict<'a>(
    grammar: &'a Grammar,
    text: &'a str,
    mut tokens: &[InputToken],
    wants_steps: bool,
) -> Prediction<'a> {
    let table = Ll1::new(grammar);
    // Each symbol comes with its depth in the tree.
    let mut stack = vec![(Symbol::Token(END), 0), (Symbol::Rule(grammar.start()), 0)];
    let mut lines: Vec<Line> = Vec::new();
    let mut rows: Vec<Row<'a>> = Vec::new();
    loop {
        let InputToken { token, span } = tokens[0];
        let (top, depth): (Symbol, u32) = stack[stack.len() - 1];
        let next: Ll1Action = match top {
            Symbol::Token(END) if token == END => Ll1Action::Accept,
            Symbol::Token(wanted) if wanted == token => Ll1Action::Match,
            Symbol::Rule(rule) if !table.is_left_recursive[rule] => {
                table.choose(grammar, rule, token).map_or(Ll1Action::Fail, Ll1Action::Expand)
            }
            _ => Ll1Action::Fail,
        };
        if wants_steps {
            let shown = show_stack(&stack, |&(symbol, _)| name(grammar, symbol).to_owned());
            let action: String = match next {
                Ll1Action::Accept => "accept".to_owned(),
                Ll1Action::Match => format!("match {}", grammar.name(top)),
                Ll1Action::Expand(production) => grammar.show_production(production),
                Ll1Action::Fail => "error".to_owned(),
            };
            lines.push([shown, show_input(grammar, tokens), action]);
        }
        stack.pop();
        let kind = grammar.name(top);
        match next {
            Ll1Action::Accept => return Prediction { lines, tree: Ok(rows) },
            Ll1Action::Fail => {
                return Prediction { lines, tree: Err(error(grammar, &table, top, tokens[0], text)) };
            }
            Ll1Action::Match => {
                rows.push(Row { depth, kind, text: Some(text_at(text, span)), at: Some(span.start) });
                tokens = &tokens[1..];
            }
            Ll1Action::Expand(id) => {
                let production = &grammar.productions[id];
                if !grammar.rules[production.rule].is_midrule {
                    rows.push(Row { depth, kind, text: None, at: None });
                }
                stack.extend(production.symbols.iter().rev().map(|&symbol| (symbol, depth + 1)));
            }
        }
    }
}

fn error(grammar: &Grammar, table: &Ll1, top: Symbol, found: InputToken, text: &str) -> Diagnostic {
    let InputToken { token, span } = found;
    let expected: Vec<TokenId> = match top {
        Symbol::Token(wanted) => vec![wanted],
        Symbol::Rule(rule) => table.cells[rule].keys().copied().collect(),
    };
    let error = if expected.contains(&token) {
        let rule = grammar.name(top);
        let message = format!("`{rule}` has left recursion, so an LL(1) parser would expand it for ever");
        Diagnostic::error(span, message)
    } else {
        let found = if token == END { "end of input".to_owned() } else { quoted(&text_at(text, span)) };
        let names: Vec<String> = expected.iter().map(|&token| grammar.tokens[token].description()).collect();
        Diagnostic::error(span, format!("unexpected {found}"))
            .label(format!("expected {}", list(&names, "or")))
    };
    if table.cells.iter().flat_map(|row| row.values()).any(|entries| entries.len() > 1) {
        return error
            .help("the grammar is not LL(1), so the input may be valid: see `gram table --method ll1`");
    }
    error
}
