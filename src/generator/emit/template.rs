//! Fills in the fixed parts of the output. They are C or Rust, with these additions:
//!
//! | | |
//! |---|---|
//! | `@name@` | A value |
//! | `//@insert name` | Lines that were generated, or come from the user's file |
//! | `//@include file` | Another fixed part |
//! | `//@if a && !b`, `//@else`, `//@end` | Lines that depend on switches; `\|\|` binds looser than `&&` |
//! | `//@when a code` | One line that depends on one switch |
//! | `//@ text` | A comment that is left out |

use rustc_hash::FxHashMap;

/// A fixed part: the name of its file, and its text.
pub type Part = (&'static str, &'static str);

/// The `Part`s for files beside the calling one.
macro_rules! parts {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!($name))),*] };
}
pub(super) use parts;

/// The parts, and the switches and values to fill them in with. Using a name that has not been set is a bug
/// in gramkit, and panics.
pub struct Template {
    parts: &'static [Part],
    switches: FxHashMap<&'static str, bool>,
    values: FxHashMap<&'static str, Vec<u8>>,
}

impl Template {
    pub fn new(parts: &'static [Part]) -> Template {
        Template { parts, switches: FxHashMap::default(), values: FxHashMap::default() }
    }

    /// Sets a name that `//@if` and `//@when` test.
    pub fn switch(&mut self, name: &'static str, is_on: bool) {
        self.switches.insert(name, is_on);
    }

    /// Sets the text for `@name@` and `//@insert name`. Directives in it are not expanded.
    pub fn set(&mut self, name: &'static str, value: impl Into<Vec<u8>>) {
        self.values.insert(name, value.into());
    }

    /// The finished text of a part.
    pub fn fill(&self, part: &str) -> Vec<u8> {
        let mut out: Vec<u8> = Vec::new();
        self.expand(part, &mut out);
        out
    }

    fn expand(&self, part: &str, out: &mut Vec<u8>) {
        let (_, text) = self.parts.iter().find(|(name, _)| *name == part).expect("the part is listed");
        // For each open `//@if`, whether its current branch is taken.
        let mut conditions: Vec<bool> = Vec::new();
        for line in text.lines() {
            let is_taken = !conditions.contains(&false);
            let directive = line.trim_start().strip_prefix("//@");
            match directive.map(|text| text.split_once(' ').unwrap_or((text, ""))) {
                Some(("if", condition)) => conditions.push(self.holds(condition)),
                Some(("else", _)) => *conditions.last_mut().expect("an `if` is open") ^= true,
                Some(("end", _)) => _ = conditions.pop(),
                Some(("include", other)) if is_taken => self.expand(other, out),
                Some(("insert", name)) if is_taken => out.extend(self.value(name)),
                Some(("when", rest)) if is_taken => {
                    let (switch, code) = rest.split_once(' ').expect("code follows the switch");
                    if self.holds(switch) {
                        out.extend(line.bytes().take_while(|&byte| byte == b' '));
                        self.write_line(code, out);
                    }
                }
                None if is_taken => self.write_line(line, out),
                // A comment, or a line of a branch that is not taken.
                _ => {}
            }
        }
    }

    fn write_line(&self, line: &str, out: &mut Vec<u8>) {
        for (at, piece) in line.split('@').enumerate() {
            out.extend(if at % 2 == 0 { piece.as_bytes() } else { self.value(piece) });
        }
        out.push(b'\n');
    }

    fn value(&self, name: &str) -> &[u8] {
        self.values.get(name).unwrap_or_else(|| panic!("no value for `{name}`"))
    }

    fn holds(&self, condition: &str) -> bool {
        let is_true = |term: &str| {
            let name = term.trim_start_matches('!');
            *self.switches.get(name).unwrap_or_else(|| panic!("no switch `{name}`")) == (name == term)
        };
        condition.split(" || ").any(|all| all.split(" && ").all(is_true))
    }
}

#[cfg(test)]
mod tests {
    use super::Template;

    #[test]
    fn conditions_nest_and_inserted_text_is_not_searched() {
        let mut template = Template::new(&[
            ("a", "//@if on && !off\n//@if off\nno\n//@else\nx = @x@;\n//@end\n//@end\n//@include b"),
            ("b", "//@ unseen\n//@insert x"),
        ]);
        template.switch("on", true);
        template.switch("off", false);
        template.set("x", "@y@");
        assert_eq!(template.fill("a"), b"x = @y@;\n@y@");
    }
}
