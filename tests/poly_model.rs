//! Holds `polyc` to a naive model on random programs: values, degrees and both warnings.

mod support;

use std::collections::HashMap;

use fastrand::Rng;
use support::{command, finish, root};

const VARIABLES: [&str; 5] = ["a", "b", "c", "x", "Total2"];
const PARAMETERS: [&str; 3] = ["x", "y", "a"];

/// Terms, each with whether it is subtracted.
struct Sum(Vec<(bool, Term)>);

struct Term {
    coefficient: Option<u32>,
    /// Each with its exponent.
    factors: Vec<(Factor, Option<u32>)>,
}

enum Factor {
    Parameter(&'static str),
    Group(Sum),
}

struct Polynomial {
    /// A name may repeat. Without a list, the parameter is `x`.
    list: Option<Vec<&'static str>>,
    body: Sum,
}

enum Argument {
    Variable(&'static str),
    Number(u32),
    Evaluation(usize, Vec<Argument>),
}

enum Statement {
    Input(&'static str),
    Output(&'static str),
    Assign(&'static str, Argument),
}

struct Program {
    polynomials: Vec<Polynomial>,
    statements: Vec<Statement>,
    inputs: Vec<u32>,
}

fn pick(rng: &mut Rng, names: &[&'static str]) -> &'static str {
    names[rng.usize(..names.len())]
}

fn number(rng: &mut Rng) -> u32 {
    if rng.u8(..5) == 0 { rng.u32(..) } else { rng.u32(..10) }
}

fn several<T>(rng: &mut Rng, most: usize, mut make: impl FnMut(&mut Rng) -> T) -> Vec<T> {
    (0..rng.usize(1..=most)).map(|_| make(rng)).collect()
}

impl Sum {
    fn random(rng: &mut Rng, names: &[&'static str], depth: u32) -> Sum {
        let mut terms = several(rng, 4, |rng| (rng.bool(), Term::random(rng, names, depth)));
        terms[0].0 = false;
        Sum(terms)
    }

    fn text(&self) -> String {
        let signed =
            |(minus, term): &(bool, Term)| format!(" {} {}", if *minus { '-' } else { '+' }, term.text());
        self.0[0].1.text() + &self.0[1..].iter().map(signed).collect::<String>()
    }

    fn value(&self, lookup: &dyn Fn(&str) -> i32) -> i32 {
        self.0.iter().fold(0, |sum: i32, (minus, term)| {
            if *minus { sum.wrapping_sub(term.value(lookup)) } else { sum.wrapping_add(term.value(lookup)) }
        })
    }

    fn degree(&self) -> u64 {
        self.0.iter().map(|(_, term)| term.degree()).max().unwrap()
    }
}

impl Term {
    fn random(rng: &mut Rng, names: &[&'static str], depth: u32) -> Term {
        let coefficient: Option<u32> = rng.bool().then(|| number(rng));
        let mut factors = several(rng, 3, |rng| {
            let factor: Factor = if depth > 0 && rng.u8(..4) == 0 {
                Factor::Group(Sum::random(rng, names, depth - 1))
            } else {
                Factor::Parameter(pick(rng, names))
            };
            let limit: u32 = if rng.u8(..8) == 0 { 70 } else { 4 };
            (factor, rng.bool().then(|| rng.u32(..limit)))
        });
        if coefficient.is_some() && rng.bool() {
            factors.clear();
        }
        Term { coefficient, factors }
    }

    fn text(&self) -> String {
        let factors = self.factors.iter().map(|(factor, exponent)| {
            let base: String = match factor {
                Factor::Parameter(name) => name.to_string(),
                Factor::Group(sum) => format!("({})", sum.text()),
            };
            base + &exponent.map_or(String::new(), |exponent| format!("^{exponent}"))
        });
        self.coefficient.iter().map(u32::to_string).chain(factors).collect::<Vec<_>>().join(" ")
    }

    /// A power is multiplied out.
    fn value(&self, lookup: &dyn Fn(&str) -> i32) -> i32 {
        self.factors.iter().fold(self.coefficient.unwrap_or(1) as i32, |product, (factor, exponent)| {
            let base: i32 = match factor {
                Factor::Parameter(name) => lookup(name),
                Factor::Group(sum) => sum.value(lookup),
            };
            (0..exponent.unwrap_or(1)).fold(product, |product, _| product.wrapping_mul(base))
        })
    }

    fn degree(&self) -> u64 {
        let of_factor = |(factor, exponent): &(Factor, Option<u32>)| {
            let base: u64 = if let Factor::Group(sum) = factor { sum.degree() } else { 1 };
            base * u64::from(exponent.unwrap_or(1))
        };
        self.factors.iter().map(of_factor).sum()
    }
}

impl Polynomial {
    fn random(rng: &mut Rng) -> Polynomial {
        let list = rng.bool().then(|| several(rng, 3, |rng| pick(rng, &PARAMETERS)));
        let body: Sum = Sum::random(rng, list.as_deref().unwrap_or(&["x"]), 2);
        Polynomial { list, body }
    }

    fn parameters(&self) -> &[&'static str] {
        self.list.as_deref().unwrap_or(&["x"])
    }
}

impl Argument {
    fn random_evaluation(rng: &mut Rng, polynomials: &[Polynomial], depth: u32) -> Argument {
        let callee: usize = rng.usize(..polynomials.len());
        let arguments = polynomials[callee].parameters().iter().map(|_| match rng.u8(..5) {
            0 if depth > 0 => Argument::random_evaluation(rng, polynomials, depth - 1),
            1 => Argument::Number(number(rng)),
            _ => Argument::Variable(pick(rng, &VARIABLES)),
        });
        Argument::Evaluation(callee, arguments.collect())
    }

    fn text(&self) -> String {
        match self {
            Argument::Variable(name) => name.to_string(),
            Argument::Number(number) => number.to_string(),
            Argument::Evaluation(callee, arguments) => {
                format!("P{callee}({})", arguments.iter().map(Argument::text).collect::<Vec<_>>().join(", "))
            }
        }
    }

    fn value(&self, polynomials: &[Polynomial], memory: &HashMap<&str, i32>) -> i32 {
        match self {
            Argument::Variable(name) => memory.get(name).copied().unwrap_or(0),
            Argument::Number(number) => *number as i32,
            Argument::Evaluation(callee, arguments) => {
                let values: Vec<i32> = arguments.iter().map(|each| each.value(polynomials, memory)).collect();
                let names: &[&str] = polynomials[*callee].parameters();
                let first_binding = |name: &str| values[names.iter().position(|each| *each == name).unwrap()];
                polynomials[*callee].body.value(&first_binding)
            }
        }
    }

    fn variables(&self) -> Vec<&'static str> {
        match self {
            Argument::Variable(name) => vec![name],
            Argument::Number(_) => Vec::new(),
            Argument::Evaluation(_, arguments) => arguments.iter().flat_map(Argument::variables).collect(),
        }
    }
}

impl Statement {
    fn defines(&self, variable: &str) -> bool {
        matches!(self, Statement::Input(name) | Statement::Assign(name, _) if *name == variable)
    }

    fn uses(&self, variable: &str) -> bool {
        match self {
            Statement::Input(_) => false,
            Statement::Output(name) => *name == variable,
            Statement::Assign(_, value) => value.variables().contains(&variable),
        }
    }
}

impl Program {
    fn random(rng: &mut Rng) -> Program {
        let polynomials: Vec<Polynomial> = several(rng, 4, Polynomial::random);
        let statements: Vec<Statement> = several(rng, 20, |rng| match (rng.u8(..4), pick(rng, &VARIABLES)) {
            (0, name) => Statement::Input(name),
            (1, name) => Statement::Output(name),
            (_, name) => Statement::Assign(name, Argument::random_evaluation(rng, &polynomials, 2)),
        });
        Program { polynomials, statements, inputs: several(rng, 6, number) }
    }

    /// One declaration or statement a line.
    fn text(&self) -> String {
        let mut text: String = "TASKS 1 2 3 4 5 POLY\n".to_owned();
        for (index, Polynomial { list, body }) in self.polynomials.iter().enumerate() {
            let list: String = list.as_ref().map_or(String::new(), |names| format!("({})", names.join(", ")));
            text += &format!("P{index}{list} = {};\n", body.text());
        }
        text += "EXECUTE\n";
        for statement in &self.statements {
            text += &match statement {
                Statement::Input(name) => format!("INPUT {name};\n"),
                Statement::Output(name) => format!("OUTPUT {name};\n"),
                Statement::Assign(name, value) => format!("{name} = {};\n", value.text()),
            };
        }
        text + "INPUTS " + &self.inputs.iter().map(u32::to_string).collect::<Vec<_>>().join(" ")
    }

    fn output(&self) -> String {
        let (mut memory, mut inputs, mut printed) = (HashMap::new(), self.inputs.iter(), String::new());
        for statement in &self.statements {
            match statement {
                Statement::Output(name) => printed += &format!("{}\n", memory.get(name).unwrap_or(&0)),
                Statement::Input(name) => _ = memory.insert(*name, *inputs.next().unwrap_or(&0) as i32),
                Statement::Assign(name, value) => {
                    memory.insert(*name, value.value(&self.polynomials, &memory));
                }
            }
        }
        printed
    }

    /// Searches all earlier statements for each argument, and all later ones for each assignment.
    fn warnings(&self) -> String {
        let (mut uninitialised, mut useless) = (String::new(), String::new());
        for (index, statement) in self.statements.iter().enumerate() {
            let Statement::Assign(target, value) = statement else { continue };
            let (before, after) = (&self.statements[..index], &self.statements[index + 1..]);
            let line: String = format!(" {}", self.polynomials.len() + index + 3);
            for variable in value.variables() {
                if !before.iter().any(|earlier| earlier.defines(variable)) {
                    uninitialised += &line;
                }
            }
            let next = after.iter().find(|later| later.uses(target) || later.defines(target));
            if !next.is_some_and(|later| later.uses(target)) {
                useless += &line;
            }
        }
        let found = [(1, uninitialised), (2, useless)].into_iter().filter(|(_, lines)| !lines.is_empty());
        found.map(|(code, lines)| format!("Warning Code {code}:{lines}\n")).collect()
    }

    fn degrees(&self) -> String {
        let numbered = self.polynomials.iter().enumerate();
        numbered.map(|(index, polynomial)| format!("P{index}: {}\n", polynomial.body.degree())).collect()
    }
}

#[test]
fn all_five_tasks_agree_with_the_model() {
    let mut everything: String = String::new();
    for seed in 0..300 {
        let program: Program = Program::random(&mut Rng::with_seed(seed));
        let text: String = program.text();
        let expected: String = program.output() + &program.warnings() + &program.degrees();
        let outcome = finish(&mut command("polyc", root()), text.as_bytes());
        assert_eq!((outcome.status, &outcome.stdout), (0, &expected), "seed {seed}:\n{text}");
        everything += &expected;
    }
    for sign in ["Warning Code 1", "Warning Code 2", "\n-"] {
        assert!(everything.matches(sign).count() > 50, "the programs seldom print {sign:?}");
    }
}
