//! Valid files with one small change get the same verdict from `gram check` as from flex and bison.

use fastrand::Rng;

use crate::support::Sandbox;
use crate::{assert_none, sandbox, seeds};

const SIGNS: &str = "{ } ( ) [ ] < > \" ' % $ @ : ; | , = - * / \\ ^ + ? . # 0 1 x %% %{ %} /* */ //";

/// Deletes, inserts or copies a few characters or a line. The final newline stays.
fn mutant(text: &str, rng: &mut Rng) -> String {
    let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
    let words: Vec<&str> = text.split_whitespace().collect();
    let (at, other) = (rng.usize(..lines.len()), rng.usize(..lines.len()));
    let column = rng.usize(..=lines[at].len());
    let end = lines[at].len().min(column + rng.usize(1..4));
    match rng.u8(..12) {
        0 => _ = lines.remove(at),
        1 => lines.insert(at, lines[other].clone()),
        2 => lines.swap(at, other),
        3 => lines[at].insert(column, if rng.bool() { ' ' } else { '\n' }),
        4 => lines[at].insert_str(column, &format!(" {} ", words[rng.usize(..words.len())])),
        5..8 => lines[at].replace_range(column..end, ""),
        _ => lines[at].insert_str(column, rng.choice(SIGNS.split(' ').collect::<Vec<_>>()).unwrap()),
    }
    lines.join("\n") + "\n"
}

fn compare(tool: &str, file: &str, originals: &[&str]) {
    let sandbox: Sandbox = sandbox();
    for original in originals {
        assert_eq!(
            sandbox.write(file, original).run(&format!("{tool} {file} && gram check {file}")).status,
            0
        );
    }
    let mut verdicts = [0, 0];
    let disagreement = |seed: u64| {
        let original = originals[seed as usize % originals.len()];
        let text = mutant(original, &mut Rng::with_seed(seed));
        let theirs = sandbox.write(file, &text).run(&format!("timeout 10 {tool} {file}"));
        let ours = sandbox.run(&format!("gram check {file}"));
        verdicts[usize::from(theirs.status != 0)] += 1;
        let is_located = ours.status == 0 || ours.stderr.contains(&format!("--> {file}:"));
        let changed: Vec<&str> =
            text.lines().zip(original.lines()).skip_while(|(a, b)| a == b).map(|it| it.0).take(3).collect();
        (ours.status != i32::from(theirs.status != 0) || !is_located).then(|| {
            let errors: Vec<&str> =
                ours.headlines().into_iter().filter(|it| it.starts_with("error")).collect();
            format!(
                "seed {seed}: {changed:?}\n{tool}: {} {:.200}\ngram: {} {errors:?}",
                theirs.status, theirs.stderr, ours.status
            )
        })
    };
    assert_none(seeds(0..500).filter_map(disagreement).collect());
    assert!(verdicts.iter().all(|&count| count > 0), "{verdicts:?}");
}

#[test]
fn mutated_scanners_get_the_verdict_of_flex() {
    compare("flex", "s.l", &[include_str!("originals/course.l"), include_str!("originals/features.l")]);
}

#[test]
fn mutated_grammars_get_the_verdict_of_bison() {
    compare("bison -d", "g.y", &[include_str!("originals/course.y"), include_str!("originals/features.y")]);
}
