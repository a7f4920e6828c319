//! A program whose outputs are taken to be right.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, bail};

use crate::os::child::{self, Command, Finished, Terms};
use crate::os::folders::{self, TempDir};
use crate::os::{FileKind, system};

pub struct Reference<'a> {
    /// For the shell. `{}` stands for a file with the input.
    line: &'a str,
    folder: TempDir,
}

impl<'a> Reference<'a> {
    pub fn new(line: &'a str) -> anyhow::Result<Reference<'a>> {
        Ok(Reference { line, folder: folders::temporary(None)? })
    }

    /// Runs it on the input of `terms`, which comes from the file `name`. Also gives the time that it took.
    pub fn run(&self, name: &Path, terms: Terms<'_>) -> anyhow::Result<(Finished, Duration)> {
        let mut command: Command = child::shell(self.line, Some("GRAMKIT_INPUT"))?;
        if self.line.contains("{}") {
            let file: PathBuf =
                self.folder.path().join("input").with_extension(name.extension().unwrap_or_default());
            system()
                .write_file(&file, terms.input, FileKind::Text)
                .context("cannot write a temporary file")?;
            command.env("GRAMKIT_INPUT", file);
        }
        let (finished, time) = child::run_timed(command, terms).context("cannot run the shell")?;
        if finished.end.is_failure_to_start() {
            bail!("the shell cannot run the reference, `{}`{}", self.line, finished.complaints());
        }
        Ok((finished, time))
    }
}
