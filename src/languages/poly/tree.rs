//! The syntax tree.
//!
//! The nodes of one statement stand together in the arena, each after its operands. So every phase
//! is a loop over a range of nodes, and none recurses.

use crate::frontend::tree::{Arena, ExprId, ListId};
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

impl Program<'_> {
    /// For each statement, the numbers of its nodes.
    pub fn node_ranges(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        self.tree.stmts.iter().scan(0, |next: &mut usize, statement| {
            let end = if let Stmt::Polynomial(_, root) | Stmt::Assign(root) = statement.kind {
                root.index() + 1
            } else {
                *next
            };
            Some(std::mem::replace(next, end)..end)
        })
    }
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
