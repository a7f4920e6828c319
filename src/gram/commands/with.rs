//! `gram with`: runs a command for which flex and bison mean gramkit.

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;

use anyhow::{anyhow, bail};
use clap::Args;

use crate::generator::emit;
use crate::gram::toolbox;
use crate::os::child::Command;
use crate::os::{host, system};
use crate::render::console::{Console, Status, without_error_number};

#[derive(Args)]
pub struct WithOptions {
    /// Run nothing, but put the links, libraries and header into a new folder
    #[arg(long, value_name = "FOLDER", conflicts_with = "command")]
    into: Option<PathBuf>,
    /// Build a program that scan, parse, cover and report can watch, with --program
    #[arg(long, conflicts_with = "into")]
    record: bool,
    /// The command, and its arguments
    #[arg(trailing_var_arg = true, required_unless_present = "into")]
    command: Vec<OsString>,
}

pub fn run(WithOptions { into, record, command }: &WithOptions) -> anyhow::Result<Status> {
    if let Some(folder) = into {
        if system().list(folder).is_ok_and(|entries| !entries.is_empty()) {
            bail!("{} is not empty; choose a new folder, so that nothing is replaced", folder.display());
        }
        toolbox::fill(folder)?;
        return Ok(Status::FINE);
    }
    let mut process = Command::new(&command[0]);
    if *record {
        process.env(emit::RECORD, "1");
    }
    toolbox::put_first(process.args(&command[1..]), &toolbox::cached()?)?;
    host::hand_over(process).map(Status).or_else(|error| {
        // The statuses that a shell gives.
        let status = Status(if error.kind() == io::ErrorKind::NotFound { 127 } else { 126 });
        let mut message =
            format!("cannot run {}: {}", command[0].display(), without_error_number(&error.to_string()));
        if status == Status(127)
            && ["make", "cc", "gcc", "g++", "c++", "clang", "cl"].iter().any(|tool| command[0] == *tool)
        {
            message += &format!("\nto get it, {}", host::HOW_TO_GET_COMPILERS);
        }
        Console::default().conclude(Err(anyhow!(message)));
        Ok(status)
    })
}
