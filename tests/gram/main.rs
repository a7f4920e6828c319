//! `gram`, as its users run it. `tests/peers` compares it with the real flex and bison.

mod advice;
mod check;
mod classes;
mod comparing;
mod coverage;
mod dialects;
mod exercises;
mod grading;
mod in_memory;
mod malformed;
#[path = "../support/memory.rs"]
mod memory;
mod mistakes;
mod notation;
mod pictures;
mod recorded;
mod refusals;
mod reporting;
mod running;
mod shrinking;
mod standin;
#[path = "../support/mod.rs"]
mod support;
mod textbook;
mod toolbox;
mod values;

use serde_json::Value;
use support::{Outcome, Sandbox, root};

/// Numbers, names, and any other character as a token of its own.
const PLAIN_SCANNER: &str = "%%\n[0-9]+ return NUM;\n[a-z]+ return ID;\n[ \\n] ;\n. return yytext[0];\n";

/// A folder with a copy of `examples/grammars/`, `plain.l`, and these files.
fn workbench(files: &[(&str, &str)]) -> Sandbox {
    let sandbox: Sandbox = Sandbox::new();
    let examples = root().join("examples/grammars");
    for file in support::files(&examples) {
        sandbox.write(file.strip_prefix(&examples).unwrap().to_str().unwrap(), std::fs::read(&file).unwrap());
    }
    sandbox.write("plain.l", PLAIN_SCANNER);
    for (name, text) in files {
        sandbox.write(name, text);
    }
    sandbox
}

impl Outcome {
    /// The standard output of a command that must succeed.
    #[track_caller]
    fn output(self) -> String {
        assert_eq!(self.status, 0, "{}{}", self.stdout, self.stderr);
        self.stdout
    }

    #[track_caller]
    fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}
