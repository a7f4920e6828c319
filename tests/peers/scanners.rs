//! Random scanners give the same tokens, at the same places, in flex and in gram, and the same warnings.

use fastrand::Rng;

use crate::random_scanner::{self, MAX_RULES};
use crate::support::{Outcome, Sandbox};
use crate::{assert_none, output_of, sandbox, seeds};

#[test]
fn random_scanners_give_the_tokens_of_flex() {
    let sandbox: Sandbox = sandbox();
    sandbox.write("list_tokens.c", include_str!("list_tokens.c"));
    assert_none(seeds(0..100).filter_map(|seed| compare(&sandbox, seed).err()).collect());
}

/// A part of each of flex's warnings, with a part of ours for the same.
const WARNINGS: [(&str, &str); 7] = [
    ("cannot be matched", "can never match"),
    ("dangerous trailing", "dangerous trailing"),
    ("default rule can be matched", "default rule is turned off"),
    ("ambiguous in", "is ambiguous where"),
    ("made variable", "makes its trailing context vary"),
    ("specified twice", "named twice"),
    ("%array incompatible", "`%array` is ignored"),
];

#[test]
fn random_scanners_get_the_warnings_of_flex_and_no_others() {
    const RARE: [&str; 8] = [
        "[@-C] ;",
        "[!-~]x ;",
        "[Z-a]y ;",
        "[[:^upper:]0] ;",
        "x |\ny/z ;",
        "x |\ny+/z+ ;",
        "<*>.|\\n ;",
        "<INITIAL,INITIAL>z ;",
    ];
    let sandbox: Sandbox = sandbox();
    let mut disagreements: Vec<String> = Vec::new();
    let mut counts = [0; WARNINGS.len()];
    for seed in seeds(0..300) {
        let rng = &mut Rng::with_seed(seed);
        let flags: &str = rng.choice(["", "", "-s", "-s", "-i", "-+ --array"]).unwrap();
        let scanner = format!("{}{}\n", random_scanner::scanner(rng, &["ECHO;"]), rng.choice(RARE).unwrap());
        sandbox.write("s.l", &scanner);
        let [theirs, ours] =
            ["flex", "gram flex"].map(|tool| sandbox.run(&format!("{tool} {flags} s.l")).stderr);
        let ours: Vec<&str> = ours.lines().filter(|line| line.contains(": warning: ")).collect();
        for (count, (their_words, our_words)) in counts.iter_mut().zip(WARNINGS) {
            let is_ours = ours.iter().any(|line| line.contains(our_words));
            *count += usize::from(is_ours);
            // flex also finds danger between one rule's head and another's tail, where there is none.
            let may_lack = their_words == "dangerous trailing" && !is_ours;
            if theirs.contains(their_words) != is_ours && !may_lack {
                disagreements
                    .push(format!("seed {seed}: {their_words}, with {flags:?}\n{scanner}{theirs}{ours:?}"));
            }
        }
    }
    assert_none(disagreements);
    assert!(!counts.contains(&0), "{counts:?}");
}

fn compare(sandbox: &Sandbox, seed: u64) -> Result<(), String> {
    let mut rng: Rng = Rng::with_seed(seed);
    let scanner: String = random_scanner::scanner(&mut rng, &[]);
    let tokens: Vec<String> = (0..MAX_RULES).map(|number| format!("T{number}")).collect();
    sandbox.write("random.l", &scanner);
    let built: Outcome =
        sandbox.run(&format!("flex random.l && cc -DTOKENS={} list_tokens.c", tokens.join(",")));
    assert_eq!(built.status, 0, "seed {seed}\n{scanner}{}", built.stderr);
    for _ in 0..3 {
        let input: String = random_scanner::input(&mut rng, 100..400);
        let theirs: String = output_of(sandbox, "./a.out", &input);
        let ours: Outcome = sandbox.run_with("gram scan random.l", &input);
        if ours.status != 0 {
            return Err(format!("seed {seed}\n{scanner}gram failed:\n{}", ours.stderr));
        }
        if ours.stdout != theirs {
            let same: usize = theirs.lines().zip(ours.stdout.lines()).take_while(|(a, b)| a == b).count();
            let [theirs, ours] =
                [&theirs, &ours.stdout].map(|list| list.lines().nth(same).unwrap_or("the end"));
            return Err(format!("seed {seed}\n{scanner}input: {input:?}\nflex: {theirs}\ngram: {ours}"));
        }
    }
    Ok(())
}
