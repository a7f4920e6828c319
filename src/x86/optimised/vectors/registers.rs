//! Gives out the vector registers. Nothing is spilled: a loop that needs more than there are stays as it is.

use crate::tac::Operand;
use crate::x86::avx::Ymm;

const REGISTERS: u8 = 16;

/// Permanent registers, which live through the whole loop, are numbered down from 15, and temporaries up from 0.
#[derive(Default)]
pub struct Registers {
    /// The register of each value so far.
    values: Vec<(Operand, Ymm)>,
    /// The temporaries that are in use, a bit each.
    busy: u32,
    /// The most temporaries that were ever in use at once.
    temporaries: u8,
    /// How many permanent registers there are.
    permanent: u8,
}

impl Registers {
    /// A register for the whole loop. If none is left, `sufficed` will say so.
    pub fn permanent(&mut self) -> Ymm {
        self.permanent = self.permanent.saturating_add(1);
        Ymm(REGISTERS.saturating_sub(self.permanent))
    }

    /// The lowest free temporary. It stays in use until `release` finds no needed value in it.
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
        self.busy &= self
            .values
            .iter()
            .filter(|&&(value, _)| is_needed(value))
            .fold(0, |busy, (_, Ymm(number))| busy | 1 << number);
    }

    /// Whether there were enough registers. If not, the code must be thrown away.
    pub fn sufficed(&self) -> bool {
        self.temporaries.saturating_add(self.permanent) <= REGISTERS
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_temporary_is_reused_unless_its_value_is_needed() {
        let mut registers = Registers::default();
        assert_eq!([registers.temporary(), registers.temporary()], [Ymm(0), Ymm(1)]);
        registers.bind(Operand::ZERO, Ymm(1));
        registers.release(|value| value == Operand::ZERO);
        assert_eq!([registers.temporary(), registers.temporary()], [Ymm(0), Ymm(2)]);
    }

    #[test]
    fn a_seventeenth_register_is_too_many() {
        let mut registers = Registers::default();
        for number in (1..16).rev() {
            assert_eq!(registers.permanent(), Ymm(number));
        }
        registers.temporary();
        assert!(registers.sufficed());
        registers.temporary();
        assert!(!registers.sufficed());
    }
}
