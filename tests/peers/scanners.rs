//! Random scanners give the same tokens, at the same places, in flex and in gram.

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
