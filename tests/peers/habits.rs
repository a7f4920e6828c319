//! Small scanners with the habits of production code. `tests/gram` holds gramkit to what `habits.txt` says
//! that each prints, and `tests/peers` holds flex to the same.
//!
//! A case is `=== TITLE`, `$ COMMAND`, the text of `s.l`, `--- prints` and the output.

use crate::support::{Outcome, Sandbox};

/// Runs each case in a shell that `launcher` starts, and describes those that print something else.
pub fn failures(launcher: &str) -> Vec<String> {
    let mut failures: Vec<String> = Vec::new();
    for case in include_str!("habits.txt").split("=== ").skip(1) {
        let (title, rest) = case.split_once("\n$ ").unwrap();
        // On macOS and Windows, the name of a file must be Unicode.
        if !cfg!(target_os = "linux") && title.contains("Latin-1") {
            continue;
        }
        let (command, rest) = rest.split_once('\n').unwrap();
        let (scanner, expected) = rest.split_once("--- prints\n").unwrap();
        let sandbox: Sandbox = Sandbox::new();
        sandbox.write("s.l", scanner).write("build.sh", format!("CC='cc -Wall -Werror'\n{command}\n"));
        sandbox.write("FlexLexer.h", include_str!("../../src/gram/toolbox/FlexLexer.h"));
        let outcome: Outcome = sandbox.run(&format!("{launcher} build.sh"));
        if outcome.status != 0 || outcome.stdout != expected {
            failures
                .push(format!("{title}: status {}\n{}{}", outcome.status, outcome.stdout, outcome.stderr));
        }
    }
    failures
}
