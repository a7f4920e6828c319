//! The answer of `gram diff`, as text and as JSON.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::trials::RuleLines;
use crate::render::{Format, json};
use crate::source::count;

pub(super) struct Difference {
    pub input: String,
    /// What each of the two makes of it.
    pub results: [String; 2],
    /// The rules to blame. Only `--all` looks for them.
    pub lines: RuleLines,
}

#[derive(Default)]
pub(super) struct Conclusion {
    pub differences: Vec<Difference>,
    /// The limit of the search, if the answer is not proved: that there is no difference, or no shorter one.
    pub bound: Option<String>,
    /// The tokens of the first that were taken for differently named ones of the second.
    pub renamed: Vec<(String, String)>,
    /// The tokens for mistakes, which did not count.
    pub mistakes: Vec<String>,
}

impl Conclusion {
    pub fn write(
        &self,
        out: &mut dyn Write,
        format: Format,
        names: [&str; 2],
        lists_all: bool,
    ) -> io::Result<()> {
        if format == Format::Json {
            return json::write(out, &self.to_json(lists_all));
        }
        let heading: String =
            match (self.differences.first().map(|first| json::quote(&first.input)), &self.bound) {
                (Some(_), _) if lists_all => {
                    format!("they differ in {} of rules", count(self.differences.len(), "pair"))
                }
                (Some(input), None) => format!("a shortest input on which they differ: {input}"),
                (Some(input), Some(_)) => format!("they differ on: {input}"),
                (None, None) => "no difference: they agree on every input".to_owned(),
                (None, Some(_)) => {
                    "a bounded search found no difference, which does not prove that there is none".to_owned()
                }
            };
        writeln!(out, "{heading}")?;
        for Difference { input, results, lines } in &self.differences {
            if lists_all {
                let [ours, theirs] = [0, 1].map(|side| match lines[side] {
                    Some(line) => format!("{}:{line}", names[side]),
                    None => format!("no rule of {}", names[side]),
                });
                writeln!(out, "{ours} and {theirs}, on {}", json::quote(input))?;
            }
            for (name, result) in names.iter().zip(results) {
                writeln!(out, "  {name}: {result}")?;
            }
        }
        if let Some(bound) = &self.bound {
            writeln!(out, "the bound: {bound}")?;
        }
        let pairs: Vec<String> =
            self.renamed.iter().map(|(ours, theirs)| format!("{ours} = {theirs}")).collect();
        if !pairs.is_empty() {
            writeln!(out, "names taken to mean the same: {}", pairs.join(", "))?;
        }
        if !self.mistakes.is_empty() {
            writeln!(out, "tokens for mistakes, which do not count: {}", self.mistakes.join(", "))?;
        }
        Ok(())
    }

    fn to_json(&self, lists_all: bool) -> Value {
        let first: Option<&Difference> = self.differences.first();
        let renamed: Value = self.renamed.iter().map(|(ours, theirs)| (ours, theirs.as_str())).collect();
        let mut report = json!({
            "input": first.map(|first| &first.input),
            "results": first.map(|first| &first.results),
            "exact": self.bound.is_none(),
            "bound": self.bound,
            "renamed": renamed,
        });
        if !self.mistakes.is_empty() {
            report["mistakes"] = json!(self.mistakes);
        }
        if lists_all {
            let one = |Difference { input, results, lines }: &Difference| json!({ "input": input, "results": results, "lines": lines });
            report["differences"] = self.differences.iter().map(one).collect();
        }
        report
    }
}
