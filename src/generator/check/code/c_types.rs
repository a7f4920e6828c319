//! The types of C, as text with a blank between the words: how to write them, and what can be told from them.

pub const INTEGERS: [&str; 9] =
    ["char", "short", "int", "long", "signed", "unsigned", "bool", "size_t", "yy_size_t"];
pub const REALS: [&str; 2] = ["float", "double"];

/// A name with its type, as in `char *text` and `char text[]`.
pub fn declare(c_type: &str, name: &str) -> String {
    let (element, brackets) = c_type.strip_suffix(" []").map_or((c_type, ""), |element| (element, "[]"));
    format!("{element}{}{name}{brackets}", if element.ends_with(['*', '&']) { "" } else { " " })
}

/// As in `int yylex(void)`.
pub fn signature(result: &str, name: &str, parameters: &[String]) -> String {
    let list: String = if parameters.is_empty() { "void".to_owned() } else { parameters.join(", ") };
    format!("{}({list})", declare(result, name))
}

/// What matters of a type to the checks of values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Integer,
    Real,
    /// A pointer to `char`.
    Text,
    Pointer,
    /// An array, a `struct`, or a name that may stand for anything.
    Other,
}

impl Class {
    pub fn of(c_type: &str) -> Class {
        let words: Vec<&str> = essentials(c_type);
        match words.as_slice() {
            ["char", "*"] => Class::Text,
            [.., "*"] => Class::Pointer,
            [.., last] if REALS.contains(last) => Class::Real,
            [_, ..] if words.iter().all(|word| INTEGERS.contains(word)) => Class::Integer,
            _ => Class::Other,
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Class::Integer | Class::Real)
    }

    pub fn is_pointer(self) -> bool {
        matches!(self, Class::Text | Class::Pointer)
    }
}

/// The words and signs of a type, without those that two spellings of it may differ in.
fn essentials(c_type: &str) -> Vec<&str> {
    let mut words: Vec<&str> = Vec::new();
    for word in c_type.split(' ').filter(|word| !matches!(*word, "const" | "struct" | "volatile")) {
        words.push(word.trim_start_matches("std::"));
    }
    if words.iter().any(|word| matches!(*word, "long" | "short" | "unsigned")) {
        words.retain(|word| *word != "int");
    }
    words
}

pub fn is_same_type(one: &str, other: &str) -> bool {
    essentials(one) == essentials(other)
}

/// Whether two types are known to differ. A name from a `typedef` may stand for any type.
pub fn differ(one: &str, other: &str) -> bool {
    let is_known = |c_type: &str| {
        c_type.starts_with("union ")
            || essentials(c_type).iter().all(|word| {
                INTEGERS.contains(word)
                    || REALS.contains(word)
                    || ["void", "FILE", "string", "*", "&", "[]"].contains(word)
            })
    };
    is_known(one) && is_known(other) && !is_same_type(one, other)
}

/// Whether a type points to something that it may not change.
pub fn points_to_constant(c_type: &str) -> bool {
    c_type.split_once('*').is_some_and(|(target, _)| target.contains("const"))
}
