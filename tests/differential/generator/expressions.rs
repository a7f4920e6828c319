//! Expressions without effects.

use super::{BUDGET, Division, Function, Generator, Shape, Variable};

const EDGES: [i32; 14] = [0, 1, -1, 2, 127, 128, -128, -129, 255, 256, 65536, 1 << 30, i32::MAX, i32::MIN];
const DIVISORS: [i32; 14] = [1, 2, -2, 3, -3, 4, 7, -7, 10, 256, 641, 1_000_000_007, i32::MAX, i32::MIN];

/// C reads `-2147483648` as a `long`, so that one is spelt as a difference.
fn literal(value: i32) -> String {
    match value {
        i32::MIN => "(-2147483647 - 1)".to_owned(),
        _ if value < 0 => format!("({value})"),
        _ => value.to_string(),
    }
}

impl Generator {
    pub(super) fn constant(&mut self) -> String {
        match self.random.usize(0..10) {
            0 | 1 => literal(self.pick(&EDGES)),
            2 => literal(self.random.i32(..)),
            3 => format!("'{}'", self.random.alphanumeric()),
            _ => literal(self.random.i32(-3..13)),
        }
    }

    pub(super) fn expression(&mut self, depth: usize) -> String {
        let Some(below) = depth.checked_sub(1) else {
            return if self.chance(25) { self.constant() } else { self.read(0) };
        };
        match self.random.usize(0..20) {
            0..8 => {
                let operator: &str = self.pick(&["+", "+", "-", "*"]);
                format!("({} {operator} {})", self.expression(below), self.expression(below))
            }
            8 | 9 => self.quotient(below),
            10 => format!("({}{})", self.pick(&["-", "-", "+", "!"]), self.expression(below)),
            11 => self.condition(below),
            12 | 13 => {
                format!("({} ? {} : {})", self.condition(below), self.expression(below), self.expression(0))
            }
            14 | 15 => match self.callee(|function| function.is_pure) {
                Some(function) => self.call(&function, below.min(1)),
                None => self.read(below),
            },
            16 => format!("({} * {})", self.read(0), self.constant()),
            _ => self.read(depth),
        }
    }

    pub(super) fn condition(&mut self, depth: usize) -> String {
        match self.random.usize(0..12) {
            0..3 if depth > 0 => {
                let operator: &str = self.pick(&["&&", "||"]);
                format!("({} {operator} {})", self.condition(depth - 1), self.condition(depth - 1))
            }
            3 if depth > 0 => format!("(!{})", self.condition(depth - 1)),
            4 => self.expression(depth),
            5 => {
                let pointer: Variable = self.local("int", Shape::Pointer(1));
                let [left, right] = [(); 2].map(|()| self.address(&pointer, self.variables.len(), 0));
                format!("({left} {} {right})", self.pick(&["==", "!="]))
            }
            _ => {
                let relation: &str = self.pick(&["<", "<=", ">", ">=", "==", "!="]);
                format!("({} {relation} {})", self.expression(depth), self.expression(0))
            }
        }
    }

    fn quotient(&mut self, depth: usize) -> String {
        let (dividend, operator) = (self.expression(depth), self.pick(&["/", "%"]));
        let divisor: String = match self.random.usize(0..8) {
            0..3 => literal(self.pick(&DIVISORS)),
            3 => literal(self.random.i32(2..) >> self.random.u32(0..30) | 2),
            4 | 5 if self.division == Division::MayFault => self.expression(0),
            _ => {
                let divisor: String = self.expression(0);
                return format!("({divisor} == 0 || {divisor} == -1 ? 5 : {dividend} {operator} {divisor})");
            }
        };
        format!("({dividend} {operator} {divisor})")
    }

    fn read(&mut self, depth: usize) -> String {
        self.find(|_, _| true).map_or_else(|| "0".to_owned(), |variable| self.place(&variable, depth))
    }

    /// The variable, one of its elements, or what it points at.
    pub(super) fn place(&mut self, variable: &Variable, depth: usize) -> String {
        let name: &str = &variable.name;
        match variable.shape {
            Shape::Scalar | Shape::Counter(_) => name.to_owned(),
            Shape::Pointer(1) => format!("(*{name})"),
            Shape::Pointer(length) if self.chance(30) => {
                format!("(*({name} + {}))", self.index(length, depth))
            }
            Shape::Array(length) | Shape::Pointer(length) => format!("{name}[{}]", self.index(length, depth)),
        }
    }

    /// A value in `0..length`.
    pub(super) fn index(&mut self, length: usize, depth: usize) -> String {
        let counter =
            self.find(|_, variable| matches!(variable.shape, Shape::Counter(limit) if limit <= length));
        match (counter, self.random.usize(0..8)) {
            (Some(Variable { name, .. }), 0..=2) => name,
            (Some(Variable { name, shape: Shape::Counter(limit), .. }), 3) => {
                format!("({name} + {})", length - limit)
            }
            (Some(Variable { name, .. }), 4) => format!("({} - {name})", length - 1),
            (_, 4..=6) if depth > 0 => {
                format!("(({} % {length} + {length}) % {length})", self.expression(depth - 1))
            }
            _ => self.random.usize(..length).to_string(),
        }
    }

    /// A value for `pointer` that leads into one of the first `older` variables.
    pub(super) fn address(&mut self, pointer: &Variable, older: usize, depth: usize) -> String {
        if depth > 0 && self.chance(15) {
            let [yes, no] = [(); 2].map(|()| self.address(pointer, older, 0));
            return format!("({} ? {yes} : {no})", self.condition(0));
        }
        let fits = |at: usize, other: &Variable| {
            at < older && other.element == pointer.element && other.reach() >= pointer.reach()
        };
        let target: Variable = self.find(fits).expect("the first two globals fit any pointer");
        let (name, starts) = (&target.name, target.reach() - pointer.reach() + 1);
        match (target.shape, self.random.usize(0..3)) {
            (Shape::Scalar, _) => format!("(&{name})"),
            (_, 0) => name.clone(),
            (_, 1) => format!("({name} + {})", self.index(starts, depth)),
            _ => format!("(&{name}[{}])", self.index(starts, depth)),
        }
    }

    /// An earlier function that passes the test and that the budget allows.
    pub(super) fn callee(&mut self, test: impl Fn(&Function) -> bool) -> Option<Function> {
        let left: usize = BUDGET.saturating_sub(self.current.cost) / self.repeats;
        let allowed = self.functions.iter().filter(|function| function.cost <= left && test(function));
        let function: Function = self.random.choice(allowed.collect::<Vec<_>>())?.clone();
        self.current.cost += function.cost * self.repeats;
        Some(function)
    }

    pub(super) fn call(&mut self, function: &Function, depth: usize) -> String {
        let arguments: Vec<String> =
            function.parameters.iter().map(|each| self.argument(each, depth)).collect();
        format!("{}({})", function.name, arguments.join(", "))
    }

    pub(super) fn argument(&mut self, parameter: &Variable, depth: usize) -> String {
        match parameter.shape {
            Shape::Pointer(_) => self.address(parameter, self.variables.len(), depth),
            Shape::Counter(limit) => self.index(limit, depth),
            _ => self.expression(depth),
        }
    }
}
