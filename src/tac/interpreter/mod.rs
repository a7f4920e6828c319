//! Runs TAC directly, and catches what native code lets pass: an index out of bounds, a read of
//! an unset local, and a pointer into a function that has returned. It warns of a value that is off its
//! alignment, which is mostly the sign of an index that was not multiplied by the size of an element.

mod library;
mod memory;
mod trace;

use std::io::{self, BufRead, Write};

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use self::library::Streams;
use self::memory::{Memory, Pointer, reserve};
pub use self::trace::{Binding, Step, StepSink};
use super::{
    Address, Arithmetic, Builtin, Call, Callee, Function, FunctionId, GlobalId, Initial, Label, LocalId, Op,
    Operand, Program, Test, Type, Width,
};
use crate::source::{MAX_ERRORS, quoted};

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
    warn: Warn<'a>,
    /// The places that have had their warning.
    warned: FxHashSet<u32>,
}

/// Takes a warning, and the byte of the source that it is about.
pub type Warn<'a> = &'a dyn Fn(String, u32);

impl<'a> Interpreter<'a> {
    /// `None` if there is not enough memory for the globals. On a terminal, each line is flushed.
    pub fn new(
        program: &'a Program,
        input: &'a mut dyn BufRead,
        output: &'a mut dyn Write,
        is_terminal: bool,
        warn: Warn<'a>,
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
            warn,
            warned: FxHashSet::default(),
        })
    }

    /// Runs `main` and returns its result. All output is flushed, also after a fault.
    /// A run of more than `max_steps` quads is a fault, and `sink` gets each quad that has run.
    pub fn run(
        &mut self,
        main: FunctionId,
        max_steps: Option<u64>,
        sink: Option<StepSink<'_>>,
    ) -> Result<i32, RunError> {
        let start: Result<(), RunError> = self.initialise_globals().and_then(|()| self.enter(main, &[]));
        let result: Result<i32, RunError> = start.and_then(|()| match (max_steps, sink) {
            (None, None) => self.execute(),
            (_, sink) => self.execute_watched(max_steps.unwrap_or(u64::MAX), sink),
        });
        self.streams.flush()?;
        result.map_err(|stop| match stop {
            RunError::Fault(message, _) => RunError::Fault(message, self.place()),
            other => other,
        })
    }

    /// The byte of the source that the current quad comes from.
    fn place(&self) -> u32 {
        self.function().body.get(self.frame.next.saturating_sub(1)).map_or(0, |quad| quad.at)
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
            if let Some(result) = self.step()? {
                return Ok(result);
            }
        }
    }

    /// Runs the next quad. If that returns from `main`, this gives the result.
    #[inline(always)]
    fn step(&mut self) -> Result<Option<i32>, RunError> {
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
            Op::Select { to, choice } => {
                self.write(*to, self.read(if self.holds(choice.test)? { choice.yes } else { choice.no })?)?;
            }
            Op::Load { to, address, width } => {
                let pointer: Pointer = self.access(*address, *width)?;
                self.write(*to, self.memory.load(pointer, *width)?)?;
            }
            Op::Store { address, value, width } => {
                let pointer: Pointer = self.access(*address, *width)?;
                self.memory.store(pointer, *width, self.read(*value)?)?;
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
                let Some(caller) = self.callers.pop() else { return Ok(Some(result as i32)) };
                self.leave(caller, result)?;
            }
        }
        Ok(None)
    }

    /// Where a load or a store goes.
    #[inline]
    fn access(&mut self, address: Address, width: Width) -> Result<Pointer, String> {
        let pointer: Pointer = self.locate(address)?;
        if pointer.offset() & (width.bytes() as i32 - 1) != 0 {
            self.warn_of_alignment(pointer, width);
        }
        Ok(pointer)
    }

    #[cold]
    fn warn_of_alignment(&mut self, pointer: Pointer, width: Width) {
        if self.warned.len() < MAX_ERRORS
            && !self.warned.contains(&self.place())
            && let Some(name) = self.memory.cell_name(pointer).filter(|_| pointer.offset() != i32::MAX)
        {
            self.warned.insert(self.place());
            let (what, size) = (if width == Width::Int { "an `int`" } else { "a pointer" }, width.bytes());
            let message: String = format!(
                "{what} at {} is off its alignment; an index counts bytes, so multiply it by {size}",
                quoted(&name)
            );
            (self.warn)(message, self.place());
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
        self.write(to, result.into())?;
        // An index times the size of an `int` or a pointer is how byte offsets are made.
        if op == Arithmetic::Multiply && matches!(right, Operand::Constant(4 | 8)) {
            self.wrapped_offset = (a * b != i64::from(result)).then_some(self.frame.base + to.index());
        }
        Ok(())
    }
}

impl Interpreter<'_> {
    #[inline]
    pub(super) fn read(&self, operand: Operand) -> Result<Value, String> {
        match operand {
            Operand::Constant(value) => Ok(value.into()),
            Operand::Local(local) => match self.registers[self.frame.base + local.index()] {
                UNSET => Err(self.unset(local)),
                held if self.infos[self.frame.function].in_memory[local] => {
                    self.memory.load(Pointer(held), self.function().locals[local].ty.width())
                }
                value => Ok(value),
            },
            Operand::Global(global) => {
                self.memory.load(self.memory.global(global), self.program.globals[global].variable.ty.width())
            }
            Operand::LocalAddress(local) => Ok(self.registers[self.frame.base + local.index()]),
            Operand::GlobalAddress(global) => Ok(self.memory.global(global).0),
            Operand::Text(text) => Ok(self.memory.text(text).0),
        }
    }

    #[cold]
    fn unset(&self, local: LocalId) -> String {
        match self.program.name(self.function().locals[local].name) {
            "" => "a temporary is read before it is set".to_owned(),
            name => format!("{} is read before it is set (an unset local)", quoted(name)),
        }
    }

    #[inline]
    pub(super) fn write(&mut self, local: LocalId, value: Value) -> Result<(), String> {
        let ty = self.function().locals[local].ty;
        let register = self.frame.base + local.index();
        if self.wrapped_offset == Some(register) {
            self.wrapped_offset = None;
        }
        if self.infos[self.frame.function].in_memory[local] {
            return self.memory.store(Pointer(self.registers[register]), ty.width(), value);
        }
        self.registers[register] = if ty == Type::CHAR { (value as i8).into() } else { value };
        Ok(())
    }

    pub(super) fn holds(&self, test: Test) -> Result<bool, String> {
        Ok(test.relation.holds(self.read(test.left)?, self.read(test.right)?))
    }

    /// A byte offset. One that wrapped around becomes `i32::MAX`, which is out of bounds.
    fn offset(&self, operand: Operand) -> Result<i32, String> {
        let has_wrapped =
            operand.local().is_some_and(|local| self.wrapped_offset == Some(self.frame.base + local.index()));
        Ok(if has_wrapped { i32::MAX } else { self.read(operand)? as i32 })
    }

    pub(super) fn locate(&self, address: Address) -> Result<Pointer, String> {
        let base = Pointer(self.read(address.base)?);
        // An index into `char`s is not scaled, so a product that wrapped is the program's own arithmetic.
        let is_bytes = self.wrapped_offset.is_some()
            && self.program.type_of(&self.function().locals, address.base) == Type::CHAR.pointer_to();
        Ok(base.moved(if is_bytes {
            self.read(address.offset)? as i32
        } else {
            self.offset(address.offset)?
        }))
    }
}

/// Frames may take this many bytes. A frame is about twice as large here as in native code.
const STACK_LIMIT: usize = 512 << 20;

/// What is worked out once for each function.
pub(super) struct FunctionInfo {
    /// The position of each label in the body.
    pub(super) labels: IndexVec<Label, usize>,
    /// Whether a local lives in memory. Its register then holds its address.
    pub(super) in_memory: IndexVec<LocalId, bool>,
    /// The locals that live in memory, because their address is taken.
    slots: Vec<LocalId>,
}

pub(super) fn function_info(function: &Function) -> FunctionInfo {
    let mut in_memory = index_vec![false; function.locals.len()];
    for quad in &function.body {
        quad.op.each_operand(|operand| {
            if let Operand::LocalAddress(local) = operand {
                in_memory[*local] = true;
            }
        });
    }
    let slots: Vec<LocalId> = in_memory.indices().filter(|&local| in_memory[local]).collect();
    FunctionInfo { labels: function.label_positions(), in_memory, slots }
}

#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) function: FunctionId,
    /// The next quad.
    pub(super) next: usize,
    /// Where its registers begin.
    pub(super) base: usize,
    /// How many objects memory had before the call. The later ones are freed on return.
    pub(super) objects_before: usize,
}

impl Interpreter<'_> {
    pub(super) fn call(&mut self, call: &Call) -> Result<(), RunError> {
        match call.callee {
            Callee::Function(callee) => {
                self.callers.push(self.frame);
                self.enter(callee, &call.arguments)
            }
            Callee::Builtin(builtin) => {
                let argument: Value =
                    call.arguments.first().map_or(Ok(0), |&argument| self.read(argument))?;
                if builtin == Builtin::ReadInt {
                    self.access(Address::of(call.arguments[0]), Width::Int)?;
                }
                let result = self.streams.call(builtin, argument, &mut self.memory)?;
                Ok(call.to.map_or(Ok(()), |to| self.write(to, result.into()))?)
            }
        }
    }

    /// Makes a frame for a function. The arguments are read in the caller's frame.
    pub(super) fn enter(&mut self, id: FunctionId, arguments: &[Operand]) -> Result<(), RunError> {
        let function = &self.program.functions[id];
        let frame = Frame {
            function: id,
            next: 0,
            base: self.registers.len(),
            objects_before: self.memory.object_count(),
        };
        let slot_bytes: u64 = self.infos[id].slots.iter().map(|&slot| function.locals[slot].bytes()).sum();
        let used = (frame.base + function.locals.len()) * size_of::<Value>()
            + self.callers.len() * size_of::<Frame>();
        let has_room = used + 2 * (self.memory.stack_bytes() + slot_bytes as usize) <= STACK_LIMIT
            && reserve(&mut self.registers, function.locals.len())
            && reserve(&mut self.callers, 1)
            && self.memory.reserve(self.infos[id].slots.len(), slot_bytes as usize);
        if !has_room {
            self.frame = if self.callers.is_empty() { frame } else { self.frame };
            return Err("stack overflow".to_owned().into());
        }
        for &argument in arguments {
            self.registers.push(self.read(argument)?);
        }
        self.registers.resize(frame.base + function.locals.len(), UNSET);
        for &slot in &self.infos[id].slots {
            let address: Pointer = self.memory.allocate(&function.locals[slot])?;
            let argument: Value =
                std::mem::replace(&mut self.registers[frame.base + slot.index()], address.0);
            if argument != UNSET {
                self.memory.store(address, function.locals[slot].ty.width(), argument)?;
            }
        }
        self.frame = frame;
        Ok(())
    }

    /// Frees the current frame, and gives `result` to the call in `caller`.
    pub(super) fn leave(&mut self, caller: Frame, result: Value) -> Result<(), String> {
        self.registers.truncate(self.frame.base);
        self.memory.release(self.frame.objects_before);
        self.frame = caller;
        self.wrapped_offset = None;
        self.function().body[caller.next - 1].op.target().map_or(Ok(()), |to| self.write(to, result))
    }
}
