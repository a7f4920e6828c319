//! `gram regex`: from a pattern to its minimal DFA with the working, or whether two patterns are equivalent.

mod pictures;
mod sections;
mod solution;

use std::io::{self, Write};
use std::rc::Rc;

use clap::{Args, ValueEnum};
use serde_json::{Value, json};

use self::sections::comparison_section;
use self::solution::{Solution, Visit};
use crate::generator::read::flex::written::{SyntaxTree, syntax_tree};
use crate::gram::files::Files;
use crate::render::Format;
use crate::render::console::{Status, Stop};
use crate::render::pictures::{Diagram, Direction, graph_svg, tree_svg};
use crate::render::working::{self, Section};
use crate::source::{Diagnostic, File, Reported, Source, Span};
use crate::textbook::regex::alphabet::Alphabet;
use crate::textbook::regex::dfa::{Dfa, Limit};
use crate::textbook::regex::equivalence::{Comparison, compare};

/// The states are shown for this many characters of an input.
const MAX_SHOWN: usize = 1000;

#[derive(Args)]
pub struct RegexOptions {
    /// A pattern as in flex, with ε for the empty string; put `--` before one that begins with `-`
    pattern: String,
    /// A second pattern, to compare with the first
    other: Option<String>,
    /// Build the DFA from nullable, firstpos, lastpos and followpos, with no NFA
    #[arg(long)]
    direct: bool,
    /// Also show the states after each character of this text
    #[arg(long, value_name = "TEXT", conflicts_with = "other", allow_hyphen_values = true)]
    input: Option<String>,
    /// What --format dot and svg draw
    #[arg(long, value_enum, default_value = "minimal")]
    graph: Graph,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Graph {
    /// The syntax tree, with firstpos and lastpos
    Tree,
    Nfa,
    Dfa,
    Minimal,
}

struct Answer {
    sections: Vec<Section>,
    json: Value,
    /// Whether the input does not match, or the patterns differ.
    is_no: bool,
}

pub fn run(out: &mut dyn Write, files: &Files<'_>, options: &RegexOptions) -> Result<Status, Stop> {
    let mut patterns: Vec<Rc<File>> = vec![files.add(Source::new("<pattern>", &options.pattern))];
    patterns.extend(options.other.iter().map(|other| files.add(Source::new("<second pattern>", other))));
    let trees: Vec<SyntaxTree> = patterns
        .iter()
        .filter_map(|file| file.diagnostics().unless_error(syntax_tree(&file.source)))
        .collect();
    if trees.len() < patterns.len() {
        return Err(Stop::Errors);
    }
    let alphabet = Alphabet::of(&trees);
    let mut solutions: Vec<Solution<'_>> = Vec::new();
    for (tree, file) in trees.iter().zip(&patterns) {
        let solution = Solution::new(tree, &alphabet, options.direct);
        solutions.push(solution.map_err(|limit| too_large(file, "this pattern's DFA", limit))?);
    }
    let answer: Answer = match &solutions[..] {
        [first, second] => compare_patterns(first, second)
            .map_err(|limit| too_large(&patterns[1], "the comparison of the patterns", limit))?,
        _ => work_pattern(&solutions[0], options.input.as_deref()),
    };
    match files.console.format {
        Format::Dot | Format::Svg => draw(out, files.console.format, &solutions, options.graph)?,
        Format::Json => working::write_json(out, answer.json, &answer.sections)?,
        format => working::write(out, format, &answer.sections)?,
    }
    Ok(Status::of(answer.is_no))
}

fn too_large(pattern: &File, what: &str, Limit(limit): Limit) -> Reported {
    let span = Span::new(0, pattern.source.text.len());
    let error = Diagnostic::error(span, format!("{what} grows past the limit of {limit}"));
    pattern.fail(error.help("`gram automaton` builds a larger DFA from a scanner file, without the working"))
}

fn work_pattern(solution: &Solution<'_>, input: Option<&str>) -> Answer {
    let mut answer = Answer { sections: solution.sections(), json: solution.json(), is_no: false };
    let Some(input) = input else { return answer };
    let visits: Vec<Visit> = solution.run(input);
    let (shown, length) = (&visits[..visits.len().min(MAX_SHOWN + 1)], visits.len() - 1);
    answer.is_no = !solution.dfa().accepts(visits[length].state);
    answer.sections.push(solution.run_section(shown, &visits[length], length));
    answer.json["matches"] = json!(!answer.is_no);
    answer.json["run"] = shown.iter().map(|visit| solution.dfa().name(visit.state)).collect();
    answer
}

fn compare_patterns(first: &Solution<'_>, second: &Solution<'_>) -> Result<Answer, Limit> {
    let dfas: [&Dfa; 2] = [first.minimal(), second.minimal()];
    let comparison: Comparison = compare(dfas, first.alphabet)?;
    let is_no: bool = !comparison.are_equivalent;
    let input: Option<&String> = if is_no { comparison.pairs.last().map(|pair| &pair.text) } else { None };
    Ok(Answer {
        json: json!({ "equivalent": !is_no, "input": input, "first": first.json(), "second": second.json() }),
        sections: vec![
            // One picture has both.
            Section { graph: None, ..first.minimal_dfa("The minimal DFA of the first pattern") },
            second.minimal_dfa("The minimal DFA of the second pattern"),
            comparison_section(&comparison, dfas),
        ],
        is_no,
    })
}

/// The automata of two patterns share a picture. A tree is that of the first.
fn draw(out: &mut dyn Write, format: Format, solutions: &[Solution<'_>], graph: Graph) -> io::Result<()> {
    let mut diagram = Diagram::new(if graph == Graph::Tree { Direction::Down } else { Direction::Right });
    let captions: &[&str] =
        if solutions.len() == 1 || graph == Graph::Tree { &["start"] } else { &["first", "second"] };
    for (solution, caption) in solutions.iter().zip(captions) {
        match graph {
            Graph::Tree => pictures::add_tree(&mut diagram, &solution.positions),
            Graph::Nfa => pictures::add_nfa(&mut diagram, caption, &solution.nfa),
            Graph::Dfa => pictures::add_dfa(&mut diagram, caption, solution.dfa(), solution.alphabet),
            Graph::Minimal => pictures::add_dfa(&mut diagram, caption, solution.minimal(), solution.alphabet),
        }
    }
    if format == Format::Dot {
        return diagram.write_dot(out);
    }
    out.write_all(if graph == Graph::Tree { tree_svg(&diagram) } else { graph_svg(&diagram) }.as_bytes())
}
