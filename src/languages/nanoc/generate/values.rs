//! The text of an expression, with the range of values that it can have.
//!
//! Ranges are what keeps a program free of overflow. If `a` and `b` lie within ±10,006, then `a * b` fits
//! an `int`, but `a * b * a` may not, and is written `a * b % 10007 * a`.

/// No `int` variable ever holds a value as far from zero as this.
pub const MODULUS: i32 = 10_007;

/// How tightly an expression holds together, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Conditional,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Unary,
    Primary,
}

#[derive(Clone)]
pub struct Value {
    pub text: String,
    pub is_char: bool,
    precedence: Precedence,
    low: i64,
    high: i64,
}

impl Value {
    /// A name, an element, a call or a constant, whose value is from `low` to `high`.
    pub fn primary(text: String, low: i32, high: i32) -> Value {
        Value { text, is_char: false, precedence: Precedence::Primary, low: low.into(), high: high.into() }
    }

    /// What a variable or a function of this type holds or returns.
    pub fn of_type(text: String, ty: &str) -> Value {
        if ty == "char" {
            return Value { is_char: true, ..Value::primary(text, 0, 127) };
        }
        Value::primary(text, 1 - MODULUS, MODULUS - 1)
    }

    pub fn character(character: char) -> Value {
        Value::of_type(format!("'{character}'"), "char")
    }

    /// `*self`, for a pointer to this type.
    pub fn pointee(&self, ty: &str) -> Value {
        Value { precedence: Precedence::Unary, ..Value::of_type(self.unary("*").text, ty) }
    }

    /// C reads `-2147483648` as a `long`, so that one is spelt as a difference.
    pub fn number(number: i32) -> Value {
        let text: String =
            if number == i32::MIN { "(-2147483647 - 1)".to_owned() } else { number.to_string() };
        let precedence = if number < 0 { Precedence::Unary } else { Precedence::Primary };
        Value { precedence, ..Value::primary(text, number, number) }
    }

    /// The text, in parentheses unless it holds together as tightly as `least`.
    fn operand(&self, least: Precedence) -> String {
        if self.precedence < least { format!("({})", self.text) } else { self.text.clone() }
    }

    pub fn is_within(&self, low: i32, high: i32) -> bool {
        i64::from(low) <= self.low && self.high <= i64::from(high)
    }

    /// `self % modulus`, unless that is the same value.
    pub fn reduced(self, modulus: i32) -> Value {
        if self.is_within(1 - modulus, modulus - 1) {
            self
        } else {
            self.binary("%", &Value::number(modulus))
        }
    }

    pub fn unary(&self, operator: &str) -> Value {
        let (low, high): (i64, i64) = match operator {
            "-" => (-self.high, -self.low),
            "!" => (0, 1),
            _ => (self.low, self.high),
        };
        let text: String = format!("{operator}{}", self.operand(Precedence::Primary));
        Value { text, is_char: false, precedence: Precedence::Unary, low, high }
    }

    pub fn binary(&self, operator: &str, right: &Value) -> Value {
        use Precedence::*;
        let size = |value: &Value| value.low.saturating_abs().max(value.high.saturating_abs());
        let (precedence, low, high): (Precedence, i64, i64) = match operator {
            "+" => (Sum, self.low + right.low, self.high + right.high),
            "-" => (Sum, self.low - right.high, self.high - right.low),
            "*" => {
                // A range that has outgrown `int` need only stay outside it.
                let most: i64 = size(self).saturating_mul(size(right)).min(1 << 40);
                (Product, -most, most)
            }
            "/" => (Product, -size(self), size(self)),
            "%" => (Product, if self.low < 0 { 1 - size(right) } else { 0 }, size(right) - 1),
            "&&" => (And, 0, 1),
            "||" => (Or, 0, 1),
            _ => (Comparison, 0, 1),
        };
        // Operators group to the left, but `a < b < c` would get a warning.
        let (on_left, on_right): (Precedence, Precedence) = match precedence {
            Or => (Or, And),
            And => (And, Comparison),
            Comparison => (Sum, Sum),
            Sum => (Sum, Product),
            _ => (Product, Unary),
        };
        let text: String = format!("{} {operator} {}", self.operand(on_left), right.operand(on_right));
        Value { text, is_char: false, precedence, low, high }
    }

    /// `self ? yes : no`
    pub fn choice(&self, yes: &Value, no: &Value) -> Value {
        Value {
            text: format!("{} ? {} : {}", self.operand(Precedence::Or), yes.text, no.text),
            is_char: yes.is_char && no.is_char,
            precedence: Precedence::Conditional,
            low: yes.low.min(no.low),
            high: yes.high.max(no.high),
        }
    }
}
