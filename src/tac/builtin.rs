//! The functions that every program can call.

use super::Type;

/// The run-time library. Each function returns an `int`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    PrintInt,
    PrintStr,
    PrintChar,
    ReadInt,
    ReadChar,
    PeekChar,
}

impl Builtin {
    pub const ALL: [Builtin; 6] = [
        Builtin::PrintInt,
        Builtin::PrintStr,
        Builtin::PrintChar,
        Builtin::ReadInt,
        Builtin::ReadChar,
        Builtin::PeekChar,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Builtin::PrintInt => "printInt",
            Builtin::PrintStr => "printStr",
            Builtin::PrintChar => "printChar",
            Builtin::ReadInt => "readInt",
            Builtin::ReadChar => "readChar",
            Builtin::PeekChar => "peekChar",
        }
    }

    /// The type of its only parameter, if it has one.
    pub fn parameter(self) -> Option<Type> {
        match self {
            Builtin::PrintInt | Builtin::PrintChar => Some(Type::INT),
            Builtin::PrintStr => Some(Type::CHAR.pointer_to()),
            Builtin::ReadInt => Some(Type::INT.pointer_to()),
            Builtin::ReadChar | Builtin::PeekChar => None,
        }
    }
}
