//! What `test` and `grade` share: the cases, and the verdict on a program's output.

mod cases;
mod difference;
mod judge;

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use anyhow::bail;
use clap::Args;

use self::cases::CaseLayout;
pub use self::judge::{Case, Judge, Verdict};

use crate::render::console::{complain, seconds};
use crate::source::list;

#[derive(Args)]
pub struct TestOptions {
    #[command(flatten)]
    layout: CaseLayout,
    /// Compare byte for byte, so that white space counts
    #[arg(long)]
    exact: bool,
    /// The time limit for a case
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
    /// The program to test, and its arguments
    #[arg(last = true, required = true)]
    command: Vec<OsString>,
}

impl TestOptions {
    pub fn judge(&self, is_strict: bool) -> Judge<'_> {
        Judge { command: &self.command, limit: self.timeout, is_exact: self.exact, is_strict }
    }

    /// Fails if there is no case. Inputs with no expected output get a note.
    pub fn cases_in(&self, folder: &Path) -> anyhow::Result<Vec<Case>> {
        let (pairs, unpaired) = cases::find(folder, &self.layout)?;
        if pairs.is_empty() {
            if let Some(answers) = &self.layout.answers {
                bail!("no file in {} is named like one in {}", answers.display(), folder.display());
            }
            bail!(
                "{} has no pair of files NAME and NAME.{}; for another layout, use --extension or --answers",
                folder.display(),
                self.layout.extension()
            );
        }
        if !unpaired.is_empty() {
            let names: Vec<String> = unpaired.iter().map(|file| file.display().to_string()).collect();
            complain(&format!("note: not run, for lack of an expected output: {}\n", list(&names, "and")));
        }
        Ok(pairs.into_iter().map(Case::read).collect())
    }
}
