//! The course's listings: tokens, the trie, and the parser's steps.

use std::io::Write;

use serde_json::{Value, json};

use super::Toy;
use super::syntax::{Scanner, TABLES, TOKENS, token};
use super::trie::{Symbol, Trie};
use crate::common::{columns, json};
use crate::generator::runtime::{Lexeme, Step, Trial};
use crate::languages::driver::stages::token_json;
use crate::languages::driver::{Halt, Job, Printer};

fn name(lexeme: Lexeme) -> &'static str {
    match TOKENS[lexeme.kind.0 as usize].name {
        "$end" => "EOF",
        name if TOKENS[lexeme.kind.0 as usize].in_grammar => name,
        _ => "invalid",
    }
}

/// A symbol table with the reserved words, in the order of the alphabet.
fn with_keywords() -> Trie {
    let spelled = TOKENS
        .iter()
        .filter_map(|info| info.spelling)
        .filter(|text| text.starts_with(|c: char| c.is_ascii_alphabetic()));
    let mut keywords: Vec<&str> = spelled.chain(["true", "false"]).collect();
    keywords.sort_unstable();
    let mut trie: Trie = Trie::new();
    keywords.into_iter().for_each(|keyword| _ = trie.intern(keyword));
    trie
}

/// The tokens, each name with its entry in the symbol table.
fn scan<'a>(job: &'a Job<'_, Toy>, trie: &'a mut Trie) -> impl Iterator<Item = (Lexeme, Option<Symbol>)> {
    job.tokens()
        .map(|lexeme| (lexeme, (lexeme.kind == token::ID).then(|| trie.intern(lexeme.span.of(job.text())))))
}

/// A line for each line of the source that has tokens.
pub fn tokens(job: &Job<'_, Toy>, out: &mut Printer<'_>) -> Result<(), Halt> {
    if out.is_json() {
        let describe = |(lexeme, symbol): (Lexeme, Option<Symbol>)| -> Value {
            let mut value: Value = token_json(job.source, name(lexeme), lexeme.span);
            (value["token"], value["symbol"]) = (lexeme.kind.0.into(), symbol.map(|symbol| symbol.0).into());
            value
        };
        return Ok(json::write_array(out, scan(job, &mut with_keywords()).map(describe))?);
    }
    let mut last_line: Option<usize> = None;
    for lexeme in job.tokens() {
        let line: usize = job.source.line(lexeme.span.start);
        write!(
            out,
            "{}{}",
            last_line.replace(line).map_or("", |last| if last == line { " " } else { "\n" }),
            name(lexeme)
        )?;
    }
    Ok(last_line.map_or(Ok(()), |_| writeln!(out))?)
}

pub fn trie(job: &Job<'_, Toy>, out: &mut Printer<'_>) -> Result<(), Halt> {
    let mut trie: Trie = with_keywords();
    scan(job, &mut trie).for_each(drop);
    if !out.is_json() {
        return Ok(trie.write(out)?);
    }
    let numbers = |cells: &[Option<usize>]| -> Value {
        cells.iter().map(|cell| cell.map_or(-1, |cell| cell as i64)).collect()
    };
    let symbol: Value = trie.symbol.iter().map(|&byte| char::from(byte).to_string()).collect();
    Ok(writeln!(
        out,
        "{}",
        json!({ "switch": numbers(&trie.switch), "symbol": symbol, "next": numbers(&trie.next) })
    )?)
}

/// Each name once, with the cell where it ends in the trie and the line where it first appears.
pub fn symbols(job: &Job<'_, Toy>, out: &mut Printer<'_>) -> Result<(), Halt> {
    let (mut trie, mut newest): (Trie, usize) = (with_keywords(), 0);
    let entered = scan(job, &mut trie).filter_map(|(lexeme, symbol)| {
        newest = symbol.filter(|symbol| symbol.0 > newest)?.0;
        Some((lexeme.span.of(job.text()), newest, job.source.line(lexeme.span.start)))
    });
    if out.is_json() {
        return Ok(json::write_array(
            out,
            entered.map(|(name, symbol, line)| json!({ "name": name, "symbol": symbol, "line": line })),
        )?);
    }
    let header: Vec<String> = ["Name", "Cell", "Line"].map(str::to_owned).to_vec();
    let rows =
        entered.map(|(name, symbol, line)| vec![name.to_owned(), symbol.to_string(), line.to_string()]);
    Ok(columns::write(out, &std::iter::once(header).chain(rows).collect::<Vec<_>>(), "  ")?)
}

/// A line for each token, as in `id [reduce 3][reduce 2][shift]`.
pub fn trace(job: &Job<'_, Toy>, out: &mut Printer<'_>) -> Result<(), Halt> {
    let (mut scanner, mut stack, mut last): (Scanner<'_>, Trial<'_>, Step) =
        (Scanner::new(job.text()), Trial::on(&[0]), Step::Shifted);
    let steps = std::iter::from_fn(|| {
        let (lexeme, mut reductions): (Lexeme, Vec<usize>) = (scanner.next_lexeme(), Vec::new());
        (last == Step::Shifted).then(|| {
            last = TABLES.advance(&mut stack, lexeme.kind.0.into(), |production| reductions.push(production))
        })?;
        Some((
            name(lexeme),
            reductions,
            match last {
                Step::Shifted => "shift",
                Step::Accepted => "accept",
                Step::Rejected => "error",
            },
        ))
    });
    if out.is_json() {
        json::write_array(out, steps.map(|(token, reductions, action)| json!({ "token": token, "reductions": reductions, "action": action })))?;
    } else {
        for (token, reductions, action) in steps {
            let reductions: String =
                reductions.iter().map(|production| format!("[reduce {production}]")).collect();
            match action {
                "accept" => writeln!(out, "{token} {reductions}\n[accept]")?,
                "error" => writeln!(out, "{token} {reductions}[error]\n[reject]")?,
                _ => writeln!(out, "{token} {reductions}[shift]")?,
            }
        }
    }
    job.tree().map(drop)
}
