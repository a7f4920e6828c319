//! Task 2, which runs the program, and task 5, the degrees.

use super::analysis::Analysis;
use super::tree::{Expr, Program, Stmt, Tree};
use crate::languages::shared::tree::{ExprId, Node, StmtId};
use crate::source::{Diagnostic, Diagnostics, quoted};

/// Like every value, a number of any length wraps to 32 bits.
fn number(digits: &str) -> i32 {
    digits.bytes().fold(0, |value: i32, digit| value.wrapping_mul(10).wrapping_add((digit - b'0').into()))
}

/// In 32 bits, the powers of an even number are 0 from the 32nd on, and those of an odd number
/// repeat every 2³⁰. So a huge exponent can be brought below 2³¹ without changing the result.
fn exponent(digits: &str) -> u32 {
    const PERIOD: u32 = 1 << 30;
    digits.parse().unwrap_or_else(|_| number(digits) as u32 % PERIOD + PERIOD)
}

/// What the program prints.
pub fn run(program: &Program<'_>, analysis: &Analysis<'_>, diagnostics: &mut Diagnostics) -> Vec<i32> {
    let tree: &Tree<'_> = &program.tree;
    let (mut memory, mut printed): (Vec<i32>, Vec<i32>) = (vec![0; analysis.variables.len()], Vec::new());
    let mut inputs = program.inputs.iter().map(|span| number(span.of(tree.text)));
    let mut stack: Vec<i32> = Vec::new();
    for (id, statement) in tree.stmts.iter_enumerated() {
        let location: usize = analysis.locations[id] as usize;
        match statement.kind {
            Stmt::Polynomial(..) => {}
            Stmt::Output => printed.push(memory[location]),
            Stmt::Input => {
                memory[location] = inputs.next().unwrap_or_else(|| {
                    diagnostics
                        .push(Diagnostic::warning(statement.span, "there is no input left, so this reads 0"));
                    0
                });
            }
            Stmt::Assign(_) => {
                for node in analysis.ranges[id].clone().map(ExprId::new) {
                    match tree.exprs[node].kind {
                        Expr::Name => stack.push(memory[analysis.meanings[node] as usize]),
                        Expr::Evaluation(arguments) => apply(
                            tree,
                            analysis,
                            StmtId::from_raw(analysis.meanings[node]),
                            tree.lists[arguments].len(),
                            &mut stack,
                        ),
                        _ => stack.push(number(tree.text_of(node))),
                    }
                }
                memory[location] = stack.pop().unwrap_or(0);
            }
        }
    }
    printed
}

/// Replaces the arguments on top of the stack by the polynomial's value.
fn apply(
    tree: &Tree<'_>,
    analysis: &Analysis<'_>,
    polynomial: StmtId,
    arguments: usize,
    stack: &mut Vec<i32>,
) {
    let first: usize = stack.len() - arguments;
    for node in analysis.ranges[polynomial].clone().map(ExprId::new) {
        let value: i32 = match tree.exprs[node].kind {
            Expr::Name => stack[first + analysis.meanings[node] as usize],
            Expr::Number => number(tree.text_of(node)),
            Expr::Power(_, digits) => {
                combine(stack, |base, _| base.wrapping_pow(exponent(tree.text_of(digits))))
            }
            Expr::Product(..) => combine(stack, i32::wrapping_mul),
            Expr::Sum(..) => combine(stack, i32::wrapping_add),
            Expr::Difference(..) => combine(stack, i32::wrapping_sub),
            Expr::Parenthesised(_) | Expr::Evaluation(_) => continue,
        };
        stack.push(value);
    }
    stack.drain(first..stack.len() - 1);
}

/// Takes the two operands on top of the stack.
fn combine(stack: &mut Vec<i32>, operator: impl Fn(i32, i32) -> i32) -> i32 {
    stack.pop().zip(stack.pop()).map_or(0, |(right, left)| operator(left, right))
}

/// Each polynomial's name and degree.
pub fn degrees<'t>(
    tree: &Tree<'t>,
    analysis: &Analysis<'_>,
    diagnostics: &mut Diagnostics,
) -> Vec<(&'t str, u128)> {
    let mut degrees: Vec<u128> = Vec::new();
    let polynomials = tree
        .stmts
        .iter_enumerated()
        .take_while(|(_, statement)| matches!(statement.kind, Stmt::Polynomial(..)));
    let measure = |(id, statement): (StmtId, &Node<Stmt>)| -> (&'t str, u128) {
        let nodes: std::ops::Range<usize> = analysis.ranges[id].clone();
        degrees.clear();
        // Saturating, because a degree that is too large may still be raised to the power 0.
        for node in nodes.clone().map(ExprId::new) {
            let of = |operand: ExprId| degrees[operand.index() - nodes.start];
            degrees.push(match tree.exprs[node].kind {
                Expr::Name => 1,
                Expr::Number | Expr::Evaluation(_) => 0,
                Expr::Parenthesised(inner) => of(inner),
                Expr::Power(base, digits) => {
                    of(base).saturating_mul(tree.text_of(digits).parse().unwrap_or(u128::MAX))
                }
                Expr::Product(left, right) => of(left).saturating_add(of(right)),
                Expr::Sum(left, right) | Expr::Difference(left, right) => of(left).max(of(right)),
            });
        }
        let (name, degree): (&'t str, u128) =
            (statement.span.of(tree.text), degrees.last().copied().unwrap_or(0));
        if degree == u128::MAX {
            diagnostics.push(Diagnostic::error(
                statement.span,
                format!("the degree of {} does not fit in 128 bits", quoted(name)),
            ));
        }
        (name, degree)
    };
    polynomials.map(measure).collect()
}
