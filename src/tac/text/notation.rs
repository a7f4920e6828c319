//! How one quad is written.

use index_vec::{IndexSlice, IndexVec};

use super::Names;
use crate::tac::{Address, Arithmetic, Label, LocalId, Op, Operand, Relation, Test, Variable, Width};

/// Writes the quads of one function.
pub struct Notation<'a> {
    pub names: &'a Names<'a>,
    locals: &'a IndexSlice<LocalId, [Variable]>,
    pub local_names: IndexVec<LocalId, String>,
}

impl<'a> Notation<'a> {
    pub fn new(names: &'a Names<'a>, locals: &'a IndexSlice<LocalId, [Variable]>) -> Notation<'a> {
        Notation { names, locals, local_names: names.locals(locals) }
    }

    /// The lines of a quad. A label has none, a call has a `param` line for each argument before its own, and any
    /// other quad has one. `label` spells the target of a jump.
    pub fn lines(&self, op: &Op, label: impl Fn(Label) -> String) -> Vec<String> {
        let show = |operand: &Operand| self.operand(*operand);
        let text = match op {
            Op::Label(_) => return Vec::new(),
            Op::Copy { from, .. } => show(from),
            Op::Negate { from: Operand::Constant(value), .. } => format!("- {value}"),
            Op::Negate { from, .. } => format!("-{}", show(from)),
            Op::Binary { op: Arithmetic::Xor, left, right: Operand::Constant(-1), .. } => {
                format!("~{}", show(left))
            }
            Op::Binary { op, left, right, .. } => format!("{} {} {}", show(left), op.sign(), show(right)),
            Op::Scale { from, factor, shift, .. } => format!("{} * {factor} >> {shift}", show(from)),
            Op::Select { choice, .. } if (choice.yes, choice.no) == (Operand::Constant(1), Operand::ZERO) => {
                self.test(choice.test)
            }
            Op::Select { choice, .. } => {
                format!("{} ? {} : {}", self.test(choice.test), show(&choice.yes), show(&choice.no))
            }
            Op::Load { address, width, .. } => self.place(*address, *width),
            Op::Store { address, value, width } => {
                format!("{} = {}", self.place(*address, *width), show(value))
            }
            Op::Call(call) => format!("call {}, {}", self.names.callee(call.callee), call.arguments.len()),
            Op::Goto(target) => format!("goto {}", label(*target)),
            Op::If { test, then } => format!("{} goto {}", self.condition(*test), label(*then)),
            Op::Return(None) => "return".to_owned(),
            Op::Return(Some(value)) => format!("return {}", show(value)),
            Op::Fault(message) => format!("fault {}", show(&Operand::Text(*message))),
        };
        let arguments: &[Operand] = if let Op::Call(call) = op { &call.arguments } else { &[] };
        let last = op.target().map_or(String::new(), |to| format!("{} = ", self.local_names[to])) + &text;
        arguments.iter().map(|argument| format!("param {}", show(argument))).chain([last]).collect()
    }

    pub fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Constant(value) => value.to_string(),
            Operand::Local(local) => self.local_names[local].clone(),
            Operand::Global(global) => self.names.globals[global].clone(),
            Operand::LocalAddress(local) => format!("&{}", self.local_names[local]),
            Operand::GlobalAddress(global) => format!("&{}", self.names.globals[global]),
            Operand::Text(text) => string_literal(&self.names.program.texts[text]),
        }
    }

    fn test(&self, test: Test) -> String {
        format!("{} {} {}", self.operand(test.left), test.relation.sign(), self.operand(test.right))
    }

    /// The start of a conditional jump.
    pub fn condition(&self, test: Test) -> String {
        match (test.relation, test.right) {
            (Relation::NotEqual, Operand::ZERO) => format!("if {}", self.operand(test.left)),
            (Relation::Equal, Operand::ZERO) => format!("ifFalse {}", self.operand(test.left)),
            _ => format!("if {}", self.test(test)),
        }
    }

    /// `a[t]`, `*p` or a global's name, after a type in brackets if the base does not imply the width.
    fn place(&self, Address { base, offset }: Address, width: Width) -> String {
        let program = self.names.program;
        let implied: Option<Width> =
            program.type_of(self.locals, base).pointee().map(|element| element.width());
        let cast = if implied == Some(width) { String::new() } else { format!("({}) ", width.plain_type()) };
        let variable = match base {
            Operand::LocalAddress(local) => Some(&self.locals[local]),
            Operand::GlobalAddress(global) => Some(&program.globals[global].variable),
            _ => None,
        };
        // For the address of a variable this begins with `&`, and `shown[1..]` is the name.
        let shown = self.operand(base);
        match variable {
            Some(variable) if variable.is_array() => {
                format!("{cast}{}[{}]", &shown[1..], self.operand(offset))
            }
            _ if offset != Operand::ZERO => format!("{cast}{shown}[{}]", self.operand(offset)),
            Some(_) if cast.is_empty() && matches!(base, Operand::GlobalAddress(_)) => shown[1..].to_owned(),
            _ => format!("{cast}*{shown}"),
        }
    }
}

/// Bytes in double quotes, as both TAC and the GNU assembler read them.
pub fn string_literal(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for &byte in bytes {
        match byte {
            b'\n' | b'\t' | b'\r' | b'\\' | b'"' => text.extend(byte.escape_ascii().map(char::from)),
            b' '..=b'~' => text.push(byte.into()),
            _ => text += &format!("\\{byte:03o}"),
        }
    }
    text + "\""
}
