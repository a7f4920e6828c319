//! `-o`, `-S`, `-c` and `--run`.

use std::borrow::Cow;
use std::io::Write;
use std::path::Path;

use super::options::Linkable;
use super::{FrontEnd, Job};
use crate::os::{FileKind, host, system};
use crate::render::console::{Output, Stop, complain, write_file};
use crate::source::Diagnostics;
use crate::source::characters::one_line;
use crate::tac::Program;
use crate::tac::passes::Level;
use crate::x86::{self, Debugging};

/// A source line in a comment of the assembly is cut to this many characters.
const MAX_QUOTE: usize = 100;
/// For a source of fewer bytes, a second thread costs more than it saves.
const LEAST_FOR_PIECES: usize = 128 << 10;
/// The bytes of code to reserve. This is more than is usual at -O0, so that the buffer need not be copied.
const CODE_PER_SOURCE_BYTE: usize = 3;

/// Gives `write` what a debugger must know of the source, if `-g` asks for that.
fn with_debugging<L: FrontEnd, T>(job: &Job<'_, L>, write: impl FnOnce(Option<&Debugging<'_>>) -> T) -> T {
    if !job.options.debug {
        return write(None);
    }
    let folder = system().real_path(Path::new(".")).unwrap_or_default().display().to_string();
    write(Some(&Debugging { origins: job.origins(), folder: &folder }))
}

/// The bytes of the executable, compiled from the whole tree.
pub fn executable<L: FrontEnd>(job: &Job<'_, L>) -> Result<Vec<u8>, Stop> {
    let (program, graphs) = job.optimised()?;
    program.main.ok_or(Stop::Errors)?;
    Ok(with_debugging(job, |debugging| x86::executable(program, graphs, debugging)))
}

/// At -O0 no function's code depends on another's, so a large program need never be in memory whole.
fn executable_in_pieces<L: FrontEnd>(job: &Job<'_, L>) -> Option<Vec<u8>> {
    let is_plain = job.options.level() == Level::O0 && !job.options.debug && !job.options.interpret;
    if !is_plain || job.text().len() < LEAST_FOR_PIECES || job.is_tac() {
        return None;
    }
    let mut diagnostics = Diagnostics::new(job.options.console.strict);
    let mut stream = x86::Stream::with_capacity(CODE_PER_SOURCE_BYTE * job.text().len());
    let program: Program =
        L::compile_in_pieces(job, &mut diagnostics, &mut |program, id| stream.add(program, id))?;
    *job.diagnostics() = diagnostics;
    Some(stream.executable(&program))
}

pub fn write_assembly<L: FrontEnd>(job: &Job<'_, L>, out: &mut dyn Write) -> Result<(), Stop> {
    let (program, graphs) = job.optimised()?;
    let quote = |at: u32| -> (usize, String) {
        let line: usize = job.source.line(at);
        (line, one_line(job.source.line_span(line).of(job.text()).trim(), MAX_QUOTE))
    };
    Ok(with_debugging(job, |debugging| x86::write_assembly(out, program, graphs, &quote, debugging))?)
}

/// `-S` and `-c`.
pub fn write_linkable<L: FrontEnd>(job: &Job<'_, L>, linkable: Linkable) -> Result<(), Stop> {
    let (program, graphs) = job.optimised()?;
    let mut out: Output = job.options.console.open();
    match linkable {
        Linkable::Assembly => write_assembly(job, &mut out)?,
        Linkable::Object => {
            out.write_all(&with_debugging(job, |debugging| x86::object_file(program, graphs, debugging)))?;
        }
    }
    out.finish(true)?;
    note_foreign_code(job);
    Ok(())
}

/// Setting this variable makes any host behave as one that cannot run our code.
fn runs_native_code() -> bool {
    host::RUNS_OUR_EXECUTABLES && system().variable("GRAMKIT_NO_NATIVE").is_none()
}

/// Says so if the code that was just written is of no use on this computer.
fn note_foreign_code<L: FrontEnd>(job: &Job<'_, L>) {
    if !runs_native_code() && !job.options.run && !job.options.interpret {
        let name = job
            .options
            .console
            .output_file()
            .map_or("this code".to_owned(), |path| path.display().to_string());
        complain(&format!(
            "note: {} is for x86-64 Linux; to run the program here, use `--run`\n",
            one_line(&name, usize::MAX)
        ));
    }
}

/// `-o`, `--run` and `--interpret`. A run that ends gives its status as `Stop::Exit`.
pub fn build_and_run<L: FrontEnd>(job: &Job<'_, L>) -> Result<(), Stop> {
    let built: Option<Vec<u8>> = executable_in_pieces(job);
    if built.is_none() {
        job.program()?;
    }
    let bytes = || built.as_deref().map_or_else(|| executable(job).map(Cow::Owned), |bytes| Ok(bytes.into()));
    if let Some(path) = job.options.console.output_file() {
        write_file(path, &bytes()?, FileKind::Executable)?;
        note_foreign_code(job);
    }
    if let Some(warning) = job.options.misleading_name::<L>() {
        complain(&format!("warning: {}\n", one_line(&warning, usize::MAX)));
    }
    if !job.options.run && !job.options.interpret {
        return Ok(());
    }
    job.report();
    if job.options.run && runs_native_code() && system().is_native() {
        // This returns only if the system refuses, and then the interpreter serves.
        host::become_executable(&bytes()?);
    }
    job.interpret_main()
}
