//! `print` and `scan`, in terms of the run-time library.

use super::{DECIMAL, Lowering, ValueWithBase};
use crate::languages::bits::course_code::Value;
use crate::tac::{Builder, Builtin, Callee, FunctionId, LocalId, Op, Operand, Relation, Test, Type};

impl Lowering<'_> {
    pub(super) fn print(&mut self, format: &str, values: &[Value]) {
        let mut values = values.iter();
        for piece in format!("{format}\n").split('@') {
            if !piece.is_empty() {
                let text = Operand::Text(self.code.text(piece.as_bytes()));
                self.code.builtin(Builtin::PrintStr, Some(text));
            }
            if let Some(&value) = values.next() {
                let is_char = self.course.type_of(value) == Type::CHAR;
                let builtin = if is_char { Builtin::PrintChar } else { Builtin::PrintInt };
                self.code.builtin(builtin, Some(self.read(value).value));
            }
        }
    }

    /// Reads one value. Before all but the first of a statement, the input may have a comma.
    pub(super) fn scan(&mut self, into: Value, is_first: bool) {
        if !is_first {
            let next = self.next_visible();
            let no_comma = self.code.label();
            self.code.branch(
                Test { relation: Relation::NotEqual, left: next, right: Operand::Constant(b','.into()) },
                no_comma,
            );
            self.code.builtin(Builtin::ReadChar, None);
            self.code.place(no_comma);
        }
        let value = if self.course.type_of(into) == Type::CHAR {
            let next = self.next_visible();
            self.code.require(
                Test::new(next, Relation::GreaterOrEqual, Operand::ZERO),
                "scan found no character to read",
            );
            self.code.builtin(Builtin::ReadChar, None)
        } else {
            let number: LocalId = self.code.temporary(Type::INT);
            let status = self.code.builtin(Builtin::ReadInt, Some(Operand::LocalAddress(number)));
            self.code.require(Test::is_true(status), "scan found no number to read");
            Operand::Local(number)
        };
        self.write(into, ValueWithBase { value, base: DECIMAL });
    }

    /// Calls `skipBlanks`, which gives the next character that is no blank.
    fn next_visible(&mut self) -> Operand {
        self.skips_blanks = true;
        self.code.call(Callee::Function(self.skip_blanks), Vec::new())
    }
}

/// A function that skips blanks in the input, and returns the next character without taking it.
pub(super) fn define_skip_blanks(code: &mut Builder, id: FunctionId) {
    let again = code.label();
    let done = code.label();
    code.place(again);
    let next = code.builtin(Builtin::PeekChar, None);
    code.branch(Test::new(next, Relation::Less, Operand::ZERO), done);
    code.branch(Test::new(next, Relation::Greater, Operand::Constant(b' '.into())), done);
    code.builtin(Builtin::ReadChar, None);
    code.goto(again);
    code.place(done);
    code.emit(Op::Return(Some(next)));
    code.finish_predefined(id);
}
