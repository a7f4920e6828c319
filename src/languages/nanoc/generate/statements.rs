//! Statements, which hold all of a program's effects.

use super::values::Value;
use super::{BUDGET, Feature, Function, Generator, Hazard, Shape, Variable};

const MAX_INDENT: usize = 4;

impl Generator<'_> {
    pub(super) fn statements(&mut self, count: usize) {
        for _ in 0..count {
            self.current.cost += self.repeats;
            let lines_left: usize = self.last_line.saturating_sub(self.lines);
            let may_nest: bool = self.indent < MAX_INDENT && self.current.cost < BUDGET && lines_left > 4;
            match self.below(22) {
                0..4 => self.declaration(),
                4..7 if may_nest && self.has(Feature::Ifs) => self.conditional(),
                7..10 if may_nest && self.has(Feature::Loops) && self.repeats < 100 => self.counted_loop(),
                10 | 11 if !self.current.is_pure => self.call_statement(),
                12 | 13 if !self.current.is_pure => {
                    let value: Value = self.expression(2);
                    self.print(value);
                }
                14 => self.move_pointer(),
                15 => self.exchange(),
                // More values than there are registers.
                16 if lines_left > 40 && self.chance(30) => (0..14).for_each(|_| self.declaration()),
                _ => self.assignment(),
            }
        }
    }

    pub(super) fn printing(&self, value: Value) -> String {
        format!("printInt({}); printStr(\"\\n\");", self.converted(value, "int").text)
    }

    pub(super) fn print(&mut self, value: Value) {
        self.line(self.printing(value));
    }

    fn declaration(&mut self) {
        let (element, shape) = (self.element(), self.shape());
        self.define(element, shape, 2);
    }

    /// Declares a local, and sets it to expressions of at most this depth.
    pub(super) fn define(&mut self, element: &'static str, shape: Shape, depth: usize) {
        let variable: Variable = self.local(element, shape);
        if let Shape::Array(length) = shape {
            self.line(format!("{};", variable.declarator()));
            self.fill(&variable, length);
        } else {
            let depth: usize = self.below(depth + 1);
            let value: String = self.argument(&variable, depth);
            self.line(format!("{} = {value};", variable.declarator()));
        }
        self.variables.push(variable);
    }

    /// Sets every element of an array that is not yet in scope.
    pub(super) fn fill(&mut self, array: &Variable, length: usize) {
        self.each_element(length, &|generator, index| {
            let (start, step) = (generator.expression(0), generator.constant());
            let steps: Value = generator.arithmetic(index.clone(), "*", step);
            let value: String = generator.fitted(generator.arithmetic(start, "+", steps), array.element);
            format!("{}[{}] = {value};", array.name, index.text)
        });
    }

    /// Writes a statement for each index below `length`: as a loop, if there are loops.
    pub(super) fn each_element(&mut self, length: usize, statement: &dyn Fn(&mut Self, &Value) -> String) {
        self.current.cost += length * self.repeats;
        if !self.has(Feature::Loops) {
            for index in 0..length {
                let line: String = statement(self, &Value::number(index as i32));
                self.line(line);
            }
            return;
        }
        let at: String = self.local("int", Shape::Scalar).name;
        let body: String = statement(self, &Value::primary(at.clone(), 0, length as i32));
        self.line(format!("int {at};"));
        self.line(format!("for ({at} = 0; {at} < {length}; {at} = {at} + 1) {body}"));
    }

    /// Makes use of each variable after the first `outer` that nothing has read: prints it, or in a pure function
    /// adds it to the last parameter.
    pub(super) fn use_unread(&mut self, outer: usize) {
        for at in outer..self.variables.len() {
            let variable: Variable = self.variables[at].clone();
            if !self.read_names.insert(variable.name.clone()) {
                continue;
            }
            let value: Value = self.place(&variable, 0);
            match self.current.parameters.last().filter(|_| self.current.is_pure) {
                Some(Variable { name, .. }) => {
                    let sum: Value = self.arithmetic(Value::of_type(name.clone(), "int"), "+", value);
                    self.line(format!("{name} = {};", self.fitted(sum, "int")));
                }
                None => self.print(value),
            }
        }
    }

    /// A variable that the current function may write, or write through.
    fn writable(&mut self) -> Option<Variable> {
        let is_pure: bool = self.current.is_pure;
        self.find(|_, variable| match variable.shape {
            Shape::Counter(_) => false,
            Shape::Pointer(_) => !is_pure,
            _ => !(is_pure && variable.is_global),
        })
    }

    /// A scalar that the current function may write. No call can change where it is.
    fn scalar(&mut self) -> Option<Variable> {
        let is_pure: bool = self.current.is_pure;
        self.find(|_, each| each.shape == Shape::Scalar && !(is_pure && each.is_global))
    }

    fn assignment(&mut self) {
        let Some(variable) = self.writable() else { return self.declaration() };
        let (target, form) = (self.place(&variable, 1), self.below(8));
        let depth: usize = self.below(4);
        let mut value: Value = self.expression(depth);
        value = match form {
            0 => self.arithmetic(target.clone(), "+", value),
            1 => self.arithmetic(target.clone(), "-", value),
            2 => self.arithmetic(self.arithmetic(target.clone(), "*", Value::number(31)), "+", value),
            _ => value,
        };
        let chain: String = if form == 3 {
            self.declare(variable.element, Shape::Scalar).declarator() + " = "
        } else {
            String::new()
        };
        self.line(format!("{chain}{} = {};", target.text, self.fitted(value, variable.element)));
    }

    /// In a loop, a swap gives a register allocator a cycle of moves.
    fn exchange(&mut self) {
        let (Some(one), Some(other)) = (self.writable(), self.writable()) else { return };
        let (left, right) = (self.place(&one, 0), self.place(&other, 0));
        let spare: String = self.declare(one.element, Shape::Scalar).name;
        self.line(format!("{} {spare} = {};", one.element, left.text));
        self.line(format!("{} = {};", left.text, self.fitted(right.clone(), one.element)));
        self.line(format!(
            "{} = {};",
            right.text,
            self.fitted(Value::of_type(spare, one.element), other.element)
        ));
    }

    fn move_pointer(&mut self) {
        let is_pure: bool = self.current.is_pure;
        let found =
            self.find(|_, each| matches!(each.shape, Shape::Pointer(_)) && !(is_pure && each.is_global));
        if let Some(pointer) = found {
            let older: usize = self.variables.iter().take_while(|other| other.name != pointer.name).count();
            // A parameter may have nothing older to point at, but it can keep its value.
            let target: Value = self.address(&pointer, older + usize::from(!self.has(Feature::Globals)), 1);
            self.line(format!("{} = {};", pointer.name, target.text));
        }
    }

    fn call_statement(&mut self) {
        let Some(function) = self.callee(|_| true) else { return };
        let call: Value = self.call(&function, 1);
        match self.scalar().filter(|_| function.returns != "void") {
            Some(result) => self.line(format!("{} = {};", result.name, self.fitted(call, result.element))),
            None => self.line(format!("{};", call.text)),
        }
    }

    fn conditional(&mut self) {
        let depth: usize = self.below(3);
        let mut test: Value = self.condition(depth);
        if self.has(Feature::Logic)
            && self.chance(15)
            && let Some(scalar) = self.scalar()
        {
            let assignment: String = format!("({} = {})", scalar.name, self.argument(&scalar, 1));
            test = test.binary(self.pick(&["&&", "||"]), &Value::of_type(assignment, scalar.element));
        }
        self.branch(format!("if ({})", test.text));
        if self.chance(45) {
            self.branch("else".to_owned());
        }
    }

    fn branch(&mut self, head: String) {
        let (outer, size) = (self.variables.len(), self.pick(&[1, 1, 2, 3]));
        self.open(head);
        self.statements(size);
        self.use_unread(outer);
        if self.current.name != "main" && self.chance(15) {
            self.return_statement();
        }
        self.close(outer);
    }

    fn counted_loop(&mut self) {
        let (limit, step, size) = (1 + self.below(8), self.pick(&[1, 1, 1, 2, 3]), 1 + self.below(4));
        let (outer, bound) = (self.variables.len(), self.index(limit, 1).text);
        // A loop that counts down ends below zero, where a `char` of C may not go.
        let element: &str = if self.risks(Hazard::Overflow) && self.risks(Hazard::Extensions) {
            self.element()
        } else {
            "int"
        };
        let at: String = self.declare(element, Shape::Counter(limit)).name;
        self.line(format!("{element} {at};"));
        self.repeats *= limit;
        let head: String = match self.below(6) {
            0 => format!("{at} = {bound}; {at} >= 0; {at} = {at} - {step}"),
            1 => format!("{at} = 0; {at} < {bound}; {at} = {at} + {step}"),
            2 if self.has(Feature::Logic) => {
                let is_below: Value =
                    Value::of_type(at.clone(), element).binary("<", &Value::number(limit as i32));
                format!("{at} = 0; {}; {at} = {step} + {at}", is_below.binary("&&", &self.condition(0)).text)
            }
            3 => format!("{at} = {bound}; {at} != {limit}; {at} = {at} + 1"),
            _ => format!("{at} = 0; {at} < {limit}; {at} = {at} + {step}"),
        };
        self.open(format!("for ({head})"));
        self.statements(size);
        self.use_unread(outer + 1);
        self.close(outer);
        self.repeats /= limit;
        if !self.current.is_pure && self.chance(20) {
            self.print(Value::of_type(at, element));
        }
    }

    pub(super) fn return_statement(&mut self) {
        let Function { returns, is_pure, .. } = self.current;
        let fits = |other: &Function| {
            (other.is_pure || !is_pure) && (other.returns == "void") == (returns == "void")
        };
        let callee: Option<Function> = if self.chance(30) { self.callee(fits) } else { None };
        let value: Value = match callee {
            Some(function) => self.call(&function, 1),
            None if returns == "void" => return self.line("return;".to_owned()),
            None => self.expression(2),
        };
        self.return_value(value);
    }

    /// In a `void` function, the value is a call.
    fn return_value(&mut self, value: Value) {
        if self.current.returns == "void" {
            self.line(format!("{};", value.text));
            self.line("return;".to_owned());
        } else {
            self.line(format!("return {};", self.fitted(value, self.current.returns)));
        }
    }

    /// Ends a function whose first parameter counts down to zero.
    pub(super) fn recursion(&mut self) {
        let fuel: String = self.current.parameters[0].name.clone();
        let outer: usize = self.variables.len();
        self.open(format!("if ({fuel} <= 0)"));
        self.return_statement();
        self.close(outer);
        if self.chance(40) {
            let test: Value = self.condition(0);
            self.open(format!("if ({})", test.text));
            self.recursive_return(&fuel);
            self.close(outer);
        }
        self.recursive_return(&fuel);
    }

    fn recursive_return(&mut self, fuel: &str) {
        let Function { name, returns, parameters, is_pure, .. } = self.current.clone();
        let others: String =
            parameters[1..].iter().map(|each| format!(", {}", self.argument(each, 1))).collect();
        let call = Value::of_type(format!("{name}({fuel} - 1{others})"), returns);
        let form: usize = self.below(5);
        // Beside a call with effects, only the counter is sure to keep its value.
        let mut operand = || {
            if is_pure {
                return self.expression(1);
            }
            let constant: Value = self.constant();
            self.arithmetic(Value::of_type(fuel.to_owned(), "int"), "+", constant)
        };
        let (left, right): (Value, Value) = match form {
            _ if returns == "void" => return self.return_value(call),
            0 => (operand(), call),
            1 => (call, operand()),
            2 => {
                let outer: usize = self.variables.len();
                let result: String = self.declare(returns, Shape::Scalar).name;
                self.line(format!("{returns} {result} = {};", call.text));
                self.statements(1);
                self.use_unread(outer + 1);
                (Value::of_type(result, returns), self.expression(1))
            }
            _ => return self.return_value(call),
        };
        let operator: &str = self.pick(&["+", "*", "-"]);
        self.return_value(self.arithmetic(left, operator, right));
    }
}
