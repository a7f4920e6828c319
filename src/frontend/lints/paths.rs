//! Looks for a path from a declaration to a read that sets nothing and contradicts no test.
//!
//! The search walks the quads from the function's start, with the facts that it has learnt on the way. At a
//! test it splits in two, and drops the half that the facts contradict. In
//! `if (n > 0) x = 1; if (n > 0) use(x);` the path that skips the assignment knows `n <= 0`, and so cannot
//! reach the read. A flag that is set together with the variable, and a loop that must run once, are cleared
//! in the same way.
//!
//! This is trace partitioning, as in Mauborgne and Rival, "Trace partitioning in abstract interpretation
//! based static analyzers" (2005). Here the partitions are not chosen by directives: a label keeps the facts
//! of its first few paths apart, and merges all others.

use std::hash::BuildHasher;
use std::ops::Range;

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::accesses::{Accesses, Declared, LocalAccess};
use super::facts::{Assumption, Interval, PathFacts, Symbolic, Term};
use crate::tac::{Arithmetic, Builtin, Callee, Function, Label, LocalId, Op, Operand, Test};

/// How many paths a label keeps apart.
const MAX_PATHS: usize = 12;
/// All the searches in a function may follow this many quads, and `STEPS_PER_QUAD` more for each it has.
const FREE_STEPS: usize = 2000;
const STEPS_PER_QUAD: usize = 32;
const MAX_STEPS: usize = 30_000;
/// The bit among a term's inputs for whatever a call or a store through a pointer can change.
const MEMORY: u64 = 1 << 63;

/// A local that would be read unset if every test could go either way.
#[derive(Clone, Copy)]
pub struct Suspect {
    pub declared: Declared,
    /// The first quad that may read it so.
    pub first_read: usize,
    /// The quad after the first one that sets it.
    pub first_set: usize,
}

pub struct Paths<'a> {
    accesses: &'a Accesses<'a>,
    function: &'a Function,
    terms: IndexVec<LocalId, Term>,
    /// Whether a local is a temporary that only names an expression.
    is_expression: IndexVec<LocalId, bool>,
    labels: IndexVec<Label, usize>,
    /// The variables that a test after a label may depend on. Facts about others would only split paths.
    tested: IndexVec<Label, u64>,
    /// The quads of each loop, after its label. An inner loop comes before the one around it.
    loops: Vec<Range<usize>>,
    steps_left: usize,
}

#[derive(Clone)]
struct Path {
    /// The next quad.
    position: usize,
    is_unset: bool,
    facts: PathFacts,
}

/// The search for one local.
struct UnsetSearch {
    declared: Declared,
    /// From here on, no path leads back to the declaration.
    horizon: usize,
    pending: Vec<Path>,
    /// The facts of the paths that have been at a label, with the local set and with it unset.
    arrived: FxHashMap<(Label, bool), Vec<PathFacts>>,
}

impl<'a> Paths<'a> {
    pub fn new(accesses: &'a Accesses<'a>) -> Paths<'a> {
        let function = accesses.function;
        let mut paths = Paths {
            accesses,
            function,
            terms: variables(function),
            is_expression: index_vec![false; function.locals.len()],
            labels: function.label_positions(),
            tested: index_vec![0; function.labels],
            loops: Vec::new(),
            steps_left: MAX_STEPS.min(FREE_STEPS + STEPS_PER_QUAD * function.body.len()),
        };
        for (position, quad) in function.body.iter().enumerate() {
            paths.name_expression(&quad.op);
            if let Op::Goto(label) = quad.op
                && paths.labels[label] < position
            {
                paths.loops.push(paths.labels[label] + 1..position);
            }
        }
        // The second round brings each loop's tests to the labels inside it.
        for _ in 0..2 {
            let mut tested: u64 = 0;
            for quad in function.body.iter().rev() {
                match quad.op {
                    Op::Label(label) => paths.tested[label] = tested & !MEMORY,
                    Op::Goto(label) => tested |= paths.tested[label],
                    Op::If { test, .. } => {
                        tested |= paths.value(test.left).inputs() | paths.value(test.right).inputs();
                    }
                    Op::Copy { to, from } if paths.terms[to].inputs & tested != 0 => {
                        tested |= paths.value(from).inputs();
                    }
                    _ => {}
                }
            }
        }
        paths
    }

    /// Gives a temporary the term of the expression that it holds, so that equal tests are recognised.
    fn name_expression(&mut self, op: &Op) {
        let (to, kind, left, right) = match *op {
            Op::Binary { to, op, left, right } => (to, Some(op), left, right),
            Op::Negate { to, from } => (to, Some(Arithmetic::Subtract), Operand::ZERO, from),
            Op::Load { to, address, .. } => (to, None, address.base, address.offset),
            _ => return,
        };
        let [left_key, right_key] = [left, right].map(|operand| match self.value(operand) {
            Symbolic::Constant(constant) => constant as u64,
            Symbolic::Term(term) => term.key,
        });
        let memory: u64 = if kind.is_none() { MEMORY | self.variable_at(left) } else { 0 };
        let divisor: Option<i32> = if kind == Some(Arithmetic::Remainder) { right.constant() } else { None };
        self.is_expression[to] = true;
        self.terms[to] = Term {
            key: FxBuildHasher.hash_one((kind, left_key, right_key)),
            inputs: self.value(left).inputs() | self.value(right).inputs() | memory,
            modulus: divisor.unwrap_or(0),
        };
    }

    fn value(&self, operand: Operand) -> Symbolic {
        let inputs: u64 = match operand {
            Operand::Constant(constant) => return Symbolic::Constant(constant),
            Operand::Local(local) => return Symbolic::Term(self.terms[local]),
            Operand::Global(_) => MEMORY | self.variable_at(operand.address()),
            _ => 0,
        };
        Symbolic::Term(Term { key: FxBuildHasher.hash_one(operand), inputs, modulus: 0 })
    }

    /// The bit of what a pointer points to.
    fn variable_at(&self, pointer: Operand) -> u64 {
        match pointer {
            Operand::LocalAddress(local) => self.terms[local].inputs & !MEMORY,
            Operand::GlobalAddress(global) => 1 << (47 - global.index() % 48),
            _ => MEMORY,
        }
    }

    /// The first quad that can read the local unset. Once the budget is spent, only a read with no
    /// assignment anywhere before it counts.
    pub fn unset_read(&mut self, Suspect { declared, first_read, first_set }: Suspect) -> Option<usize> {
        let mut read = usize::MAX;
        if self.steps_left > 0 {
            let around = self.loops.iter().rev().find(|quads| quads.contains(&declared.position));
            let horizon: usize = around.map_or(declared.position, |quads| quads.end);
            let start = Path { position: 0, is_unset: false, facts: PathFacts::default() };
            let mut search =
                UnsetSearch { declared, horizon, pending: vec![start], arrived: FxHashMap::default() };
            while read != first_read
                && let Some(path) = search.pending.pop()
            {
                read = read.min(self.follow(path, &mut search).unwrap_or(usize::MAX));
            }
        }
        if self.steps_left == 0 && first_read < first_set {
            read = first_read;
        }
        if read == usize::MAX { None } else { Some(read) }
    }

    /// Goes along a path up to the next label, and gives the place of a bad read on the way.
    fn follow(&mut self, mut path: Path, search: &mut UnsetSearch) -> Option<usize> {
        loop {
            path.is_unset |= path.position == search.declared.position;
            if !path.is_unset && path.position > search.horizon {
                return None;
            }
            self.steps_left = self.steps_left.checked_sub(1)?;
            let op: &Op = &self.function.body[path.position].op;
            match self.first_access(op, search.declared.local) {
                Some(LocalAccess::Read) if path.is_unset => return Some(path.position),
                Some(_) => path.is_unset = false,
                None => {}
            }
            match *op {
                Op::Return(_) | Op::Fault(_) => return None,
                Op::Label(label) | Op::Goto(label) => {
                    self.arrive(label, path, search);
                    return None;
                }
                Op::If { test, then } => {
                    let mut taken = path.clone();
                    if self.assume(test, &mut taken.facts) == Assumption::Possible {
                        self.arrive(then, taken, search);
                    }
                    if self.assume(test.negated(), &mut path.facts) == Assumption::Contradicted {
                        return None;
                    }
                }
                _ => self.apply(op, &mut path.facts),
            }
            path.position += 1;
        }
    }

    fn first_access(&self, op: &Op, local: LocalId) -> Option<LocalAccess> {
        let mut first: Option<LocalAccess> = None;
        self.accesses.each(op, |other, access| {
            if other == local && first.is_none() {
                first = Some(access);
            }
        });
        first
    }

    fn assume(&self, test: Test, facts: &mut PathFacts) -> Assumption {
        facts.assume(self.value(test.left), test.relation, self.value(test.right))
    }

    /// Queues a path at a label, unless one that assumes no more has been there.
    fn arrive(&self, label: Label, Path { is_unset, mut facts, .. }: Path, search: &mut UnsetSearch) {
        facts.keep(self.tested[label]);
        let earlier: &mut Vec<PathFacts> = search.arrived.entry((label, is_unset)).or_default();
        if earlier.iter().any(|earlier| earlier.are_among(&facts)) {
            return;
        }
        if earlier.len() == MAX_PATHS
            && let Some(last) = earlier.pop()
        {
            facts.intersect(&last);
        }
        earlier.push(facts.clone());
        search.pending.push(Path { position: self.labels[label] + 1, is_unset, facts });
    }

    /// Brings the facts up to date after a quad that does not jump.
    fn apply(&self, op: &Op, facts: &mut PathFacts) {
        // The result is worked out first, while the facts about the old values still hold.
        let constant = |operand: Operand| facts.constant(self.value(operand));
        let range: Option<Interval> = match *op {
            Op::Copy { from, .. } | Op::Store { value: from, .. } => Some(facts.range(self.value(from))),
            Op::Negate { from, .. } => constant(from).map(i32::wrapping_neg).map(Interval::exactly),
            Op::Binary { op, left, right, .. }
                if let (Some(a), Some(b)) = (constant(left), constant(right)) =>
            {
                op.apply(a, b).map(Interval::exactly)
            }
            _ => None,
        };
        let mut target: Option<Operand> = op.target().map(Operand::Local);
        match op {
            Op::Store { address, .. } => {
                facts.forget(self.variable_at(address.base));
                if let Operand::GlobalAddress(global) = address.base {
                    target = Some(Operand::Global(global));
                }
            }
            Op::Call(call) if call.callee == Callee::Builtin(Builtin::ReadInt) => {
                facts.forget(self.variable_at(call.arguments[0]));
            }
            Op::Call(call) if matches!(call.callee, Callee::Function(_)) => facts.forget(MEMORY),
            _ => {}
        }
        if let Some(local) = op.target().filter(|&local| !self.is_expression[local]) {
            facts.forget(self.terms[local].inputs & !MEMORY);
        }
        if let (Some(Symbolic::Term(target)), Some(range)) = (target.map(|target| self.value(target)), range)
        {
            facts.bound(target, range);
        }
    }
}

/// A term for each local. The named ones share the low 48 bits of `inputs`, and temporaries the next 15.
fn variables(function: &Function) -> IndexVec<LocalId, Term> {
    let mut named = 0;
    let mut terms: IndexVec<LocalId, Term> = IndexVec::with_capacity(function.locals.len());
    for (id, local) in function.locals.iter_enumerated() {
        let bit: usize = if local.name.is_empty() { 48 + id.index() % 15 } else { named % 48 };
        named += usize::from(!local.name.is_empty());
        terms.push(Term { key: FxBuildHasher.hash_one(Operand::Local(id)), inputs: 1 << bit, modulus: 0 });
    }
    for quad in &function.body {
        quad.op.each_operand(|operand| {
            if let Operand::LocalAddress(local) = *operand {
                terms[local].inputs |= MEMORY;
            }
        });
    }
    terms
}
