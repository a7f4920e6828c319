//! What a comparison found, and how it is printed.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::render::{Format, json};

#[derive(Default)]
pub(super) struct Conclusion {
    /// An input that tells the two apart, and what each makes of it.
    pub(super) witness: Option<(String, [String; 2])>,
    /// The limit of the search, if the answer is not proved: that there is no difference, or no shorter one.
    pub(super) bound: Option<String>,
    /// The tokens of the first that were taken for differently named ones of the second.
    pub(super) renamed: Vec<(String, String)>,
}

impl Conclusion {
    pub(super) fn new(
        input: Option<String>,
        bound: Option<String>,
        describe: impl Fn(usize, &str) -> String,
    ) -> Conclusion {
        let witness = input.map(|input| (input.clone(), [0, 1].map(|side| describe(side, &input))));
        Conclusion { witness, bound, renamed: Vec::new() }
    }

    pub(super) fn write(&self, out: &mut dyn Write, format: Format, names: [&str; 2]) -> io::Result<()> {
        let (input, results) = self.witness.as_ref().map(|(input, results)| (input, results)).unzip();
        if format == Format::Json {
            let renamed: Value = self.renamed.iter().map(|(ours, theirs)| (ours, theirs.as_str())).collect();
            let report = json!({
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
