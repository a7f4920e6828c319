//! `-o`, `-S`, `-c` and `--run`.

use std::io::Write;
use std::path::Path;

use super::options::Linkable;
use super::{FrontEnd, FunctionSink, Job};
use crate::os::{FileKind, host, system};
use crate::render::console::{Output, Stop, complain, write_file};
use crate::source::characters::one_line;
use crate::tac::passes::Level;
use crate::tac::{FunctionId, Program};
use crate::x86::{self, Debugging, Stream};

/// A source line in a comment of the assembly is cut to this many characters.
const MAX_QUOTE: usize = 100;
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

/// The bytes of the executable.
fn executable<L: FrontEnd>(job: &Job<'_, L>) -> Result<Vec<u8>, Stop> {
    // The optimiser, and the tables for a debugger, need the whole program.
    if job.options.level() != Level::O0 || job.options.debug {
        let (program, graphs) = job.optimised()?;
        program.main.ok_or(Stop::Errors)?;
        return Ok(with_debugging(job, |debugging| x86::executable(program, graphs, debugging)));
    }
    let mut stream = Stream::with_capacity(CODE_PER_SOURCE_BYTE * job.text().len());
    let streamed: L::Checked<'_>;
    // The interpreter needs every body, and TAC text has no checker.
    let program: &Program = if will_interpret(job) || job.is_tac() {
        job.program()?
    } else {
        streamed = L::check(job, Some(&mut stream))?;
        L::program(&streamed).ok_or(Stop::Errors)?
    };
    if job.has_errors() || program.main.is_none() {
        return Err(Stop::Errors);
    }
    Ok(stream.executable(program))
}

impl FunctionSink for Stream {
    fn add(&mut self, program: &Program, id: FunctionId) {
        Stream::add(self, program, id);
    }

    fn start_again(&mut self) {
        *self = Stream::with_capacity(0);
    }
}

fn will_interpret<L: FrontEnd>(job: &Job<'_, L>) -> bool {
    job.options.interpret || (job.options.run && !(runs_native_code() && system().is_native()))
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
    let output: Option<&Path> = job.options.console.output_file();
    let bytes: Vec<u8> = if output.is_none() && will_interpret(job) {
        job.program()?;
        Vec::new()
    } else {
        executable(job)?
    };
    if let Some(path) = output {
        write_file(path, &bytes, FileKind::Executable)?;
        note_foreign_code(job);
    }
    if let Some(warning) = job.options.misleading_name::<L>() {
        complain(&format!("warning: {}\n", one_line(&warning, usize::MAX)));
    }
    if !job.options.run && !job.options.interpret {
        return Ok(());
    }
    job.report();
    if !will_interpret(job) {
        // This returns only if the system refuses, and then the interpreter serves.
        host::become_executable(&bytes);
    }
    job.interpret_main()
}
