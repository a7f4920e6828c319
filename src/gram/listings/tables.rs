//! An LR or LL(1) table as a grid of cells, with its conflicts.
//!
//! Most cells of a large table are empty, and most others repeat the reduction to their left. So a row is
//! kept as runs of equal cells, and is made from its state's own transitions and look-ahead sets.

use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::Range;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use crate::generator::lr::{Action, Conflict, LrTables, StateId};
use crate::generator::model::grammar::{Grammar, ProductionId, Symbol, TokenId};
use crate::generator::model::sets::TokenSet;
use crate::render::columns::Cells;
use crate::render::json::{self, Member};
use crate::render::{Format, sheet};
use crate::source::count;
use crate::source::sorting::sort_by_key;
use crate::textbook::ll1::Ll1;
use crate::textbook::methods::Method;
use crate::textbook::view::View;
use crate::textbook::{self, name};

/// Neighbouring cells with the same entries.
pub struct Run {
    pub columns: Range<usize>,
    pub entries: Vec<String>,
}

pub struct GridRow {
    pub name: String,
    /// Its cells that are not empty, from left to right.
    pub runs: Vec<Run>,
}

/// A table of any method, ready to print.
pub struct Grid {
    pub method: Method,
    pub columns: Vec<String>,
    pub rows: Vec<GridRow>,
    /// How many cells have more than one entry.
    conflicts: usize,
    /// A line about each of the first of those.
    pub explanations: Vec<String>,
}

/// The tokens that have a column, in order, and the column of each token.
struct TokenColumns {
    tokens: Vec<TokenId>,
    columns: IndexVec<TokenId, Option<usize>>,
}

impl TokenColumns {
    fn new(grammar: &Grammar) -> TokenColumns {
        let tokens: Vec<TokenId> = textbook::columns(grammar);
        let mut columns: IndexVec<TokenId, Option<usize>> = index_vec![None; grammar.tokens.len()];
        for (column, &token) in tokens.iter().enumerate() {
            columns[token] = Some(column);
        }
        TokenColumns { tokens, columns }
    }

    /// The columns of some tokens, in order and each once.
    fn of(&self, tokens: impl Iterator<Item = TokenId>) -> Vec<usize> {
        let mut columns: Vec<usize> = tokens.filter_map(|token| self.columns[token]).collect();
        columns.sort_unstable();
        columns.dedup();
        columns
    }

    fn names(&self, grammar: &Grammar) -> Vec<String> {
        self.tokens.iter().map(|&token| name(grammar, Symbol::Token(token)).to_owned()).collect()
    }
}

/// Joins each of some ascending columns to the one before it, if they are neighbours and `are_alike`.
fn join(columns: &[usize], are_alike: &dyn Fn(usize, usize) -> bool) -> Vec<Range<usize>> {
    let runs = columns.chunk_by(|&left, &right| left + 1 == right && are_alike(left, right));
    runs.map(|run| run[0]..run[0] + run.len()).collect()
}

struct LrRows<'a> {
    view: &'a View<'a>,
    header: TokenColumns,
    /// The columns of each look-ahead set so far. Many states have the same.
    known: FxHashMap<&'a TokenSet, Vec<Range<usize>>>,
}

impl LrRows<'_> {
    fn row(&mut self, id: StateId) -> GridRow {
        let (view, header) = (self.view, &self.header);
        let LrTables { automaton, table } = view.lr;
        let state = &automaton.states[id];
        let mut runs: Vec<Run> = Vec::new();
        // The tokens whose cells must be looked up.
        let mut tokens: Vec<TokenId> = Vec::new();
        for &(symbol, target) in &state.transitions {
            match symbol {
                Symbol::Token(token) => tokens.push(token),
                Symbol::Rule(rule) => {
                    let column: usize = header.tokens.len() + rule.index() - 1;
                    runs.push(Run {
                        columns: column..column + 1,
                        entries: vec![view.number(target).to_string()],
                    });
                }
            }
        }
        // Where no actions compete, a reduction has all its look-aheads. Only a reachable state lists its conflicts.
        let is_plain =
            table.is_reachable[id] && view.conflicts_in(id).is_empty() && table.resolutions_in(id).is_empty();
        for (production, lookaheads) in &state.reductions {
            if !is_plain {
                tokens.extend(lookaheads.iter());
                continue;
            }
            let ranges = self
                .known
                .entry(lookaheads)
                .or_insert_with(|| join(&header.of(lookaheads.iter()), &|_, _| true));
            let entries: Vec<String> = view.cell(Action::Reduce(*production), None);
            runs.extend(
                ranges.iter().map(|columns| Run { columns: columns.clone(), entries: entries.clone() }),
            );
        }
        let conflicts: FxHashMap<TokenId, &Conflict> =
            view.conflicts_in(id).iter().map(|conflict| (conflict.token, conflict)).collect();
        for column in header.of(tokens.into_iter()) {
            let token: TokenId = header.tokens[column];
            let entries: Vec<String> = view.cell(table.action(id, token), conflicts.get(&token).copied());
            match runs.last_mut() {
                _ if entries.is_empty() => {}
                Some(last) if last.columns.end == column && last.entries == entries => last.columns.end += 1,
                _ => runs.push(Run { columns: column..column + 1, entries }),
            }
        }
        sort_by_key(&mut runs, |run| run.columns.start);
        GridRow { name: view.number(id).to_string(), runs }
    }
}

impl Grid {
    /// At most `most_explained` conflicts get a line.
    pub fn lr(view: &View<'_>, most_explained: usize) -> Grid {
        let (grammar, conflicts) = (view.grammar, &view.lr.table.conflicts);
        let mut rows = LrRows { view, header: TokenColumns::new(grammar), known: FxHashMap::default() };
        let mut columns: Vec<String> = rows.header.names(grammar);
        columns.extend(grammar.written_rules().map(|rule| grammar.rules[rule].name.clone()));
        Grid {
            method: view.method,
            columns,
            rows: view.states.iter().map(|&state| rows.row(state)).collect(),
            conflicts: conflicts.len(),
            explanations: conflicts
                .iter()
                .take(most_explained)
                .map(|conflict| view.explain(conflict))
                .collect(),
        }
    }

    pub fn ll1(grammar: &Grammar, most_explained: usize) -> Grid {
        let (table, header) = (Ll1::new(grammar), TokenColumns::new(grammar));
        let columns: Vec<String> = header.names(grammar);
        let mut grid =
            Grid { method: Method::Ll1, columns, rows: Vec::new(), conflicts: 0, explanations: Vec::new() };
        for rule in grammar.written_rules() {
            let name: String = grammar.rules[rule].name.clone();
            let cells = table.row(grammar, rule);
            let entries = |column: usize| -> &[ProductionId] { &cells[&header.tokens[column]] };
            let filled: Vec<usize> = header.of(cells.keys().copied());
            for &column in filled.iter().filter(|&&column| entries(column).len() > 1) {
                grid.conflicts += 1;
                if grid.conflicts <= most_explained {
                    let cause: String = table.cause(grammar, header.tokens[column], entries(column));
                    grid.explanations.push(format!("{name}, on {}: {cause}", grid.columns[column]));
                }
            }
            let mut runs: Vec<Run> = Vec::new();
            for columns in join(&filled, &|left, right| entries(left) == entries(right)) {
                let shown =
                    entries(columns.start).iter().map(|&production| grammar.show_production(production));
                runs.push(Run { entries: shown.collect(), columns });
            }
            grid.rows.push(GridRow { name, runs });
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
        format!("{} table: {states}{}", self.method.title(), count(self.conflicts, "conflict"))
    }

    /// How many cells `write` prints. JSON leaves out the empty ones.
    pub fn size(&self, format: Format) -> usize {
        if format != Format::Json {
            return self.rows.len().saturating_mul(self.columns.len());
        }
        self.rows.iter().flat_map(|row| &row.runs).map(|run| run.columns.len()).fold(0, usize::saturating_add)
    }

    pub fn write(&self, out: &mut dyn Write, format: Format, grammar: &Grammar) -> io::Result<()> {
        if format == Format::Json {
            return self.write_json(out, grammar);
        }
        let mut legend: Vec<String> = Vec::new();
        if self.method != Method::Ll1 {
            legend.extend(
                productions(grammar).iter().enumerate().map(|(number, text)| format!("({number}) {text}")),
            );
        }
        let mut notes = vec![self.summary() + if self.conflicts == 0 { "" } else { ", marked [ ]" }];
        notes.extend(self.explanations.iter().map(|explanation| format!("  {explanation}")));
        let text = |row: usize, column: usize| self.text(row, column);
        let cells = Cells { height: self.rows.len() + 1, width: self.columns.len() + 1, text: &text };
        sheet::write(out, format, &legend, cells, &notes)
    }

    /// A cell as it is printed. Row 0 and column 0 have the names.
    fn text(&self, row: usize, column: usize) -> Cow<'_, str> {
        let (corner, separator) = if self.method == Method::Ll1 { ("Rule", " / ") } else { ("State", "/") };
        let (runs, column): (&[Run], usize) = match (row, column) {
            (0, 0) => return corner.into(),
            (0, _) => return self.columns[column - 1].as_str().into(),
            (_, 0) => return self.rows[row - 1].name.as_str().into(),
            _ => (&self.rows[row - 1].runs, column - 1),
        };
        match runs.get(runs.partition_point(|run| run.columns.end <= column)) {
            Some(Run { columns, entries }) if columns.contains(&column) => match entries.as_slice() {
                [only] => only.as_str().into(),
                several => format!("[{}]", several.join(separator)).into(),
            },
            _ => "".into(),
        }
    }

    fn write_json(&self, out: &mut dyn Write, grammar: &Grammar) -> io::Result<()> {
        let cells = |row: &GridRow| -> Value {
            let mut cells = serde_json::Map::new();
            for run in &row.runs {
                cells.extend(
                    self.columns[run.columns.clone()].iter().map(|name| (name.clone(), json!(run.entries))),
                );
            }
            cells.into()
        };
        let mut rows = self.rows.iter().map(|row| (row.name.clone(), cells(row)));
        let mut explanations = self.explanations.iter().map(|explanation| json!(explanation));
        let mut members = vec![
            ("method", Member::Whole(self.method.title().into())),
            ("conflicts", Member::Whole(self.conflicts.into())),
        ];
        if self.method != Method::Ll1 {
            members.push(("states", Member::Whole(self.rows.len().into())));
            members.push(("productions", Member::Whole(productions(grammar).into())));
        }
        members.extend([
            ("columns", Member::Whole(self.columns.clone().into())),
            ("table", Member::Object(&mut rows)),
            ("explanations", Member::Array(&mut explanations)),
        ]);
        json::write_object(out, members)
    }
}

/// The text of each production, by its number. Production 0 is the added one, `S' → S`.
pub fn productions(grammar: &Grammar) -> Vec<String> {
    let start = &grammar.rules[grammar.start()].name;
    std::iter::once(format!("{} → {start}", grammar.added_name()))
        .chain(grammar.productions.indices().skip(1).map(|id| grammar.show_production(id)))
        .collect()
}
