//! From the course's three-address code to the shared TAC.

use index_vec::IndexVec;

use super::course_code::{CourseCode, Label, Line, TemporaryId, Value, VariableId};
use crate::languages::shared::control::Jumps;
use crate::source::quoted;
use crate::tac::{
    self, Address, Arithmetic, Builder, Builtin, Callee, Choice, FunctionId, LocalId, Op, Operand, Program,
    Relation, Test, Type,
};

/// A value in TAC, and the base that it carries. A base of 0 means that it has not been set.
#[derive(Clone, Copy)]
pub struct Carried {
    pub value: Operand,
    pub base: Operand,
}

const DECIMAL: Operand = Operand::Constant(10);

struct Lowering<'a> {
    course: &'a CourseCode<'a>,
    code: Builder,
    tracks_bases: bool,
    variables: IndexVec<VariableId, Carried>,
    temporaries: IndexVec<TemporaryId, Carried>,
    labels: IndexVec<Label, tac::Label>,
    skip_blanks: FunctionId,
    skips_blanks: bool,
}

/// With `tracks_bases`, every variable is a global with a second one beside it for its base, so
/// that both can be looked at after a run. Those are returned too.
pub fn lower(course: &CourseCode<'_>, tracks_bases: bool) -> (Program, IndexVec<VariableId, Carried>) {
    let mut code: Builder = Builder::default();
    let main: FunctionId = code.declare_function("main", Type::INT, std::iter::empty());
    let skip_blanks: FunctionId = code.declare_function("skipBlanks", Type::INT, std::iter::empty());
    let declare = |variable: &super::course_code::Variable<'_>| -> Carried {
        let is_global: bool = tracks_bases || variable.length.is_some();
        let value: Operand = code.variable(variable.name, variable.ty, variable.length, is_global);
        if !is_global {
            code.at = variable.span.start;
            code.assign(value, Operand::ZERO);
        }
        Carried {
            value,
            base: if tracks_bases {
                code.variable("base", Type::CHAR, variable.length, true)
            } else {
                DECIMAL
            },
        }
    };
    let variables: IndexVec<VariableId, Carried> = course.variables.iter().map(declare).collect();
    let labels = (0..course.labels).map(|_| Jumps::label(&mut code)).collect();
    let temporaries =
        course.temporaries.iter().map(|_| Carried { value: Operand::ZERO, base: DECIMAL }).collect();
    let mut lowering: Lowering<'_> = Lowering {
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

/// A function that skips blanks in the input, and returns the next character without taking it.
fn define_skip_blanks(code: &mut Builder, id: FunctionId) {
    let (again, done): (tac::Label, tac::Label) = (code.label(), code.label());
    code.place(again);
    let next: Operand = code.call(Callee::Builtin(Builtin::PeekChar), Vec::new());
    code.branch(Test { relation: Relation::Less, left: next, right: Operand::ZERO }, done);
    code.branch(
        Test { relation: Relation::Greater, left: next, right: Operand::Constant(b' '.into()) },
        done,
    );
    code.call(Callee::Builtin(Builtin::ReadChar), Vec::new());
    code.goto(again);
    code.place(done);
    code.emit(Op::Return(Some(next)));
    code.finish_function(id);
}

impl Lowering<'_> {
    fn read(&self, value: Value) -> Carried {
        match value {
            Value::Variable(id) => self.variables[id],
            Value::Temporary(id) => self.temporaries[id],
            Value::Integer { value, base } => {
                Carried { value: Operand::Constant(value), base: Operand::Constant(base) }
            }
            Value::Character(byte) => Carried { value: Operand::Constant(byte.into()), base: DECIMAL },
        }
    }

    fn write(&mut self, target: Value, carried: Carried) {
        if let Value::Temporary(id) = target {
            return self.temporaries[id] = carried;
        }
        self.code.assign(self.read(target).value, carried.value);
        if self.tracks_bases {
            self.code.assign(self.read(target).base, carried.base);
        }
    }

    fn line(&mut self, line: &Line<'_>) {
        match *line {
            Line::Copy(to, from) => self.write(to, self.read(from)),
            Line::Negate(to, from) => {
                let Carried { value: from, base } = self.read(from);
                self.temporaries[to] =
                    Carried { value: self.code.compute(Type::INT, |to| Op::Negate { to, from }), base };
            }
            Line::Binary(to, left, op, right) => {
                let (left, right): (Carried, Carried) = (self.read(left), self.read(right));
                self.temporaries[to] = Carried {
                    value: self.code.arithmetic(op, left.value, right.value),
                    base: self.higher(left.base, right.base),
                };
            }
            Line::Load(to, array, index) => {
                let (address, _) = self.element(array, index);
                self.temporaries[to].value = self.code.load(address, self.course.variables[array].ty);
            }
            Line::Store(array, index, from) => {
                let (address, position) = self.element(array, index);
                self.code.emit(Op::Store {
                    address,
                    value: self.read(from).value,
                    width: self.course.variables[array].ty.width(),
                });
                if self.tracks_bases {
                    let address: Address =
                        Address { base: self.variables[array].base.address(), offset: position };
                    self.code.emit(Op::Store { address, value: DECIMAL, width: Type::CHAR.width() });
                }
            }
            Line::UnlessRelated(_, left, relation, right, label) => {
                self.code.branch(
                    Test { relation, left: self.read(left).value, right: self.read(right).value }.negated(),
                    self.labels[label],
                );
            }
            Line::IfZero(value, label) => {
                self.code.branch(Test::is_true(self.read(value).value).negated(), self.labels[label])
            }
            Line::Goto(label) => self.code.goto(self.labels[label]),
            Line::Label(label) => self.code.place(self.labels[label]),
            Line::Print(format, ref values) => self.print(format, values),
            Line::Scan { into, is_first } => self.scan(into, is_first),
        }
    }

    /// A result takes the higher of its operands' bases.
    fn higher(&mut self, yes: Operand, no: Operand) -> Operand {
        let test: Test = Test { relation: Relation::Greater, left: yes, right: no };
        if self.tracks_bases {
            self.code.compute(Type::INT, |to| Op::Select { to, choice: Box::new(Choice { test, yes, no }) })
        } else {
            DECIMAL
        }
    }

    /// Checks an index, which counts from 1. Returns the element's address and its position from 0.
    fn element(&mut self, array: VariableId, index: Value) -> (Address, Operand) {
        let (variable, index) = (&self.course.variables[array], self.read(index).value);
        let length: i32 = variable.length.map_or(1, |length| length.get() as i32);
        let message: String =
            format!("index out of range for {}, which goes from 1 to {length}", quoted(variable.name));
        self.code.require(
            Test { relation: Relation::GreaterOrEqual, left: index, right: Operand::Constant(1) },
            &message,
        );
        self.code.require(
            Test { relation: Relation::LessOrEqual, left: index, right: Operand::Constant(length) },
            &message,
        );
        let position: Operand = self.code.arithmetic(Arithmetic::Subtract, index, Operand::Constant(1));
        (
            Address {
                base: self.variables[array].value.address(),
                offset: self.code.offset(position, variable.ty),
            },
            position,
        )
    }

    fn builtin(&mut self, builtin: Builtin, argument: Option<Operand>) -> Operand {
        self.code.call(Callee::Builtin(builtin), argument.into_iter().collect())
    }

    fn print(&mut self, format: &str, values: &[Value]) {
        let mut values = values.iter();
        for piece in format!("{format}\n").split('@') {
            if !piece.is_empty() {
                let text: Operand = Operand::Text(self.code.text(piece.as_bytes()));
                self.builtin(Builtin::PrintStr, Some(text));
            }
            if let Some(&value) = values.next() {
                self.builtin(
                    if self.course.type_of(value) == Type::CHAR {
                        Builtin::PrintChar
                    } else {
                        Builtin::PrintInt
                    },
                    Some(self.read(value).value),
                );
            }
        }
    }

    fn next_visible(&mut self) -> Operand {
        self.skips_blanks = true;
        self.code.call(Callee::Function(self.skip_blanks), Vec::new())
    }

    /// People type the commas of the format or leave them out, and both work.
    fn scan(&mut self, into: Value, is_first: bool) {
        if !is_first {
            let (next, no_comma): (Operand, tac::Label) = (self.next_visible(), self.code.label());
            self.code.branch(
                Test { relation: Relation::NotEqual, left: next, right: Operand::Constant(b','.into()) },
                no_comma,
            );
            self.builtin(Builtin::ReadChar, None);
            self.code.place(no_comma);
        }
        let value: Operand = if self.course.type_of(into) == Type::CHAR {
            let next: Operand = self.next_visible();
            self.code.require(
                Test { relation: Relation::GreaterOrEqual, left: next, right: Operand::ZERO },
                "scan found no character to read",
            );
            self.builtin(Builtin::ReadChar, None)
        } else {
            let number: LocalId = self.code.temporary(Type::INT);
            let status: Operand = self.builtin(Builtin::ReadInt, Some(Operand::LocalAddress(number)));
            self.code.require(Test::is_true(status), "scan found no number to read");
            Operand::Local(number)
        };
        self.write(into, Carried { value, base: DECIMAL });
    }
}
