//! Counted loops near the ends of `int`, whose indices and divisions tempt what the optimiser knows of ranges.

use fastrand::Rng;

use crate::engines::{as_c, assert_all_give};
use crate::support::{Outcome, Sandbox};

const STARTS: [&str; 9] =
    ["0", "1", "-3", "n", "-n", "1000000000", "2147483640", "-2147483643", "1073741820"];
const TESTS: [&str; 8] =
    ["i < n", "i <= n", "i > 0", "i >= -2", "i != n", "i < 2147483647", "i > n - 20", "1"];
const STEPS: [&str; 8] = ["i + 1", "i + 1", "i - 1", "i + 2", "i - n", "i * 2", "i / 3", "(i + 5) % 16"];
const VALUES: [&str; 6] = ["i", "(i + 1)", "(i - n)", "(i * i)", "(i % 8)", "(i < 0 ? -i : i)"];

/// A function of `a`, which has 64 elements on either side, and of `n`. `t` keeps its loop short.
fn function(rng: &mut Rng, number: usize) -> String {
    let mut pick = |choices: &[&'static str]| choices[rng.usize(..choices.len())];
    let (start, test, step) = (pick(&STARTS), pick(&TESTS), pick(&STEPS));
    let quotient: String =
        format!("{} {} {}", pick(&VALUES), pick(&["/", "%"]), pick(&["2", "8", "10", "-4", "7"]));
    let access: &str = pick(&[
        "if (i - first < 40 && i - first > -40) s = s + a[i - first]",
        "if (i - n < 40 && i - n > -40) a[i - n + 1] = s",
        "s = s + a[t + n] - a[t - n - 1]",
        "s = s + a[i % 32] + a[n + i % 16]",
        "text[n + t] = s; s = s + text[t + n + 1]",
    ]);
    format!(
        "int f{number}(int *a, int n) {{ int i; int t = 0; int s = 0; int first = {start};
            for (i = first; t < 14 && {test}; i = {step}) {{ s = s * 31 + {quotient}; {access}; t = t + 1; }}
            return s + i; }}\n"
    )
}

#[test]
fn every_engine_agrees_with_cc_on_loops() {
    for seed in crate::seeds().step_by(100) {
        let rng = &mut Rng::with_seed(seed);
        let functions: String = (0..100).map(|number| function(rng, number)).collect();
        let calls: String =
            (0..100).map(|it| format!("printInt(f{it}(&cells[64], n)); printStr(\" \");\n")).collect();
        let source: String = format!(
            "int cells[129]; char text[64];\n{functions}int main() {{ int n;
                for (n = 0; n < 129; n = n + 1) cells[n] = n * n;
                for (n = 0; n < 20; n = n + 9) {{ {calls} }} return 0; }}"
        );
        let reference: Outcome = as_c(&Sandbox::new(), &source);
        assert_eq!((reference.status, reference.stdout.split(' ').count()), (0, 301), "{}", reference.stderr);
        assert_all_give("nanoc", &source, "", 0, &reference.stdout);
    }
}
