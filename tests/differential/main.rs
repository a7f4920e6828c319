//! Every engine and level must agree with the others, and with `cc -fwrapv`, on generated programs.
//!
//! `GRAMKIT_PROGRAMS` sets how many programs are tried, and `GRAMKIT_SEED` the first seed. A program
//! that fails is kept in the temporary folder; cut it down and add it to `regressions.rs`.

mod arrays;
mod dataflow;
mod engines;
mod generator;
mod languages;
mod linking;
mod loops;
#[path = "../support/memory.rs"]
mod memory;
mod regressions;
#[path = "../support/mod.rs"]
mod support;
mod tac;

use std::ops::Range;

use generator::{HEADING, Program, WRAPPING, generate, source};
use support::{Outcome, Sandbox};

/// How many programs share one file, because starting a compiler costs more than compiling one of them.
const BATCH: usize = 25;

fn seeds() -> Range<u64> {
    let setting = |name: &str| Some(std::env::var(name).ok()?.parse::<u64>().expect(name));
    let first: u64 = setting("GRAMKIT_SEED").unwrap_or(0);
    first..first + setting("GRAMKIT_PROGRAMS").unwrap_or(200)
}

/// Checks batches of seeds on all cores, and fails with what the checks complain of.
fn check_batches(seeds: Vec<u64>, check: fn(&[u64]) -> Vec<String>) {
    let cores: usize = std::thread::available_parallelism().map_or(1, usize::from);
    let share =
        |core: usize| seeds.chunks(BATCH).skip(core).step_by(cores).flat_map(check).collect::<Vec<_>>();
    let complaints: Vec<String> = std::thread::scope(|scope| {
        let workers: Vec<_> = (0..cores).map(|core| scope.spawn(move || share(core))).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    });
    assert!(complaints.is_empty(), "{} mismatches:\n{}", complaints.len(), complaints.join("\n"));
}

/// Saves a source file that failed, and says where.
fn complaint(name: &str, text: &str, engine: &str, difference: &str) -> String {
    let path = std::env::temp_dir().join(format!("gramkit-{name}.nc"));
    std::fs::write(&path, text).unwrap();
    format!("{} {engine}: {difference}", path.display())
}

fn compare_with_cc(seeds: &[u64]) -> Vec<String> {
    let sandbox = Sandbox::new();
    let programs: Vec<Program> = seeds.iter().map(|&seed| generate(seed, WRAPPING)).collect();
    let batch: String = source(&programs);
    let reference: Outcome = engines::as_c(&sandbox, &batch);
    let outputs: Vec<&str> = reference.stdout.split(HEADING).skip(1).collect();
    assert_eq!((reference.status, outputs.len()), (0, seeds.len()), "cc on {seeds:?}: {}", reference.stderr);

    let mut outcomes = engines::ours(sandbox.write("all.nc", &batch), "nanoc", "all.nc", "");
    // The batches take turns at the three levels.
    let (label, level) =
        [("-O2 through cc", 2), ("-O0 through cc", 0), ("-O1 through cc", 1)][seeds[0] as usize / BATCH % 3];
    outcomes.extend(engines::through_cc(&sandbox, "nanoc", "all.nc", level, "").map(|got| (label, got)));
    let mut complaints: Vec<String> = Vec::new();
    for (engine, outcome) in outcomes {
        if let Some(difference) = engines::difference(&outcome, 0, &reference.stdout) {
            let culprit = outcome
                .stdout
                .split(HEADING)
                .skip(1)
                .zip(&outputs)
                .take_while(|(got, wanted)| got == *wanted);
            let difference: String = format!("from seed {}: {difference}", seeds[0] + culprit.count() as u64);
            complaints.push(complaint(&format!("batch-{}", seeds[0]), &batch, engine, &difference));
        }
    }
    // Alias analysis is bolder in a file with few globals, so -O2 also gets each program alone.
    for (program, output) in programs.iter().zip(outputs) {
        let text: String = source(std::slice::from_ref(program));
        let outcome: Outcome =
            engines::run(sandbox.write("one.nc", &text), "nanoc", &["-O2", "--run", "one.nc"], "");
        if let Some(difference) = engines::difference(&outcome, 0, &format!("{HEADING}{output}")) {
            complaints.push(complaint(&format!("seed-{}", program.seed), &text, "-O2 --run", &difference));
        }
    }
    complaints
}

/// C leaves a bad division undefined, so here the interpreter is the reference.
fn compare_faults(seeds: &[u64]) -> Vec<String> {
    let sandbox = Sandbox::new();
    let mut complaints: Vec<String> = Vec::new();
    for &seed in seeds {
        let (name, text) =
            (format!("faulting-seed-{seed}"), source(&[generate(seed, "--with extensions,overflow,faults")]));
        let outcomes = engines::ours(sandbox.write("one.nc", &text), "nanoc", "one.nc", "");
        let Outcome { status, stdout, stderr } = &outcomes[0].1;
        if *status != 0 && !(*status == 70 && stderr.lines().last().unwrap().contains("divi")) {
            complaints.push(complaint(&name, &text, "--interpret", stderr.lines().last().unwrap_or("")));
        }
        for (engine, outcome) in &outcomes[1..] {
            let difference: Option<String> = engines::difference(outcome, *status, stdout);
            complaints.extend(difference.map(|difference| complaint(&name, &text, engine, &difference)));
        }
    }
    complaints
}

#[test]
fn every_engine_prints_what_cc_prints() {
    check_batches(seeds().collect(), compare_with_cc);
}

#[test]
fn every_engine_faults_on_the_same_division() {
    check_batches(seeds().step_by(8).collect(), compare_faults);
}
