//! Task 2, which runs the program.

use super::analysis::Analysis;
use super::tree::{Expr, Program, Stmt, Tree, number};
use crate::frontend::tree::StmtId;
use crate::source::{Diagnostic, Diagnostics};

/// What the program prints.
pub fn run(program: &Program<'_>, analysis: &Analysis<'_>, diagnostics: &mut Diagnostics) -> Vec<i32> {
    let tree = &program.tree;
    let mut memory: Vec<i32> = vec![0; analysis.variables.len()];
    let mut printed: Vec<i32> = Vec::new();
    let mut inputs = program.inputs.iter().map(|span| number(span.of(tree.text)));
    let mut stack: Vec<i32> = Vec::new();
    for (id, statement) in tree.stmts.iter_enumerated() {
        let location = analysis.locations[id] as usize;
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
            Stmt::Assign(_) => memory[location] = evaluate(tree, analysis, id, &memory, &mut stack),
        }
    }
    printed
}

/// The value of an assignment's right side. `stack` is scratch space, passed in so that it is allocated once.
fn evaluate(
    tree: &Tree<'_>,
    analysis: &Analysis<'_>,
    assignment: StmtId,
    memory: &[i32],
    stack: &mut Vec<i32>,
) -> i32 {
    for node in analysis.nodes(assignment) {
        match tree.exprs[node].kind {
            Expr::Name => stack.push(memory[analysis.meanings[node] as usize]),
            Expr::Evaluation(arguments) => {
                let polynomial = StmtId::from_raw(analysis.meanings[node]);
                apply(tree, analysis, polynomial, tree.lists[arguments].len(), stack);
            }
            _ => stack.push(number(tree.text_of(node))),
        }
    }
    stack.pop().unwrap_or(0)
}

/// Replaces the arguments on top of the stack by the polynomial's value.
fn apply(
    tree: &Tree<'_>,
    analysis: &Analysis<'_>,
    polynomial: StmtId,
    arguments: usize,
    stack: &mut Vec<i32>,
) {
    let first = stack.len() - arguments;
    for node in analysis.nodes(polynomial) {
        let value: i32 = match tree.exprs[node].kind {
            Expr::Name => stack[first + analysis.meanings[node] as usize],
            Expr::Number => analysis.meanings[node] as i32,
            // The exponent on the stack has wrapped like any number, so the one from `analysis` is used.
            Expr::Power(..) => combine(stack, |base, _| base.wrapping_pow(analysis.meanings[node])),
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
