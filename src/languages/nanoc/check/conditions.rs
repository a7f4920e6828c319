//! Comparisons, `&&`, `||`, `!` and `?:`, all of which become jumps.

use super::Checker;
use super::conversions::Value;
use crate::frontend::tree::{Binary, ExprId};
use crate::frontend::{Reported, control};
use crate::languages::nanoc::tree::{Expr, Logical, Unary};
use crate::source::{Diagnostic, Span};
use crate::tac::{Label, LocalId, Operand, Relation, Test, Type};

impl Checker<'_, '_> {
    /// Jumps to `label` if the truth of the expression is `when`, and else goes on.
    pub(super) fn jump_if(&mut self, id: ExprId, when: bool, label: Label) {
        let id: ExprId = self.bare(id);
        let test: Result<Test, Reported> = match self.tree.exprs[id].kind {
            Expr::Logical(op, ..) => return self.short_circuit(id, op, when, label),
            Expr::Unary(Unary::Not, operand) => {
                self.check_prefix_chain(id, operand);
                return self.jump_if(operand, !when, label);
            }
            Expr::Binary(Binary::Comparison(relation), left, right) => {
                self.check_chained_comparison(id, relation, left);
                let first: Result<Value, Reported> =
                    self.value(left).map(|value| self.snapshot_if_needed(value, left, right));
                self.value(right).and_then(|second| self.compare(relation, first?, second, self.span(id)))
            }
            _ => self.value(id).map(|value| Test::is_true(value.operand)),
        };
        self.code.at = self.span(id).start;
        control::branch(&mut self.code, if when { test } else { test.map(Test::negated) }, label);
    }

    /// `a < b < c`. Parentheses round `a < b` say that it is meant.
    fn check_chained_comparison(&mut self, id: ExprId, relation: Relation, left: ExprId) {
        let orders = |relation: Relation| !matches!(relation, Relation::Equal | Relation::NotEqual);
        if matches!(self.tree.exprs[left].kind, Expr::Binary(Binary::Comparison(inner), ..) if orders(inner) && orders(relation))
        {
            let warning = Diagnostic::warning(
                self.span(id),
                "comparisons do not chain: the second one compares a 0 or a 1",
            );
            self.mistakes.warn(warning.help("join two with `&&`, as in `a < b && b < c`"));
        }
    }

    /// A whole chain like `a && b && c`.
    fn short_circuit(&mut self, mut id: ExprId, op: Logical, when: bool, label: Label) {
        let mut operands: Vec<ExprId> = Vec::new();
        while let Expr::Logical(inner, left, right) = self.tree.exprs[id].kind
            && inner == op
        {
            operands.push(right);
            id = left;
        }
        // One false operand decides `&&`, and one true operand `||`.
        let deciding = op == Logical::Or;
        let skip: Option<Label> = (deciding != when).then(|| self.code.label());
        for &operand in [id].iter().chain(operands[1..].iter().rev()) {
            self.jump_if(operand, deciding, skip.unwrap_or(label));
        }
        self.jump_if(operands[0], when, label);
        if let Some(skip) = skip {
            self.code.place(skip);
        }
    }

    pub(super) fn compare(
        &mut self,
        relation: Relation,
        left: Value,
        right: Value,
        span: Span,
    ) -> Result<Test, Reported> {
        self.common(left, right, span)?;
        if [left, right].iter().any(|side| matches!(side.operand, Operand::Text(_))) && left.ty == right.ty {
            self.mistakes.warn(
                Diagnostic::warning(span, "a comparison with a string constant compares addresses, not text")
                    .help("compare the characters one by one, in a loop"),
            );
        }
        Ok(Test { relation, left: left.operand, right: right.operand })
    }

    /// A condition as the value 1 or 0. `jump` writes the jump to the label that is taken if it is false.
    pub(super) fn truth_value(&mut self, span: Span, jump: impl FnOnce(&mut Self, Label)) -> Value {
        self.tolerate(
            span,
            "a comparison or logical result is used as a value",
            "nanoC has it only as a condition: write `condition ? 1 : 0`",
        );
        let result = Operand::Local(self.code.temporary(Type::INT));
        let end = self.code.label();
        self.code.assign(result, Operand::ZERO);
        jump(self, end);
        self.code.assign(result, Operand::Constant(1));
        self.code.place(end);
        Value::new(result, Type::INT)
    }

    /// A whole chain like `a ? b : c ? d : e`.
    pub(super) fn conditional(&mut self, mut id: ExprId) -> Result<Value, Reported> {
        let result: LocalId = self.code.temporary(Type::INT);
        let end = self.code.label();
        let span = self.span(id);
        let mut arms: Vec<Result<Value, Reported>> = Vec::new();
        let mut arm = |checker: &mut Self, id: ExprId| {
            let value: Result<Value, Reported> = checker.expression(id);
            if let Ok(value) = value
                && value.ty != Type::VOID
            {
                checker.code.assign(Operand::Local(result), value.operand);
            }
            arms.push(value);
        };
        while let Expr::Conditional(test, pair) = self.tree.exprs[id].kind {
            let otherwise = self.code.label();
            self.jump_if(test, false, otherwise);
            arm(self, self.tree.lists[pair][0]);
            self.code.goto(end);
            self.code.place(otherwise);
            id = self.tree.lists[pair][1];
        }
        arm(self, id);
        self.code.place(end);
        self.merge_arms(arms, result, span)
    }

    /// Gives `result` the type that the arms have in common, from the last to the first.
    fn merge_arms(
        &mut self,
        mut arms: Vec<Result<Value, Reported>>,
        result: LocalId,
        span: Span,
    ) -> Result<Value, Reported> {
        let mut merged: Value = arms.pop().ok_or(Reported)??;
        for next in arms.into_iter().rev() {
            let ty: Type = self.common(next?, merged, span)?;
            let is_char = next?.is_char() && merged.is_char();
            merged = Value { operand: Operand::Local(result), ty, is_from_chars: is_char && ty == Type::INT };
        }
        if merged.ty != Type::VOID {
            self.code.locals[result].ty = merged.ty;
        }
        Ok(merged)
    }
}
