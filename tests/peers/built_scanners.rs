//! Random scanners from `gram flex` print what flex's do, on inputs that cross many refills.

#[path = "habits.rs"]
mod habits;

use fastrand::Rng;

use crate::support::Sandbox;
use crate::{COMPILERS, assert_none, first_difference, output_of, random_scanner, sandbox, seeds};

/// `RARELY` holds a limited number of times, so that every scan ends.
const STATEMENTS: [&str; 12] = [
    "return 1;",
    "ECHO;",
    "BEGIN(CONDITION);",
    "if (depth < 50) { depth++; yy_push_state(CONDITION ARGUMENT); }",
    "if (depth > 0) { depth--; printf(\"%d\", yy_top_state(ONLY_ARGUMENT)); yy_pop_state(ONLY_ARGUMENT); }",
    "if (yyleng > 1) { yyless(yyleng / 2); SHOW(50); }",
    "if (RARELY) { yyless(0); BEGIN(CONDITION); }",
    "if (RARELY) { unput('a'); unput('\\n'); unput('b'); }",
    "printf(\"%d\", INPUT(ONLY_ARGUMENT));",
    "yytext[0] = '#'; return 2;",
    "yy_set_bol(1);",
    "if (RARELY) YY_FLUSH_BUFFER;",
];

/// Each with the statement that it adds. Several cost a scanner its fast path, so they come one at a time.
const VARIANTS: [(&str, &str); 13] = [
    ("", ""),
    ("yylineno", ""),
    ("yylineno reentrant", ""),
    ("array", ""),
    ("yylineno", "if (yyleng < 40) yymore();"),
    ("", "if (RARELY) REJECT;"),
    ("debug", ""),
    ("always-interactive yylineno", ""),
    ("prefix=\"my\" never-interactive", ""),
    ("debug batch", ""),
    ("read", ""),
    ("array", "if (yyleng < 40) { yytext[0] = '#'; yymore(); }"),
    ("array reentrant", "if (yyleng < 40) { yytext[yyleng / 2] = 0; yymore(); }"),
];

fn compare(sandbox: &Sandbox, seed: u64) -> Result<(), String> {
    let rng = &mut Rng::with_seed(seed);
    let (options, extra) = VARIANTS[seed as usize % VARIANTS.len()];
    let mut statements: Vec<&str> = STATEMENTS.into_iter().filter(|_| rng.bool()).chain([extra; 3]).collect();
    // After these, flex itself reads outside its buffer.
    statements.retain(|it| {
        extra.is_empty() || !(it.contains("INPUT") || it.contains("FLUSH") || it.contains("unput"))
    });
    let mut rules: String = random_scanner::scanner(rng, &statements);
    // With an array, flex loses the text from `yymore` at a rule with trailing context.
    while options.contains("array")
        && !extra.is_empty()
        && rules.replace("*/", "").replace("/*", "").contains(['/', '$'])
    {
        rules = random_scanner::scanner(rng, &statements);
    }
    let scanner = format!("%option stack {options}\n%{{\n#include \"scanner_log.h\"\n%}}\n{rules}%%\nMAIN\n");
    // With any of these, flex cannot grow its buffer or its token.
    let is_bounded: bool = options == "array" || !extra.is_empty() || rules.contains("+/");
    let long_token: String = rng.choice(["a", "b", " "]).unwrap().repeat(if is_bounded { 9 } else { 20_000 });
    let input =
        [random_scanner::input(rng, 20_000..40_000), long_token, random_scanner::input(rng, 100..9000)]
            .concat();
    sandbox
        .write("s.l", &scanner)
        .write("in", if seed.is_multiple_of(4) { input.replace('C', "\0") } else { input });
    let defines: &str = if options.contains("reentrant") { "-DREENTRANT" } else { "" };
    let run = |flex: &str, compiler: &str| {
        let built = sandbox.run(&format!("{flex} -w -o s.c s.l && {compiler} {defines} s.c -o s"));
        assert_eq!(built.status, 0, "seed {seed}\n{scanner}{}", built.stderr);
        let outcome = sandbox.run("timeout 20 ./s < in");
        format!("{}\n{}\nstatus {}", outcome.stdout, outcome.stderr, outcome.status)
    };
    let (theirs, ours) = (run("flex", "tcc"), run("gram flex", COMPILERS[seed as usize % COMPILERS.len()]));
    if theirs.contains("can't enlarge buffer") || theirs.contains("token too large") {
        return Ok(());
    } else if !theirs.ends_with("status 0") {
        return Err(format!(
            "seed {seed}: flex's scanner fails
{scanner}{}",
            &theirs[theirs.len().saturating_sub(100)..]
        ));
    }
    if theirs == ours {
        Ok(())
    } else {
        Err(format!("seed {seed}\n{scanner}{}", first_difference(&theirs, &ours)))
    }
}

#[test]
fn random_scanners_print_what_those_of_flex_do() {
    let sandbox: Sandbox = sandbox();
    sandbox.write("scanner_log.h", include_str!("scanner_log.h"));
    assert_none(seeds(0..78).filter_map(|seed| compare(&sandbox, seed).err()).collect());
}

#[test]
fn flex_prints_what_the_habits_of_production_code_expect() {
    assert_none(habits::failures("sh"));
}

#[test]
fn the_trace_is_that_of_flex_at_a_nul_and_at_the_end() {
    let sandbox: Sandbox = sandbox();
    for (option, more) in [("batch", ""), ("interactive", ""), ("batch", "p+/q+ ;"), ("batch", "p REJECT;")] {
        let rules = "abc ;\nx ;\nxyz ;\nk\\0\\0z ;\nm. ;\n";
        let main = "int main(void) { return yylex(); }";
        sandbox.write("s.l", format!("%option debug noyywrap {option}\n%%\n{rules}{more}\n%%\n{main}\n"));
        output_of(
            &sandbox,
            "flex -o s.c s.l && tcc s.c -o theirs && gram flex -o s.c s.l && tcc s.c -o ours",
            "",
        );
        for input in ["a", "ab", "xy", "xyq", "ab\0x", "x\0", "\0\0", "k\0", "k\0\0\0", "m\0", "abc\0"] {
            assert_eq!(
                sandbox.run_with("./ours", input),
                sandbox.run_with("./theirs", input),
                "{option} {more} {input:?}"
            );
        }
    }
}
