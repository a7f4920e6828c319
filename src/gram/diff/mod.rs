//! `gram diff`: a shortest input on which two scanners, or two languages, differ.

mod languages;
mod names;
mod runs;
mod scanners;

use std::io::{self, Write};

use serde_json::{Value, json};

use self::names::Labels;
use crate::console::{Format, json};
use crate::generator::load::{Language, Scanner};

/// What a comparison found.
pub struct Verdict {
    /// An input that tells the two apart, and what each makes of it.
    witness: Option<(String, [String; 2])>,
    /// Why the answer is not proved: that there is no difference, or that this one is the shortest.
    bound: Option<String>,
    /// The tokens of the first that were taken for differently named ones of the second.
    renamed: Vec<(String, String)>,
}

pub fn of_scanners(scanners: [&Scanner; 2]) -> Verdict {
    let labels: Labels<'_> = Labels::new(scanners);
    let (input, bound) = scanners::compare(&labels);
    let witness: Option<(String, [String; 2])> =
        input.map(|input| (input.clone(), [0, 1].map(|side| labels.describe(side, &input))));
    let renamed = labels.renamed.iter().map(|(ours, theirs)| (ours.clone(), names::shown(theirs).to_owned()));
    Verdict { witness, bound, renamed: renamed.collect() }
}

pub fn of_languages(pair: [&Language; 2]) -> Verdict {
    let of_scanners: Option<String> =
        of_scanners(pair.map(|language| &language.scanner)).witness.map(|(input, _)| input);
    let (input, bound) = languages::compare(pair, of_scanners);
    let verdicts = |input: &str| {
        pair.map(|language| {
            if languages::accepts(language, input) { "accepts it" } else { "rejects it" }.to_owned()
        })
    };
    Verdict { witness: input.map(|input| (input.clone(), verdicts(&input))), bound, renamed: Vec::new() }
}

impl Verdict {
    pub fn differs(&self) -> bool {
        self.witness.is_some()
    }

    pub fn write(&self, out: &mut dyn Write, format: Format, names: [&str; 2]) -> io::Result<()> {
        let (input, results) = self.witness.as_ref().map(|(input, results)| (input, results)).unzip();
        if format == Format::Json {
            let renamed: Value = self.renamed.iter().map(|(ours, theirs)| (ours, theirs.as_str())).collect();
            let report: Value = json!({
                "input": input,
                "results": results,
                "exact": self.bound.is_none(),
                "bound": self.bound,
                "renamed": renamed,
            });
            return json::write(out, &report);
        }
        match (input, &self.bound) {
            (Some(input), None) => {
                writeln!(out, "a shortest input on which they differ: {}", json::quote(input))?;
            }
            (Some(input), Some(_)) => writeln!(out, "they differ on: {}", json::quote(input))?,
            (None, None) => writeln!(out, "no difference: they agree on every input")?,
            (None, Some(_)) => writeln!(
                out,
                "a bounded search found no difference, which does not prove that there is none"
            )?,
        }
        for (name, result) in names.iter().zip(results.into_iter().flatten()) {
            writeln!(out, "  {name}: {result}")?;
        }
        if let Some(bound) = &self.bound {
            writeln!(out, "the bound: {bound}")?;
        }
        let pairs: Vec<String> =
            self.renamed.iter().map(|(ours, theirs)| format!("{ours} = {theirs}")).collect();
        if !pairs.is_empty() {
            writeln!(out, "names taken to mean the same: {}", pairs.join(", "))?;
        }
        Ok(())
    }
}
