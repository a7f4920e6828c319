//! Whether a loop can run in vectors: it counts its iterations, walks arrays one element at a time in one direction,
//! and passes from iteration to iteration only counters, sums, minima and maxima.

use super::overlaps::{self, Overlap};
use crate::tac::graph::Graph;
use crate::tac::induction::{Access, Definitions, Linear, SimpleLoop};
use crate::tac::{Address, Arithmetic, Choice, Op, Operand, Relation, Test, Type, Width};
use crate::x86::avx::{Avx, LANES};

/// Each takes a register while the loop runs.
const MAX_POINTERS: usize = 8;
/// Accesses that are closer than this many bytes share a pointer.
const NEAR: u32 = 1 << 20;

/// How a parameter of the loop changes from iteration to iteration.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ParameterRole {
    /// It grows by this step.
    Counter(i32),
    /// Each lane gathers a result of its own, and this combines them at the end.
    Reduction(Avx),
}

/// Where an access is in the first iteration: which pointer, and how many bytes from there.
pub type Start = (usize, i32);

/// What is known of a loop that can run in vectors.
pub struct LoopShape<'a> {
    pub scalar: &'a SimpleLoop,
    /// The loop's test, with the counter on the left.
    pub test: Test,
    pub counts_up: bool,
    /// 1 if the addresses grow, and -1 if they shrink.
    pub direction: i32,
    /// One for each parameter.
    pub roles: Vec<ParameterRole>,
    /// The addresses whose values in the first iteration are kept in registers.
    pub pointers: Vec<Address>,
    /// For each quad, its start if it is a load or a store.
    pub starts: Vec<Option<Start>>,
    pub overlaps: Vec<Overlap>,
}

impl<'a> LoopShape<'a> {
    /// `None` if the loop does not qualify.
    pub fn new(
        scalar: &'a SimpleLoop,
        graph: &Graph,
        definitions: &Definitions<'_>,
    ) -> Option<LoopShape<'a>> {
        let is_plain = |op: &Op| op.is_removable() || matches!(op, Op::Store { .. });
        scalar.body.quads.iter().all(|quad| is_plain(&quad.op)).then_some(())?;
        let (test, counts_up) = counting_test(scalar, graph, definitions)?;
        let roles: Vec<ParameterRole> =
            (0..scalar.next.len()).map(|at| role(scalar, at, graph)).collect::<Option<_>>()?;
        let accesses = || scalar.accesses.iter().flatten();
        let direction: i32 =
            accesses().find_map(|access| access.stride.filter(|&stride| stride != 0)).map_or(1, i32::signum);
        let suits = |access: &Access| match access.stride {
            Some(0) => !access.is_store && access.width == Width::Int,
            stride => {
                stride == Some(direction * access.width.bytes() as i32) && access.width != Width::Pointer
            }
        };
        let has_result = accesses().any(|access| access.is_store)
            || roles.iter().any(|role| matches!(role, ParameterRole::Reduction(_)));
        let (pointers, starts) = share_pointers(scalar);
        (has_result && accesses().all(suits) && pointers.len() <= MAX_POINTERS).then_some(())?;
        let overlaps: Vec<Overlap> = overlaps::find(scalar, definitions)?;
        Some(LoopShape { scalar, test, counts_up, direction, roles, pointers, starts, overlaps })
    }
}

/// A test of a value that moves by 1 towards a fixed limit, and whether it moves up.
fn counting_test(scalar: &SimpleLoop, graph: &Graph, definitions: &Definitions<'_>) -> Option<(Test, bool)> {
    let stride = |side: Operand| scalar.stride(&Linear::of(side, definitions));
    let test: Test = if stride(scalar.test.left)? == 0 { scalar.test.mirrored() } else { scalar.test };
    let counts_up = match (stride(test.left)?, test.relation, stride(test.right)?) {
        (1, Relation::Less | Relation::LessOrEqual | Relation::NotEqual, 0) => true,
        (-1, Relation::Greater | Relation::GreaterOrEqual | Relation::NotEqual, 0) => false,
        _ => return None,
    };
    // A loop that is known to be short would only pay for the counting.
    let counter: Option<usize> = scalar.next.iter().position(|&next| next == test.left);
    let [limit, start] = [test.right, counter.map_or(test.left, |at| scalar.initial[at])]
        .map(|operand| Linear::of(operand, definitions));
    let is_short =
        Linear::distance(&limit, &start).is_some_and(|iterations| iterations.unsigned_abs() <= LANES as u32);
    (!is_short && graph.locals[test.left.local()?].ty == Type::INT).then_some((test, counts_up))
}

fn role(scalar: &SimpleLoop, position: usize, graph: &Graph) -> Option<ParameterRole> {
    let parameter = scalar.body.parameters[position];
    (graph.locals[parameter].ty == Type::INT).then_some(())?;
    if let Some(step) = scalar.steps[position] {
        return Some(ParameterRole::Counter(step));
    }
    // The values that hold the result so far. Only the reduction itself may read them.
    let (mut partial, mut combining): (Vec<Operand>, Option<Avx>) = (vec![Operand::Local(parameter)], None);
    for op in scalar.body.quads.iter().map(|quad| &quad.op) {
        let mut reads = 0;
        op.each_operand(|operand| reads += usize::from(partial.contains(operand)));
        if reads > 0 {
            let own: Avx = reducing(op, reads, &partial)?;
            (*combining.get_or_insert(own) == own).then_some(())?;
            partial.push(Operand::Local(op.target()?));
        }
    }
    let mut passed = scalar.next.iter().enumerate().filter(|(_, next)| partial.contains(next));
    (passed.next()?.0 == position && passed.next().is_none()).then_some(ParameterRole::Reduction(combining?))
}

/// The reduction that a quad is a step of, if `reads` of its operands are partial results.
fn reducing(op: &Op, reads: usize, partial: &[Operand]) -> Option<Avx> {
    match (op, reads) {
        (Op::Binary { op: Arithmetic::Add, .. }, 1) => Some(Avx::Add),
        (Op::Binary { op: Arithmetic::Subtract, left, .. }, 1) if partial.contains(left) => Some(Avx::Add),
        (Op::Select { choice, .. }, 2) if partial.contains(&choice.yes) && partial.contains(&choice.no) => {
            Some(Avx::Add)
        }
        (Op::Select { choice, .. }, 2) => extremum(choice),
        _ => None,
    }
}

/// `a < b ? a : b` and its like.
pub fn extremum(&Choice { test, yes, no }: &Choice) -> Option<Avx> {
    let test: Test = [test, test.mirrored()].into_iter().find(|test| (test.left, test.right) == (yes, no))?;
    match test.relation {
        Relation::Less | Relation::LessOrEqual => Some(Avx::Minimum),
        Relation::Greater | Relation::GreaterOrEqual => Some(Avx::Maximum),
        Relation::Equal | Relation::NotEqual => None,
    }
}

/// Gives accesses that are near each other one pointer. Returns the pointers, and each quad's start.
fn share_pointers(scalar: &SimpleLoop) -> (Vec<Address>, Vec<Option<Start>>) {
    let mut leaders: Vec<&Access> = Vec::new();
    let mut starts: Vec<Option<Start>> = Vec::new();
    for access in &scalar.accesses {
        starts.push(access.as_ref().map(|access| {
            let near = |(at, leader): (usize, &&Access)| {
                Some((at, access.distance(leader).filter(|distance| distance.unsigned_abs() < NEAR)?))
            };
            leaders.iter().enumerate().find_map(near).unwrap_or_else(|| {
                leaders.push(access);
                (leaders.len() - 1, 0)
            })
        }));
    }
    (leaders.iter().map(|leader| leader.address).collect(), starts)
}
