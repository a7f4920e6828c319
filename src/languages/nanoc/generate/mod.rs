//! `nanoc --generate`: a random nanoC program that is also C, that ends, and whose output C defines.
//!
//! - Expressions have no effects, so their order of evaluation cannot matter. An assignment or a call
//!   with effects is a whole statement, or stands alone after a sequence point.
//! - Every variable is set where it is declared, and is read somewhere. Every index is in range.
//! - It is strict nanoC: no conversion, no pointer arithmetic, and a comparison only as a condition.
//! - Nothing overflows, because each expression knows its range: see `values.rs`.
//! - A pointer only ever points at what was declared before it, which therefore outlives it.
//! - Loops count, recursion counts down, and a function calls only itself and earlier ones.

mod expressions;
mod statements;
mod values;

use clap::{Args, ValueEnum, value_parser};
use fastrand::Rng;
use rustc_hash::FxHashSet;

use self::values::Value;

/// About the most statements that one call of a function may run.
const BUDGET: usize = 3000;
const MAX_RECURSION: usize = 5;
/// A long `main` stops using its locals when it has this many.
const MAX_LOCALS: usize = 40;

#[derive(Args, Default)]
#[command(about = None, long_about = None)]
#[group(skip)]
pub struct Options {
    /// Print a random program that is also C, to test a compiler with
    #[arg(long, group = "task", conflicts_with_all = ["file", "linkable", "print-after"])]
    generate: bool,
    /// The same seed gives the same program
    #[arg(long, value_name = "N", requires = "generate", default_value_t = 1)]
    seed: u64,
    /// About how many lines the program has
    #[arg(long, value_name = "N", requires = "generate", default_value_t = 100)]
    #[arg(value_parser = value_parser!(u32).range(1..=1_000_000))]
    size: u32,
    /// What the program must not use
    #[arg(long, value_name = "LIST", requires = "generate", value_delimiter = ',')]
    without: Vec<Feature>,
    /// What it may do although strict nanoC forbids it, or C leaves it undefined
    #[arg(long, value_name = "LIST", requires = "generate", value_delimiter = ',')]
    with: Vec<Hazard>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Feature {
    Arrays,
    Pointers,
    #[value(alias = "functions")]
    Calls,
    Recursion,
    Loops,
    #[value(alias = "if", alias = "conditionals")]
    Ifs,
    Ternary,
    Logic,
    #[value(alias = "char")]
    Chars,
    Globals,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Hazard {
    Extensions,
    Overflow,
    Faults,
}

/// The program, if the options ask for one. Its first line has the seed.
pub fn program(options: &Options) -> Option<String> {
    if !options.generate {
        return None;
    }
    let seed: u64 = options.seed;
    let mut generator = Generator {
        options,
        random: Rng::with_seed(seed),
        text: format!("// nanoc --generate, seed {seed}\n"),
        lines: 1,
        last_line: 0,
        indent: 0,
        names: 0,
        variables: Vec::new(),
        read_names: FxHashSet::default(),
        functions: Vec::new(),
        current: Function::default(),
        repeats: 1,
    };
    generator.program(options.size as usize);
    Some(generator.text)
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
    /// It prints nothing and writes only its own locals, so an expression may call it. Its last parameter is
    /// an `int`.
    is_pure: bool,
    cost: usize,
}

struct Generator<'a> {
    options: &'a Options,
    random: Rng,
    text: String,
    lines: usize,
    /// The line at which the current function should end.
    last_line: usize,
    indent: usize,
    names: usize,
    /// What is in scope, oldest first.
    variables: Vec<Variable>,
    read_names: FxHashSet<String>,
    functions: Vec<Function>,
    current: Function,
    /// How often the statement being written may run in one call.
    repeats: usize,
}

impl Generator<'_> {
    fn has(&self, feature: Feature) -> bool {
        // What a strict program does with a `char` shows only through `?:`.
        let needs_ternary: bool = feature == Feature::Chars && !self.risks(Hazard::Extensions);
        !self.options.without.contains(&feature) && (!needs_ternary || self.has(Feature::Ternary))
    }

    fn risks(&self, hazard: Hazard) -> bool {
        self.options.with.contains(&hazard)
    }

    fn program(&mut self, size: usize) {
        if self.has(Feature::Globals) {
            for (element, shape) in self.targets() {
                self.global(element, shape);
            }
            for _ in 0..self.below((size / 25).min(6) + 1) {
                let (element, shape) = (self.element(), self.shape());
                self.global(element, shape);
            }
        }
        // `main` needs about four lines for each global and each function, and a few of its own.
        while self.has(Feature::Calls) {
            self.last_line = size.saturating_sub(4 * (self.variables.len() + self.functions.len()) + 8);
            if self.lines + 4 > self.last_line {
                break;
            }
            self.function();
        }
        self.last_line = size.saturating_sub(2 * self.variables.len() + 3);
        self.main();
    }

    /// Variables that come before all others, so that every kind of pointer has something to point at.
    fn targets(&self) -> Vec<(&'static str, Shape)> {
        let shape = if self.has(Feature::Arrays) { Shape::Array(4) } else { Shape::Scalar };
        let mut targets = vec![("int", Shape::Scalar); 2];
        if self.has(Feature::Pointers) {
            targets.push(("int", shape));
        }
        if self.has(Feature::Pointers) && self.has(Feature::Chars) {
            targets.push(("char", shape));
        }
        targets
    }

    /// Without globals, each function has targets of its own.
    fn open_function(&mut self, head: String) {
        self.open(head);
        if !self.has(Feature::Globals) {
            for (element, shape) in self.targets() {
                self.define(element, shape, 0);
            }
        }
    }

    fn global(&mut self, element: &'static str, shape: Shape) {
        let variable = Variable { name: self.name("g"), element, shape, is_global: true };
        let mut line: String = variable.declarator();
        if shape == Shape::Scalar && self.random.bool() {
            let value: Value = if element == "char" { self.character() } else { self.constant() };
            line += &format!(" = {}", self.fitted(value, element));
        }
        self.line(line + ";");
        self.variables.push(variable);
    }

    fn function(&mut self) {
        let (globals, is_pure) = (self.variables.len(), self.chance(40));
        let recurses: bool = self.has(Feature::Recursion) && self.has(Feature::Ifs) && self.chance(35);
        let returns = if !is_pure && self.chance(25) { "void" } else { self.element() };
        if recurses {
            self.declare("int", Shape::Counter(MAX_RECURSION));
        }
        let most: usize = self.pick(&[2, 4, 11]);
        for _ in 0..self.below(most + 1) {
            let (element, shape) = (self.element(), self.shape());
            self.declare(element, if let Shape::Array(_) = shape { Shape::Scalar } else { shape });
        }
        if is_pure {
            self.declare("int", Shape::Scalar);
        }
        let (parameters, first_local) = (self.variables[globals..].to_vec(), self.variables.len());
        let list: Vec<String> = parameters.iter().map(Variable::declarator).collect();
        self.current = Function { name: self.name("f"), returns, parameters, is_pure, cost: 1 };
        self.repeats = if recurses { 2 * MAX_RECURSION } else { 1 };
        self.open_function(format!("{returns} {}({})", self.current.name, list.join(", ")));
        let size: usize = self.pick(&[0, 1, 3, 6]);
        self.statements(size);
        self.use_unread(first_local);
        if recurses {
            self.recursion();
        } else {
            self.return_statement();
        }
        self.close(globals);
        self.functions.push(self.current.clone());
    }

    /// Sets the global pointers and arrays, calls every function, and prints every variable.
    fn main(&mut self) {
        self.current = Function { name: "main".to_owned(), returns: "int", ..Function::default() };
        self.repeats = 1;
        let globals: Vec<Variable> = std::mem::take(&mut self.variables);
        self.open_function("int main()".to_owned());
        for variable in globals {
            match variable.shape {
                Shape::Pointer(_) => {
                    let target: Value = self.address(&variable, self.variables.len(), 0);
                    self.line(format!("{} = {};", variable.name, target.text));
                }
                Shape::Array(length) => self.fill(&variable, length),
                _ => {}
            }
            self.variables.push(variable);
        }
        let lasting: usize = self.variables.len();
        for function in self.functions.clone() {
            self.statement_of_main(lasting);
            let call: Value = self.call(&function, 1);
            if function.returns == "void" {
                self.line(format!("{};", call.text));
            } else {
                self.print(call);
            }
        }
        while self.lines + self.variables.len() - lasting < self.last_line {
            self.statement_of_main(lasting);
        }
        for variable in self.variables.clone() {
            if let Shape::Array(length) = variable.shape {
                self.each_element(length, &|generator, index| {
                    let element =
                        Value::of_type(format!("{}[{}]", variable.name, index.text), variable.element);
                    format!("{{ {} }}", generator.printing(element))
                });
            } else {
                let value: Value = self.place(&variable, 0);
                self.print(value);
            }
        }
        self.line("return 0;".to_owned());
        self.close(0);
    }

    /// Each has a budget of its own. The first `lasting` variables stay in use to the end.
    fn statement_of_main(&mut self, lasting: usize) {
        if self.variables.len() > lasting + MAX_LOCALS {
            self.use_unread(lasting);
            self.variables.truncate(lasting);
        }
        self.current.cost = 0;
        self.statements(1);
    }

    fn declare(&mut self, element: &'static str, shape: Shape) -> Variable {
        let variable: Variable = self.local(element, shape);
        self.variables.push(variable.clone());
        variable
    }

    /// A local that is not yet in scope.
    fn local(&mut self, element: &'static str, shape: Shape) -> Variable {
        Variable { name: self.name("v"), element, shape, is_global: false }
    }

    fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn element(&mut self) -> &'static str {
        if self.has(Feature::Chars) && self.chance(25) { "char" } else { "int" }
    }

    fn shape(&mut self) -> Shape {
        let has_arrays: bool = self.has(Feature::Arrays);
        match self.below(10) {
            0 | 1 if has_arrays => Shape::Array(1 + self.below(9)),
            2 | 3 if self.has(Feature::Pointers) => {
                Shape::Pointer(if has_arrays { self.pick(&[1, 1, 3]) } else { 1 })
            }
            _ => Shape::Scalar,
        }
    }

    fn line(&mut self, text: String) {
        self.text += &format!("{}{text}\n", "    ".repeat(self.indent));
        self.lines += 1;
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

    /// `Rng::usize` would give a seed another program on a 32-bit host.
    fn below(&mut self, limit: usize) -> usize {
        self.random.u32(..limit as u32) as usize
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.random.u32(0..100) < percent
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// A variable that passes the test. It is often a recent one, so that values get reused.
    fn find(&mut self, test: impl Fn(usize, &Variable) -> bool) -> Option<Variable> {
        let recent: usize = self.pick(&[3, usize::MAX]);
        let passing = (0..self.variables.len()).rev().filter(|&at| test(at, &self.variables[at]));
        let found: Vec<usize> = passing.take(recent).collect();
        if found.is_empty() {
            return None;
        }
        let at: usize = self.pick(&found);
        Some(self.variables[at].clone())
    }
}
