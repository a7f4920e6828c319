//! The lexer of flex files, for the reader and for the editor.
//!
//! What a piece of a flex file is depends on its section, and on whether it stands at the margin:
//!
//! ```text
//! DIGIT  [0-9]                  a definition
//!   int depth;                  code, as it is indented
//! %%
//! <NOTE>{DIGIT}+  { f(); }      a list of start conditions, a pattern and an action
//! %%
//! int main() { … }              the epilogue
//! ```
//!
//! So the lexer works a line or a construct at a step, and files each lexeme under what it is. This file
//! has the section before the first `%%`, and `rules` has the others. Every error goes through `fail`,
//! which stops the step for the reader. For the editor the step goes on, and guesses what was meant.

mod rules;

use rustc_hash::FxHashMap;

use self::rules::ConditionList;
pub use self::rules::{WrittenRule, definition_uses};
use super::options::read_options;
use crate::generator::actions::c_code::first_token;
use crate::generator::model::conventions;
use crate::generator::model::finding::{Category, Finding};
use crate::generator::model::flex::FlexFile;
use crate::generator::model::scanner::{Condition, ScannerSpec};
use crate::generator::model::settings::Settings;
use crate::generator::read::ends::{
    End, EndFinder, Measure, Purpose, is_in_name, line_end, nested_length, skip,
};
use crate::generator::read::{Read, declares_rust};
use crate::source::{Diagnostic, Source, Span, characters, quoted};

const BLANKS: [char; 2] = [' ', '\t'];

/// The lexemes that are neither rules nor code for the scanner.
#[derive(Clone, Copy)]
pub enum Kind {
    /// `%%`
    Separator,
    Directive,
    /// A name after `%s` or `%x`.
    Condition,
    /// The name of a definition.
    Definition,
    /// `<A,B>`
    ConditionList,
    /// Text that flex drops, such as a comment after `%%`.
    Dropped,
}

pub struct Lexer<'a> {
    source: &'a Source,
    text: &'a str,
    /// The offset of the next byte to read.
    at: usize,
    ends: EndFinder<'a>,
    definitions: FxHashMap<&'a str, Span>,
    /// Each open `<A>{`.
    scopes: Vec<ConditionList>,
    /// It has the start conditions, and no patterns yet.
    pub spec: ScannerSpec,
    /// The options, the definitions, and the code outside the actions.
    pub file: FlexFile,
    pub rules: Vec<WrittenRule>,
    pub lexemes: Vec<(Kind, Span)>,
    pub findings: Vec<Finding>,
    pub errors: Vec<Diagnostic>,
}

/// Lexes any text. `flags` are the options from the command line.
pub fn lex<'a>(source: &'a Source, flags: &Settings, purpose: Purpose) -> Lexer<'a> {
    let text: &str = &source.text;
    let mut lexer = Lexer {
        source,
        text,
        at: 0,
        ends: EndFinder::new(text, purpose, rules::resumes),
        definitions: FxHashMap::default(),
        scopes: Vec::new(),
        spec: ScannerSpec::new(if declares_rust(text) {
            conventions::FLEX_WITH_RUST
        } else {
            conventions::FLEX_WITH_C
        }),
        file: FlexFile { options: flags.clone(), ..FlexFile::default() },
        rules: Vec::new(),
        lexemes: Vec::new(),
        findings: Vec::new(),
        errors: Vec::new(),
    };
    match lexer.definitions() {
        Ok(()) => lexer.rules(),
        Err(error) => lexer.errors.push(error),
    }
    lexer
}

/// The length of the name that starts `text`.
fn name_length(text: &str) -> usize {
    let is_name = text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
    if is_name { skip(text, 0, is_in_name) } else { 0 }
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The rest of the current line.
    fn line(&self) -> &'a str {
        &self.text[self.at..line_end(self.text, self.at)]
    }

    /// The place of the next `length` bytes.
    fn here(&self, length: usize) -> Span {
        Span::new(self.at, self.at + length)
    }

    /// Takes all up to an offset, and returns its place.
    fn take_to(&mut self, end: usize) -> Span {
        Span::new(std::mem::replace(&mut self.at, end), end)
    }

    /// Takes the rest of the line, but not its line end.
    fn take_line(&mut self) -> Span {
        self.take_to(line_end(self.text, self.at))
    }

    fn take_lexeme(&mut self, kind: Kind, length: usize) {
        self.lexemes.push((kind, self.here(length)));
        self.at += length;
    }

    /// Goes to the next line, and drops what is left of this one.
    fn next_line(&mut self) {
        if !self.line().trim().is_empty() {
            self.take_lexeme(Kind::Dropped, self.line().len());
        }
        self.at = self.text.len().min(line_end(self.text, self.at) + 1);
    }

    fn skip_blanks(&mut self) {
        self.at = self.text.len() - self.rest().trim_start_matches(BLANKS).len();
    }

    fn report(&mut self, category: Category, diagnostic: Diagnostic) {
        self.findings.push(category.of(diagnostic));
    }

    fn fail(&self, error: Diagnostic) -> Read<()> {
        if self.ends.is_editing { Ok(()) } else { Err(error) }
    }

    /// Fails at the next `length` bytes.
    fn error(&self, length: usize, message: &str) -> Read<()> {
        self.fail(Diagnostic::error(self.here(length), message))
    }

    /// Takes a block, and returns what is inside its delimiters, each of `width` bytes.
    fn block(&mut self, width: usize, measure: Measure, unclosed: &str) -> Read<Span> {
        let End { offset, is_closed } = self.ends.block(self.at, measure);
        if !is_closed {
            self.error(width, unclosed)?;
        }
        let whole: Span = self.take_to(offset);
        Ok(Span::new(whole.start() + width, if is_closed { offset - width } else { offset }))
    }

    /// Everything up to the first `%%`, and the rest of its line.
    fn definitions(&mut self) -> Read<()> {
        while !self.rest().starts_with("%%") {
            if self.rest().is_empty() {
                return self.error(0, "this file has no `%%` before its rules");
            }
            let line = self.line();
            match line.as_bytes() {
                [] => {}
                [b'%', b'{', ..] => {
                    let measure: Measure = |block| Some(block.find("\n%}")? + 3);
                    let code = self.block(2, measure, "this `%{` has no `%}` at the start of a line")?;
                    self.file.prologue.push(code);
                }
                [b'%', ..] => self.directive(line)?,
                [b'/', b'/', ..] if self.spec.has_rust() => {}
                [b'/', b'/', ..] => self.error(2, "flex has no `//` comments here; write `/* … */`")?,
                [b'/', b'*', ..] => {
                    let End { offset, is_closed } = self.ends.comment(self.at);
                    if !is_closed {
                        self.error(2, "unclosed comment")?;
                    }
                    self.file.prologue.push(Span::new(self.at, offset));
                    self.at = offset;
                    self.refuse_rest("anything after a comment here");
                }
                [b' ' | b'\t', ..] => self.indented_code(),
                [b'#', ..] if is_line_directive(line) => self.at += line.len(),
                [b'#', ..] => {
                    let error = Diagnostic::error(self.here(1), "flex takes no C at the margin here");
                    self.report(Category::Refusal, error.help("put it between `%{` and `%}`"));
                    self.file.prologue.push(self.here(line.len()));
                    self.at += line.len();
                }
                [b'\x0c', ..] => self.refuse_rest("a form feed"),
                _ => self.definition(line)?,
            }
            self.next_line();
        }
        self.take_lexeme(Kind::Separator, 2);
        self.next_line();
        Ok(())
    }

    /// Refuses whatever is left on this line.
    fn refuse_rest(&mut self, what: &str) {
        self.skip_blanks();
        if !self.line().is_empty() {
            let error = Diagnostic::error(self.here(self.line().len()), format!("flex does not take {what}"));
            self.report(Category::Omission, error.help("delete it, or give it a line of its own"));
        }
    }

    /// Flex copies just the one indented line, even if a comment that begins on it goes on in the next.
    fn indented_code(&mut self) {
        let start = self.at;
        self.skip_blanks();
        if self.rest().starts_with("/*")
            && let End { offset: end, is_closed: true } = self.ends.comment(self.at)
            && let Some(margin) = refused_line(self.text, Span::new(self.at, end))
        {
            let error = Diagnostic::error(margin, "flex takes this line for a definition")
                .related(self.here(2), "as this comment is indented");
            self.report(Category::Refusal, error.help("indent all of the comment, or none of it"));
            self.at = end;
        }
        self.take_line();
        self.file.prologue.push(Span::new(start, self.at));
    }

    /// `%top{ … }`, `%option …`, `%array`, `%pointer`, `%s NAME…`, `%x NAME…`, or a table size of lex's.
    fn directive(&mut self, line: &str) -> Read<()> {
        self.lexemes.push((Kind::Directive, self.here(skip(line, 1, is_in_name))));
        let name = line[1..].to_ascii_lowercase();
        let is_size = |rest: &str| {
            rest.starts_with(BLANKS) || rest.trim_end().bytes().all(|byte| byte.is_ascii_digit())
        };
        if name.starts_with("top") && line.contains('{') {
            return self.top_block();
        } else if name.starts_with("top") {
            self.error(4, "`%top` needs a `{` on its line")?;
        } else if name.starts_with("option") {
            let words = Span::new(self.at + "%option".len(), self.at + line.len());
            self.findings.extend(Category::Refusal.all(read_options(
                self.text,
                words,
                &mut self.file.options,
            )));
            if self.spec.has_rust() {
                self.spec.conventions.matches_bytes = self.file.options.is_on("bytes");
            }
        } else if name.starts_with("array") {
            self.file.options.set("array", true, self.here("%array".len()));
        } else if name.starts_with("pointer") {
            self.file.options.set("array", false, self.here("%pointer".len()));
        } else if name.starts_with(['s', 'x']) {
            self.at += 2 + name_length(&line[2..]);
            self.declare_conditions(name.starts_with('x'));
        } else if !name.strip_prefix(['a', 'c', 'e', 'k', 'n', 'o', 'p', 'r']).is_some_and(is_size) {
            let length = 1 + name_length(&name);
            self.error(length, &format!("flex has no directive {}", quoted(&line[..length])))?;
        }
        self.take_line();
        Ok(())
    }

    /// Flex counts every brace in it, also inside strings and comments.
    fn top_block(&mut self) -> Read<()> {
        let brace = skip(self.line(), 0, |c| c != '{');
        if self.line()[4..].trim_matches(BLANKS) != "{" {
            let error = Diagnostic::error(self.here(brace + 1), "`%top{` stands alone on its line");
            self.report(Category::Refusal, error);
        }
        self.at += brace;
        let code =
            self.block(1, |block| nested_length(block, b'{', b'}'), "this `%top` has no closing `}`")?;
        self.file.top.push(code);
        self.refuse_rest("anything after the `}` of `%top`");
        Ok(())
    }

    /// The names after `%s` or `%x`.
    fn declare_conditions(&mut self, is_exclusive: bool) {
        self.skip_blanks();
        if self.line().is_empty() {
            let error = Diagnostic::error(self.here(0), "the name of a start condition is missing here");
            self.report(Category::Refusal, error);
        }
        while !self.line().is_empty() {
            let line = self.line();
            let (name, span) = (&line[..name_length(line)], self.here(name_length(line)));
            if name.is_empty() {
                let help = "only names stand on this line, with blanks between them, and no comment";
                self.report(Category::Refusal, characters::unexpected(self.text, self.at).help(help));
                self.at += if line.starts_with('/') { line.len() } else { first_token(line).len() };
            } else if self.spec.conditions.iter().any(|known| known.name == name) {
                let message = format!("the start condition {name} is declared twice");
                self.report(Category::Other, Diagnostic::warning(span, message));
            } else {
                self.spec.conditions.push(Condition { name: name.to_owned(), is_exclusive, span });
            }
            self.take_lexeme(Kind::Condition, name.len());
            self.skip_blanks();
        }
    }

    /// `NAME pattern`
    fn definition(&mut self, line: &'a str) -> Read<()> {
        let (name, rest) = line.split_at(name_length(line));
        let end = self.at + line.trim_end_matches(BLANKS).len();
        let pattern = Span::new(end - rest.trim_matches(BLANKS).len(), end);
        if name.is_empty() {
            let note = "before the first `%%`, a line is a definition, a `%` directive, or indented C";
            return self.fail(characters::unexpected(self.text, self.at).note(note));
        } else if pattern.is_empty() {
            self.error(name.len(), &format!("the definition of {} has no pattern", quoted(name)))?;
        } else if self.definitions.insert(name, pattern).is_some() {
            self.error(name.len(), &format!("{} is defined twice", quoted(name)))?;
        }
        self.file.definitions.push((self.here(name.len()), pattern));
        self.take_lexeme(Kind::Definition, name.len());
        self.take_line();
        Ok(())
    }
}

fn is_line_directive(line: &str) -> bool {
    line[1..].trim_start_matches(BLANKS).strip_prefix("line").is_some_and(|rest| rest.starts_with(BLANKS))
}

/// The start of a comment's first line at the margin, unless flex can read that line on its own.
fn refused_line(text: &str, comment: Span) -> Option<Span> {
    let mut starts = comment.of(text).match_indices('\n').map(|(at, _)| comment.start() + at + 1);
    let start = starts.find(|&start| !text[start..].starts_with([' ', '\t', '\n']))?;
    let line = text[start..].lines().next().unwrap_or("");
    let is_definition = name_length(line) > 0 && !line[name_length(line)..].trim().is_empty();
    if is_definition || line.starts_with(['%', '/']) { None } else { Some(Span::new(start, start + 1)) }
}
