//! Seeded nanoC programs that are also C, that end, and whose output C defines under `-fwrapv`.
//!
//! - Expressions have no effects, so their order of evaluation cannot matter. An assignment or a call
//!   with effects is a whole statement, or stands alone after a sequence point.
//! - Every variable is set where it is declared, and every index is in range.
//! - A pointer only ever points at what was declared before it, which therefore outlives it.
//! - Loops count, recursion counts down, and a function calls only itself and earlier ones.

mod expressions;
mod statements;

use fastrand::Rng;

/// About the most statements that one call of a function may run.
const BUDGET: usize = 3000;
const MAX_RECURSION: usize = 5;

/// Whether a divisor is kept away from 0 and -1.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Division {
    Safe,
    MayFault,
}

/// Definitions whose names all end in the seed, so that several programs fit in one file.
pub struct Program {
    pub seed: u64,
    definitions: String,
}

/// Each program's output starts with this.
pub const HEADING: &str = "program ";

/// A source file that runs these programs one after another.
pub fn source(programs: &[Program]) -> String {
    let definitions: String = programs.iter().map(|program| program.definitions.as_str()).collect();
    let call =
        |Program { seed, .. }: &Program| format!("    printStr(\"{HEADING}{seed}\\n\");\n    run{seed}();\n");
    format!(
        "{definitions}int main() {{\n{}    return 0;\n}}\n",
        programs.iter().map(call).collect::<String>()
    )
}

pub fn generate(seed: u64, division: Division) -> Program {
    let mut generator = Generator {
        random: Rng::with_seed(seed),
        seed,
        division,
        text: String::new(),
        indent: 0,
        names: 0,
        variables: Vec::new(),
        functions: Vec::new(),
        current: Function::default(),
        repeats: 1,
    };
    generator.program();
    Program { seed, definitions: generator.text }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Scalar,
    /// A scalar that stays in `0..limit`, because only its loop writes it.
    Counter(usize),
    Array(usize),
    /// A pointer to at least this many elements.
    Pointer(usize),
}

#[derive(Clone)]
struct Variable {
    name: String,
    /// `int` or `char`.
    element: &'static str,
    shape: Shape,
    is_global: bool,
}

impl Variable {
    fn declarator(&self) -> String {
        let Variable { name, element, .. } = self;
        match self.shape {
            Shape::Scalar | Shape::Counter(_) => format!("{element} {name}"),
            Shape::Array(length) => format!("{element} {name}[{length}]"),
            Shape::Pointer(_) => format!("{element} *{name}"),
        }
    }

    /// How many elements its address, or its value if it is a pointer, gives access to.
    fn reach(&self) -> usize {
        match self.shape {
            Shape::Scalar => 1,
            Shape::Counter(_) => 0,
            Shape::Array(length) | Shape::Pointer(length) => length,
        }
    }
}

#[derive(Clone, Default)]
struct Function {
    name: String,
    returns: &'static str,
    parameters: Vec<Variable>,
    /// It prints nothing and writes only its own locals, so an expression may call it.
    is_pure: bool,
    cost: usize,
}

struct Generator {
    random: Rng,
    seed: u64,
    division: Division,
    text: String,
    indent: usize,
    names: usize,
    /// What is in scope, oldest first.
    variables: Vec<Variable>,
    functions: Vec<Function>,
    current: Function,
    /// How often the statement being written may run in one call.
    repeats: usize,
}

impl Generator {
    fn program(&mut self) {
        // These two come first so that every kind of pointer has something to point at.
        self.global("int", Shape::Array(8));
        self.global("char", Shape::Array(8));
        self.global("int", Shape::Scalar);
        for _ in 0..self.random.usize(0..7) {
            let (element, shape) = (self.element(), self.shape());
            self.global(element, shape);
        }
        for _ in 0..self.random.usize(1..6) {
            self.function();
        }
        self.entry();
    }

    fn global(&mut self, element: &'static str, shape: Shape) {
        let variable = Variable { name: self.global_name("g"), element, shape, is_global: true };
        let has_value: bool = shape == Shape::Scalar && self.random.bool();
        let value: String = if has_value { format!(" = {}", self.constant()) } else { String::new() };
        self.line(format!("{}{value};", variable.declarator()));
        self.variables.push(variable);
    }

    fn function(&mut self) {
        let (globals, is_pure, recurses) = (self.variables.len(), self.chance(40), self.chance(35));
        let returns = if !is_pure && self.chance(25) { "void" } else { self.element() };
        if recurses {
            self.declare("int", Shape::Counter(MAX_RECURSION));
        }
        let most: usize = self.pick(&[2, 4, 11]);
        for _ in 0..self.random.usize(0..=most) {
            let (element, shape) = (self.element(), self.shape());
            self.declare(element, if let Shape::Array(_) = shape { Shape::Scalar } else { shape });
        }
        let parameters: Vec<Variable> = self.variables[globals..].to_vec();
        let list: Vec<String> = parameters.iter().map(Variable::declarator).collect();
        self.current = Function { name: self.global_name("f"), returns, parameters, is_pure, cost: 1 };
        self.repeats = if recurses { 2 * MAX_RECURSION } else { 1 };
        self.open(format!("{returns} {}({})", self.current.name, list.join(", ")));
        let size: usize = self.pick(&[0, 1, 3, 6]);
        self.statements(size);
        if recurses {
            self.recursion();
        } else {
            self.return_statement();
        }
        self.close(globals);
        self.functions.push(self.current.clone());
    }

    /// Sets the global pointers, calls every function, and prints every variable.
    fn entry(&mut self) {
        self.current = Function { returns: "void", ..Function::default() };
        self.repeats = 1;
        self.open(format!("void run{}()", self.seed));
        let all: Vec<Variable> = std::mem::take(&mut self.variables);
        for variable in all {
            match variable.shape {
                Shape::Pointer(_) => {
                    let target: String = self.address(&variable, self.variables.len(), 0);
                    self.line(format!("{} = {target};", variable.name));
                }
                Shape::Array(length) => self.fill(&variable.name, length),
                _ => {}
            }
            self.variables.push(variable);
        }
        self.statements(4);
        for function in self.functions.clone() {
            let call: String = self.call(&function, 1);
            self.line(if function.returns == "void" { format!("{call};") } else { print(&call) });
            self.statements(1);
        }
        for Variable { name, shape, .. } in self.variables.clone() {
            match shape {
                Shape::Array(length) => (0..length).for_each(|at| self.line(print(&format!("{name}[{at}]")))),
                Shape::Pointer(_) => self.line(print(&format!("*{name}"))),
                _ => self.line(print(&name)),
            }
        }
        self.close(0);
    }

    fn declare(&mut self, element: &'static str, shape: Shape) -> Variable {
        let variable: Variable = self.local(element, shape);
        self.variables.push(variable.clone());
        variable
    }

    /// A local that is not yet in scope.
    fn local(&mut self, element: &'static str, shape: Shape) -> Variable {
        self.names += 1;
        Variable { name: format!("v{}", self.names), element, shape, is_global: false }
    }

    fn global_name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}_{}", self.names, self.seed)
    }

    fn element(&mut self) -> &'static str {
        if self.chance(25) { "char" } else { "int" }
    }

    fn shape(&mut self) -> Shape {
        match self.random.usize(0..10) {
            0 | 1 => Shape::Array(self.random.usize(1..10)),
            2 | 3 => Shape::Pointer(self.pick(&[1, 1, 4])),
            _ => Shape::Scalar,
        }
    }

    fn line(&mut self, text: String) {
        self.text += &format!("{}{text}\n", "    ".repeat(self.indent));
    }

    fn open(&mut self, head: String) {
        self.line(head + " {");
        self.indent += 1;
    }

    /// Ends a block, and keeps only the first `outer` variables in scope.
    fn close(&mut self, outer: usize) {
        self.variables.truncate(outer);
        self.indent -= 1;
        self.line("}".to_owned());
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.random.u32(0..100) < percent
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    /// A variable that passes the test. It is often a recent one, so that values get reused.
    fn find(&mut self, test: impl Fn(usize, &Variable) -> bool) -> Option<Variable> {
        let recent: usize = self.pick(&[3, usize::MAX]);
        let found = self.variables.iter().enumerate().rev().filter(|(at, variable)| test(*at, variable));
        self.random.choice(found.take(recent).collect::<Vec<_>>()).map(|(_, variable)| variable.clone())
    }
}

fn print(value: &str) -> String {
    format!("printInt({value}); printStr(\"\\n\");")
}
