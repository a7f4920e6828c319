//! Calls and returns.

use index_vec::{IndexVec, index_vec};

use super::memory::{Pointer, reserve};
use super::{Interpreter, RunError, UNSET, Value};
use crate::tac::{Call, Callee, Function, FunctionId, Label, LocalId, Operand};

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
