//! The pairs of accesses whose order a vector loop could change.
//!
//! It finishes each quad for eight iterations before it starts the next. That is wrong if a quad, in a later iteration of
//! the eight, reaches a cell that a quad after it reaches in an earlier iteration, and one of them stores.

use crate::tac::induction::{Access, Definitions, SimpleLoop};
use crate::tac::{Op, Operand};
use crate::x86::avx::LANES;

/// More tests would cost more than a short loop gains.
const MAX_OVERLAPS: usize = 12;
/// A pointer is followed back through this many additions.
const MAX_DEPTH: usize = 4;

/// What must be ruled out at run time. Accesses are named by the positions of their quads.
#[derive(Clone, Copy)]
pub enum Overlap {
    /// `ahead` is further on in memory than `behind`, by less than the bytes of eight iterations.
    Close { behind: usize, ahead: usize, bytes: i32 },
    /// A store reaches the one cell that a load always reads. This is tested before each eight iterations.
    Crossing { store: usize, cell: usize },
}

/// The variable that a pointer points into, if that is known.
fn variable(pointer: Operand, definitions: &Definitions<'_>) -> Option<Operand> {
    let moved_from = |pointer: &Operand| match *definitions[pointer.local()?]? {
        Op::Binary { left, .. } => Some(left),
        _ => None,
    };
    std::iter::successors(Some(pointer), moved_from).take(MAX_DEPTH).find(|pointer| pointer.local().is_none())
}

/// The checks that a loop needs. `None` if two accesses surely overlap, or if that cannot be tested cheaply.
pub fn find(scalar: &SimpleLoop, definitions: &Definitions<'_>) -> Option<Vec<Overlap>> {
    let accesses =
        || scalar.accesses.iter().enumerate().filter_map(|(at, access)| Some((at, access.as_ref()?)));
    let are_apart = |a: &Access, b: &Access| {
        let [a, b] = [a, b].map(|access| variable(access.address.base, definitions));
        a.zip(b).is_some_and(|(a, b)| a != b)
    };
    let mut overlaps: Vec<Overlap> = Vec::new();
    for (second, later) in accesses() {
        for (first, earlier) in accesses().take_while(|&(first, _)| first < second) {
            if !(earlier.is_store || later.is_store) || are_apart(earlier, later) {
                continue;
            }
            (earlier.width == later.width).then_some(())?;
            let (stride, bytes) = (later.stride?, LANES * later.width.bytes() as i32);
            match later.distance(earlier).map(|distance| distance.wrapping_mul(stride.signum())) {
                _ if stride == 0 => overlaps.push(Overlap::Crossing { store: first, cell: second }),
                _ if earlier.stride == Some(0) => {
                    overlaps.push(Overlap::Crossing { store: second, cell: first });
                }
                Some(lead) if (1..bytes).contains(&lead) => return None,
                Some(_) => {}
                None if stride > 0 => overlaps.push(Overlap::Close { behind: first, ahead: second, bytes }),
                None => overlaps.push(Overlap::Close { behind: second, ahead: first, bytes }),
            }
        }
    }
    (overlaps.len() <= MAX_OVERLAPS).then_some(overlaps)
}
