//! The index of a flex file.

use rustc_hash::FxHashSet;

use super::code::EmbeddedCode;
use super::model::{Colour, Index, Namespace, OutlineEntry, Role, is_in_name, line_end, skip};
use crate::generator::model::grammar::Dialect;
use crate::generator::read::declares_rust;
use crate::source::Span;

struct FlexIndexer<'t> {
    text: &'t str,
    code: EmbeddedCode<'t>,
    index: Index,
    /// Each piece of code, with its rule's place in the outline. Code is read once all conditions are known.
    pieces: Vec<(Span, Option<usize>)>,
    /// How many `<A>{` are open.
    scopes: usize,
    /// An indented line is code before the first rule, and a rule after it.
    has_rules: bool,
}

pub fn index(text: &str) -> Index {
    let code = EmbeddedCode::new(text, declares_rust(text));
    let mut indexer = FlexIndexer {
        text,
        code,
        index: Index::new(Dialect::FlexBison),
        pieces: Vec::new(),
        scopes: 0,
        has_rules: false,
    };
    let mut at = 0;
    while at < text.len() {
        at = indexer.line(at).max(text.ceil_char_boundary(at + 1));
    }
    let FlexIndexer { code, mut index, pieces, .. } = indexer;
    let conditions: FxHashSet<String> =
        index.names(Namespace::Condition).chain(["INITIAL"]).map(str::to_owned).collect();
    for (span, rule) in pieces {
        let (tokens, known) = (code.read(span, &mut index), index.identifiers.len());
        code.note_identifiers(&tokens, |word| conditions.contains(word), &mut index);
        if let Some(rule) = rule {
            index.entries[rule].detail =
                index.identifiers[known..].iter().find(|it| it.is_returned).map(|it| it.span);
        }
    }
    index
}

fn is_blank(character: char) -> bool {
    character == ' ' || character == '\t'
}

/// Whether a line looks like the next rule, and not like more of an action.
fn resumes(line: &str) -> bool {
    !line.starts_with([' ', '\t', '\n', '}'])
}

impl FlexIndexer<'_> {
    /// Reads what begins at `at`, and gives the offset to go on from.
    fn line(&mut self, at: usize) -> usize {
        let (text, start) = (self.text, skip(self.text, at, is_blank));
        let (rest, is_in_rules) = (&text[start..], self.index.separator.is_some());
        if rest.is_empty() || rest.starts_with('\n') {
            start + 1
        } else if rest.starts_with("%%") && start == at {
            self.index.colours.push((Span::new(at, at + 2), Colour::Directive));
            self.index.separator.get_or_insert(at);
            if is_in_rules { self.piece(at + 2, text.len()) } else { at + 2 }
        } else if rest.starts_with("%{") {
            self.piece(start, self.code.block_end(start))
        } else if rest.starts_with("/*") {
            let end = self.code.comment_end(start);
            self.index.colours.push((Span::new(start, end), Colour::Comment));
            end
        } else if (start > at && !self.has_rules) || rest.starts_with("//") {
            self.piece(start, line_end(text, start))
        } else if is_in_rules {
            self.rule(start)
        } else if rest.starts_with('%') {
            self.directive(start)
        } else {
            self.definition(start)
        }
    }

    fn piece(&mut self, start: usize, end: usize) -> usize {
        self.pieces.push((Span::new(start, end), None));
        end
    }

    fn directive(&mut self, at: usize) -> usize {
        let (name_end, end) = (skip(self.text, at + 1, is_in_name), line_end(self.text, at));
        self.index.colours.push((Span::new(at, name_end), Colour::Directive));
        match &self.text[at + 1..name_end] {
            "top" => {
                let end = self.code.action_end(name_end, "}", |line| line.starts_with('%'));
                return self.piece(name_end, end);
            }
            name if name.starts_with(['s', 'S', 'x', 'X']) => {
                let list_end = skip(self.text, name_end, |it| is_in_name(it) || is_blank(it));
                self.index.conditions(self.text, Span::new(name_end, list_end), Role::Definition);
            }
            _ => {}
        }
        end
    }

    fn definition(&mut self, at: usize) -> usize {
        let (name, end) = (Span::new(at, skip(self.text, at, is_in_name)), line_end(self.text, at));
        if !name.is_empty() {
            let body = Span::new(skip(self.text, name.end(), is_blank), end);
            self.index.mention(name.of(self.text), Namespace::Definition, Role::Definition, name);
            let space = Some(Namespace::Definition);
            self.index.entries.push(OutlineEntry { space, name, whole: name.to(body), detail: Some(body) });
            self.pattern(body, false);
        }
        end
    }

    fn rule(&mut self, at: usize) -> usize {
        let (text, mut start) = (self.text, at);
        self.has_rules = true;
        if text[at..].starts_with('<') && !text[at..].starts_with("<<") {
            let list_end = skip(text, at + 1, |it| is_in_name(it) || ",* ".contains(it));
            self.index.conditions(text, Span::new(at + 1, list_end), Role::Use);
            start = list_end + usize::from(text[list_end..].starts_with('>'));
        }
        let first = skip(text, start, |it| it.is_whitespace() && it != '\n');
        let rest = &text[first..];
        let is_alone = |sign: char| {
            rest.strip_prefix(sign).is_some_and(|it| it.is_empty() || it.starts_with([' ', '\t', '\n']))
        };
        if is_alone('{') || (self.scopes > 0 && is_alone('}')) {
            self.scopes = if rest.starts_with('{') { self.scopes + 1 } else { self.scopes - 1 };
            return first + 1;
        }
        let end = line_end(text, first);
        if first == end {
            return end;
        }
        let name = Span::new(start, self.pattern(Span::new(start, end), true));
        let action = skip(text, name.end(), is_blank);
        let after = if text[action..].starts_with("%{") {
            self.code.block_end(action)
        } else {
            self.code.action_end(action, "\n", resumes)
        };
        let action = Span::new(name.end(), after - usize::from(text[name.end()..after].ends_with('\n')));
        self.pieces.push((action, Some(self.index.entries.len())));
        self.index.entries.push(OutlineEntry {
            space: None,
            name,
            whole: Span::new(at, action.end()),
            detail: None,
        });
        after
    }

    /// Colours a pattern, notes its `{NAME}`s, and gives its end.
    fn pattern(&mut self, within: Span, ends_at_blank: bool) -> usize {
        let text = &self.text[..within.end()];
        let (mut at, mut coloured) = (within.start(), within.start());
        while let Some(first) = text[at..].chars().next().filter(|&it| !(ends_at_blank && is_blank(it))) {
            let name = Span::new(at + 1, if first == '{' { skip(text, at + 1, is_in_name) } else { at + 1 });
            if !name.is_empty() && !name.of(text).starts_with(|it: char| it.is_ascii_digit() || it == '-') {
                self.index.mention(name.of(text), Namespace::Definition, Role::Use, name);
                self.index.colours.push((Span::new(coloured, name.start()), Colour::Pattern));
                coloured = name.end();
            }
            at = text.ceil_char_boundary(at + piece_length(&text.as_bytes()[at..]));
        }
        self.index.colours.push((Span::new(coloured, at), Colour::Pattern));
        at
    }
}

/// The length of the string, class, escape or byte that starts a pattern. One left open takes the rest.
fn piece_length(pattern: &[u8]) -> usize {
    let (close, mut at) = match pattern {
        [b'\\', ..] => return 2,
        // Blanks do not end a pattern inside this group.
        [b'(', b'?', b'x', b':', ..] => (b')', 4),
        [b'"', ..] => (b'"', 1),
        [b'[', b'^', b']', ..] => (b']', 3),
        [b'[', b']', ..] => (b']', 2),
        [b'[', ..] => (b']', 1),
        _ => return 1,
    };
    while at < pattern.len() && pattern[at] != close {
        at += match pattern[at..] {
            [b'\\', ..] => 2,
            [b'[', b':', ..] if close == b']' => {
                pattern[at..].windows(2).take(12).position(|it| it == b":]").map_or(1, |end| end + 2)
            }
            _ => 1,
        };
    }
    at + 1
}
