//! The three functions that every program can call.

use super::functions::Signature;
use super::{Checker, Meaning};
use crate::languages::nanoc::tree::{Declaration, Definition, Shape, Tree};
use crate::source::Span;
use crate::tac::{Address, Builtin, Callee, FunctionId, LocalId, Op, Operand, Test, Type, Width};

const LIBRARY: [Builtin; 3] = [Builtin::PrintInt, Builtin::PrintStr, Builtin::ReadInt];

fn definition<'a>(tree: &'a Tree<'_>, name: &str) -> Option<&'a Declaration> {
    tree.top_level().find(|it| matches!(it.definition, Definition::Body(_)) && it.name.of(tree.text) == name)
}

/// Whether a tree has its own definition of one of them.
pub(super) fn is_redefined(tree: &Tree<'_>) -> bool {
    LIBRARY.iter().any(|builtin| definition(tree, builtin.name()).is_some())
}

impl Checker<'_, '_> {
    /// Declares the three. If the program defines one itself, even calls before that definition go to it.
    pub(super) fn predeclare_library(&mut self, read_int_returns_value: bool) {
        for builtin in LIBRARY {
            let name: &'static str = builtin.name();
            let signature: Signature = match definition(self.tree, name) {
                Some(Declaration { ty, name, shape: Shape::Function(parameters), .. }) => {
                    self.new_signature(*ty, *name, parameters)
                }
                _ => Signature {
                    callee: if builtin == Builtin::ReadInt && read_int_returns_value {
                        self.read_int_returning_value()
                    } else {
                        Callee::Builtin(builtin)
                    },
                    parameters: builtin.parameter().into_iter().collect(),
                    returns: Type::INT,
                    declared: Span::default(),
                    defined: Some(Span::default()),
                    first_call: None,
                    is_listed: false,
                },
            };
            self.signatures.insert(name, signature);
            _ = self.scopes.declare(name, Span::default(), Meaning::Function);
        }
    }

    /// `readInt` for `--read-int returns-value`, in terms of the usual one.
    fn read_int_returning_value(&mut self) -> Callee {
        let id: FunctionId =
            self.code.declare_function("readInt", Type::INT, [Type::INT.pointer_to()].into_iter());
        let error: LocalId = self.code.local("error", Type::INT.pointer_to(), None);
        let number: LocalId = self.code.local("number", Type::INT, None);
        self.code.assign(Operand::Local(number), Operand::ZERO);
        let status: Operand = self.code.builtin(Builtin::ReadInt, Some(Operand::LocalAddress(number)));
        let value: Operand = self.code.truth(Test::is_true(status).negated());
        self.code.emit(Op::Store { address: Address::of(Operand::Local(error)), value, width: Width::Int });
        self.code.emit(Op::Return(Some(Operand::Local(number))));
        self.code.finish_predefined(id);
        Callee::Function(id)
    }
}
