//! The types of values, and their sizes in memory.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Base {
    Void,
    Char,
    Int,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type {
    pub base: Base,
    /// The number of stars.
    pub pointers: u8,
}

/// How much memory one value takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Width {
    Char = 1,
    Int = 4,
    Pointer = 8,
}

impl Type {
    pub const VOID: Type = Type { base: Base::Void, pointers: 0 };
    pub const CHAR: Type = Type { base: Base::Char, pointers: 0 };
    pub const INT: Type = Type { base: Base::Int, pointers: 0 };

    #[inline]
    pub fn is_pointer(self) -> bool {
        self.pointers > 0
    }

    #[inline]
    pub fn is_integer(self) -> bool {
        self == Type::INT || self == Type::CHAR
    }

    #[inline]
    pub const fn pointer_to(self) -> Type {
        Type { pointers: self.pointers.saturating_add(1), ..self }
    }

    #[inline]
    pub fn pointee(self) -> Option<Type> {
        Some(Type { pointers: self.pointers.checked_sub(1)?, ..self })
    }

    /// `void` counts as one byte, as it does in gcc's pointer arithmetic.
    #[inline]
    pub fn width(self) -> Width {
        match self.base {
            _ if self.is_pointer() => Width::Pointer,
            Base::Int => Width::Int,
            Base::Char | Base::Void => Width::Char,
        }
    }
}

impl Width {
    #[inline]
    pub fn bytes(self) -> u32 {
        self as u32
    }

    /// A type of this width.
    pub fn plain_type(self) -> Type {
        match self {
            Width::Char => Type::CHAR,
            Width::Int => Type::INT,
            Width::Pointer => Type::VOID.pointer_to(),
        }
    }
}

impl std::fmt::Display for Type {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self.base {
            Base::Void => "void",
            Base::Char => "char",
            Base::Int => "int",
        })?;
        (0..self.pointers).try_for_each(|_| out.write_str("*"))
    }
}
