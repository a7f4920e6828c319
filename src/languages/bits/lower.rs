//! From the course's three-address code to the shared TAC, a line at a time. Indices get their checks here,
//! and `print` and `scan` become calls of the run-time library.

use index_vec::{IndexVec, index_vec};

use super::course_code::{CourseCode, CourseOp, Label, TemporaryId, Value, Variable, VariableId};
use crate::source::quoted;
use crate::tac::{
    self, Address, Arithmetic, Builder, Builtin, Callee, Choice, FunctionId, LocalId, Op, Operand, Program,
    Relation, Test, Type, Width,
};

/// A value in TAC, and the base that it carries. A base of 0 means that it has not been set.
#[derive(Clone, Copy)]
pub struct ValueWithBase {
    pub value: Operand,
    pub base: Operand,
}

/// An element of an array.
struct Element {
    address: Address,
    /// Counted from 0.
    position: Operand,
}

const DECIMAL: Operand = Operand::Constant(10);

struct Lowering<'a> {
    course: &'a CourseCode<'a>,
    code: Builder,
    tracks_bases: bool,
    variables: IndexVec<VariableId, ValueWithBase>,
    temporaries: IndexVec<TemporaryId, ValueWithBase>,
    labels: IndexVec<Label, tac::Label>,
    skip_blanks: FunctionId,
    /// Whether `skip_blanks` is called, and so must be written.
    skips_blanks: bool,
}

/// With `tracks_bases`, every variable is a global with a second one beside it for its base, so
/// that both can be looked at after a run. Those are returned too.
pub fn lower(course: &CourseCode<'_>, tracks_bases: bool) -> (Program, IndexVec<VariableId, ValueWithBase>) {
    let mut code = Builder::default();
    let main = code.declare_function("main", Type::INT, std::iter::empty());
    let skip_blanks = code.declare_function("skipBlanks", Type::INT, std::iter::empty());
    let variables: IndexVec<VariableId, ValueWithBase> =
        course.variables.iter().map(|variable| declare(&mut code, variable, tracks_bases)).collect();
    let labels: IndexVec<Label, tac::Label> = (0..course.labels).map(|_| code.label()).collect();
    let temporaries: IndexVec<TemporaryId, ValueWithBase> =
        index_vec![ValueWithBase { value: Operand::ZERO, base: DECIMAL }; course.temporaries.len()];
    let mut lowering = Lowering {
        course,
        code,
        tracks_bases,
        variables,
        temporaries,
        labels,
        skip_blanks,
        skips_blanks: false,
    };
    for (line, at) in &course.lines {
        lowering.code.at = *at;
        lowering.line(line);
    }
    lowering.code.finish_function(main);
    lowering.code.program.main = Some(main);
    if lowering.skips_blanks {
        define_skip_blanks(&mut lowering.code, skip_blanks);
    }
    (lowering.code.program, lowering.variables)
}

fn declare(code: &mut Builder, variable: &Variable<'_>, tracks_bases: bool) -> ValueWithBase {
    let is_global = tracks_bases || variable.length.is_some();
    let value = code.variable(variable.name, variable.ty, variable.length, is_global);
    if !is_global {
        code.at = variable.span.start;
        code.assign(value, Operand::ZERO);
    }
    let base = if tracks_bases { code.variable("base", Type::CHAR, variable.length, true) } else { DECIMAL };
    ValueWithBase { value, base }
}

impl Lowering<'_> {
    fn read(&self, value: Value) -> ValueWithBase {
        match value {
            Value::Variable(id) => self.variables[id],
            Value::Temporary(id) => self.temporaries[id],
            Value::Integer { value, base } => {
                ValueWithBase { value: Operand::Constant(value), base: Operand::Constant(base) }
            }
            Value::Character(byte) => ValueWithBase { value: Operand::Constant(byte.into()), base: DECIMAL },
        }
    }

    fn write(&mut self, target: Value, with_base: ValueWithBase) {
        if let Value::Temporary(id) = target {
            self.temporaries[id] = with_base;
            return;
        }
        self.code.assign(self.read(target).value, with_base.value);
        if self.tracks_bases {
            self.code.assign(self.read(target).base, with_base.base);
        }
    }

    fn line(&mut self, line: &CourseOp<'_>) {
        match *line {
            CourseOp::Copy(to, from) => self.write(to, self.read(from)),
            CourseOp::Negate(to, from) => {
                let ValueWithBase { value: from, base } = self.read(from);
                self.temporaries[to] =
                    ValueWithBase { value: self.code.compute(Type::INT, |to| Op::Negate { to, from }), base };
            }
            CourseOp::Binary(to, left, op, right) => {
                let left = self.read(left);
                let right = self.read(right);
                self.temporaries[to] = ValueWithBase {
                    value: self.code.arithmetic(op, left.value, right.value),
                    base: self.higher(left.base, right.base),
                };
            }
            CourseOp::Load(to, array, index) => {
                let Element { address, .. } = self.element(array, index);
                self.temporaries[to].value = self.code.load(address, self.course.variables[array].ty);
            }
            CourseOp::Store(array, index, from) => self.store(array, index, from),
            CourseOp::UnlessRelated(_, left, relation, right, label) => {
                let test = Test::new(self.read(left).value, relation, self.read(right).value);
                self.code.branch(test.negated(), self.labels[label]);
            }
            CourseOp::IfZero(value, label) => {
                self.code.branch(Test::is_true(self.read(value).value).negated(), self.labels[label]);
            }
            CourseOp::Goto(label) => self.code.goto(self.labels[label]),
            CourseOp::Label(label) => self.code.place(self.labels[label]),
            CourseOp::Print(ref format, ref values) => self.print(format, values),
            CourseOp::Scan { into, is_first } => self.scan(into, is_first),
        }
    }

    fn store(&mut self, array: VariableId, index: Value, from: Value) {
        let Element { address, position } = self.element(array, index);
        let width = self.course.variables[array].ty.width();
        self.code.emit(Op::Store { address, value: self.read(from).value, width });
        if self.tracks_bases {
            let address = Address { base: self.variables[array].base.address(), offset: position };
            self.code.emit(Op::Store { address, value: DECIMAL, width: Width::Char });
        }
    }

    /// A result takes the higher of its operands' bases.
    fn higher(&mut self, yes: Operand, no: Operand) -> Operand {
        let test = Test::new(yes, Relation::Greater, no);
        if self.tracks_bases {
            self.code.compute(Type::INT, |to| Op::Select { to, choice: Box::new(Choice { test, yes, no }) })
        } else {
            DECIMAL
        }
    }

    /// Checks an index, which counts from 1.
    fn element(&mut self, array: VariableId, index: Value) -> Element {
        let variable = &self.course.variables[array];
        let index = self.read(index).value;
        let length = variable.length.map_or(1, |length| length.get() as i32);
        let message =
            format!("index out of range for {}, which goes from 1 to {length}", quoted(variable.name));
        self.code.require(Test::new(index, Relation::GreaterOrEqual, Operand::Constant(1)), &message);
        self.code.require(Test::new(index, Relation::LessOrEqual, Operand::Constant(length)), &message);
        let position = self.code.arithmetic(Arithmetic::Subtract, index, Operand::Constant(1));
        let offset = self.code.offset(position, variable.ty);
        Element { address: Address { base: self.variables[array].value.address(), offset }, position }
    }

    fn print(&mut self, format: &str, values: &[Value]) {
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
    fn scan(&mut self, into: Value, is_first: bool) {
        if !is_first {
            let next = self.next_visible();
            let no_comma = self.code.label();
            self.code.branch(Test::new(next, Relation::NotEqual, Operand::Constant(b','.into())), no_comma);
            self.code.builtin(Builtin::ReadChar, None);
            self.code.place(no_comma);
        }
        let value = if self.course.type_of(into) == Type::CHAR {
            let next = self.next_visible();
            let is_there = Test::new(next, Relation::GreaterOrEqual, Operand::ZERO);
            self.code.require(is_there, "scan found no character to read");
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
fn define_skip_blanks(code: &mut Builder, id: FunctionId) {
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
