//! What comes before the first `%%` of a flex file.

use super::{Reader, is_name_character};
use crate::generator::model::scanner::Condition;
use crate::generator::read::Read;
use crate::generator::read::c_code::braced_length;
use crate::source::{characters, quoted};

impl<'a> Reader<'a> {
    pub(super) fn definitions(&mut self) -> Read<()> {
        while !self.rest().starts_with("%%") {
            let line: &'a str = self.line().trim_end();
            match line.as_bytes() {
                _ if self.rest().is_empty() => {
                    return self.error(0, "this file has no `%%` before its rules");
                }
                [b'%', b'{', ..] => self.keep_code_block("\n%}")?,
                [] | [b'/', b'*', ..] | [b' ' | b'\t' | b'\x0c' | b'#', ..] => self.code_line()?,
                [b'%', ..] => {
                    self.directive(line)?;
                    self.next_line();
                }
                _ => {
                    self.definition(line)?;
                    self.next_line();
                }
            }
        }
        self.next_line();
        Ok(())
    }

    fn directive(&mut self, line: &'a str) -> Read<()> {
        let word: &str = line[1..].split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or("");
        let rest: &str = line[1 + word.len()..].split("/*").next().unwrap_or("");
        match word.to_lowercase().as_str() {
            "top" => {
                self.at += self.rest().find('{').unwrap_or(0);
                let Some(length @ 2..) = braced_length(self.rest()) else {
                    return self.error(1, "this `%top` has no closing `}`");
                };
                self.code.extend([&self.rest()[1..length - 1], "\n"]);
                self.at += length;
            }
            "option" => {
                for option in rest.split_whitespace() {
                    self.option(option);
                }
            }
            "pointer" | "array" | "a" | "c" | "e" | "k" | "n" | "o" | "p" | "r" => {}
            kind if kind.starts_with(['s', 'x']) => {
                let names = rest
                    .split(|c: char| !is_name_character(c))
                    .filter(|name| !name.is_empty() && *name != "INITIAL");
                self.spec.conditions.extend(
                    names
                        .map(|name| Condition { name: name.to_owned(), is_exclusive: kind.starts_with('x') }),
                );
            }
            _ => {
                return self.error(
                    1 + word.len(),
                    format!("flex has no directive {}", quoted(&line[..1 + word.len()])),
                );
            }
        }
        Ok(())
    }

    fn option(&mut self, name: &str) {
        match name.to_lowercase().as_str() {
            "case-insensitive" | "caseless" | "nocaseful" | "nocase-sensitive" => {
                self.flags.ignores_case = true;
            }
            "case-sensitive" | "caseful" | "nocaseless" | "nocase-insensitive" => {
                self.flags.ignores_case = false;
            }
            "posix" | "posix-compat" | "lex-compat" => self.flags.counts_series = true,
            _ => {}
        }
    }

    fn definition(&mut self, line: &'a str) -> Read<()> {
        let (name, body): (&str, &str) =
            line.split_at(line.find(|c: char| !is_name_character(c)).unwrap_or(line.len()));
        match (name, body.trim_start()) {
            ("", _) if line.starts_with("//") => {
                self.error(2, "flex has no `//` comments here; write `/* … */`")
            }
            ("", _) => Err(characters::unexpected(self.text, self.at)
                .note("before the first `%%`, a line is a definition, a `%` directive, or indented C")),
            (_, "") => self.error(name.len(), format!("the definition of {} has no pattern", quoted(name))),
            (_, body) if self.definitions.insert(name, body).is_some() => {
                self.error(name.len(), format!("{} is defined twice", quoted(name)))
            }
            _ => Ok(()),
        }
    }
}
