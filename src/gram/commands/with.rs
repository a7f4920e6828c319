//! `gram with`: runs a command for which flex and bison mean gramkit.

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{anyhow, bail};
use clap::Args;

use crate::generator::emit;
use crate::gram::toolbox;
use crate::render::console::{Console, Status};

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
        if folder.read_dir().is_ok_and(|mut entries| entries.next().is_some()) {
            bail!("{} is not empty; choose a new folder, so that nothing is replaced", folder.display());
        }
        toolbox::make(folder)?;
        return Ok(Status::FINE);
    }
    let mut process = Command::new(&command[0]);
    process.envs(record.then_some((emit::RECORD, "1")));
    toolbox::put_first(process.args(&command[1..]), &toolbox::cached()?)?;
    become_process(process).or_else(|error| {
        // The statuses that a shell gives.
        let status = Status(if error.kind() == io::ErrorKind::NotFound { 127 } else { 126 });
        Console::default()
            .conclude(Err(anyhow!(error).context(format!("cannot run {}", command[0].display()))));
        Ok(status)
    })
}

/// Where it can, the command takes this process's place, so that it gets the signals and gives the status.
fn become_process(mut process: Command) -> io::Result<Status> {
    #[cfg(unix)]
    return Err(std::os::unix::process::CommandExt::exec(&mut process));
    #[cfg(not(unix))]
    return Ok(Status(process.status()?.code().unwrap_or(1) as u8));
}
