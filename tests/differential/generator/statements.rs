//! Statements, which hold all of a program's effects.

use super::{BUDGET, Function, Generator, Shape, Variable, print};

const MAX_INDENT: usize = 4;

impl Generator {
    pub(super) fn statements(&mut self, count: usize) {
        for _ in 0..count {
            self.current.cost += self.repeats;
            let may_nest: bool = self.indent < MAX_INDENT && self.current.cost < BUDGET;
            match self.random.usize(0..22) {
                0..4 => self.declaration(),
                4..7 if may_nest => self.conditional(),
                7..10 if may_nest && self.repeats < 100 => self.counted_loop(),
                10 | 11 if !self.current.is_pure => self.call_statement(),
                12 | 13 if !self.current.is_pure => {
                    let value: String = self.expression(2);
                    self.line(print(&value));
                }
                14 => self.move_pointer(),
                15 => self.exchange(),
                16 if self.chance(30) => (0..14).for_each(|_| self.declaration()),
                _ => self.assignment(),
            }
        }
    }

    fn declaration(&mut self) {
        let (element, shape) = (self.element(), self.shape());
        let variable: Variable = self.local(element, shape);
        if let Shape::Array(length) = shape {
            self.line(format!("{};", variable.declarator()));
            self.fill(&variable.name, length);
        } else {
            let depth: usize = self.random.usize(0..3);
            let value: String = self.argument(&variable, depth);
            self.line(format!("{} = {value};", variable.declarator()));
        }
        self.variables.push(variable);
    }

    /// Sets every element of an array that is not yet in scope.
    pub(super) fn fill(&mut self, array: &str, length: usize) {
        let at: String = self.local("int", Shape::Scalar).name;
        let value: String = format!("{} + {at} * {}", self.expression(0), self.constant());
        self.line(format!(
            "int {at}; for ({at} = 0; {at} < {length}; {at} = {at} + 1) {array}[{at}] = {value};"
        ));
        self.current.cost += length * self.repeats;
    }

    /// Somewhere that the current function may write.
    fn target(&mut self, depth: usize) -> Option<String> {
        let is_pure: bool = self.current.is_pure;
        let variable: Variable = self.find(|_, variable| match variable.shape {
            Shape::Counter(_) => false,
            Shape::Pointer(_) => !is_pure,
            _ => !(is_pure && variable.is_global),
        })?;
        Some(self.place(&variable, depth))
    }

    /// A scalar that the current function may write. No call can change where it is.
    fn scalar(&mut self) -> Option<String> {
        let is_pure: bool = self.current.is_pure;
        Some(self.find(|_, each| each.shape == Shape::Scalar && !(is_pure && each.is_global))?.name)
    }

    fn assignment(&mut self) {
        let Some(target) = self.target(1) else { return self.declaration() };
        let depth: usize = self.random.usize(0..4);
        let value: String = self.expression(depth);
        let line: String = match self.random.usize(0..8) {
            0..3 => format!("{target} = {target} {} {value};", self.pick(&["+", "-", "* 31 +"])),
            3 => format!("{} = {target} = {value};", self.declare("int", Shape::Scalar).declarator()),
            _ => format!("{target} = {value};"),
        };
        self.line(line);
    }

    /// In a loop, a swap gives the register allocator a cycle of moves.
    fn exchange(&mut self) {
        if let (Some(left), Some(right)) = (self.target(0), self.target(0)) {
            let spare: String = self.declare("int", Shape::Scalar).name;
            self.line(format!("int {spare} = {left}; {left} = {right}; {right} = {spare};"));
        }
    }

    fn move_pointer(&mut self) {
        let is_pure: bool = self.current.is_pure;
        let found =
            self.find(|_, each| matches!(each.shape, Shape::Pointer(_)) && !(is_pure && each.is_global));
        if let Some(pointer) = found {
            let older: usize = self.variables.iter().take_while(|other| other.name != pointer.name).count();
            let target: String = self.address(&pointer, older, 1);
            self.line(format!("{} = {target};", pointer.name));
        }
    }

    fn call_statement(&mut self) {
        let Some(function) = self.callee(|_| true) else { return };
        let call: String = self.call(&function, 1);
        let result: Option<String> = self.scalar().filter(|_| function.returns != "void");
        self.line(result.map_or(format!("{call};"), |result| format!("{result} = {call};")));
    }

    fn conditional(&mut self) {
        let depth: usize = self.random.usize(0..3);
        let mut test: String = self.condition(depth);
        if let Some(scalar) = self.scalar().filter(|_| self.chance(15)) {
            test = format!("{test} {} ({scalar} = {})", self.pick(&["&&", "||"]), self.expression(1));
        }
        self.branch(format!("if ({test})"));
        if self.chance(45) {
            self.branch("else".to_owned());
        }
    }

    fn branch(&mut self, head: String) {
        let (outer, size) = (self.variables.len(), self.pick(&[1, 1, 2, 3]));
        self.open(head);
        self.statements(size);
        if !self.current.name.is_empty() && self.chance(15) {
            self.return_statement();
        }
        self.close(outer);
    }

    fn counted_loop(&mut self) {
        let (limit, step, size) =
            (self.random.usize(1..9), self.pick(&[1, 1, 1, 2, 3]), self.random.usize(1..5));
        let (outer, bound) = (self.variables.len(), self.index(limit, 1));
        let at: String = self.local("int", Shape::Scalar).name;
        let element: &str = self.element();
        self.line(format!("{element} {at};"));
        self.variables.push(Variable {
            name: at.clone(),
            element,
            shape: Shape::Counter(limit),
            is_global: false,
        });
        self.repeats *= limit;
        let head: String = match self.random.usize(0..6) {
            0 => format!("{at} = {bound}; {at} >= 0; {at} = {at} - {step}"),
            1 => format!("{at} = 0; {at} < {bound}; {at} = {at} + {step}"),
            2 => format!("{at} = 0; {at} < {limit} && {}; {at} = {step} + {at}", self.condition(0)),
            3 => format!("{at} = {bound}; {at} != {limit}; {at} = {at} + 1"),
            _ => format!("{at} = 0; {at} < {limit}; {at} = {at} + {step}"),
        };
        self.open(format!("for ({head})"));
        self.statements(size);
        self.close(outer);
        self.repeats /= limit;
        if !self.current.is_pure && self.chance(20) {
            self.line(print(&at));
        }
    }

    pub(super) fn return_statement(&mut self) {
        let Function { returns, is_pure, .. } = self.current;
        let fits = |other: &Function| {
            (other.is_pure || !is_pure) && (other.returns == "void") == (returns == "void")
        };
        let callee: Option<Function> = if self.chance(30) { self.callee(fits) } else { None };
        let line: String = match (callee.map(|function| self.call(&function, 1)), returns) {
            (Some(call), "void") => format!("{call}; return;"),
            (Some(call), _) => format!("return {call};"),
            (None, "void") => "return;".to_owned(),
            (None, _) => format!("return {};", self.expression(2)),
        };
        self.line(line);
    }

    /// Ends a function whose first parameter counts down to zero.
    pub(super) fn recursion(&mut self) {
        let fuel: String = self.current.parameters[0].name.clone();
        let outer: usize = self.variables.len();
        self.open(format!("if ({fuel} <= 0)"));
        self.return_statement();
        self.close(outer);
        if self.chance(40) {
            let test: String = self.condition(0);
            self.open(format!("if ({test})"));
            self.recursive_return(&fuel);
            self.close(outer);
        }
        self.recursive_return(&fuel);
    }

    fn recursive_return(&mut self, fuel: &str) {
        let Function { name, returns, parameters, is_pure, .. } = self.current.clone();
        let others: String =
            parameters[1..].iter().map(|each| format!(", {}", self.argument(each, 1))).collect();
        let call: String = format!("{name}({fuel} - 1{others})");
        // Beside a call with effects, only the counter is sure to keep its value.
        let operand: String =
            if is_pure { self.expression(1) } else { format!("({fuel} + {})", self.constant()) };
        let operator: &str = self.pick(&["+", "*", "-"]);
        match self.random.usize(0..5) {
            _ if returns == "void" => self.line(format!("{call}; return;")),
            0 => self.line(format!("return {operand} {operator} {call};")),
            1 => self.line(format!("return {call} {operator} {operand};")),
            2 => {
                let result: String = self.declare("int", Shape::Scalar).name;
                self.line(format!("int {result} = {call};"));
                self.statements(1);
                let other: String = self.expression(1);
                self.line(format!("return {result} {operator} {other};"));
            }
            _ => self.line(format!("return {call};")),
        }
    }
}
