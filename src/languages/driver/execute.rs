//! `-o`, `--run` and `--interpret`.

use std::io::{self, Write};

use super::{Halt, Job, Language};
use crate::console::{Status, complain, write_file};
use crate::source::output::FileKind;
use crate::tac::interpreter::{Interpreter, Stop};
use crate::tac::{FAULT_STATUS, Program};
use crate::x86;

pub fn executable<L: Language>(job: &Job<'_, L>) -> Result<Vec<u8>, Halt> {
    let (program, graphs) = job.optimised()?;
    Ok(x86::executable(program, graphs, program.main.ok_or(Halt::Errors)?))
}

pub fn build_and_run<L: Language>(job: &Job<'_, L>) -> Result<(), Halt> {
    let program: &Program = job.program()?;
    if let Some(path) = job.options.console.output_file() {
        write_file(path, &executable(job)?, FileKind::Executable)?;
    }
    if !job.options.run && !job.options.interpret {
        return Ok(());
    }
    job.report();
    // Setting this variable makes any host behave as one that cannot run x86-64 code.
    if job.options.run && std::env::var_os("GRAMKIT_NO_NATIVE").is_none() {
        // This returns only if native code cannot run here.
        native::replace_process(|| executable(job).ok());
    }
    let status: i32 = job.interpret(program, &mut io::stdout(), |_| ())?.0;
    Err(Halt::Exit(Status(status as u8)))
}

impl<L: Language> Job<'_, L> {
    /// Runs a program on standard input. Returns the result of `main`, and what `inspect` then sees.
    pub fn interpret<T>(
        &self,
        program: &Program,
        out: &mut dyn Write,
        inspect: impl FnOnce(&Interpreter<'_>) -> T,
    ) -> Result<(i32, T), Halt> {
        let mut input: io::StdinLock<'_> = io::stdin().lock();
        let mut interpreter: Interpreter<'_> = Interpreter::new(program, &mut input, out);
        match interpreter.run(program.main.ok_or(Halt::Errors)?) {
            Ok(result) => Ok((result, inspect(&interpreter))),
            Err(Stop::Output(error)) => Err(error.into()),
            Err(Stop::Fault(message, at)) => {
                let (line, column) = self.source.position(at);
                complain(&format!("{}:{line}:{column}: runtime error: {message}\n", self.source.name));
                Err(Halt::Exit(Status(FAULT_STATUS)))
            }
        }
    }
}

#[cfg(all(target_arch = "x86_64", target_os = "linux"))]
mod native {
    use std::fs::File;
    use std::io::Write;
    use std::os::fd::{AsRawFd, FromRawFd};
    use std::os::unix::process::CommandExt;

    /// Becomes the executable, from memory, so that no file is left behind. Returns only if the
    /// system does not allow that.
    pub fn replace_process(executable: impl FnOnce() -> Option<Vec<u8>>) -> Option<()> {
        // SAFETY: the name is a C string, and a descriptor that was just created has no other owner.
        let mut file: File = unsafe {
            match libc::memfd_create(c"program".as_ptr(), libc::MFD_CLOEXEC) {
                ..0 => return None,
                descriptor => File::from_raw_fd(descriptor),
            }
        };
        file.write_all(&executable()?).ok()?;
        crate::languages::driver::huge_pages::allow(true);
        _ = std::process::Command::new(format!("/proc/self/fd/{}", file.as_raw_fd())).exec();
        None
    }
}

#[cfg(not(all(target_arch = "x86_64", target_os = "linux")))]
mod native {
    pub fn replace_process(_: impl FnOnce() -> Option<Vec<u8>>) -> Option<()> {
        None
    }
}
