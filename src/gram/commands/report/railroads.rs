//! A railroad diagram for each rule.

use railroad::{Choice, Empty, Node, NonTerminal, Sequence, SimpleEnd, SimpleStart, Terminal};

use crate::generator::model::grammar::{Grammar, RuleId, Symbol};
use crate::gram::listings::bnf;
use crate::render::pictures::escape;
use crate::source::characters::printable;

pub(super) fn railroads(grammar: &Grammar) -> String {
    let figures: String = bnf::bare_rules(grammar).map(|rule| railroad(grammar, rule)).collect();
    format!("<div class=\"railroads\">{figures}</div>")
}

fn railroad(grammar: &Grammar, rule: RuleId) -> String {
    let station = |&symbol: &Symbol| -> Box<dyn Node> {
        let name: String = grammar.name(symbol).chars().map(printable).collect();
        if symbol.token().is_some() {
            Box::new(Terminal::new(name))
        } else {
            Box::new(NonTerminal::new(name))
        }
    };
    let track = |symbols: &Vec<Symbol>| -> Box<dyn Node> {
        if symbols.is_empty() {
            Box::new(Empty)
        } else {
            Box::new(Sequence::new(symbols.iter().map(station).collect()))
        }
    };
    let tracks: Box<dyn Node> =
        Box::new(Choice::new(bnf::bare_alternatives(grammar, rule).iter().map(track).collect()));
    let diagram = railroad::Diagram::new(Sequence::new(vec![
        Box::new(SimpleStart) as Box<dyn Node>,
        tracks,
        Box::new(SimpleEnd),
    ]));
    format!(
        "<figure><figcaption>{}</figcaption><div style=\"max-width:{}px\">{diagram}</div></figure>",
        escape(&grammar.rules[rule].name),
        diagram.width() * 85 / 100
    )
}
