//! Tables for LaTeX. They need no package, and are cut into pieces that fit a page.

use std::io::{self, Write};
use std::ops::Range;

use super::columns::Cells;
use crate::source::characters::printable;

/// How many characters of a small typewriter font fit across an article, and what a column's margins take.
const LINE_WIDTH: usize = 72;
const MARGINS: usize = 2;
const LINES_PER_PAGE: usize = 40;
/// A wide table has its cells wrapped if it has this few columns, or if they stay this wide. Otherwise it is cut apart.
const FEW_COLUMNS: usize = 4;
const NARROWEST: usize = 10;

/// Opens a document unless the file is `\input` into one. Only a document class defines `\section`, so
/// that is the test.
pub const BEGINNING: &str = r"% This file compiles by itself, and can be \input in a document.
\ifdefined\section \def\gramend{}\else
  \documentclass{article}\def\gramend{\end{document}}\begin{document}
\fi
";
pub const END: &str = "\\gramend\n";

/// The commands for `α` to `ω`. LaTeX has no omicron.
const GREEK: [&str; 25] = [
    "alpha",
    "beta",
    "gamma",
    "delta",
    "varepsilon",
    "zeta",
    "eta",
    "theta",
    "iota",
    "kappa",
    "lambda",
    "mu",
    "nu",
    "xi",
    "circ",
    "pi",
    "rho",
    "varsigma",
    "sigma",
    "tau",
    "upsilon",
    "varphi",
    "chi",
    "psi",
    "omega",
];
const SIGNS: [(char, &str); 21] = [
    ('⇒', "Rightarrow"),
    ('∅', "emptyset"),
    ('∪', "cup"),
    ('∩', "cap"),
    ('∈', "in"),
    ('∘', "circ"),
    ('·', "cdot"),
    ('→', "rightarrow"),
    ('…', "ldots"),
    ('•', "bullet"),
    ('≤', "leq"),
    ('≥', "geq"),
    ('≠', "neq"),
    ('∧', "wedge"),
    ('∨', "vee"),
    ('¬', "neg"),
    ('×', "times"),
    ('∗', "ast"),
    ('−', "mathord-"),
    ('⟨', "langle"),
    ('⟩', "rangle"),
];

/// Escapes a text for a typewriter font, whose `\symbol`s have the codes of ASCII.
pub fn escape(text: &str) -> String {
    let spell = |character: char| match character {
        '$' | '&' | '%' | '#' => format!("\\{character}"),
        '\\' | '{' | '}' | '_' | '^' | '~' | '"' => format!("\\symbol{{{}}}", character as u32),
        // These could join the character or the command before them.
        '[' | '*' | '`' | '-' | '<' | '>' | ',' => format!("{{{character}}}"),
        '′' | '’' => "'".to_owned(),
        ' '..='~' | 'À'..='Ï' | 'Ñ'..='Ö' | 'Ø'..='Ý' | 'ß'..='ï' | 'ñ'..='ö' | 'ø'..='ý' => {
            character.to_string()
        }
        'α'..='ω' => format!("$\\{}$", GREEK[character as usize - 'α' as usize]),
        _ => match SIGNS.iter().find(|(sign, _)| *sign == character) {
            Some((_, name)) => format!("$\\{name}$"),
            None => format!("U+{:04X}", character as u32),
        },
    };
    text.chars().map(printable).map(spell).collect()
}

/// It begins a new page unless there is room for this many lines below it.
pub fn write_heading(out: &mut dyn Write, title: &str, lines: usize) -> io::Result<()> {
    let needed: usize = lines.min(LINES_PER_PAGE) + 5;
    writeln!(
        out,
        "\\par\\penalty0 \\ifdim\\dimexpr\\pagegoal-\\pagetotal\\relax<{needed}\\baselineskip\\newpage\\fi"
    )?;
    writeln!(out, "\\subsection*{{\\texttt{{{}}}}}", escape(title))
}

pub fn write_lines(out: &mut dyn Write, lines: &[String]) -> io::Result<()> {
    writeln!(out, "\\begin{{flushleft}}\\small\\ttfamily")?;
    for line in lines {
        writeln!(out, "{}\\par", escape(line))?;
    }
    writeln!(out, "\\end{{flushleft}}")
}

/// The first row has the titles. A table that is cut into pieces repeats that row and the first column in each.
pub fn write_table(out: &mut dyn Write, cells: Cells<'_>) -> io::Result<()> {
    let length = |row: usize, column: usize| (cells.text)(row, column).chars().count();
    let width = |column: usize| (0..cells.height).map(|row| length(row, column)).max().unwrap_or(0).max(1);
    let natural: Vec<usize> = (0..cells.width).map(width).collect();
    let longest_word = |column: usize| {
        let longest =
            |row: usize| (cells.text)(row, column).split(' ').map(|word| word.chars().count()).max();
        (0..cells.height).filter_map(longest).fold(NARROWEST, usize::max)
    };
    let is_legible =
        |(column, width): (usize, usize)| width == natural[column] || width >= longest_word(column);
    let is_whole =
        natural.len() <= FEW_COLUMNS || fitted(natural.clone()).into_iter().enumerate().all(is_legible);
    for others in column_groups(&natural, is_whole) {
        let columns: Vec<usize> = std::iter::once(0).chain(others).collect();
        let widths: Vec<usize> = fitted(columns.iter().map(|&column| natural[column]).collect());
        let kind = |(&column, &width): (&usize, &usize)| {
            if width == natural[column] {
                "l|".to_owned()
            } else {
                format!("p{{{:.1}em}}|", width as f64 * 0.5)
            }
        };
        let kinds: String = columns.iter().zip(&widths).map(kind).collect();
        let height = |row: usize| {
            let lines = columns.iter().zip(&widths).map(|(&at, &width)| length(row, at).div_ceil(width));
            lines.max().unwrap_or(0).max(1)
        };
        for page in runs((1..cells.height).map(height), LINES_PER_PAGE) {
            writeln!(out, "\\begin{{center}}\\small\\ttfamily\\setlength{{\\tabcolsep}}{{4pt}}")?;
            writeln!(out, "\\begin{{tabular}}{{|{kinds}}}\n\\hline")?;
            for row in std::iter::once(0).chain(page.start + 1..=page.end) {
                let cell = |(&column, &width): (&usize, &usize)| {
                    format!(
                        "{}{}",
                        if width < natural[column] { "\\raggedright " } else { "" },
                        escape(&(cells.text)(row, column))
                    )
                };
                let texts: Vec<String> = columns.iter().zip(&widths).map(cell).collect();
                let end = if row == 0 { "\\tabularnewline\\hline" } else { "\\tabularnewline" };
                writeln!(out, "{} {end}", texts.join(" & "))?;
            }
            writeln!(out, "\\hline\n\\end{{tabular}}\n\\end{{center}}")?;
        }
    }
    Ok(())
}

/// The columns after the first, in groups that fit beside it.
fn column_groups(widths: &[usize], is_whole: bool) -> Vec<Range<usize>> {
    let room = if is_whole { usize::MAX } else { LINE_WIDTH.saturating_sub(widths[0] + MARGINS) };
    runs(widths[1..].iter().map(|width| width + MARGINS), room)
        .into_iter()
        .map(|run| run.start + 1..run.end + 1)
        .collect()
}

/// Narrows the widest columns until all fit on a line.
fn fitted(widths: Vec<usize>) -> Vec<usize> {
    let fits =
        |most: &usize| widths.iter().map(|width| width.min(most) + MARGINS).sum::<usize>() <= LINE_WIDTH;
    let most = (1..=LINE_WIDTH).rev().find(fits).unwrap_or(1);
    widths.iter().map(|&width| width.min(most)).collect()
}

/// Cuts a list into runs whose sizes add up to at most `room`. Each run has at least one item.
fn runs(sizes: impl Iterator<Item = usize>, room: usize) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    let mut used = 0;
    for (at, size) in sizes.enumerate() {
        match runs.last_mut() {
            Some(run) if used + size <= room => (run.end, used) = (at + 1, used + size),
            _ => {
                runs.push(at..at + 1);
                used = size;
            }
        }
    }
    runs
}
