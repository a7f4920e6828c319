//! Arithmetic and indices that are wrong whatever the input.

use super::Mistakes;
use super::accesses::find_name;
use crate::source::{Diagnostic, Span, count, quoted};
use crate::tac::{Address, Arithmetic, Builder, Op, Operand, Quad, Relation, Variable, Width};

impl Mistakes<'_> {
    #[inline]
    fn constant(&self, operand: Operand) -> Option<i32> {
        match operand {
            Operand::Constant(constant) => Some(constant),
            Operand::Local(local) if !self.constants.is_empty() => {
                Some(self.constants[self.constants.binary_search_by_key(&local, |it| it.0).ok()?].1)
            }
            _ => None,
        }
    }

    /// `result = left op right` has been emitted.
    #[inline]
    pub fn arithmetic(&mut self, result: Operand, op: Arithmetic, [left, right]: [Operand; 2], span: Span) {
        match (self.constant(right), op.divides()) {
            (Some(0), true) => {
                self.warn(Diagnostic::warning(span, "division by zero").label("this stops the program"));
            }
            (Some(right), _) if let Some(left) = self.constant(left) => {
                self.fold(result, op, left, right, span);
            }
            _ => {}
        }
    }

    fn fold(&mut self, result: Operand, op: Arithmetic, left: i32, right: i32, span: Span) {
        let exact: Option<i32> = match op {
            Arithmetic::Add => left.checked_add(right),
            Arithmetic::Subtract => left.checked_sub(right),
            Arithmetic::Multiply => left.checked_mul(right),
            _ => op.apply(left, right),
        };
        if let Some(value) = exact {
            self.constants.extend(result.local().map(|local| (local, value)));
            return;
        }
        let outcome = op
            .apply(left, right)
            .map_or("this stops the program".to_owned(), |it| format!("this wraps around to {it}"));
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

    /// The quads from `start` on are a loop. If it counts to a constant, its first and last passes must
    /// stay inside each array that every pass indexes with the counter, or with that plus a constant.
    pub fn counting_loop(&mut self, code: &Builder, start: usize) {
        let [_, Quad { op: Op::If { test, .. }, .. }, body @ .., step, assignment, _, _] =
            &code.body[start..]
        else {
            return;
        };
        let (counter, Some(limit)) = (test.left, test.right.constant()) else { return };
        let Op::Binary { op, left, right: Operand::Constant(1), .. } = step.op else { return };
        // The test is the one that leaves the loop.
        let last: i32 = match (op, test.relation) {
            _ if left != counter || assignment.op.target().map(Operand::Local) != Some(counter) => return,
            (Arithmetic::Add, Relation::Greater) | (Arithmetic::Subtract, Relation::Less) => limit,
            (Arithmetic::Add, Relation::GreaterOrEqual) => limit.saturating_sub(1),
            (Arithmetic::Subtract, Relation::LessOrEqual) => limit.saturating_add(1),
            _ => return,
        };
        let first: Option<i32> = just_assigned(&code.body[..start], counter);
        if first.is_some_and(|first| test.relation.holds(first, limit)) {
            return;
        }
        for (array, bias, at) in always_indexed(body, counter) {
            let Some(length) = length(code, array) else { continue };
            let passes =
                [(first, "in the first pass of the loop"), (Some(last), "in the last pass of the loop")]
                    .map(|(count, pass)| (count.and_then(|it| it.checked_add(bias)), pass));
            let Some((Some(index), pass)) =
                passes.into_iter().find(|it| it.0.is_some_and(|index| !(0..length).contains(&index.into())))
            else {
                continue;
            };
            // A loop that returns, or sets its counter, may end early.
            if !body
                .iter()
                .any(|quad| matches!(quad.op, Op::Return(_)) || quad.op.target() == counter.local())
            {
                let name: &str = variable(code, array).map_or("[", |it| code.program.name(it.name));
                self.warn(
                    out_of_bounds(code, array, index, length, find_name(self.text, at, name)).label(pass),
                );
            }
            return;
        }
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

/// What a loop's body indexes with its counter before its first branch, each with the constant that is added
/// to the counter, and its place.
fn always_indexed(body: &[Quad], counter: Operand) -> impl Iterator<Item = (Operand, i32, u32)> {
    // The branch around a language's own run-time check does not count.
    let is_fault = |at: usize| body.get(at).is_some_and(|quad| matches!(quad.op, Op::Fault(_)));
    let straight = body.iter().enumerate().take_while(move |&(at, quad)| {
        !matches!(quad.op, Op::If { .. } | Op::Label(_)) || is_fault(at + 1) || is_fault(at.wrapping_sub(1))
    });
    // The latest index, and the latest one in bytes, each with its constant.
    let (mut shifted, mut scaled): ((Operand, i32), (Operand, i32)) = ((counter, 0), (counter, 0));
    straight.filter_map(move |(_, quad)| {
        let bias =
            |index: Operand| [(counter, 0), shifted].into_iter().find(|it| it.0 == index).map(|it| it.1);
        match quad.op {
            Op::Binary { to, op, left, right: Operand::Constant(constant) } => match op {
                Arithmetic::Add if left == counter => shifted = (Operand::Local(to), constant),
                Arithmetic::Subtract if left == counter => {
                    shifted = (Operand::Local(to), constant.checked_neg()?);
                }
                Arithmetic::Multiply if matches!(constant, 4 | 8) => {
                    scaled = (Operand::Local(to), bias(left)?);
                }
                _ => {}
            },
            Op::Load { address: Address { base, offset }, width, .. }
            | Op::Store { address: Address { base, offset }, width, .. } => {
                let bias: i32 = if width == Width::Char {
                    bias(offset)
                } else {
                    (offset == scaled.0).then_some(scaled.1)
                }?;
                return Some((base, bias, quad.at));
            }
            _ => {}
        }
        None
    })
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
        variable(code, base).map_or("this string".to_owned(), |it| quoted(code.program.name(it.name)));
    let elements: String = count(length as usize, "element");
    Diagnostic::warning(span, format!("index {index} is out of bounds for {name}, which has {elements}"))
        .help(format!("its indices go from 0 to {}", length - 1))
}
