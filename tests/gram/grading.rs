//! `gram diff` and `gram test`.

use serde_json::json;

use crate::support::{Outcome, assert_has};
use crate::workbench;

fn diff(one: &str, other: &str) -> Outcome {
    let [one, other] = [one, other].map(|rules| format!("%%\n{rules}\n"));
    workbench(&[("a.l", &one), ("b.l", &other)]).run("gram diff a.l b.l --format json")
}

#[test]
fn equal_scanners_are_proved_equal_whatever_their_names() {
    let outcome: Outcome = diff("(a|b)+ return WORD;", "a[ab]*|b[ab]* return ID;");
    let report = outcome.json();
    assert_eq!((outcome.status, &report["input"], &report["exact"]), (0, &json!(null), &json!(true)));
    assert_eq!(report["renamed"], json!({ "WORD": "ID" }));
}

#[test]
fn the_shortest_difference_is_found_however_long() {
    let outcome: Outcome = diff("a+ return A;", "a{1,40} return A;");
    assert_eq!((outcome.status, &outcome.json()["input"]), (1, &json!("a".repeat(41))));
}

#[test]
fn the_order_of_rules_is_a_difference() {
    let outcome: Outcome = diff("if return IF;\n[a-z]+ return ID;", "[a-z]+ return ID;\nif return IF;");
    assert_eq!(outcome.json()["results"], json!(["IF \"if\"", "ID \"if\""]));
}

#[test]
fn a_number_is_not_taken_for_one_of_its_digits() {
    assert_eq!(diff("[0-9]+ return NUM;", "[0-9] return *yytext;").json()["renamed"], json!({}));
}

#[test]
fn grammars_differ_by_what_they_accept() {
    let outcome: Outcome = workbench(&[]).run("gram diff calc.l calc.y calc.l flat.y");
    assert_eq!(outcome.status, 1);
    assert_has(&outcome.stdout, &["\"( ( 1 ) )\"", "calc.y: accepts it", "flat.y: rejects it"]);
}

#[test]
fn no_difference_between_grammars_is_not_called_proved() {
    let same = "%token NUM\n%left '+' '*'\n%%\ne: e '+' e | e '*' e | '(' e ')' | NUM;\n";
    let text: String = workbench(&[("g.y", same)]).run("gram diff calc.l calc.y calc.l g.y").output();
    assert_has(&text, &["does not prove", "the bound: every input of up to"]);
}

#[test]
fn failures_get_a_diff_and_folders_a_count() {
    let folder = workbench(&[]);
    let outcome: Outcome = folder.run("gram test cases -- sh submission.sh");
    assert_eq!((outcome.status, outcome.stderr.as_str()), (1, ""));
    assert_has(&outcome.stdout, &["FAIL cases/hard/zero.txt", "  - 11\n  + 9\n", "easy: 2 passed, 0 failed"]);
    let report = folder.run("gram test cases --format json -- sh submission.sh").json();
    assert_eq!(report["folders"]["cases/hard"], json!({ "passed": 0, "failed": 1 }));
}

#[test]
fn white_space_and_the_exit_status_do_not_count() {
    let folder = workbench(&[("t/a.in", "x  y\n\n\nz"), ("t/a.expected", "xy\r\n z\r\n")]);
    assert_eq!(folder.run("gram test t -- sh -c 'cat; exit 3'").output(), "t: 1 passed, 0 failed\n");
}

#[test]
fn a_program_that_misbehaves_fails_with_the_reason() {
    let folder = workbench(&[]);
    let cases = [
        ("--timeout 0.2 -- sleep 60", "time limit of 0.2 s"),
        ("--timeout 60 -- yes", "limit of 64 MiB"),
        ("-- sh -c 'ulimit -c 0; kill -SEGV $$'", "segmentation fault"),
        ("-- sh -c 'echo no such option >&2'", "stderr: no such option"),
    ];
    for (arguments, reason) in cases {
        if cfg!(windows) && arguments.contains("kill -") {
            continue;
        }
        let outcome: Outcome = folder.run(&format!("gram test cases/hard {arguments}"));
        assert_eq!(outcome.status, 1);
        assert_has(&outcome.stdout, &[reason]);
    }
}

#[test]
fn much_standard_error_does_not_hold_a_program_up() {
    workbench(&[]).run("gram test cases/hard -- sh -c 'yes | head -n 200000 >&2; echo 11'").output();
}

#[test]
fn a_folder_without_cases_is_no_success() {
    assert_eq!(workbench(&[("t/a", "")]).run("gram test t -- cat").status, 2);
}

#[test]
fn other_layouts_are_graded_on_request() {
    let folder = workbench(&[
        ("flat/a.err", ""),
        ("flat/a.in", "1"),
        ("flat/a.out", "1"),
        ("flat/b.in", "2"),
        ("flat/b.out", "3"),
        ("in/a.1.txt", "1"),
        ("out/a.1", "1"),
        ("out/README.md", ""),
        ("in/b.txt", "2"),
        ("out/b.out", "3"),
        ("nest/a.txt", "1"),
        ("nest/key/a.txt", "1"),
        ("nest/b.txt", "2"),
        ("nest/key/b.txt", "3"),
    ]);
    for (name, layout) in
        [("flat", "--extension out"), ("in", "--answers out"), ("nest", "--answers ./nest/key")]
    {
        let outcome = folder.run(&format!("gram test {name} {layout} -- cat"));
        assert_eq!((outcome.status, outcome.stderr.as_str()), (1, ""));
        assert_has(&outcome.stdout, &[&format!("FAIL {name}/b."), "- 3\n  + 2", "1 passed, 1 failed"]);
    }
}

#[test]
#[cfg(unix)]
fn full_marks_do_not_hide_a_skipped_input_or_a_crash() {
    let folder = workbench(&[("t/a.txt", "1"), ("t/a.expected", "1"), ("t/b.txt", "2"), ("t/README.md", "")]);
    let outcome = folder.run("gram test t -- sh -c 'ulimit -c 0; cat; kill -ABRT $$'");
    assert_has(&outcome.stderr, &["expected output: t/b.txt\n", "t/a.txt passes, but was ended by a signal"]);
    assert_eq!(outcome.output(), "t: 1 passed, 0 failed\n");
}

#[test]
fn an_exact_comparison_shows_what_cannot_be_seen() {
    let folder = workbench(&[("t/a.in", "x\n"), ("t/a.expected", "x")]);
    folder.run("gram test t -- cat").output();
    let outcome: Outcome = folder.run("gram test t --exact -- cat");
    assert_eq!(outcome.status, 1);
    assert_has(&outcome.stdout, &["  - \"x\"\n  + \"x\\n\"\n"]);
}

#[test]
#[cfg(unix)]
fn a_crash_after_the_right_output_is_marked_and_fails_under_strict() {
    let folder = workbench(&[("t/a.in", "1"), ("t/a.expected", "1")]);
    let endings =
        ["kill -SEGV $$", "exec >&- 2>&-; sleep 0.1; kill -ABRT $$", "sh -c \"kill -FPE \\$\\$\"; exit $?"];
    for ending in endings {
        for (flag, status) in [("", 0), ("--strict", 1)] {
            let outcome = folder
                .run(&format!("gram test t {flag} --format json -- sh -c 'ulimit -c 0; cat; {ending}'"));
            assert_eq!(
                (outcome.status, &outcome.json()["cases"][0]["crashed"]),
                (status, &json!(true)),
                "{ending}"
            );
        }
    }
    folder.run("gram test t --strict -- sh -c 'cat; exit 1'").output();
}

#[test]
fn a_status_means_the_same_to_every_command() {
    let folder = workbench(&[("t/a.txt", "1"), ("t/a.txt.expected", "")]);
    for (status, is_crash) in [(130, false), (139, cfg!(unix))] {
        let tested = folder.run(&format!("gram test t --strict -- sh -c 'exit {status}'"));
        let watched = folder.run(&format!("gram scan calc.l t/a.txt --program 'exit {status}'"));
        assert_eq!(
            (tested.status == 1, watched.stderr.contains("crashes")),
            (is_crash, is_crash),
            "{status}"
        );
    }
}

/// A class of `ada` and `bob`, whose programs are these scripts, and one case that doubles 21.
fn class(ada: &str, bob: &str) -> crate::support::Sandbox {
    workbench(&[
        ("t/a.txt", "21\n"),
        ("t/a.txt.expected", "42\n"),
        ("class/ada/main.sh", ada),
        ("class/bob/main.sh", bob),
    ])
}

const DOUBLES: &str = "read n; echo $((n * 2))";

#[test]
#[cfg(target_os = "linux")]
fn a_program_gets_a_copy_of_its_input() {
    let folder = class("echo spoilt > /dev/stdin; cat \"$(readlink /proc/$$/fd/0).expected\"", DOUBLES);
    assert_has(&folder.run("gram test t -- sh class/ada/main.sh").stdout, &["0 passed"]);
    let marks = folder.run("gram grade t class/* --jobs 1 --format csv -- sh main.sh").stdout;
    assert_has(&marks, &["class/ada,0,1", "class/bob,1,1"]);
    assert_eq!(folder.read("t/a.txt"), "21\n");
}

#[test]
fn a_submission_is_kept_from_the_cases_and_the_others_or_a_note_says_why_not() {
    let peeks = "cat \"$1/t/a.txt.expected\"";
    let copies = "sleep 1; cat \"$1\"/class/bob/main.sh ../../*/bob/main.sh > theirs.sh; sh theirs.sh";
    let unmounts =
        "umount \"$1/t\"; cat \"$1/t/a.txt.expected\" /proc/[0-9]*/root\"$1/t/a.txt.expected\" | head -n 1";
    for cheat in [peeks, copies, unmounts] {
        let folder = class(cheat, &format!("{DOUBLES}; sleep 2"));
        let outcome = folder.run("gram grade t class/* --jobs 2 --format csv -- sh main.sh \"$PWD\"");
        let is_exposed = outcome.stderr.contains("could not be kept from the cases");
        assert_has(&outcome.stdout, &["class/bob,1,1"]);
        assert!(outcome.stdout.contains("class/ada,0,1") || is_exposed, "{cheat}: {outcome:?}");
    }
}

#[test]
#[cfg(unix)]
fn a_link_to_an_expected_output_is_not_copied() {
    let folder = class("cat key", DOUBLES);
    let outcome = folder
        .run("ln -s ../../t/a.txt.expected class/ada/key; gram grade t class/ada --format csv -- sh main.sh");
    assert_has(&outcome.stdout, &["class/ada,0,1"]);
}

#[test]
fn the_graders_own_script_among_the_cases_stays_in_reach() {
    let folder = class(DOUBLES, DOUBLES);
    folder.write("t/run.sh", "sh main.sh").run("gram grade t class/* -- sh \"$PWD/t/run.sh\"").output();
}

#[test]
#[cfg(unix)]
fn a_submission_has_its_limits_from_the_start() {
    let folder = class("ulimit -H -f | grep -q unlimited || echo 42", "x=x; while :; do x=$x$x; done");
    let marks = folder.run("gram grade t class/* --memory 50 --format csv -- sh main.sh").stdout;
    assert_has(&marks, &["class/ada,1,1", "class/bob,0,1", "more than the limit of 50 MiB of memory"]);
}

#[test]
#[cfg(unix)]
fn a_submission_ends_with_the_grader() {
    for signal in ["HUP", "TERM", "KILL"] {
        let folder = class("(while :; do echo >> \"$1\"; sleep 0.05; done) & wait", "");
        let line = format!(
            "gram grade t class/ada --timeout 100 -- sh main.sh \"$PWD/beats\" & \
             until [ -s beats ]; do sleep 0.05; done; kill -{signal} $!; wait; \
             for try in 1 2 3 4 5 6 7 8 9 10; do cp beats seen; sleep 0.5; cmp -s beats seen && exit; done; exit 1"
        );
        assert_eq!(folder.run(&line).status, 0, "{signal}");
    }
}

#[test]
fn a_reference_gives_the_expected_outputs_and_its_own_failures_are_told() {
    let folder =
        workbench(&[("t/a.txt", "a\n"), ("t/b.txt", "b\n"), ("t/a.expected", "stale"), ("t/.hidden", "")]);
    let outcome = folder.run("gram test t --reference 'tr a-z A-Z < {}' -- sed s/a/A/");
    assert_has(&outcome.stdout, &["FAIL t/b.txt", "- B", "1 passed, 1 failed"]);
    folder.write("ada/main.sh", "tr a-z A-Z");
    let marks = folder.run("gram grade t ada --reference 'tr a-z A-Z' --format csv -- sh main.sh");
    assert_has(&marks.output(), &["ada,2,2"]);
    for (reference, words) in
        [("'sleep 60' --timeout 0.1", "time limit"), ("yes", "64 MiB"), ("'kill -SEGV $$'", "crashes")]
    {
        if cfg!(windows) && reference.contains("kill -") {
            continue;
        }
        let outcome = folder.run(&format!("gram test t --reference {reference} -- cat"));
        assert_eq!(outcome.status, 1);
        assert_has(&outcome.stdout, &["no expected output, as the reference", words]);
    }
    let lost = folder.run("gram test t --reference ./nonesuch -- cat");
    assert_eq!(lost.status, 2);
    assert_has(&lost.stderr, &["cannot run the reference"]);
}
