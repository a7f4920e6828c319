//! One mistake should give one message, close to where it was made.
//!
//! `cargo test --test robustness recovery -- --nocapture` prints each language's rate and its misses.

use std::ops::Range;

use fastrand::Rng;

use crate::support::Outcome;
use crate::{SAMPLES, error_lines, read, run};

/// How many syntax errors are judged in each language.
const TRIALS: usize = 100;

/// Where the program's own scanner finds the tokens of an ASCII text.
fn tokens(program: &str, text: &str) -> Vec<Range<usize>> {
    let listing: Outcome = run(program, "--emit tokens --format json", text);
    let listed: Vec<serde_json::Value> = serde_json::from_str(&listing.stdout).unwrap();
    let place = |token: &serde_json::Value| {
        let [line, column] = ["line", "column"].map(|field| token[field].as_u64().unwrap() as usize - 1);
        let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum::<usize>() + column;
        start..start + token["text"].as_str().unwrap().len()
    };
    listed.iter().map(place).collect()
}

/// A text with one token deleted, inserted, or swapped with the next.
struct Mistake {
    what: String,
    text: String,
    /// The lines of the first and the last token concerned.
    lines: [usize; 2],
}

fn make_mistake(text: &str, tokens: &[Range<usize>], random: &mut Rng) -> Mistake {
    let at: usize = random.usize(..tokens.len() - 1);
    let [this, next, any] = [at, at + 1, random.usize(..tokens.len())].map(|at| tokens[at].clone());
    let [this_text, next_text, any_text] = [&this, &next, &any].map(|token| &text[token.clone()]);
    let (what, end, replacement) = match random.usize(..3) {
        0 => (format!("delete `{this_text}`"), this.end, String::new()),
        1 => (format!("insert `{any_text}` before `{this_text}`"), this.start, format!("{any_text} ")),
        _ => {
            let between: &str = &text[this.end..next.start];
            (
                format!("swap `{this_text}` and `{next_text}`"),
                next.end,
                format!("{next_text}{between} {this_text}"),
            )
        }
    };
    // The blanks keep neighbours from running together, but must not change the indentation.
    let (before, after) = (&text[..this.start], text[end..].trim_start_matches(' '));
    let gap: &str = if before.ends_with([' ', '\n']) { "" } else { " " };
    let replacement: String =
        if replacement.is_empty() { replacement } else { format!("{} ", replacement.trim_end()) };
    let lines: [usize; 2] = [this.start, end].map(|offset| text[..offset].matches('\n').count() + 1);
    Mistake { what, text: format!("{before}{gap}{replacement}{after}"), lines }
}

fn measure(program: &str) {
    let paths: &[&str] = SAMPLES.iter().find(|(name, _)| *name == program).unwrap().1;
    let files: Vec<_> = paths.iter().map(|path| (path, read(path), tokens(program, &read(path)))).collect();
    let mut random = Rng::with_seed(9);
    let (mut errors, mut hits): (usize, usize) = (0, 0);
    for (path, text, tokens) in files.iter().cycle().take(3 * TRIALS) {
        let Mistake { what, text, lines: [first, last] } = make_mistake(text, tokens, &mut random);
        let outcome: Outcome = run(program, "--stop-after parse", &text);
        if outcome.status == 0 {
            continue;
        }
        assert_eq!(outcome.status, 1, "{path}:{first}: {what}: {}", outcome.stderr);
        match error_lines(&outcome)[..] {
            [line] if (first - 1..=last + 1).contains(&line) => hits += 1,
            ref lines => println!("{path}:{first}: {what} gives errors on lines {lines:?}"),
        }
        errors += 1;
        if errors == TRIALS {
            break;
        }
    }
    println!(
        "{program}: {hits} of {errors} syntax errors ({}%) give one message within a line",
        100 * hits / errors
    );
    assert!(errors == TRIALS && 100 * hits >= 90 * errors);
}

#[test]
fn nanoc() {
    measure("nanoc");
}

#[test]
fn cminus() {
    measure("cminus");
}

#[test]
fn bits() {
    measure("bitsc");
}

#[test]
fn toy() {
    measure("toyc");
}

#[test]
fn poly() {
    measure("polyc");
}
