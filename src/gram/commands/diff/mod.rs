//! `gram diff`: a shortest input on which two scanners, or two languages, differ.
//!
//! `scanners` compares two scanners by their tokens, and `outputs` by what they print. `languages` compares
//! two grammars. A `side` is 0 or 1: the first or the second.

mod languages;
mod outputs;
mod print_model;
mod printouts;
mod runs;
mod scanners;
mod trials;

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::anyhow;
use clap::Args;
use serde_json::{Value, json};

use self::languages::Sample;
use self::outputs::OutputComparison;
use self::print_model::PrintModel;
use self::scanners::Labels;
use crate::generator::load::{Language, Scanner};
use crate::gram::files::{Files, is_grammar};
use crate::gram::running::{Behaviour, Runner};
use crate::render::Format;
use crate::render::console::{Status, Stop, seconds};
use crate::render::json::{self, quote};
use crate::source::Diagnostic;

#[derive(Args)]
pub struct DiffOptions {
    /// Also compare how two grammars group the tokens
    #[arg(long)]
    trees: bool,
    /// Compile two scanners and run them, where reading their actions cannot tell
    #[arg(long, conflicts_with = "trees")]
    pub run: bool,
    /// The time limit for each such run
    #[arg(long, value_name = "SECONDS", default_value = "2", value_parser = seconds)]
    timeout: Duration,
}

pub fn run(
    out: &mut dyn Write,
    files: &Files<'_>,
    paths: &[PathBuf],
    options: &DiffOptions,
) -> Result<Status, Stop> {
    let (conclusion, names) = match paths {
        [_, _] | [_, _, _, _] if options.run && paths.iter().any(|path| is_grammar(path)) => {
            return Err(anyhow!("`--run` compares two scanners; leave out the grammars").into());
        }
        [a, b] if is_grammar(a) => (
            of_languages([&files.language_of(&paths[..1])?, &files.language_of(&paths[1..])?], options.trees),
            [a, b],
        ),
        [_, _] if options.trees => {
            return Err(anyhow!("`--trees` compares grammars, and these are scanners").into());
        }
        [a, b] => (of_scanners([&files.scanner(a)?, &files.scanner(b)?], options)?, [a, b]),
        [a_l, a_y, b_l, b_y] => (
            of_languages([&files.language(a_l, a_y)?, &files.language(b_l, b_y)?], options.trees),
            if a_y == b_y { [a_l, b_l] } else { [a_y, b_y] },
        ),
        _ => {
            return Err(
                anyhow!("diff takes `A.l B.l`, `A.y B.y`, or two languages, `A.l A.y B.l B.y`").into()
            );
        }
    };
    conclusion.write(out, files.console.format, names.map(|name| name.to_str().unwrap_or("?")))?;
    Ok(Status::of(conclusion.witness.is_some()))
}

/// By their tokens if they return some, and by their output if they print.
fn of_scanners(pair: [&Scanner; 2], options: &DiffOptions) -> Result<Conclusion, Stop> {
    let return_tokens = pair.iter().all(|scanner| scanner.returns_tokens());
    let models = pair.map(|scanner| PrintModel::new(scanner, !return_tokens));
    let both_print = models.iter().all(|model| !model.scanner.returns_tokens() || model.prints_its_tokens());
    if !both_print {
        return by_tokens(pair, options);
    }
    let of_tokens = if return_tokens { by_tokens(pair, options)? } else { Conclusion::default() };
    if of_tokens.witness.is_some() {
        return Ok(of_tokens);
    }
    let of_output = by_output(&models, options)?;
    Ok(Conclusion {
        witness: of_output.witness,
        bound: of_output.bound.or(of_tokens.bound),
        renamed: of_tokens.renamed,
    })
}

fn by_tokens(pair: [&Scanner; 2], options: &DiffOptions) -> Result<Conclusion, Stop> {
    let labels = Labels::new(pair);
    let (input, bound) = scanners::compare(&labels);
    let conclusion = if options.run {
        let named = |side: usize, behaviour: &Behaviour| -> Vec<(String, String)> {
            behaviour
                .tokens
                .iter()
                .map(|(name, text)| (labels.common(side, name.clone()), text.clone()))
                .collect()
        };
        let show = |behaviour: &Behaviour| {
            scanners::list(behaviour.tokens.iter().map(|(name, text)| (name.as_str(), text.into())))
        };
        by_running(
            pair,
            input.into_iter().collect(),
            false,
            options,
            |[a, b]| named(0, a) != named(1, b),
            show,
        )?
    } else {
        let guess = runs::has_guessed_effects(pair)
            .then(|| "the effects of some actions were assumed; `--run` tries them".to_owned());
        Conclusion::new(input, bound.or(guess), |side, input| labels.describe(side, input))
    };
    let renamed =
        labels.renamed.iter().map(|(ours, theirs)| (ours.clone(), scanners::shown(theirs).to_owned()));
    Ok(Conclusion { renamed: renamed.collect(), ..conclusion })
}

fn by_output(models: &[PrintModel<'_>; 2], options: &DiffOptions) -> Result<Conclusion, Stop> {
    const MAX_SHOWN: usize = 400;
    let pair = models.each_ref().map(|model| model.scanner);
    let show = |bytes: &[u8], is_whole: bool| {
        let text = quote(&String::from_utf8_lossy(&bytes[..bytes.len().min(MAX_SHOWN)]));
        format!("prints {text}{}", if is_whole && bytes.len() <= MAX_SHOWN { "" } else { " and more" })
    };
    let OutputComparison { mut witness, bound, unreadable, mut inputs } = outputs::compare(models);
    if options.run {
        inputs.splice(..0, witness);
        let needs_main = models.iter().any(|model| model.needs_main);
        return by_running(
            pair,
            inputs,
            needs_main,
            options,
            |[a, b]| a.stdout != b.stdout,
            |behaviour| show(&behaviour.stdout, true),
        );
    }
    if witness.is_none() && (bound.is_some() || unreadable.is_some()) {
        let differ_on = |input: &str| Ok(models[0].output(input).surely_differs(&models[1].output(input)));
        witness = trials::first_difference(&trials::inputs(pair, Vec::new()), differ_on)?;
    }
    if let Some((side, span)) = unreadable.filter(|_| witness.is_none()) {
        pair[side]
            .file
            .diagnostics()
            .push(Diagnostic::warning(span, "what this code prints cannot be known without running it"));
        return Err(anyhow!("reading cannot tell whether the two print the same; `--run` decides").into());
    }
    Ok(Conclusion::new(witness, bound, |side, input| {
        let printed = models[side].output(input);
        show(&printed.bytes, printed.unknown.is_none())
    }))
}

/// Compiles both scanners, and tries them on many inputs, among them those that a search has `found`.
fn by_running(
    pair: [&Scanner; 2],
    found: Vec<String>,
    needs_main: bool,
    options: &DiffOptions,
    differ: impl Fn(&[Behaviour; 2]) -> bool,
    show: impl Fn(&Behaviour) -> String,
) -> Result<Conclusion, Stop> {
    let runners = [Runner::compiled(pair[0], options.timeout)?, Runner::compiled(pair[1], options.timeout)?];
    let behaviours = |input: &str| -> Result<[Behaviour; 2], Stop> {
        Ok([
            runners[0].behaviour(pair[0], input, needs_main)?,
            runners[1].behaviour(pair[1], input, needs_main)?,
        ])
    };
    let inputs: Vec<String> = trials::inputs(pair, found);
    let differ_on = |input: &str| match behaviours(input)? {
        both if both.iter().all(|behaviour| behaviour.exceeded_limit.is_some()) => {
            Err(anyhow!("neither scanner ends on {}", quote(input)).into())
        }
        both => Ok(differ(&both) || both[0].exceeded_limit != both[1].exceeded_limit),
    };
    let describe =
        |behaviour: Behaviour| behaviour.exceeded_limit.clone().unwrap_or_else(|| show(&behaviour));
    let witness = match trials::first_difference(&inputs, differ_on)? {
        Some(input) => Some((input.clone(), behaviours(&input)?.map(describe))),
        None => None,
    };
    let bound =
        format!("the compiled scanners were given up to {} inputs, made from their rules", inputs.len());
    Ok(Conclusion { witness, bound: Some(bound), renamed: Vec::new() })
}

fn of_languages(pair: [&Language; 2], compares_trees: bool) -> Conclusion {
    let extra: Option<String> = pair[0]
        .has_scanner()
        .then(|| scanners::compare(&Labels::new(pair.map(|language| &language.scanner))).0)
        .flatten();
    let samples: Vec<Sample> = languages::samples(pair, extra);
    let has_conflicts = pair.iter().any(|language| language.is_beyond_its_table());
    let (input, complete, is_shortest) = match has_conflicts
        .then(|| languages::compare_derivations(pair, &samples))
    {
        None => languages::compare(pair, samples, compares_trees),
        Some((input, complete)) => {
            // The tables reach longer inputs, but may miss sentences that a conflict rules out.
            let (other, reached, _) = languages::compare(pair, samples, compares_trees);
            let complete = if compares_trees { complete.min(reached) } else { complete };
            let length = |text: &String| pair[0].tokens_of(text).map_or(usize::MAX, |tokens| tokens.len());
            let input: Option<String> = input.into_iter().chain(other).min_by_key(length);
            let is_shortest = input.as_ref().is_some_and(|text| length(text) <= complete + 1);
            (input, complete, is_shortest)
        }
    };
    let bound = format!(
        "every input of up to {complete} tokens was compared, with one spelling for each token, \
         and longer ones were sampled"
    );
    Conclusion::new(input, (!is_shortest).then_some(bound), |side, input| {
        match pair.map(|language| languages::accepts(language, input)) {
            [true, true] => {
                format!("groups it as {}", languages::bracketed(pair[side], input).unwrap_or_default())
            }
            verdicts => if verdicts[side] { "accepts it" } else { "rejects it" }.to_owned(),
        }
    })
}

/// A scanner with these rules.
#[cfg(test)]
fn test_scanner(rules: &str) -> Scanner {
    let source = crate::source::Source::new("test.l", format!("%%\n{rules}\n"));
    Scanner::load(crate::source::File::new(source, false), &Default::default()).ok().unwrap()
}

/// A language with no scanner, from a grammar in a textbook's notation.
#[cfg(test)]
fn test_language(rules: &str) -> Language {
    let file = crate::source::File::new(crate::source::Source::new("test.bnf", rules), false);
    let rules = crate::generator::load::GrammarFile::load(file, &Default::default());
    rules.and_then(Language::without_scanner).ok().unwrap()
}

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
