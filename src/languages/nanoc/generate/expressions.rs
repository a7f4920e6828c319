//! Expressions without effects.

use super::values::{MODULUS, Value};
use super::{BUDGET, Feature, Function, Generator, Hazard, Shape, Variable};

const EDGES: [i32; 14] = [0, 1, -1, 2, 127, 128, -128, -129, 255, 256, 65536, 1 << 30, i32::MAX, i32::MIN];
const DIVISORS: [i32; 14] = [1, 2, -2, 3, -3, 4, 7, -7, 10, 256, 641, 1_000_000_007, i32::MAX, i32::MIN];

/// Only this many of the latest functions are called, which keeps a large program's making linear.
const MAX_CALLEES: usize = 16;

impl Generator<'_> {
    pub(super) fn constant(&mut self) -> Value {
        match self.below(10) {
            0 => Value::number(self.pick(&EDGES)),
            1 if self.risks(Hazard::Overflow) => Value::number(self.pick(&EDGES)),
            2 if self.risks(Hazard::Overflow) => Value::number(self.random.i32(..)),
            1 | 2 => Value::number(self.random.i32(-999..1000)),
            3 if self.has(Feature::Chars) && self.risks(Hazard::Extensions) => self.character(),
            _ => Value::number(self.random.i32(-3..13)),
        }
    }

    pub(super) fn character(&mut self) -> Value {
        Value::character(self.random.alphanumeric())
    }

    /// A letter that differs from line to line.
    fn letter(&self, first: u8) -> Value {
        Value::character(char::from(first + (self.lines % 26) as u8))
    }

    /// Strict nanoC converts nothing, so a `char` reaches an `int` only through a test, and the other way round.
    pub(super) fn converted(&self, value: Value, ty: &str) -> Value {
        if value.is_char == (ty == "char") || self.risks(Hazard::Extensions) {
            value
        } else if value.is_char {
            value.binary("<", &self.letter(b'A')).choice(&Value::number(1), &Value::number(2))
        } else {
            value.binary(">", &Value::number(0)).choice(&self.letter(b'A'), &self.letter(b'a'))
        }
    }

    /// `left + right`, `left - right` or `left * right`, with operands that are small enough for it.
    pub(super) fn arithmetic(&self, left: Value, operator: &str, right: Value) -> Value {
        let (left, right) = (self.converted(left, "int"), self.converted(right, "int"));
        let result: Value = left.binary(operator, &right);
        if result.is_within(i32::MIN, i32::MAX) || self.risks(Hazard::Overflow) {
            return result;
        }
        left.reduced(MODULUS).binary(operator, &right.reduced(MODULUS))
    }

    /// A value that a variable of this type may hold. A `char` may be unsigned in C, so it is never negative.
    pub(super) fn fitted(&self, value: Value, ty: &str) -> String {
        let value: Value = self.converted(value, ty);
        if self.risks(Hazard::Overflow) || value.is_within(0, 127) {
            return value.text;
        }
        if ty == "char" {
            value.reduced(64).binary("+", &Value::number(63)).text
        } else {
            value.reduced(MODULUS).text
        }
    }

    pub(super) fn expression(&mut self, depth: usize) -> Value {
        let Some(below) = depth.checked_sub(1) else {
            return if self.chance(25) { self.constant() } else { self.read(0) };
        };
        match self.below(20) {
            0..8 => {
                let operator: &str = self.pick(&["+", "+", "-", "*"]);
                let (left, right) = (self.expression(below), self.expression(below));
                self.arithmetic(left, operator, right)
            }
            8 | 9 => self.quotient(below),
            10 => self.signed(below),
            11 if self.risks(Hazard::Extensions) => self.condition(below),
            11 if self.has(Feature::Ternary) => {
                self.condition(below).choice(&Value::number(1), &Value::number(0))
            }
            12 | 13 if self.has(Feature::Ternary) => {
                self.condition(below).choice(&self.expression(below), &self.expression(0))
            }
            14 | 15 => match self.callee(|function| function.is_pure) {
                Some(function) => {
                    let call: Value = self.call(&function, below.min(1));
                    self.converted(call, "int")
                }
                None => self.read(below),
            },
            16 => {
                let (left, right) = (self.read(0), self.constant());
                self.arithmetic(left, "*", right)
            }
            _ => self.read(depth),
        }
    }

    fn signed(&mut self, depth: usize) -> Value {
        let operand: Value = self.expression(depth);
        match self.below(4) {
            0 => operand.unary("+"),
            1 if self.has(Feature::Logic) && self.risks(Hazard::Extensions) => operand.unary("!"),
            _ if self.risks(Hazard::Overflow) || operand.is_within(-i32::MAX, i32::MAX) => operand.unary("-"),
            _ => operand.reduced(MODULUS).unary("-"),
        }
    }

    pub(super) fn condition(&mut self, depth: usize) -> Value {
        let may_join: bool = depth > 0 && self.has(Feature::Logic);
        match self.below(12) {
            0..3 if may_join => {
                let operator: &str = self.pick(&["&&", "||"]);
                self.condition(depth - 1).binary(operator, &self.condition(depth - 1))
            }
            3 if may_join => self.condition(depth - 1).unary("!"),
            4 => self.expression(depth),
            5 if self.has(Feature::Pointers) => {
                let pointer: Variable = self.local("int", Shape::Pointer(1));
                let [left, right] = [(); 2].map(|()| self.address(&pointer, self.variables.len(), 0));
                left.binary(self.pick(&["==", "!="]), &right)
            }
            _ => {
                let relation: &str = self.pick(&["<", "<=", ">", ">=", "==", "!="]);
                self.expression(depth).binary(relation, &self.expression(0))
            }
        }
    }

    fn quotient(&mut self, depth: usize) -> Value {
        let (dividend, operator) = (self.expression(depth), self.pick(&["/", "%"]));
        let divisor: Value = match self.below(8) {
            0..3 => Value::number(self.pick(&DIVISORS)),
            3 => Value::number(self.random.i32(2..) >> self.random.u32(0..30) | 2),
            4 | 5 if self.risks(Hazard::Faults) => self.expression(0),
            4..7 if self.has(Feature::Ternary) && self.has(Feature::Logic) => {
                let divisor: Value = self.read(0);
                let [is_zero, is_minus_one] = [0, -1].map(|bad| divisor.binary("==", &Value::number(bad)));
                let quotient: Value = dividend.binary(operator, &divisor);
                return is_zero.binary("||", &is_minus_one).choice(&Value::number(5), &quotient);
            }
            // From 2 to 14, or from -14 to -2.
            _ => {
                self.read(0).binary("%", &Value::number(7)).binary(self.pick(&["+", "-"]), &Value::number(8))
            }
        };
        dividend.binary(operator, &divisor)
    }

    fn read(&mut self, depth: usize) -> Value {
        let Some(variable) = self.find(|_, _| true) else { return Value::number(2) };
        let value: Value = self.read_from(&variable, depth);
        self.converted(value, "int")
    }

    fn read_from(&mut self, variable: &Variable, depth: usize) -> Value {
        self.read_names.insert(variable.name.clone());
        self.place(variable, depth)
    }

    /// The variable, one of its elements, or what it points at.
    pub(super) fn place(&mut self, variable: &Variable, depth: usize) -> Value {
        let name: &str = &variable.name;
        let text: String = match variable.shape {
            Shape::Scalar | Shape::Counter(_) => name.to_owned(),
            Shape::Pointer(1) => return pointer(name.to_owned()).pointee(variable.element),
            Shape::Pointer(length) if self.risks(Hazard::Extensions) && self.chance(30) => {
                return pointer(name.to_owned())
                    .binary("+", &self.index(length, depth))
                    .pointee(variable.element);
            }
            Shape::Array(length) | Shape::Pointer(length) => {
                format!("{name}[{}]", self.index(length, depth).text)
            }
        };
        Value::of_type(text, variable.element)
    }

    /// A value in `0..length`.
    pub(super) fn index(&mut self, length: usize, depth: usize) -> Value {
        let number = |number: usize| Value::number(number as i32);
        let form: usize = self.below(8);
        let fits =
            |_, variable: &Variable| matches!(variable.shape, Shape::Counter(limit) if limit <= length);
        if form <= 4
            && let Some(Variable { name, shape: Shape::Counter(limit), .. }) = self.find(fits)
        {
            let counter = Value::primary(name, 0, limit as i32 - 1);
            return match form {
                3 => counter.binary("+", &number(length - limit)),
                4 => number(length - 1).binary("-", &counter),
                _ => counter,
            };
        }
        if depth == 0 || !(4..=6).contains(&form) {
            return number(self.below(length));
        }
        let length: Value = number(length);
        self.expression(depth - 1).binary("%", &length).binary("+", &length).binary("%", &length)
    }

    /// A value for `wanted` that leads into one of the first `older` variables.
    pub(super) fn address(&mut self, wanted: &Variable, older: usize, depth: usize) -> Value {
        if depth > 0 && self.has(Feature::Ternary) && self.chance(15) {
            let [yes, no] = [(); 2].map(|()| self.address(wanted, older, 0));
            return self.condition(0).choice(&yes, &no);
        }
        let fits = |at: usize, other: &Variable| {
            at < older && other.element == wanted.element && other.reach() >= wanted.reach()
        };
        let target: Variable = self.find(fits).expect("`targets` has declared one for any pointer");
        let (name, starts) = (&target.name, target.reach() - wanted.reach() + 1);
        match (target.shape, self.below(3)) {
            (Shape::Scalar, _) => pointer(format!("&{name}")),
            (Shape::Pointer(1), _) | (Shape::Pointer(_), 0) => pointer(name.clone()),
            (_, 0) if self.risks(Hazard::Extensions) => pointer(name.clone()),
            (_, 1) if self.risks(Hazard::Extensions) => {
                pointer(name.clone()).binary("+", &self.index(starts, depth))
            }
            _ => pointer(format!("&{name}[{}]", self.index(starts, depth).text)),
        }
    }

    /// An earlier function that passes the test and that the budget allows.
    pub(super) fn callee(&mut self, test: impl Fn(&Function) -> bool) -> Option<Function> {
        let left: usize = BUDGET.saturating_sub(self.current.cost) / self.repeats;
        let latest = (0..self.functions.len()).rev().take(MAX_CALLEES);
        let allowed: Vec<usize> =
            latest.filter(|&at| self.functions[at].cost <= left && test(&self.functions[at])).collect();
        if allowed.is_empty() {
            return None;
        }
        let at: usize = self.pick(&allowed);
        let function: Function = self.functions[at].clone();
        self.current.cost += function.cost * self.repeats;
        Some(function)
    }

    pub(super) fn call(&mut self, function: &Function, depth: usize) -> Value {
        let arguments: Vec<String> =
            function.parameters.iter().map(|each| self.argument(each, depth)).collect();
        Value::of_type(format!("{}({})", function.name, arguments.join(", ")), function.returns)
    }

    /// A value that a variable may be given.
    pub(super) fn argument(&mut self, parameter: &Variable, depth: usize) -> String {
        match parameter.shape {
            Shape::Pointer(_) => self.address(parameter, self.variables.len(), depth).text,
            Shape::Counter(limit) => self.index(limit, depth).text,
            _ if parameter.element == "char" && self.chance(60) => {
                match self.find(|_, other| other.element == "char") {
                    Some(other) if self.chance(50) => self.read_from(&other, depth).text,
                    _ => self.character().text,
                }
            }
            _ => {
                let value: Value = self.expression(depth);
                self.fitted(value, parameter.element)
            }
        }
    }
}

/// A pointer is never a number, so its range does not matter.
fn pointer(text: String) -> Value {
    Value::primary(text, 0, 0)
}
