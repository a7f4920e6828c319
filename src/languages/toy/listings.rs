//! The course's listings: tokens, the trie, and the parser's steps.

use std::io::Write;

use serde_json::{Value, json};

use super::Toy;
use super::syntax::{Scanner, TABLES, TOKENS, token};
use super::trie::{NameId, Trie};
use crate::frontend::driver::stages::token_json;
use crate::frontend::driver::{Job, Printer};
use crate::generator::runtime::{Lexeme, Step, Trial};
use crate::render::console::Stop;
use crate::render::{columns, json};
use crate::source::sorting::sort;

fn name(lexeme: Lexeme) -> &'static str {
    match TOKENS[lexeme.kind.0 as usize].name {
        "$end" => "EOF",
        name if TOKENS[lexeme.kind.0 as usize].in_grammar => name,
        _ => "invalid",
    }
}

/// A symbol table with the reserved words, in alphabetical order.
fn with_keywords() -> Trie {
    let spelled = TOKENS
        .iter()
        .filter_map(|info| info.spelling)
        .filter(|text| text.starts_with(|c: char| c.is_ascii_alphabetic()));
    let mut keywords: Vec<&str> = spelled.chain(["true", "false"]).collect();
    sort(&mut keywords);
    let mut trie = Trie::new();
    for keyword in keywords {
        trie.intern(keyword);
    }
    trie
}

/// The tokens, each name with its entry in the symbol table.
fn scan<'a>(job: &'a Job<'_, Toy>, trie: &'a mut Trie) -> impl Iterator<Item = (Lexeme, Option<NameId>)> {
    job.tokens()
        .map(|lexeme| (lexeme, (lexeme.kind == token::ID).then(|| trie.intern(lexeme.span.of(job.text())))))
}

/// A line for each line of the source that has tokens.
pub fn tokens(job: &Job<'_, Toy>, out: &mut Printer<'_>) -> Result<(), Stop> {
    if out.is_json() {
        let describe = |(lexeme, symbol): (Lexeme, Option<NameId>)| -> Value {
            let mut value = token_json(job.source, name(lexeme), lexeme.span);
            value["token"] = lexeme.kind.0.into();
            value["symbol"] = symbol.map(|NameId(cell)| cell).into();
            value
        };
        return Ok(json::write_array(out, scan(job, &mut with_keywords()).map(describe))?);
    }
    let mut last_line: Option<usize> = None;
    for lexeme in job.tokens() {
        let line = job.source.line(lexeme.span.start);
        let gap = match last_line {
            None => "",
            Some(last) if last == line => " ",
            Some(_) => "\n",
        };
        write!(out, "{gap}{}", name(lexeme))?;
        last_line = Some(line);
    }
    if last_line.is_some() {
        writeln!(out)?;
    }
    Ok(())
}

pub fn trie(job: &Job<'_, Toy>, out: &mut Printer<'_>) -> Result<(), Stop> {
    let mut trie = with_keywords();
    scan(job, &mut trie).for_each(drop);
    if !out.is_json() {
        return Ok(trie.write(out)?);
    }
    let numbers = |cells: &[Option<usize>]| -> Value {
        cells.iter().map(|cell| cell.map_or(-1, |cell| cell as i64)).collect()
    };
    let symbol: Value = trie.symbol.iter().map(|&byte| char::from(byte).to_string()).collect();
    let arrays = json!({ "switch": numbers(&trie.switch), "symbol": symbol, "next": numbers(&trie.next) });
    Ok(writeln!(out, "{arrays}")?)
}

/// Each name once, with the cell where it ends in the trie and the line where it first appears.
pub fn symbols(job: &Job<'_, Toy>, out: &mut Printer<'_>) -> Result<(), Stop> {
    let mut trie = with_keywords();
    // A name is new if its cell is higher than all before it.
    let mut newest = 0;
    let entered = scan(job, &mut trie).filter_map(|(lexeme, symbol)| {
        let NameId(cell) = symbol?;
        if cell <= newest {
            return None;
        }
        newest = cell;
        Some((lexeme.span.of(job.text()), cell, job.source.line(lexeme.span.start)))
    });
    if out.is_json() {
        let rows = entered.map(|(name, cell, line)| json!({ "name": name, "symbol": cell, "line": line }));
        return Ok(json::write_array(out, rows)?);
    }
    let rows = entered.map(|(name, symbol, line)| [name.to_owned(), symbol.to_string(), line.to_string()]);
    Ok(columns::write_titled(out, ["Name", "Cell", "Line"], rows, "  ")?)
}

/// What the parser does with one token.
struct TraceLine {
    token: &'static str,
    reductions: Vec<usize>,
    step: Step,
}

/// A line for each token, up to the one that is accepted or rejected.
fn trace_lines(text: &str) -> impl Iterator<Item = TraceLine> {
    let mut scanner = Scanner::new(text);
    let mut stack = Trial::on(&[0]);
    let mut step = Step::Shifted;
    std::iter::from_fn(move || {
        if step != Step::Shifted {
            return None;
        }
        let lexeme = scanner.next_lexeme();
        let mut reductions: Vec<usize> = Vec::new();
        step = TABLES.advance(&mut stack, lexeme.kind.0.into(), |production| reductions.push(production));
        Some(TraceLine { token: name(lexeme), reductions, step })
    })
}

impl TraceLine {
    fn to_json(&self) -> Value {
        let action = match self.step {
            Step::Shifted => "shift",
            Step::Accepted => "accept",
            Step::Rejected => "error",
        };
        json!({ "token": self.token, "reductions": self.reductions, "action": action })
    }

    /// As in `id [reduce 3][reduce 2][shift]`.
    fn show(&self) -> String {
        let reductions: String =
            self.reductions.iter().map(|production| format!("[reduce {production}]")).collect();
        let ending = match self.step {
            Step::Shifted => "[shift]",
            Step::Accepted => "\n[accept]",
            Step::Rejected => "[error]\n[reject]",
        };
        format!("{} {reductions}{ending}", self.token)
    }
}

/// A line for each token.
pub fn trace(job: &Job<'_, Toy>, out: &mut Printer<'_>) -> Result<(), Stop> {
    if out.is_json() {
        json::write_array(out, trace_lines(job.text()).map(|line| line.to_json()))?;
    } else {
        for line in trace_lines(job.text()) {
            writeln!(out, "{}", line.show())?;
        }
    }
    job.tree().map(drop)
}
