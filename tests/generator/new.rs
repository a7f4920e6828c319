//! `gram new`.

use crate::succeed;
use crate::support::{Outcome, Sandbox, assert_has, let_files_age};

#[test]
fn a_new_project_passes_its_tests_and_follows_an_edit() {
    let sandbox = Sandbox::new();
    let made: Outcome = succeed(&sandbox, "gram new my-calc && cd my-calc && make check test");
    assert_has(&made.stdout, &["2 passed, 0 failed"]);
    assert!(!made.stderr.contains("warning"), "{}", made.stderr);

    let refused: Outcome = sandbox.run_with("my-calc/my-calc", "print 1 +;");
    assert_eq!(refused.status, 1);
    assert_has(&refused.stderr, &["1:10: unexpected `;`", "a number"]);

    let_files_age();
    sandbox.write("my-calc/my-calc.y", sandbox.read("my-calc/my-calc.y").replace("$1 + $3", "$1 - $3"));
    let edited: Outcome = sandbox.run("cd my-calc && make test");
    assert_ne!(edited.status, 0);
    assert_has(&edited.stdout, &["1 passed, 1 failed"]);
}

#[test]
fn the_other_flavours_pass_their_tests_without_a_warning() {
    for flavour in ["--grmtools", "--c"] {
        let made: Outcome =
            succeed(&Sandbox::new(), &format!("gram new calc {flavour} && cd calc && make check test"));
        assert_has(&made.stdout, &["2 passed, 0 failed"]);
        assert_eq!(made.stderr, "");
    }
}

#[test]
fn a_new_compiler_passes_its_tests_and_gives_a_fault_its_line() {
    for flavour in ["", "--c"] {
        let sandbox = Sandbox::new();
        let made: Outcome =
            succeed(&sandbox, &format!("gram new tiny --compiler {flavour} && cd tiny && make check test"));
        assert_has(&made.stdout, &["3 passed, 0 failed", "1 passed, 0 failed"]);
        assert_eq!(made.stderr, "");

        // Its names are those of TAC's keywords and temporaries.
        let program =
            "var end[2];\nfunc main() {\n  var t1;\n  t1 = read + 1;\n  print t1;\n  end[t1] = 1;\n}\n";
        succeed(sandbox.write("tiny/bad.prog", program), "cd tiny && make bad.tac bad && test -f bad");
        let run: Outcome = sandbox.run_with("nanoc tiny/bad.tac --interpret", "1");
        assert_eq!((run.status, run.stdout.as_str()), (70, "2\n"));
        assert_has(&run.stderr, &["bad.prog:6: runtime error: an index is too large"]);
    }
}

#[test]
fn files_are_replaced_only_on_request() {
    let sandbox = Sandbox::new();
    sandbox.write("calc/README.md", "mine").write("calc/notes.txt", "mine");
    let refused: Outcome = sandbox.run("gram new calc");
    assert_eq!(refused.status, 2);
    assert_has(&refused.stderr, &["README.md", "--force"]);
    let left: Outcome = sandbox.run("LC_ALL=C ls -A calc; cat calc/README.md");
    assert_eq!(left.stdout, "README.md\nnotes.txt\nmine");

    succeed(&sandbox, "gram new calc --force");
    assert!(sandbox.read("calc/README.md").starts_with("# calc"));
    assert_eq!(sandbox.read("calc/notes.txt"), "mine");
}

#[test]
fn a_name_that_would_break_the_makefile_is_refused() {
    let sandbox = Sandbox::new();
    for name in ["test", "'two words'", "main.rs"] {
        assert_eq!(sandbox.run(&format!("gram new {name}")).status, 2, "{name}");
    }
    assert_eq!(sandbox.run("ls -A").stdout, "");
}
