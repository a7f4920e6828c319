//! Gives out the vector registers. Nothing is spilled: a loop that needs more than there are stays as it is.

use crate::tac::Operand;
use crate::x86::avx::Ymm;

const REGISTERS: u8 = 16;

/// What lives through the whole loop gets a register from the top, and a value of one turn one from the bottom.
#[derive(Default)]
pub struct Registers {
    /// The values that are at hand.
    values: Vec<(Operand, Ymm)>,
    /// The temporaries that are in use, a bit each.
    busy: u32,
    /// The most of those that were ever needed, and the number of the others.
    temporaries: u8,
    lasting: u8,
}

impl Registers {
    pub fn lasting(&mut self) -> Ymm {
        self.lasting = self.lasting.saturating_add(1);
        Ymm(REGISTERS.saturating_sub(self.lasting))
    }

    /// It is in use until `release` finds no value in it.
    pub fn temporary(&mut self) -> Ymm {
        let number: u8 = (self.busy.trailing_ones() as u8).min(REGISTERS);
        self.busy |= 1 << number;
        self.temporaries = self.temporaries.max(number + 1);
        Ymm(number)
    }

    pub fn bind(&mut self, value: Operand, ymm: Ymm) {
        self.values.push((value, ymm));
    }

    pub fn find(&self, value: Operand) -> Option<Ymm> {
        self.values.iter().find(|known| known.0 == value).map(|known| known.1)
    }

    /// Frees the temporaries that hold no value which is still needed.
    pub fn release(&mut self, is_needed: impl Fn(Operand) -> bool) {
        self.busy &= self.values.iter().filter(|it| is_needed(it.0)).fold(0, |busy, it| busy | 1 << it.1.0);
    }

    /// Whether the two kinds have kept clear of each other.
    pub fn sufficed(&self) -> bool {
        self.temporaries.saturating_add(self.lasting) <= REGISTERS
    }
}
