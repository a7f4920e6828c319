//! lrlex refuses some blanks that nobody can see or would suspect, so it gets a scanner without them.

use crate::source::Span;

/// A scanner's text as lrlex wants it. Each line of the file keeps its offset and its length.
pub struct Tidied {
    pub text: String,
    /// For each word of a declaration: its offset in `text`, and that in the file.
    words: Vec<(usize, usize)>,
}

impl Tidied {
    /// Blanks that are all of a line, or that stand before `%%`, become empty lines. The names after
    /// `%s` and `%x` close up, so that one blank separates them.
    pub fn new(file: &str) -> Tidied {
        let mut tidied = Tidied { text: String::with_capacity(file.len()), words: Vec::new() };
        let mut is_in_rules = false;
        for line in file.split_inclusive('\n') {
            let content: &str = line.trim_start();
            if content.is_empty() || content.trim_end() == "%%" {
                tidied.text += &"\n".repeat(line.len() - content.len());
                tidied.text += content;
            } else if !is_in_rules
                && content.strip_prefix('%').is_some_and(|name| name.starts_with(['s', 'S', 'x', 'X']))
            {
                tidied.close_up(line);
            } else {
                tidied.text += line;
            }
            is_in_rules |= content.starts_with("%%");
        }
        tidied
    }

    fn close_up(&mut self, line: &str) {
        let mut at: usize = self.text.len();
        for piece in line.split_inclusive([' ', '\t']) {
            if !piece.starts_with([' ', '\t']) {
                self.words.push((self.text.len(), at));
                self.text += piece;
            }
            at += piece.len();
        }
        self.text += &"\n".repeat(at - self.text.len());
    }

    /// Where a part of `text` is in the file.
    pub fn in_file(&self, span: Span) -> Span {
        match self.words.binary_search_by_key(&span.start(), |&(tidied, _)| tidied) {
            Ok(word) => Span::new(self.words[word].1, self.words[word].1 + span.end() - span.start()),
            Err(_) => span,
        }
    }
}
