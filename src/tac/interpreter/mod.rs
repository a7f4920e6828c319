//! Runs TAC directly, and catches what native code lets pass: an index out of bounds, a read of
//! an unset local, and a pointer into a function that has returned.

mod frames;
mod library;
mod memory;
mod operands;

use std::io::{self, BufRead, Write};

use index_vec::IndexVec;

use self::frames::{Frame, FunctionInfo, function_info};
use self::library::Streams;
use self::memory::{Memory, Pointer};

use super::{Arithmetic, Function, FunctionId, GlobalId, Initial, LocalId, Op, Operand, Program};

/// An `int`, extended by its sign; a `Pointer`; or `UNSET`.
type Value = i64;
const UNSET: Value = i64::MIN;

/// Why a program did not return from `main`.
#[derive(Debug)]
pub enum RunError {
    /// The message, and the byte offset in the source.
    Fault(String, u32),
    Output(io::Error),
}

impl From<String> for RunError {
    fn from(message: String) -> RunError {
        RunError::Fault(message, 0)
    }
}

pub struct Interpreter<'a> {
    program: &'a Program,
    infos: IndexVec<FunctionId, FunctionInfo>,
    memory: Memory<'a>,
    streams: Streams<'a>,
    /// A value for each local of each live frame.
    registers: Vec<Value>,
    callers: Vec<Frame>,
    frame: Frame,
    /// The register with the latest byte offset that wrapped around. Such an offset is out of
    /// bounds wherever it lands.
    wrapped_offset: Option<usize>,
}

impl<'a> Interpreter<'a> {
    /// `None` if there is not enough memory for the globals. On a terminal, each line is flushed.
    pub fn new(
        program: &'a Program,
        input: &'a mut dyn BufRead,
        output: &'a mut dyn Write,
        is_terminal: bool,
    ) -> Option<Interpreter<'a>> {
        Some(Interpreter {
            program,
            infos: program.functions.iter().map(function_info).collect(),
            memory: Memory::new(program)?,
            streams: Streams::new(input, output, is_terminal),
            registers: Vec::new(),
            callers: Vec::new(),
            frame: Frame { function: FunctionId::new(0), next: 0, base: 0, objects_before: 0 },
            wrapped_offset: None,
        })
    }

    /// Runs `main` and returns its result. All output is flushed, also after a fault.
    pub fn run(&mut self, main: FunctionId) -> Result<i32, RunError> {
        let result: Result<i32, RunError> =
            self.initialise_globals().and_then(|()| self.enter(main, &[])).and_then(|()| self.execute());
        self.streams.flush()?;
        result.map_err(|stop| match stop {
            RunError::Fault(message, _) => RunError::Fault(
                message,
                self.function().body.get(self.frame.next.saturating_sub(1)).map_or(0, |quad| quad.at),
            ),
            other => other,
        })
    }

    /// An element of a global of an integer type, for looking at after a run.
    pub fn global(&self, global: GlobalId, index: u32) -> Option<i32> {
        let width = self.program.globals[global].variable.ty.width();
        self.memory
            .load(self.memory.global(global).moved((index * width.bytes()) as i32), width)
            .ok()
            .map(|value| value as i32)
    }

    fn initialise_globals(&mut self) -> Result<(), RunError> {
        for (id, global) in self.program.globals.iter_enumerated() {
            let values: Vec<Value> = match &global.initial {
                Initial::Zero => Vec::new(),
                Initial::Number(number) => vec![(*number).into()],
                Initial::Bytes(bytes) => bytes.iter().map(|&byte| byte.into()).collect(),
                Initial::Address(base, offset) => vec![Pointer(self.read(*base)?).moved(*offset).0],
            };
            for (at, value) in values.into_iter().enumerate() {
                self.memory.store(
                    self.memory.global(id).moved(at as i32),
                    global.variable.ty.width(),
                    value,
                )?;
            }
        }
        Ok(())
    }

    fn function(&self) -> &'a Function {
        &self.program.functions[self.frame.function]
    }

    fn execute(&mut self) -> Result<i32, RunError> {
        loop {
            self.frame.next += 1;
            match &self.function().body[self.frame.next - 1].op {
                Op::Copy { to, from } => self.write(*to, self.read(*from)?)?,
                Op::Negate { to, from } => {
                    self.write(*to, (self.read(*from)? as i32).wrapping_neg().into())?;
                }
                Op::Binary { to, op, left, right } => self.binary(*to, *op, *left, *right)?,
                Op::Scale { to, from, factor, shift } => {
                    self.write(*to, Op::scale(self.read(*from)? as i32, *factor, *shift).into())?;
                }
                Op::Select { to, choice } => self
                    .write(*to, self.read(if self.holds(choice.test)? { choice.yes } else { choice.no })?)?,
                Op::Load { to, address, width } => {
                    self.write(*to, self.memory.load(self.locate(*address)?, *width)?)?;
                }
                Op::Store { address, value, width } => {
                    self.memory.store(self.locate(*address)?, *width, self.read(*value)?)?;
                }
                Op::Call(call) => self.call(call)?,
                Op::If { test, .. } if !self.holds(*test)? => {}
                Op::Goto(label) | Op::If { then: label, .. } => {
                    self.frame.next = self.infos[self.frame.function].labels[*label] + 1;
                }
                Op::Label(_) => {}
                Op::Fault(message) => {
                    return Err(String::from_utf8_lossy(&self.program.texts[*message]).into_owned().into());
                }
                Op::Return(value) => {
                    let result = value.map_or(Ok(0), |value| self.read(value))?;
                    let Some(caller) = self.callers.pop() else { return Ok(result as i32) };
                    self.leave(caller, result)?;
                }
            }
        }
    }

    fn binary(&mut self, to: LocalId, op: Arithmetic, left: Operand, right: Operand) -> Result<(), String> {
        let a: Value = self.read(left)?;
        let b: Value = self.read(right)?;
        if self.function().locals[to].ty.is_pointer() {
            return self.write(
                to,
                Pointer(a).moved(if op == Arithmetic::Add { b as i32 } else { (b as i32).wrapping_neg() }).0,
            );
        }
        let Some(result) = op.apply(a as i32, b as i32) else {
            return Err(if b == 0 {
                "division by zero"
            } else {
                "integer overflow in division: INT_MIN / -1"
            }
            .to_owned());
        };
        // An index times the size of an `int` or a pointer is how byte offsets are made.
        if op == Arithmetic::Multiply && matches!(right, Operand::Constant(4 | 8)) {
            self.wrapped_offset = (a * b != i64::from(result)).then_some(self.frame.base + to.index());
        }
        self.write(to, result.into())
    }
}
