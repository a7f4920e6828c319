//! `gram diff`: a shortest input on which two scanners, or two languages, differ.
//!
//! `scanners` compares two scanners by their tokens, and `outputs` by what they print. `languages` compares
//! two grammars. A `side` is 0 or 1: the first or the second.

mod conclusion;
mod labels;
mod languages;
mod outputs;
mod print_model;
mod printouts;
mod runs;
mod scanners;
mod trials;

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::anyhow;
use clap::Args;

use self::conclusion::{Conclusion, Difference};
use self::labels::Labels;
use self::languages::Sample;
use self::outputs::OutputComparison;
use self::print_model::PrintModel;
use self::scanners::Found;
use self::trials::Test;
use crate::generator::load::{Language, Scanner};
use crate::gram::files::{Files, is_grammar};
use crate::gram::running::{Behaviour, Runner};
use crate::render::console::{Status, Stop, seconds};
use crate::render::json::quote;
use crate::source::Diagnostic;

#[derive(Args)]
pub struct DiffOptions {
    /// Also compare how two grammars group the tokens
    #[arg(long)]
    trees: bool,
    /// Give every difference of two scanners, once for each pair of rules
    #[arg(long, conflicts_with = "trees")]
    all: bool,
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
        [_, _] | [_, _, _, _]
            if (options.run || options.all) && paths.iter().any(|path| is_grammar(path)) =>
        {
            let option: &str = if options.run { "--run" } else { "--all" };
            return Err(anyhow!("`{option}` compares two scanners; leave out the grammars").into());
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
    conclusion.write(
        out,
        files.console.format,
        names.map(|name| name.to_str().unwrap_or("?")),
        options.all,
    )?;
    Ok(Status::of(!conclusion.differences.is_empty()))
}

/// By their tokens if they return some, and by their output if they print.
fn of_scanners(pair: [&Scanner; 2], options: &DiffOptions) -> Result<Conclusion, Stop> {
    let return_tokens = pair.iter().all(|scanner| scanner.returns_tokens());
    let models = pair.map(|scanner| PrintModel::new(scanner, !return_tokens));
    let both_print = models.iter().all(|model| !model.scanner.returns_tokens() || model.prints_its_tokens());
    if !both_print {
        return by_tokens(pair, options);
    }
    let mut of_tokens = if return_tokens { by_tokens(pair, options)? } else { Conclusion::default() };
    if !of_tokens.differences.is_empty() && !options.all {
        return Ok(of_tokens);
    }
    let of_output: Conclusion = match by_output(&models, options) {
        Err(_) if !of_tokens.differences.is_empty() => {
            Conclusion { bound: Some("what they print was not compared".to_owned()), ..Conclusion::default() }
        }
        result => result?,
    };
    for difference in of_output.differences {
        if of_tokens.differences.iter().all(|known| known.lines != difference.lines) {
            of_tokens.differences.push(difference);
        }
    }
    Ok(Conclusion { bound: of_output.bound.or(of_tokens.bound), ..of_tokens })
}

/// The first difference on these inputs, or with `--all` one for each pair of rules.
fn differences_on(
    pair: [&Scanner; 2],
    inputs: Vec<String>,
    options: &DiffOptions,
    differ_on: Test<'_>,
    describe: &dyn Fn(usize, &str) -> Result<String, Stop>,
) -> Result<Vec<Difference>, Stop> {
    let found: Vec<(String, trials::RuleLines)> = if options.all {
        trials::every_difference(pair, inputs, differ_on)?
    } else {
        Vec::from_iter(trials::first_difference(&inputs, differ_on)?.map(|input| (input, [None; 2])))
    };
    let mut differences: Vec<Difference> = Vec::new();
    for (input, lines) in found {
        differences.push(Difference { results: [describe(0, &input)?, describe(1, &input)?], input, lines });
    }
    Ok(differences)
}

/// Reading and running name the tokens alike, so that they agree wherever reading is right.
fn by_tokens(pair: [&Scanner; 2], options: &DiffOptions) -> Result<Conclusion, Stop> {
    let labels = Labels::new(pair);
    let Found { differences, others, bound } = scanners::compare(&labels, options.all);
    let conclusion = if options.run {
        let inputs: Vec<String> = [differences, others, trials::inputs(pair, Vec::new())].concat();
        let differ = |[a, b]: &[Behaviour<'_>; 2]| labels.differ([&a.matches, &b.matches]);
        let show = |side: usize, behaviour: &Behaviour<'_>, input: &str| {
            labels.describe(side, &behaviour.matches, input)
        };
        by_running(pair, inputs, false, options, &differ, &show)?
    } else {
        let guess = runs::has_guessed_effects(pair)
            .then(|| "the effects of some actions were assumed; `--run` tries them".to_owned());
        let describe =
            |side: usize, input: &str| Ok(labels.describe(side, &labels.matches(side, input), input));
        let differences =
            differences_on(pair, differences, options, &|input| Ok(labels.differ_on(input)), &describe)?;
        Conclusion { differences, bound: bound.or(guess), ..Conclusion::default() }
    };
    let renamed =
        labels.renamed.iter().map(|(ours, theirs)| (ours.clone(), labels::shown(theirs).to_owned()));
    Ok(Conclusion { renamed: renamed.collect(), mistakes: labels.mistakes.clone(), ..conclusion })
}

fn by_output(models: &[PrintModel<'_>; 2], options: &DiffOptions) -> Result<Conclusion, Stop> {
    const MAX_SHOWN: usize = 400;
    let pair = models.each_ref().map(|model| model.scanner);
    let show = |bytes: &[u8], is_whole: bool| {
        let text = quote(&String::from_utf8_lossy(&bytes[..bytes.len().min(MAX_SHOWN)]));
        format!("prints {text}{}", if is_whole && bytes.len() <= MAX_SHOWN { "" } else { " and more" })
    };
    let OutputComparison { witness, mut bound, unreadable, inputs: reached } = outputs::compare(models);
    let mut inputs: Vec<String> = Vec::from_iter(witness.clone());
    if options.all && (witness.is_some() || options.run) {
        let Found { differences, others, .. } = scanners::compare(&Labels::new(pair), true);
        inputs.extend(differences.into_iter().chain(others));
        bound = Some("each pair of rules was tried on a few inputs".to_owned());
    }
    if options.run {
        inputs.extend(trials::inputs(pair, reached));
        let needs_main = models.iter().any(|model| model.needs_main);
        let differ = |[a, b]: &[Behaviour<'_>; 2]| a.stdout != b.stdout;
        return by_running(pair, inputs, needs_main, options, &differ, &|_, behaviour, _| {
            show(&behaviour.stdout, true)
        });
    }
    if bound.is_some() || unreadable.is_some() {
        inputs.extend(trials::inputs(pair, Vec::new()));
    }
    let differ_on = |input: &str| Ok(models[0].output(input).surely_differs(&models[1].output(input)));
    let describe = |side: usize, input: &str| {
        let printed = models[side].output(input);
        Ok(show(&printed.bytes, printed.unknown.is_none()))
    };
    let differences: Vec<Difference> = differences_on(pair, inputs, options, &differ_on, &describe)?;
    if let Some((side, span)) = unreadable.filter(|_| differences.is_empty()) {
        pair[side]
            .file
            .diagnostics()
            .push(Diagnostic::warning(span, "what this code prints cannot be known without running it"));
        return Err(anyhow!("reading cannot tell whether the two print the same; `--run` decides").into());
    }
    Ok(Conclusion { differences, bound, ..Conclusion::default() })
}

/// Compiles both scanners, and tries them on these inputs.
fn by_running(
    pair: [&Scanner; 2],
    inputs: Vec<String>,
    needs_main: bool,
    options: &DiffOptions,
    differ: &dyn Fn(&[Behaviour<'_>; 2]) -> bool,
    show: &dyn Fn(usize, &Behaviour<'_>, &str) -> String,
) -> Result<Conclusion, Stop> {
    let runners = [Runner::compiled(pair[0], options.timeout)?, Runner::compiled(pair[1], options.timeout)?];
    let behaviour = |side: usize, input: &str| runners[side].behaviour(pair[side], input, needs_main);
    let differ_on = |input: &str| match [behaviour(0, input)?, behaviour(1, input)?] {
        both if both.iter().all(|behaviour| behaviour.exceeded_limit.is_some()) => {
            Err(anyhow!("neither scanner ends on {}", quote(input)).into())
        }
        both => Ok(differ(&both) || both[0].exceeded_limit != both[1].exceeded_limit),
    };
    let describe = |side: usize, input: &str| {
        let behaviour: Behaviour<'_> = behaviour(side, input)?;
        Ok(behaviour.exceeded_limit.clone().unwrap_or_else(|| show(side, &behaviour, input)))
    };
    let bound =
        format!("the compiled scanners were given up to {} inputs, made from their rules", inputs.len());
    let differences: Vec<Difference> = differences_on(pair, inputs, options, &differ_on, &describe)?;
    Ok(Conclusion { differences, bound: Some(bound), ..Conclusion::default() })
}

fn of_languages(pair: [&Language; 2], compares_trees: bool) -> Conclusion {
    let extra: Option<String> = pair[0]
        .has_scanner()
        .then(|| {
            scanners::compare(&Labels::new(pair.map(|language| &language.scanner)), false).differences.pop()
        })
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
    let describe = |side: usize, input: &str| match pair.map(|language| languages::accepts(language, input)) {
        [true, true] => {
            format!("groups it as {}", languages::bracketed(pair[side], input).unwrap_or_default())
        }
        verdicts => if verdicts[side] { "accepts it" } else { "rejects it" }.to_owned(),
    };
    let difference = |input: String| Difference {
        results: [0, 1].map(|side| describe(side, &input)),
        input,
        lines: [None; 2],
    };
    let differences: Vec<Difference> = input.into_iter().map(difference).collect();
    Conclusion { differences, bound: (!is_shortest).then_some(bound), ..Conclusion::default() }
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
