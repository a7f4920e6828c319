//! What each JSON parser computes. It allocates nothing, so that the time is the parser's own.

#[derive(Clone, Copy, Default)]
pub struct Summary {
    values: u32,
    depth: u32,
    string_bytes: usize,
}

impl Summary {
    pub fn scalar(string_bytes: usize) -> Summary {
        Summary { values: 1, depth: 0, string_bytes }
    }

    /// The member with this value, and a name of so many bytes.
    pub fn named(self, bytes: usize) -> Summary {
        Summary { string_bytes: self.string_bytes + bytes, ..self }
    }

    /// The array or object with these contents.
    pub fn enclosed(self) -> Summary {
        Summary { values: self.values + 1, depth: self.depth + 1, ..self }
    }

    pub fn and(self, other: Summary) -> Summary {
        Summary {
            values: self.values + other.values,
            depth: self.depth.max(other.depth),
            string_bytes: self.string_bytes + other.string_bytes,
        }
    }
}

impl std::fmt::Display for Summary {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{} values, depth {}, {} bytes of strings", self.values, self.depth, self.string_bytes)
    }
}
