//! What a front end calls to write a program.

use std::num::NonZeroU32;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::program::label_positions;
use super::{
    Address, Arithmetic, Builtin, Call, Callee, Choice, Function, FunctionId, Global, GlobalId, Initial,
    Label, LocalId, MAX_DATA, Op, Operand, Program, Quad, Scope, Test, TextId, Type, Variable,
};
use crate::source::Span;

/// A program, and the function that is being written.
#[derive(Default)]
pub struct Builder {
    pub program: Program,
    pub locals: IndexVec<LocalId, Variable>,
    pub body: Vec<Quad>,
    /// The place in the source that new quads come from.
    pub at: u32,
    /// The functions that have been given their bodies, for a caller that takes them one by one.
    pub finished: Vec<FunctionId>,
    /// Whether a finished function is lent these buffers until `take_back`, and not given copies.
    pub lends_buffers: bool,
    /// How many labels the function has so far.
    labels: usize,
    scopes: Vec<Scope>,
    known_texts: FxHashMap<Vec<u8>, TextId>,
    global_bytes: u64,
    local_bytes: u64,
}

/// How much of a function had been written when a block began.
pub struct ScopeStart {
    quads: usize,
    locals: usize,
    local_bytes: u64,
}

impl Builder {
    fn intern(&mut self, name: &str) -> Span {
        self.program.names += name;
        Span::new(self.program.names.len() - name.len(), self.program.names.len())
    }

    /// Adds a string constant, or finds an equal one.
    pub fn text(&mut self, bytes: &[u8]) -> TextId {
        *self.known_texts.entry(bytes.to_vec()).or_insert_with(|| self.program.texts.push(bytes.to_vec()))
    }

    /// Adds a global that starts at zero. It is an array if it has a `length`.
    pub fn global(&mut self, name: &str, ty: Type, length: Option<NonZeroU32>) -> GlobalId {
        let variable = Variable { name: self.intern(name), ty, length };
        self.global_bytes += variable.bytes();
        self.program.globals.push(Global { variable, initial: Initial::Zero })
    }

    #[inline]
    pub fn local(&mut self, name: &str, ty: Type, length: Option<NonZeroU32>) -> LocalId {
        let variable = Variable { name: self.intern(name), ty, length };
        self.local_bytes += variable.bytes();
        self.locals.push(variable)
    }

    pub fn variable(&mut self, name: &str, ty: Type, length: Option<NonZeroU32>, is_global: bool) -> Operand {
        if is_global {
            Operand::Global(self.global(name, ty, length))
        } else {
            Operand::Local(self.local(name, ty, length))
        }
    }

    #[inline]
    pub fn open_scope(&self) -> ScopeStart {
        ScopeStart { quads: self.body.len(), locals: self.locals.len(), local_bytes: self.local_bytes }
    }

    /// Records the block's `Scope`, if it has declared a variable.
    #[inline]
    pub fn close_scope(&mut self, start: ScopeStart) {
        if self.local_bytes > start.local_bytes {
            self.scopes
                .push(Scope { quads: start.quads..self.body.len(), locals: start.locals..self.locals.len() });
        }
    }

    /// The error message, if the variables so far exceed `MAX_DATA`. Each overflow is reported once.
    pub fn take_size_error(&mut self) -> Option<&'static str> {
        let (total, message): (&mut u64, &str) = if self.global_bytes > MAX_DATA {
            (&mut self.global_bytes, "the global variables are larger than the limit of 1 GiB")
        } else {
            (&mut self.local_bytes, "the variables of this function are larger than the limit of 1 GiB")
        };
        if *total <= MAX_DATA {
            return None;
        }
        *total = 0;
        Some(message)
    }

    #[inline]
    pub fn temporary(&mut self, ty: Type) -> LocalId {
        self.locals.push(Variable::temporary(ty))
    }

    /// Adds a function with no body. `finish_function` gives it one.
    pub fn declare_function(
        &mut self,
        name: &str,
        returns: Type,
        parameters: impl Iterator<Item = Type>,
    ) -> FunctionId {
        let locals: IndexVec<LocalId, Variable> = parameters.map(Variable::temporary).collect();
        let function = Function {
            name: self.intern(name),
            at: self.at,
            is_predefined: false,
            returns,
            parameters: locals.len(),
            locals,
            body: Vec::new(),
            labels: 0,
            scopes: Vec::new(),
        };
        self.program.functions.push(function)
    }

    /// Gives a function the locals and quads written since the last one; its parameters must have
    /// come first. Returns whether control could reach the end, where a `return` is added.
    pub fn finish_function(&mut self, id: FunctionId) -> bool {
        let ends_open = !self.body.last().is_some_and(|quad| quad.op.leaves());
        let can_reach_end = ends_open && self.can_reach_end();
        if ends_open {
            self.emit(Op::Return(
                (self.program.functions[id].returns != Type::VOID).then_some(Operand::ZERO),
            ));
        }
        let function = &mut self.program.functions[id];
        if self.lends_buffers {
            std::mem::swap(&mut function.locals, &mut self.locals);
            std::mem::swap(&mut function.body, &mut self.body);
        } else {
            // Copying gives the function vectors of the exact size, and keeps our buffers for the next one.
            function.locals = self.locals.clone();
            function.body = Vec::with_capacity(self.body.len());
            function.body.append(&mut self.body);
        }
        function.labels = self.labels;
        function.scopes = std::mem::take(&mut self.scopes);
        self.finished.push(id);
        self.discard_function();
        can_reach_end
    }

    /// Takes back the buffers of a finished function. Unless it `keeps_body`, only its parameters are left.
    pub fn take_back(&mut self, id: FunctionId, keeps_body: bool) {
        let function: &mut Function = &mut self.program.functions[id];
        let (body, locals): (Vec<Quad>, usize) = if keeps_body {
            (function.body.clone(), function.locals.len())
        } else {
            (Vec::new(), function.parameters)
        };
        let locals: IndexVec<LocalId, Variable> = function.locals.raw[..locals].to_vec().into();
        self.body = std::mem::replace(&mut function.body, body);
        self.locals = std::mem::replace(&mut function.locals, locals);
        self.scopes = std::mem::take(&mut function.scopes);
        self.discard_function();
    }

    /// `finish_function`, for one that the language supplies.
    pub fn finish_predefined(&mut self, id: FunctionId) {
        self.program.functions[id].is_predefined = true;
        self.finish_function(id);
    }

    /// Drops the locals and quads written since the last function.
    pub fn discard_function(&mut self) {
        self.locals.clear();
        self.body.clear();
        self.scopes.clear();
        self.labels = 0;
        self.local_bytes = 0;
    }

    /// Where each label stands in the body so far.
    pub fn label_positions(&self) -> IndexVec<Label, usize> {
        label_positions(&self.body, self.labels)
    }

    fn can_reach_end(&self) -> bool {
        let positions: IndexVec<Label, usize> = self.label_positions();
        let mut is_reached = vec![false; self.body.len() + 1];
        let mut pending: Vec<usize> = vec![0];
        while let Some(at) = pending.pop() {
            if is_reached[at] {
                continue;
            }
            is_reached[at] = true;
            let Some(quad) = self.body.get(at) else { continue };
            if let Op::Goto(label) | Op::If { then: label, .. } = quad.op {
                pending.push(positions[label]);
            }
            if !quad.op.leaves() {
                pending.push(at + 1);
            }
        }
        is_reached[self.body.len()]
    }

    #[inline]
    pub fn emit(&mut self, op: Op) {
        self.body.push(Quad { op, at: self.at });
    }

    /// A new label, which `place` must put into the body.
    #[inline]
    pub fn label(&mut self) -> Label {
        self.labels += 1;
        Label::new(self.labels - 1)
    }

    #[inline]
    pub fn place(&mut self, label: Label) {
        self.emit(Op::Label(label));
    }

    /// Emits a jump, unless it would be unreachable.
    #[inline]
    pub fn goto(&mut self, label: Label) {
        if !self.body.last().is_some_and(|quad| quad.op.leaves()) {
            self.emit(Op::Goto(label));
        }
    }

    /// Jumps to `then` if `test` holds. A test on two constants is decided here, so that `while (1)` is
    /// known not to end.
    #[inline]
    pub fn branch(&mut self, test: Test, then: Label) {
        match test.left.constant().and(test.outcome()) {
            Some(true) => self.goto(then),
            Some(false) => {}
            None => self.emit(Op::If { test, then }),
        }
    }

    /// Stops the program with `message` unless `test` holds.
    pub fn require(&mut self, test: Test, message: &str) {
        if test.outcome() != Some(true) {
            let fine = self.label();
            let message: TextId = self.text(message.as_bytes());
            self.branch(test, fine);
            self.emit(Op::Fault(message));
            self.place(fine);
        }
    }

    #[inline]
    pub fn type_of(&self, operand: Operand) -> Type {
        self.program.type_of(&self.locals, operand)
    }

    /// Emits a quad into a new temporary.
    #[inline]
    pub fn compute(&mut self, ty: Type, op: impl FnOnce(LocalId) -> Op) -> Operand {
        let to = self.temporary(ty);
        self.emit(op(to));
        Operand::Local(to)
    }

    /// Emits `t = left op right`, and returns the new temporary `t`.
    #[inline]
    pub fn arithmetic(&mut self, op: Arithmetic, left: Operand, right: Operand) -> Operand {
        self.compute(Type::INT, |to| Op::Binary { to, op, left, right })
    }

    /// 1 if the test holds, and 0 if not.
    pub fn truth(&mut self, test: Test) -> Operand {
        self.compute(Type::INT, |to| Op::Select {
            to,
            choice: Box::new(Choice { test, yes: Operand::Constant(1), no: Operand::ZERO }),
        })
    }

    /// The byte offset of an element.
    #[inline]
    pub fn offset(&mut self, index: Operand, element: Type) -> Operand {
        let size = element.width().bytes() as i32;
        match index.constant().and_then(|index| index.checked_mul(size)) {
            Some(offset) => Operand::Constant(offset),
            None if size == 1 => index,
            None => self.arithmetic(Arithmetic::Multiply, index, Operand::Constant(size)),
        }
    }

    #[inline]
    pub fn load(&mut self, address: Address, ty: Type) -> Operand {
        self.compute(ty, |to| Op::Load { to, address, width: ty.width() })
    }

    /// Sets a local or a global.
    #[inline]
    pub fn assign(&mut self, variable: Operand, value: Operand) {
        let width = self.type_of(variable).width();
        self.emit(match variable {
            Operand::Global(global) => {
                Op::Store { address: Address::of(Operand::GlobalAddress(global)), value, width }
            }
            _ => Op::Copy { to: variable.local().expect("only variables are assigned"), from: value },
        });
    }

    /// The value as it would be after storing it in a `ty`.
    #[inline]
    pub fn narrowed(&mut self, value: Operand, ty: Type) -> Operand {
        match value {
            _ if ty != Type::CHAR || self.type_of(value) == Type::CHAR => value,
            Operand::Constant(constant) => Operand::Constant((constant as i8).into()),
            _ => self.compute(Type::CHAR, |to| Op::Copy { to, from: value }),
        }
    }

    /// Copies a variable into a temporary, so that later assignments do not change the value.
    #[inline]
    pub fn snapshot(&mut self, value: Operand) -> Operand {
        match value {
            Operand::Local(local) if self.locals[local].name.is_empty() => value,
            Operand::Local(_) | Operand::Global(_) => {
                self.compute(self.type_of(value), |to| Op::Copy { to, from: value })
            }
            _ => value,
        }
    }

    /// Calls a function, and gives its result, or 0 if it has none.
    pub fn call(&mut self, callee: Callee, arguments: Vec<Operand>) -> Operand {
        let returns = self.program.return_type(callee);
        let to: Option<LocalId> = (returns != Type::VOID).then(|| self.temporary(returns));
        self.emit(Op::Call(Box::new(Call { to, callee, arguments })));
        to.map_or(Operand::ZERO, Operand::Local)
    }

    /// Calls a function of the run-time library, none of which has more than one parameter.
    pub fn builtin(&mut self, builtin: Builtin, argument: Option<Operand>) -> Operand {
        self.call(Callee::Builtin(builtin), argument.into_iter().collect())
    }
}
