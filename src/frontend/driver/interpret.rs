//! `--interpret`, with `--trace` and `--max-steps`.

use std::io::{self, BufRead, Write};

use serde_json::{Value, json};

use super::{FrontEnd, Job};
use crate::os::{Stream, system};
use crate::render::console::{Status, Stop, complain};
use crate::render::{Format, json};
use crate::source::Source;
use crate::tac::interpreter::{Binding, Interpreter, RunError, Step, StepSink};
use crate::tac::text::{Origins, string_literal};
use crate::tac::{FAULT_STATUS, FunctionId, Program};

/// A trace in JSON is held in memory, so it has this limit unless another is given.
const MAX_STEPS_IN_JSON: u64 = 100_000;
/// Calls are indented up to this depth.
const MAX_INDENT: usize = 16;

/// Why a run ended early: the message, and the byte of the source if a quad is to blame.
struct Fault {
    message: String,
    at: Option<u32>,
}

impl<L: FrontEnd> Job<'_, L> {
    pub(super) fn origins(&self) -> Origins<'_> {
        if L::READS_TAC && self.is_tac() { Origins::read(self.source) } else { Origins::none(self.source) }
    }

    /// Runs a program on standard input. Returns the result of `main`, and what `inspect` then sees.
    pub fn interpret<T>(
        &self,
        program: &Program,
        out: &mut dyn Write,
        inspect: impl FnOnce(&Interpreter<'_>) -> T,
    ) -> Result<(i32, T), Stop> {
        let (origins, mut errors) = (self.origins(), system().stream(Stream::Stderr));
        let mut write =
            |step: Step<'_>| errors.write_all(trace_line(self.source, &origins, &step).as_bytes());
        let sink: Option<StepSink<'_>> = if self.options.trace { Some(&mut write) } else { None };
        let result = self.run_interpreter(program, out, self.options.max_steps, sink, inspect)?;
        result.map_err(|fault| self.report_fault(&fault))
    }

    fn run_interpreter<T>(
        &self,
        program: &Program,
        out: &mut dyn Write,
        max_steps: Option<u64>,
        sink: Option<StepSink<'_>>,
        inspect: impl FnOnce(&Interpreter<'_>) -> T,
    ) -> Result<Result<(i32, T), Fault>, Stop> {
        let main: FunctionId = program.main.ok_or(Stop::Errors)?;
        let mut input: Box<dyn BufRead> = system().stdin();
        let origins: Origins<'_> = self.origins();
        let warn = |message: String, at: u32| {
            // Where `--run` has to interpret, it is as quiet as native code.
            if self.options.interpret {
                complain(&located(self.source, &origins, at, &format!("warning: {message}")));
            }
        };
        let is_terminal: bool = system().is_terminal(Stream::Stdout);
        let Some(mut interpreter) = Interpreter::new(program, &mut input, out, is_terminal, &warn) else {
            return Ok(Err(Fault { message: "out of memory for the global variables".to_owned(), at: None }));
        };
        match interpreter.run(main, max_steps, sink) {
            Ok(result) => Ok(Ok((result, inspect(&interpreter)))),
            Err(RunError::Output(error)) => Err(error.into()),
            Err(RunError::Fault(message, at)) => Ok(Err(Fault { message, at: Some(at) })),
        }
    }

    fn report_fault(&self, Fault { message, at }: &Fault) -> Stop {
        let message: String = format!("runtime error: {message}");
        complain(
            &at.map_or(format!("{message}\n"), |at| located(self.source, &self.origins(), at, &message)),
        );
        Stop::Exit(Status(FAULT_STATUS))
    }

    /// `--interpret`, and `--run` where there is no other way. It ends with the program's status as `Stop::Exit`.
    pub(super) fn interpret_main(&self) -> Result<(), Stop> {
        let mut out = system().stream(Stream::Stdout);
        let result: i32 = if self.options.trace && self.options.console.format == Format::Json {
            self.trace_as_json(&mut out)?
        } else {
            self.interpret(self.program()?, &mut out, |_| ())?.0
        };
        Err(Stop::Exit(Status(result as u8)))
    }

    /// One object, which has the program's output inside it.
    fn trace_as_json(&self, out: &mut dyn Write) -> Result<i32, Stop> {
        let (mut steps, mut output): (Vec<String>, Vec<u8>) = Default::default();
        let mut keep = |step: Step<'_>| -> io::Result<()> {
            steps.push(step_json(self.source, &step).to_string());
            Ok(())
        };
        let max_steps: u64 = self.options.max_steps.unwrap_or(MAX_STEPS_IN_JSON);
        let result =
            self.run_interpreter(self.program()?, &mut output, Some(max_steps), Some(&mut keep), |_| ())?;
        let (status, fault): (u8, Value) = match &result {
            Ok((result, ())) => (*result as u8, Value::Null),
            Err(Fault { message, at }) => {
                (FAULT_STATUS, json!({ "message": message, "line": at.map(|at| self.source.line(at)) }))
            }
        };
        let output: String = json::quote(&String::from_utf8_lossy(&output));
        write!(out, "{{\"steps\": [\n{}\n],\n", steps.join(",\n"))?;
        writeln!(out, "\"output\": {output}, \"status\": {status}, \"fault\": {fault}}}")?;
        out.flush()?;
        result.map(|(result, ())| result).map_err(|fault| self.report_fault(&fault))
    }
}

/// A line that begins with its place. Under a `#line`, the place in the TAC comes last.
fn located(source: &Source, origins: &Origins<'_>, at: u32, message: &str) -> String {
    let (line, column) = source.position(at);
    match origins.place(at) {
        Some(place) => format!("{place}: {message} (at {}:{line})\n", source.name),
        None => format!("{}:{line}:{column}: {message}\n", source.name),
    }
}

/// As in `a.tac:4: 101: y = x * 7    x = 6 → y = 42`.
fn trace_line(source: &Source, origins: &Origins<'_>, step: &Step<'_>) -> String {
    let place: String =
        origins.place(step.at).unwrap_or_else(|| format!("{}:{}", source.name, source.line(step.at)));
    let indent: String = "  ".repeat(step.depth.min(MAX_INDENT));
    let show = |Binding { name, value }: &Binding| format!("{name} = {value}");
    let mut values: String = step.read.iter().map(show).collect::<Vec<String>>().join(", ");
    if !step.printed.is_empty() {
        values += &format!("prints {}", string_literal(&step.printed));
    }
    if let Some(set) = &step.set {
        values = format!("{values} → {}", show(set));
    }
    let quad: String = format!("{indent}{}: {}", step.number, step.text);
    format!("{:<12} {quad:<32} {}", place + ":", values.trim_start()).trim_end().to_owned() + "\n"
}

fn step_json(source: &Source, step: &Step<'_>) -> Value {
    let binding = |Binding { name, value }: &Binding| json!({ "name": name, "value": value });
    json!({
        "function": step.function,
        "depth": step.depth,
        "quad": step.number,
        "text": step.text,
        "line": source.line(step.at),
        "values": step.read.iter().map(binding).collect::<Value>(),
        "set": step.set.as_ref().map(binding),
        "printed": String::from_utf8_lossy(&step.printed),
    })
}
