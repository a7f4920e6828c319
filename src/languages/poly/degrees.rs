//! Task 5: the degree of each polynomial.

use super::analysis::Analysis;
use super::tree::{Expr, Stmt, Tree};
use crate::frontend::tree::{ExprId, Node, StmtId};
use crate::source::{Diagnostic, Diagnostics, quoted};

/// Each polynomial's name and degree. One that is too large is reported, and is `u128::MAX`.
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
        let nodes = analysis.ranges[id].clone();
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
        let name = statement.span.of(tree.text);
        let degree: u128 = degrees.last().copied().unwrap_or(0);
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
