//! Arithmetic and indices that are wrong whatever the input.
//!
//! The checker folds no constants: `2 * 3` is a quad like any other. So the value of each temporary that
//! comes from constants alone is noted here as its quad is emitted, and `a[2 * 3]` is known to be `a[6]`.

use super::Lints;
use super::accesses::find_name;
use crate::source::{Diagnostic, Span, count, quoted};
use crate::tac::{Address, Arithmetic, Builder, Op, Operand, Quad, Relation, Variable, Width};

/// A loop whose counter goes by steps of one to a constant.
struct CountingLoop<'a> {
    counter: Operand,
    /// The counter's value in the first iteration, if that is known, and in the last.
    first: Option<i32>,
    last: i32,
    body: &'a [Quad],
}

/// An operand that holds a loop's counter plus a constant.
#[derive(Clone, Copy)]
struct Shifted {
    operand: Operand,
    shift: i32,
}

impl Shifted {
    fn shift_of(self, operand: Operand) -> Option<i32> {
        if operand == self.operand { Some(self.shift) } else { None }
    }
}

impl Lints<'_> {
    #[inline]
    fn constant(&self, operand: Operand) -> Option<i32> {
        match operand {
            Operand::Constant(constant) => Some(constant),
            Operand::Local(local) => *self.constants.get(local)?,
            _ => None,
        }
    }

    /// `result = left op right` has been emitted.
    #[inline(always)]
    pub fn arithmetic(&mut self, result: Operand, op: Arithmetic, [left, right]: [Operand; 2], span: Span) {
        let Some(right) = self.constant(right) else { return };
        if right == 0 && op.divides() {
            self.division_by_zero(span);
        } else if let Some(left) = self.constant(left) {
            self.fold(result, op, left, right, span);
        }
    }

    #[cold]
    fn division_by_zero(&mut self, span: Span) {
        self.warn(Diagnostic::warning(span, "division by zero").label("this stops the program"));
    }

    fn fold(&mut self, result: Operand, op: Arithmetic, left: i32, right: i32, span: Span) {
        let exact: Option<i32> = match op {
            Arithmetic::Add => left.checked_add(right),
            Arithmetic::Subtract => left.checked_sub(right),
            Arithmetic::Multiply => left.checked_mul(right),
            _ => op.apply(left, right),
        };
        if let Some(value) = exact {
            if let Operand::Local(local) = result {
                self.constants.resize(local.index(), None);
                self.constants.push(Some(value));
            }
            return;
        }
        let outcome: String = match op.apply(left, right) {
            Some(wrapped) => format!("this wraps around to {wrapped}"),
            None => "this stops the program".to_owned(),
        };
        let warning = Diagnostic::warning(span, "integer overflow in a constant expression").label(outcome);
        self.warn(warning.note("an `int` is from -2147483648 to 2147483647"));
    }

    /// An `int` is stored in a `char`. As for gcc, 128 to 255 get no warning.
    pub fn narrowing(&mut self, value: Operand, span: Span) {
        if let Some(value) = self.constant(value).filter(|value| !(-128..=255).contains(value)) {
            let message = format!("overflow: {value} does not fit in a `char`");
            self.warn(Diagnostic::warning(span, message).label(format!("it becomes {}", value as i8)));
        }
    }

    /// `base[index]`. An address may also be that of the place just after the last element.
    #[inline]
    pub fn index(&mut self, code: &Builder, base: Operand, index: Operand, is_address: bool, span: Span) {
        if let Some(length) = length(code, base)
            && let Some(index) = self.constant(index).or_else(|| just_assigned(&code.body, index))
            && !(0..length + i64::from(is_address)).contains(&index.into())
        {
            self.warn(out_of_bounds(code, base, index, length, span));
        }
    }

    /// The quads from `start` on are a loop. If it counts to a constant, its first and last iterations must
    /// stay inside each array that every iteration indexes with the counter, or with that plus a constant.
    ///
    /// `a[i + 1]` is three quads: `t1 = i + 1`, `t2 = t1 * 4`, and a load or a store at `a[t2]`.
    pub fn counting_loop(&mut self, code: &Builder, start: usize) {
        let Some(counting) = CountingLoop::recognise(code, start) else { return };
        let CountingLoop { counter, body, .. } = counting;
        let is_fault = |at: usize| body.get(at).is_some_and(|quad| matches!(quad.op, Op::Fault(_)));
        // The latest index, and the latest one in bytes.
        let mut index = Shifted { operand: counter, shift: 0 };
        let mut bytes: Shifted = index;
        for (position, quad) in body.iter().enumerate() {
            let shift_of =
                move |operand: Operand| if operand == counter { Some(0) } else { index.shift_of(operand) };
            match quad.op {
                // What follows a branch may not run, unless that is a language's own run-time check.
                Op::If { .. } | Op::Label(_)
                    if !is_fault(position + 1) && !is_fault(position.wrapping_sub(1)) =>
                {
                    return;
                }
                Op::Binary { to, op, left, right: Operand::Constant(constant) } => {
                    let operand = Operand::Local(to);
                    match op {
                        Arithmetic::Add if left == counter => index = Shifted { operand, shift: constant },
                        Arithmetic::Subtract if left == counter && constant != i32::MIN => {
                            index = Shifted { operand, shift: -constant };
                        }
                        Arithmetic::Multiply if let (4 | 8, Some(shift)) = (constant, shift_of(left)) => {
                            bytes = Shifted { operand, shift };
                        }
                        _ => {}
                    }
                }
                Op::Load { address: Address { base, offset }, width, .. }
                | Op::Store { address: Address { base, offset }, width, .. } => {
                    let shift = if width == Width::Char { shift_of(offset) } else { bytes.shift_of(offset) };
                    let (Some(shift), Some(length)) = (shift, length(code, base)) else { continue };
                    let Some((index, when)) = counting.index_outside(length, shift) else { continue };
                    if !counting.may_end_early() {
                        let name: &str =
                            variable(code, base).map_or("[", |array| code.program.name(array.name));
                        let span: Span = find_name(self.text, quad.at, name);
                        self.warn(out_of_bounds(code, base, index, length, span).label(when));
                    }
                    return;
                }
                _ => {}
            }
        }
    }
}

impl CountingLoop<'_> {
    /// Its quads are a label, the test that leaves it, the body, `t = i + 1`, `i = t`, a jump and a label.
    /// `None` also for a loop that never runs.
    fn recognise(code: &Builder, start: usize) -> Option<CountingLoop<'_>> {
        let [_, Quad { op: Op::If { test, .. }, .. }, body @ .., step, assignment, _, _] =
            &code.body[start..]
        else {
            return None;
        };
        let (counter, limit): (Operand, i32) = (test.left, test.right.constant()?);
        let Op::Binary { op, left, right: Operand::Constant(1), .. } = step.op else { return None };
        if left != counter || assignment.op.target().map(Operand::Local) != Some(counter) {
            return None;
        }
        let last: i32 = match (op, test.relation) {
            (Arithmetic::Add, Relation::Greater) | (Arithmetic::Subtract, Relation::Less) => limit,
            (Arithmetic::Add, Relation::GreaterOrEqual) => limit.saturating_sub(1),
            (Arithmetic::Subtract, Relation::LessOrEqual) => limit.saturating_add(1),
            _ => return None,
        };
        let first: Option<i32> = just_assigned(&code.body[..start], counter);
        if first.is_some_and(|first| test.relation.holds(first, limit)) {
            return None;
        }
        Some(CountingLoop { counter, first, last, body })
    }

    /// A value of the counter plus `shift` that is outside an array, and the label that says when.
    fn index_outside(&self, length: i64, shift: i32) -> Option<(i32, &'static str)> {
        for (count, when) in
            [(self.first, "in the first pass of the loop"), (Some(self.last), "in the last pass of the loop")]
        {
            let Some(index) = count.and_then(|count| count.checked_add(shift)) else { continue };
            if !(0..length).contains(&index.into()) {
                return Some((index, when));
            }
        }
        None
    }

    fn may_end_early(&self) -> bool {
        self.body
            .iter()
            .any(|quad| matches!(quad.op, Op::Return(_)) || quad.op.target() == self.counter.local())
    }
}

/// The constant that one of the last few quads has put into a local, if nothing can have changed it.
#[inline]
fn just_assigned(body: &[Quad], variable: Operand) -> Option<i32> {
    const MAX_QUADS: usize = 6;
    for quad in body.iter().rev().take(MAX_QUADS) {
        match quad.op {
            Op::Copy { to, from } if Operand::Local(to) == variable => return from.constant(),
            Op::Label(_) | Op::If { .. } | Op::Call(_) | Op::Store { .. } => return None,
            _ => {}
        }
    }
    None
}

fn variable(code: &Builder, address: Operand) -> Option<&Variable> {
    match address {
        Operand::LocalAddress(local) => Some(&code.locals[local]),
        Operand::GlobalAddress(global) => Some(&code.program.globals[global].variable),
        _ => None,
    }
}

/// How many elements there are at an address, if that is known.
fn length(code: &Builder, address: Operand) -> Option<i64> {
    match address {
        Operand::Text(text) => Some(code.program.texts[text].len() as i64 + 1),
        _ => variable(code, address).map(|variable| variable.length.map_or(1, |length| length.get().into())),
    }
}

#[cold]
fn out_of_bounds(code: &Builder, base: Operand, index: i32, length: i64, span: Span) -> Diagnostic {
    let name: String =
        variable(code, base).map_or("this string".to_owned(), |array| quoted(code.program.name(array.name)));
    let elements: String = count(length as usize, "element");
    Diagnostic::warning(span, format!("index {index} is out of bounds for {name}, which has {elements}"))
        .help(format!("its indices go from 0 to {}", length - 1))
}
