//! `gram generate`: valid inputs of a language, or near misses.

use std::io::Write;
use std::path::Path;
use std::rc::Rc;

use clap::Args;
use fastrand::Rng;
use rustc_hash::FxHashSet;

use crate::generator::load::Language;
use crate::generator::model::grammar::ProductionId;
use crate::gram::folders;
use crate::os::system;
use crate::render::console::Stop;
use crate::render::{Format, json};
use crate::simulate::sentences::{Example, Sentences, near_miss};
use crate::source::{Diagnostic, count};

#[derive(Args, Clone, Copy)]
pub struct GenerateOptions {
    /// The same seed gives the same inputs
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// How many random inputs to make
    #[arg(long, short = 'n', default_value_t = 1)]
    count: usize,
    /// About how many tokens each has
    #[arg(long, default_value_t = 40, value_parser = clap::value_parser!(u16).range(..=10_000))]
    size: u16,
    /// Make a small set of inputs that uses every production
    #[arg(long, conflicts_with_all = ["count", "size"])]
    cover: bool,
    /// Make near misses, each of which the parser rejects
    #[arg(long, conflicts_with = "cover")]
    invalid: bool,
}

impl GenerateOptions {
    /// Whether `-o` names a folder, which gets a file for each input.
    pub fn fills_folder(self, output: &Path) -> bool {
        self.cover || self.count > 1 || system().is_folder(output)
    }
}

pub fn inputs(language: &Language, options: GenerateOptions) -> Result<Vec<String>, Stop> {
    let sentences = Sentences::new(language);
    let mut rng = Rng::with_seed(options.seed);
    let texts: Option<Vec<String>> = if options.cover {
        let examples: Vec<Rc<Example>> = sentences.covering();
        warn_of_unused(language, &examples);
        (!examples.is_empty()).then(|| examples.iter().map(|example| example.text.clone()).collect())
    } else if options.invalid && sentences.random(options.size.into(), &mut rng).is_some() {
        return near_misses(language, &sentences, options, &mut rng);
    } else {
        random(language, &sentences, options, &mut rng)
    };
    let start = &language.grammar().rules[language.grammar().start()];
    let none = || {
        Diagnostic::error(start.span, "a bounded search found no text that scans and parses")
            .help("`gram check` on both files shows the tokens that the scanner never returns")
    };
    texts.ok_or_else(|| language.rules.file.fail(none()).into())
}

/// Valid inputs, with a warning if one falls far short of a large size that the grammar could reach.
fn random(
    language: &Language,
    sentences: &Sentences<'_>,
    options: GenerateOptions,
    rng: &mut Rng,
) -> Option<Vec<String>> {
    /// The lengths of a grammar's sentences have gaps, which matter only for small sizes.
    const LEAST_SHORTFALL: usize = 50;
    let size: usize = options.size.into();
    let texts: Vec<String> =
        (0..options.count).map(|_| Some(sentences.random(size, rng)?.text)).collect::<Option<_>>()?;
    if let Some(fewest) = texts.iter().filter_map(|text| Some(language.tokens_of(text)?.len())).min()
        && fewest + LEAST_SHORTFALL < sentences.expected_length(size)
    {
        let start = &language.grammar().rules[language.grammar().start()];
        let message =
            format!("a bounded search for an input of about {size} tokens found only one of {fewest}");
        language.rules.file.diagnostics().push(Diagnostic::warning(start.span, message));
    }
    Some(texts)
}

/// Inputs that the parser rejects. They are all different, if the language has enough of them.
fn near_misses(
    language: &Language,
    sentences: &Sentences<'_>,
    options: GenerateOptions,
    rng: &mut Rng,
) -> Result<Vec<String>, Stop> {
    const TRIES: usize = 10;
    let mut seen: FxHashSet<String> = FxHashSet::default();
    let fresh = |_| {
        let mut tries = (0..TRIES).map_while(|_| near_miss(language, sentences, options.size.into(), rng));
        let first: String = tries.next()?;
        Some(if seen.insert(first.clone()) {
            first
        } else {
            tries.find(|text| seen.insert(text.clone())).unwrap_or(first)
        })
    };
    let start = &language.grammar().rules[language.grammar().start()];
    let none = Diagnostic::error(start.span, "a bounded search found no input that the parser rejects")
        .note("the grammar may accept every sequence of its tokens");
    (0..options.count).map(fresh).collect::<Option<_>>().ok_or_else(|| language.rules.file.fail(none).into())
}

fn warn_of_unused(language: &Language, examples: &[Rc<Example>]) {
    let grammar = language.grammar();
    let used: FxHashSet<&ProductionId> = examples.iter().flat_map(|example| &example.productions).collect();
    for (id, production) in grammar.written_productions().filter(|(id, _)| !used.contains(id)) {
        let message =
            format!("a bounded search found no valid input that uses {}", grammar.show_production(id));
        let warning = Diagnostic::warning(production.span, message)
            .note("it may need `error` or a token that is never returned, or always lose to precedence");
        language.rules.file.diagnostics().push(warning);
    }
}

pub fn print(out: &mut dyn Write, format: Format, texts: &[String]) -> std::io::Result<()> {
    if format == Format::Json {
        return json::write_array(out, texts.iter().map(|text| text.as_str().into()));
    }
    // One input is printed exactly, as even a final newline may not scan. Empty lines separate several.
    if let [only] = texts {
        write!(out, "{only}")
    } else {
        texts.iter().try_for_each(|text| writeln!(out, "{}\n", text.trim_end_matches('\n')))
    }
}

/// Writes each text to a numbered file.
pub fn save(out: &mut dyn Write, folder: &Path, texts: &[String]) -> anyhow::Result<()> {
    let named = |(number, text): (usize, &String)| (format!("generated_{number:03}.txt"), text.clone());
    folders::write_all(folder, &(1..).zip(texts).map(named).collect::<Vec<_>>(), true)?;
    Ok(writeln!(out, "wrote {} to {}", count(texts.len(), "input"), folder.display())?)
}
