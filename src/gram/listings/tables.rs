//! An LR or LL(1) table as a grid of cells, with its conflicts.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::generator::lr::Conflict;
use crate::generator::model::grammar::{END, Grammar, ProductionId, Symbol, TokenId};
use crate::render::sheet::Sheet;
use crate::render::{Format, json};
use crate::source::count;
use crate::textbook::ll1::Ll1;
use crate::textbook::methods::Method;
use crate::textbook::view::View;
use crate::textbook::{self, name};

/// A row's name, and its cells that are not empty, each with its column.
type GridRow = (String, Vec<(usize, Vec<String>)>);

/// A table of any method, ready to print.
pub struct Grid {
    pub method: Method,
    pub columns: Vec<String>,
    pub rows: Vec<GridRow>,
    /// For each cell with more than one entry, a line about it.
    pub conflicts: Vec<String>,
}

impl Grid {
    pub fn lr(view: &View<'_>) -> Grid {
        let grammar = view.grammar;
        let symbols: Vec<Symbol> = textbook::columns(grammar)
            .into_iter()
            .map(Symbol::Token)
            .chain(grammar.written_rules().map(Symbol::Rule))
            .collect();
        let cells = |state| {
            symbols
                .iter()
                .map(|&symbol| view.cell(state, symbol))
                .enumerate()
                .filter(|(_, entries)| !entries.is_empty())
                .collect()
        };
        let describe = |conflict: &Conflict| -> String {
            let reductions = conflict
                .reductions
                .iter()
                .map(|&production| format!("reduce {}", grammar.show_production(production)));
            let shift = if conflict.token == END { "accept" } else { "shift" };
            let choices: Vec<String> =
                conflict.can_shift.then(|| shift.to_owned()).into_iter().chain(reductions).collect();
            format!(
                "state {}, on {}: {}",
                view.number(conflict.state),
                name(grammar, Symbol::Token(conflict.token)),
                choices.join(", or ")
            )
        };
        Grid {
            method: view.method,
            columns: symbols.iter().map(|&symbol| name(grammar, symbol).to_owned()).collect(),
            rows: view.states.iter().map(|&state| (view.number(state).to_string(), cells(state))).collect(),
            conflicts: view.lr.table.conflicts.iter().map(describe).collect(),
        }
    }

    pub fn ll1(grammar: &Grammar) -> Grid {
        let table = Ll1::new(grammar);
        let tokens: Vec<TokenId> = textbook::columns(grammar);
        let columns: Vec<String> =
            tokens.iter().map(|&token| name(grammar, Symbol::Token(token)).to_owned()).collect();
        let mut grid = Grid { method: Method::Ll1, columns, rows: Vec::new(), conflicts: Vec::new() };
        for rule in grammar.written_rules() {
            let filled = tokens
                .iter()
                .enumerate()
                .filter_map(|(column, token)| Some((column, table.cells[rule].get(token)?)));
            for (column, entries) in filled.clone().filter(|(_, entries)| entries.len() > 1) {
                grid.conflicts.push(format!(
                    "{}, on {}: {}",
                    grammar.rules[rule].name,
                    grid.columns[column],
                    table.cause(grammar, tokens[column], entries)
                ));
            }
            let shown = |entries: &[ProductionId]| {
                entries.iter().map(|&production| grammar.show_production(production)).collect()
            };
            grid.rows.push((
                grammar.rules[rule].name.clone(),
                filled.map(|(column, entries)| (column, shown(entries))).collect(),
            ));
        }
        grid
    }

    /// The method, and the numbers of states and conflicts, in one line.
    pub fn summary(&self) -> String {
        let states = if self.method == Method::Ll1 {
            String::new()
        } else {
            format!("{}, ", count(self.rows.len(), "state"))
        };
        format!("{} table: {states}{}", self.method.title(), count(self.conflicts.len(), "conflict"))
    }

    pub fn write(&self, out: &mut dyn Write, format: Format, grammar: &Grammar) -> io::Result<()> {
        if format == Format::Json {
            return json::write(out, &self.to_json(grammar));
        }
        let (corner, separator) = if self.method == Method::Ll1 { ("Rule", " / ") } else { ("State", "/") };
        let numbered = productions(grammar).into_iter().enumerate().filter(|_| self.method != Method::Ll1);
        let legend: Vec<String> = numbered.map(|(number, text)| format!("({number}) {text}")).collect();
        let mut lines: Vec<Vec<String>> =
            vec![std::iter::once(corner.to_owned()).chain(self.columns.iter().cloned()).collect()];
        for (name, cells) in &self.rows {
            let mut line = vec![String::new(); self.columns.len() + 1];
            line[0].clone_from(name);
            for (column, entries) in cells {
                line[column + 1] = if entries.len() > 1 {
                    format!("[{}]", entries.join(separator))
                } else {
                    entries.concat()
                };
            }
            lines.push(line);
        }
        let summary = self.summary() + if self.conflicts.is_empty() { "" } else { ", marked [ ]" };
        let notes = std::iter::once(summary)
            .chain(self.conflicts.iter().map(|conflict| format!("  {conflict}")))
            .collect();
        Sheet { legend, notes, rows: lines }.write(out, format)
    }

    fn to_json(&self, grammar: &Grammar) -> Value {
        let row = |(name, cells): &GridRow| -> (String, Value) {
            (
                name.clone(),
                cells.iter().map(|(column, entries)| (&self.columns[*column], json!(entries))).collect(),
            )
        };
        let mut report = json!({ "method": self.method.title(), "conflicts": self.conflicts.len() });
        if self.method != Method::Ll1 {
            report["states"] = self.rows.len().into();
            report["productions"] = productions(grammar).into();
        }
        report["table"] = self.rows.iter().map(row).collect();
        report["explanations"] = json!(self.conflicts);
        report
    }
}

/// The text of each production, by its number. Production 0 is the added one, `S' → S`.
pub fn productions(grammar: &Grammar) -> Vec<String> {
    let start = &grammar.rules[grammar.start()].name;
    std::iter::once(format!("{} → {start}", grammar.added_name()))
        .chain(grammar.productions.indices().skip(1).map(|id| grammar.show_production(id)))
        .collect()
}
