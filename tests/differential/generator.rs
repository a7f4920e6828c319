//! The programs of `nanoc --generate`: what they promise, and how several are put into one file.

use gramkit::programs::Memory;

use crate::support::{Outcome, Sandbox};
use crate::{engines, memory, seeds};

/// The options for programs that reach the ends of `int`, and so need `cc -fwrapv`.
pub const WRAPPING: &str = "--size 200 --with extensions,overflow";

/// Definitions whose names all end in the seed, so that several programs fit in one file.
pub struct Program {
    pub seed: u64,
    definitions: String,
}

/// Each program's output starts with this.
pub const HEADING: &str = "program ";

/// A source file that runs these programs one after another.
pub fn source(programs: &[Program]) -> String {
    let definitions: String = programs.iter().map(|program| program.definitions.as_str()).collect();
    let call = |Program { seed, .. }: &Program| {
        format!("    printStr(\"{HEADING}{seed}\\n\");\n    main_{seed}();\n")
    };
    format!(
        "{definitions}int main() {{\n{}    return 0;\n}}\n",
        programs.iter().map(call).collect::<String>()
    )
}

fn nanoc(options: &str, input: &str) -> Outcome {
    memory::run(&mut Memory::default(), &format!("nanoc {options}"), input)
}

pub fn generate(seed: u64, options: &str) -> Program {
    let made: Outcome = nanoc(&format!("--generate --seed {seed} {options}"), "");
    let (_comment, text) = made.stdout.split_once('\n').expect(&made.stderr);
    let mut definitions = String::new();
    for piece in text.split_inclusive(|character: char| !character.is_ascii_alphanumeric()) {
        let (word, after): (&str, &str) = piece.split_at(piece.len() - 1);
        let is_global = word.strip_prefix(['f', 'g']).is_some_and(|number| number.parse::<u32>().is_ok());
        definitions +=
            &if is_global || word == "main" { format!("{word}_{seed}{after}") } else { piece.to_owned() };
    }
    Program { seed, definitions }
}

/// Each feature, with tokens that only it brings.
const FEATURES: [(&str, &[&str]); 10] = [
    ("arrays", &["["]),
    ("pointers", &["int *", "char *", "(&", "= &", "= *"]),
    ("calls", &["int f", "char f", "void f"]),
    ("recursion", &[" <= 0) {\n        return"]),
    ("loops", &["for "]),
    ("ifs", &["if ", "else"]),
    ("ternary", &["?"]),
    ("logic", &["&&", "||", "!(", "!v", "!g"]),
    ("chars", &["char", "'"]),
    ("globals", &[" g1", " g2"]),
];

/// A third of the features, as the seed chooses them.
fn left_out(seed: u64) -> Vec<(&'static str, &'static [&'static str])> {
    let mut random = fastrand::Rng::with_seed(seed);
    FEATURES.into_iter().filter(|_| random.u8(..3) == 0).collect()
}

fn without(seed: u64) -> String {
    left_out(seed).iter().map(|(name, _)| format!(" --without {name}")).collect()
}

#[test]
fn a_program_has_no_warning_and_nothing_that_was_left_out() {
    for seed in seeds().step_by(2) {
        let text: String = nanoc(&format!("--generate --seed {seed}{}", without(seed)), "").stdout;
        let run: Outcome = nanoc("-Wall --interpret", &text);
        assert_eq!((run.status, run.stderr.as_str()), (0, ""), "{text}");
        assert!(!run.stdout.is_empty() && (70..150).contains(&text.lines().count()), "{text}");
        for (name, tokens) in left_out(seed).into_iter().filter(|(name, _)| *name != "recursion") {
            assert!(!tokens.iter().any(|token| text.contains(token)), "{name} in\n{text}");
        }
    }
    let whole: String = nanoc("--generate --seed 1 --size 1000", "").stdout;
    for (name, tokens) in FEATURES {
        assert!(tokens.iter().any(|token| whole.contains(token)), "no {name}");
    }
}

/// `-ftrapv` ends a program that overflows, and the output must not depend on the sign of `char`.
#[test]
fn a_program_never_overflows() {
    let programs: Vec<Program> = seeds().step_by(8).map(|seed| generate(seed, &without(seed))).collect();
    let text: String = source(&programs);
    let as_c: Outcome = engines::as_c_with(&Sandbox::new(), &text, "-ftrapv -funsigned-char");
    assert_eq!(engines::difference(&nanoc("--interpret", &text), as_c.status, &as_c.stdout), None);
}
