//! The syntax tree, and how it is shown.
//!
//! The nodes of one statement stand together in the arena, each after its operands. So every phase
//! is a loop over a range of nodes, and none recurses.

use crate::frontend::outline::{Entry, Nests, Outline};
use crate::frontend::tree::{Arena, ExprId, ListId, Node, StmtId};
use crate::source::Span;

pub type Tree<'t> = Arena<'t, Expr, Stmt>;

#[derive(Clone, Copy, Debug)]
pub enum Expr {
    Name,
    Number,
    Parenthesised(ExprId),
    /// The second is a number.
    Power(ExprId, ExprId),
    Product(ExprId, ExprId),
    Sum(ExprId, ExprId),
    Difference(ExprId, ExprId),
    /// Its place is that of the polynomial's name.
    Evaluation(ListId),
}

/// The place of each is that of the name that it declares, reads, prints or assigns.
#[derive(Debug)]
pub enum Stmt {
    /// The parameters, of which none means `x`, and the body.
    Polynomial(Vec<Span>, ExprId),
    Input,
    Output,
    Assign(ExprId),
}

pub struct Program<'t> {
    /// The polynomials, and then the statements.
    pub tree: Tree<'t>,
    pub tasks: Vec<Span>,
    pub inputs: Vec<Span>,
}

/// Like every value, a number of any length wraps to 32 bits.
pub fn number(digits: &str) -> i32 {
    digits.bytes().fold(0, |value: i32, digit| value.wrapping_mul(10).wrapping_add((digit - b'0').into()))
}

/// An exponent of any length, as one of 32 bits that gives the same powers. Modulo 2³², the powers of an even
/// number are 0 from the 32nd on, and those of an odd number repeat every 2³⁰.
pub fn exponent(digits: &str) -> u32 {
    const PERIOD: u32 = 1 << 30;
    digits.parse().unwrap_or_else(|_| number(digits) as u32 % PERIOD + PERIOD)
}

impl<'t> Outline<'t> for Program<'t> {
    fn root(&self) -> Entry<'t> {
        let numbers = |kind: &'t str, spans: &[Span]| {
            Entry::new(kind)
                .with(spans.iter().map(|span| Entry::new("number").text(span.of(self.tree.text)).at(*span)))
        };
        let is_polynomial = |&id: &StmtId| matches!(self.tree.stmts[id].kind, Stmt::Polynomial(..));
        let (polynomials, statements): (Vec<StmtId>, Vec<StmtId>) =
            self.tree.stmts.indices().partition(is_polynomial);
        Entry::new("program").with([
            numbers("tasks", &self.tasks),
            Entry::new("poly").with(polynomials),
            Entry::new("execute").with(statements),
            numbers("inputs", &self.inputs),
        ])
    }

    fn expr_entry(&self, id: ExprId) -> Entry<'t> {
        let Node { kind, span } = &self.tree.exprs[id];
        let text = self.tree.text_of(id);
        let entry = match *kind {
            Expr::Name => Entry::new("name").text(text),
            Expr::Number => Entry::new("number").text(text),
            Expr::Parenthesised(inner) => Entry::new("").with([inner]).nests(Nests::Bracket),
            Expr::Power(base, exponent) => Entry::new("power").with([base, exponent]),
            Expr::Product(left, right) => Entry::new("product").with([left, right]),
            Expr::Sum(left, right) => Entry::new("sum").with([left, right]),
            Expr::Difference(left, right) => Entry::new("difference").with([left, right]),
            Expr::Evaluation(arguments) => Entry::new("evaluation")
                .text(text)
                .with(self.tree.lists[arguments].iter().copied())
                .nests(Nests::Bracket),
        };
        entry.at(*span)
    }

    fn stmt_entry(&self, id: StmtId) -> Entry<'t> {
        let Node { kind, span } = &self.tree.stmts[id];
        let parameter = |name: &Span| Entry::new("parameter").text(name.of(self.tree.text)).at(*name);
        let entry = match kind {
            Stmt::Polynomial(parameters, body) => {
                Entry::new("polynomial").with(parameters.iter().map(parameter)).with([*body])
            }
            Stmt::Input => Entry::new("input"),
            Stmt::Output => Entry::new("output"),
            Stmt::Assign(value) => Entry::new("assign").with([*value]),
        };
        entry.text(span.of(self.tree.text)).at(*span)
    }

    fn node_count(&self) -> usize {
        self.tree.len() + self.tasks.len() + self.inputs.len()
    }
}

#[cfg(test)]
mod tests {
    use super::exponent;

    #[test]
    fn a_huge_exponent_gives_the_same_power() {
        // 2³² + 5
        let huge = exponent("4294967301");
        assert_eq!([3_i32.wrapping_pow(huge), 2_i32.wrapping_pow(huge)], [243, 0]);
    }
}
