//! Instruction selection at -O0. Every local has a place in the frame, and each quad loads what it
//! reads, computes in `%eax`, and stores its result.

use index_vec::IndexVec;

use super::instruction::Mnemonic::*;
use super::instruction::{
    ARGUMENT_REGISTERS, AX, Arg, BP, CX, Condition, DI, DX, Label, Memory, Mnemonic, Reg, SI, SP, Sink,
    Symbol, load,
};
use crate::tac::Width::{Int, Pointer};
use crate::tac::{self, Address, Arithmetic, Function, FunctionId, LocalId, Op, Operand, Program, Width};

/// Sets up the frame, stores the parameters in it, and then takes each quad by itself.
pub fn select(program: &Program, id: FunctionId, sink: &mut (impl Sink + ?Sized)) {
    let function = &program.functions[id];
    let (frame, size) = lay_out_frame(function);
    sink.begin(id, Some(&frame));
    sink.emit(Push.on(BP));
    sink.emit(Mov.with(Pointer, SP, BP));
    if size > 0 {
        sink.emit(Sub.with(Pointer, size, SP));
    }
    let mut selector = Selector { program, function, frame, sink, is_main: program.main == Some(id) };
    for (local, reg) in function.locals.indices().take(function.parameters).zip(ARGUMENT_REGISTERS) {
        selector.store(reg, local);
    }
    for quad in &function.body {
        selector.sink.next_quad(quad.at);
        selector.quad(&quad.op);
    }
}

/// Each local's distance from `%rbp`, and the size of the frame. Parameters after the sixth are
/// where the caller pushed them.
pub fn lay_out_frame(function: &Function) -> (IndexVec<LocalId, i32>, i32) {
    let mut size: u32 = 0;
    let place = |(position, local): (usize, &tac::Variable)| -> i32 {
        if (ARGUMENT_REGISTERS.len()..function.parameters).contains(&position) {
            return 16 + 8 * (position - ARGUMENT_REGISTERS.len()) as i32;
        }
        let alignment: u32 = local.ty.width().bytes();
        size = (size + local.bytes() as u32 + alignment - 1) & !(alignment - 1);
        -(size as i32)
    };
    (function.locals.iter().enumerate().map(place).collect(), size.next_multiple_of(16) as i32)
}

struct Selector<'a, S: ?Sized> {
    program: &'a Program,
    function: &'a Function,
    frame: IndexVec<LocalId, i32>,
    sink: &'a mut S,
    is_main: bool,
}

impl<S: Sink + ?Sized> Selector<'_, S> {
    fn quad(&mut self, op: &Op) {
        match *op {
            Op::Copy { to, from } => self.copy(to, from),
            Op::Negate { to, from } => {
                self.load(from, AX);
                self.sink.emit(Neg.on(AX));
                self.store(AX, to);
            }
            Op::Binary { to, op, left, right } => self.binary(to, op, left, right),
            Op::Scale { to, from, factor, shift } => self.scale(to, from, factor, shift),
            Op::Select { to, ref choice } => self.choose(to, choice),
            Op::Load { to, address, width } => {
                let memory = self.address(address);
                self.sink.emit(load(width, memory, AX));
                self.store(AX, to);
            }
            Op::Store { address, value, width } => {
                let memory = self.address(address);
                self.load(value, DX);
                self.sink.emit(Mov.with(width, DX, memory));
            }
            Op::Call(ref call) => self.call(call),
            Op::Label(label) => self.sink.emit(Place.on(Label::new(label.index()))),
            Op::Goto(label) => self.sink.emit(Jmp.on(Label::new(label.index()))),
            Op::If { test, then } => {
                let condition = self.compare(test);
                self.sink.emit(JumpIf(condition).on(Label::new(then.index())));
            }
            Op::Return(value) => self.leave(value),
            Op::Fault(message) => {
                self.load(Operand::Text(message), DI);
                self.sink.emit(Call.on(Symbol::Fault));
            }
        }
    }

    #[inline]
    fn copy(&mut self, to: LocalId, from: Operand) {
        if let Operand::Constant(value) = from {
            let width = self.function.locals[to].ty.width();
            let value: i32 = if width == Width::Char { (value as i8).into() } else { value };
            self.sink.emit(Mov.with(width, value, self.slot(to)));
        } else {
            self.load(from, AX);
            self.store(AX, to);
        }
    }

    fn scale(&mut self, to: LocalId, from: Operand, factor: u32, shift: u8) {
        self.load_wide(from, AX);
        self.sink.emit(Mov.with(Int, factor as i32, CX));
        self.sink.emit(Imul.with(Pointer, CX, AX));
        self.sink.emit(Sar.with(Pointer, i32::from(shift), AX));
        self.store(AX, to);
    }

    fn choose(&mut self, to: LocalId, choice: &tac::Choice) {
        self.load(choice.yes, SI);
        self.load(choice.no, DX);
        let condition = self.compare(choice.test);
        self.sink.emit(Cmov(condition).with(Pointer, SI, DX));
        self.store(DX, to);
    }

    /// A `main` that returns nothing still gives the exit status 0.
    fn leave(&mut self, result: Option<Operand>) {
        if let Some(value) = result.or(self.is_main.then_some(Operand::ZERO)) {
            self.load(value, AX);
        }
        self.sink.emit(Leave.alone());
        self.sink.emit(Ret.alone());
    }

    #[inline(always)]
    fn slot(&self, local: LocalId) -> Memory {
        Memory::at(BP, self.frame[local])
    }

    #[inline(always)]
    fn width(&self, operand: Operand) -> Width {
        self.program.type_of(&self.function.locals, operand).width()
    }

    /// The memory that an operand is, or is the address of.
    #[inline(always)]
    fn place(&self, operand: Operand) -> Memory {
        match operand {
            Operand::Local(local) | Operand::LocalAddress(local) => self.slot(local),
            Operand::Global(global) | Operand::GlobalAddress(global) => Memory::of(Symbol::Global(global)),
            Operand::Text(text) => Memory::of(Symbol::Text(text)),
            Operand::Constant(_) => unreachable!("a constant is in no place"),
        }
    }

    fn load(&mut self, operand: Operand, reg: Reg) {
        match operand {
            // The usual case has an arm of its own, for speed.
            Operand::Local(local) if self.width(operand) == Int => {
                self.sink.emit(Mov.with(Int, self.slot(local), reg));
            }
            Operand::Constant(value) => self.sink.emit(Mov.with(Int, value, reg)),
            Operand::Local(_) | Operand::Global(_) => {
                self.sink.emit(load(self.width(operand), self.place(operand), reg));
            }
            _ => self.sink.emit(Lea.with(Pointer, self.place(operand), reg)),
        }
    }

    /// Loads an integer and extends it to 64 bits.
    fn load_wide(&mut self, operand: Operand, reg: Reg) {
        self.load(operand, reg);
        self.sink.emit(SignExtendInt.with(Pointer, reg, reg));
    }

    fn store(&mut self, reg: Reg, local: LocalId) {
        self.sink.emit(Mov.with(self.function.locals[local].ty.width(), reg, self.slot(local)));
    }

    /// Applies an instruction to `%eax` and an operand, which goes through `%ecx` only if it must.
    #[inline(always)]
    fn apply(&mut self, mnemonic: Mnemonic, width: Width, operand: Operand) {
        match operand {
            Operand::Constant(value) if mnemonic == Imul => self.sink.emit(ImulBy(value).with(width, AX, AX)),
            Operand::Constant(value) => self.sink.emit(mnemonic.with(width, value, AX)),
            Operand::Local(local) if self.width(operand) == width => {
                self.sink.emit(mnemonic.with(width, self.slot(local), AX));
            }
            _ => {
                self.load(operand, CX);
                self.sink.emit(mnemonic.with(width, CX, AX));
            }
        }
    }

    /// `to = left + right` loads `left` into `%eax`, adds `right` to it, and stores it in `to`.
    fn binary(&mut self, to: LocalId, op: Arithmetic, left: Operand, right: Operand) {
        self.load(left, AX);
        match op {
            _ if self.function.locals[to].ty.is_pointer() => {
                self.load_wide(right, CX);
                self.sink.emit(if op == Arithmetic::Add { Add } else { Sub }.with(Pointer, CX, AX));
            }
            Arithmetic::Add => self.apply(Add, Int, right),
            Arithmetic::Subtract => self.apply(Sub, Int, right),
            Arithmetic::Multiply => self.apply(Imul, Int, right),
            Arithmetic::And => self.apply(And, Int, right),
            Arithmetic::Or => self.apply(Or, Int, right),
            Arithmetic::Xor => self.apply(Xor, Int, right),
            Arithmetic::ShiftLeft => self.shift(Shl, right),
            Arithmetic::ShiftRight => self.shift(Sar, right),
            Arithmetic::Divide | Arithmetic::Remainder => {
                self.load(right, CX);
                self.sink.emit(Cltd.alone());
                self.sink.emit(Idiv.on(CX));
            }
        }
        self.store(if op == Arithmetic::Remainder { DX } else { AX }, to);
    }

    /// The processor takes a count in `%cl` modulo 32, as TAC does.
    fn shift(&mut self, mnemonic: Mnemonic, count: Operand) {
        if let Operand::Constant(count) = count {
            return self.sink.emit(mnemonic.with(Int, count & 31, AX));
        }
        self.load(count, CX);
        self.sink.emit(mnemonic.with(Int, CX, AX));
    }

    fn compare(&mut self, test: tac::Test) -> Condition {
        let is_wide = self.width(test.left) == Pointer || self.width(test.right) == Pointer;
        self.load(test.left, AX);
        self.apply(Cmp, if is_wide { Pointer } else { Int }, test.right);
        test.relation.into()
    }

    /// Uses `%rax` and `%rcx` as needed.
    fn address(&mut self, Address { base, offset }: Address) -> Memory {
        let is_known = matches!(base, Operand::LocalAddress(_) | Operand::GlobalAddress(_));
        if let Some(memory) =
            offset.constant().filter(|_| is_known).and_then(|offset| self.place(base).plus(offset))
        {
            return memory;
        }
        self.load(base, AX);
        if let Operand::Constant(offset) = offset {
            return Memory::at(AX, offset);
        }
        self.load_wide(offset, CX);
        Memory { index: Some((CX, 1)), ..Memory::at(AX, 0) }
    }

    fn call(&mut self, call: &tac::Call) {
        let on_stack: &[Operand] = call.arguments.get(ARGUMENT_REGISTERS.len()..).unwrap_or(&[]);
        // C needs the stack aligned to 16 bytes at a call. Our own library does not.
        let padding: i32 = if self.program.links_with_c && on_stack.len() % 2 == 1 { 8 } else { 0 };
        if padding > 0 {
            self.sink.emit(Sub.with(Pointer, padding, SP));
        }
        for &argument in on_stack.iter().rev() {
            self.load(argument, AX);
            self.sink.emit(Push.on(AX));
        }
        for (&argument, reg) in call.arguments.iter().zip(ARGUMENT_REGISTERS) {
            self.load(argument, reg);
        }
        self.sink.emit(Call.on(Arg::Symbol(call.callee.into())));
        if !on_stack.is_empty() {
            self.sink.emit(Add.with(Pointer, 8 * on_stack.len() as i32 + padding, SP));
        }
        if let Some(to) = call.to {
            self.store(AX, to);
        }
    }
}
