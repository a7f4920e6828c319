//! Cuts a text down while a test still passes, trying only texts that parse.
//!
//! The parse tree suggests the `edits`: to drop a part of a list, to put an inner node in place of an outer
//! one, to put `1` in place of an expression. The one that saves the most tokens is tried first. After each
//! success the text is parsed again, and the search goes on with the edits that have not failed yet. One
//! that has failed may work later, as when the last use of a variable has gone and its declaration can
//! follow. So rounds are repeated until one changes nothing.
//!
//! A test costs a process and a parse almost nothing. So an edit need only be likely to parse.
//!
//! The idea is that of Sun, Li, Zhang, Gu and Su, "Perses: syntax-guided program reduction" (2018), which
//! first rewrites the grammar to find its lists. We find them in the tree.

mod edits;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;

use rustc_hash::FxHashSet;

use self::edits::{Edit, Editor, Filler};
use super::scan::{Match, scan_file};
use crate::generator::load::Language;
use crate::generator::model::grammar::{END, TokenId};
use crate::source::{Decoding, Diagnostics, Source, Span};

/// Blanks and comments are tried one by one in a text of at most this many tokens.
const MAX_GAPS: usize = 200;

/// A token, with the bytes that the file has for it.
#[derive(Clone)]
struct Word {
    /// Its position in the first text, by which an edit is recognised in a later one.
    id: usize,
    token: TokenId,
    /// What the scanner skips before it.
    gap: Vec<u8>,
    text: Vec<u8>,
}

/// Tells whether a text still qualifies. `None` ends the search.
pub type Test<'a> = &'a mut dyn FnMut(&[u8]) -> Option<bool>;

struct Shrinker<'a> {
    language: &'a Language,
    test: Test<'a>,
    /// The best text so far. Its last word is the end of the input.
    words: Vec<Word>,
    /// The hashes of the texts that have been tested.
    tested: FxHashSet<u64>,
}

/// Gives `test` ever smaller texts. The last one that it passes is the result. `source` must parse, and pass.
pub fn shrink(language: &Language, source: &Source, test: Test<'_>) {
    let words: Vec<Word> = words_of(language, source);
    let mut shrinker = Shrinker { language, test, words, tested: FxHashSet::default() };
    shrinker.is_new(&bytes_of(&shrinker.words));
    shrinker.run();
}

fn words_of(language: &Language, source: &Source) -> Vec<Word> {
    let matches: Vec<Match<'_>> = scan_file(&language.scanner, source, &mut Diagnostics::default());
    let text: &str = &source.text;
    // A flex scanner may cut a character in two.
    let saved = |start: usize, end: usize| match text.get(start..end) {
        Some(_) => source.saved_bytes(Span::new(start, end)),
        None => text.as_bytes()[start..end].to_vec(),
    };
    let mut words: Vec<Word> = Vec::new();
    let mut at: usize = 0;
    for (id, found) in language.input_tokens(&matches, text).into_iter().enumerate() {
        let span: Span = if found.token == END { Span::new(text.len(), text.len()) } else { found.span };
        let (start, end) = (span.start().max(at), span.end().max(at));
        words.push(Word { id, token: found.token, gap: saved(at, start), text: saved(start, end) });
        at = end;
    }
    words
}

fn bytes_of(words: &[Word]) -> Vec<u8> {
    let mut bytes: Vec<u8> = Vec::new();
    for Word { gap, text, .. } in words {
        bytes.extend_from_slice(gap);
        bytes.extend_from_slice(text);
    }
    bytes
}

fn tokens_of(words: &[Word]) -> Vec<TokenId> {
    words[..words.len() - 1].iter().map(|word| word.token).collect()
}

/// Fewer tokens are smaller, then fewer bytes in them, then earlier bytes. So `1` is smaller than `x`.
fn size(words: &[Word]) -> (usize, usize, Vec<&[u8]>) {
    let texts: Vec<&[u8]> = words.iter().map(|word| &word.text[..]).collect();
    (words.len(), texts.iter().map(|text| text.len()).sum(), texts)
}

/// A gap without its comments and empty lines.
fn tidied(word: &Word) -> Vec<u8> {
    match word.gap.iter().rposition(|&byte| byte == b'\n') {
        Some(at) if word.id > 0 => {
            let end: &[u8] = if word.gap[..at].ends_with(b"\r") { b"\r\n" } else { b"\n" };
            let blanks: usize =
                word.gap[at + 1..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
            [end, &word.gap[at + 1..at + 1 + blanks]].concat()
        }
        _ if word.id == 0 || word.gap.is_empty() => Vec::new(),
        _ => b" ".to_vec(),
    }
}

/// What has been taken out of a block keeps its indentation. This indents each line by the braces around it.
fn indented(words: &[Word]) -> Vec<Word> {
    let mut words: Vec<Word> = words.to_vec();
    if words.iter().all(|word| word.text != b"{") {
        return words;
    }
    let mut depth: usize = 0;
    for Word { gap, text, .. } in &mut words {
        depth = depth.saturating_sub(usize::from(text == b"}"));
        if let Some(end) = gap.iter().rposition(|&byte| byte == b'\n') {
            gap.splice(end + 1.., b"    ".repeat(depth));
        }
        depth += usize::from(text == b"{");
    }
    words
}

impl Shrinker<'_> {
    fn run(&mut self) -> Option<()> {
        let all: Range<usize> = 0..self.words.len();
        let is_tidy: bool = self.tidy(all)?;
        let editor = Editor::new(self.language);
        while self.round(&editor, false)? {}
        while self.round(&editor, true)? {}
        if !is_tidy && self.words.len() <= MAX_GAPS {
            for at in 0..self.words.len() {
                self.tidy(at..at + 1)?;
            }
        }
        let words: Vec<Word> = indented(&self.words);
        if self.scans_right(&words) {
            self.offer(words)?;
        }
        Some(())
    }

    /// Tries each edit once, and tells whether any has worked. `is_last` adds those that seldom save much.
    fn round(&mut self, editor: &Editor<'_>, is_last: bool) -> Option<bool> {
        let mut failed: FxHashSet<[usize; 5]> = FxHashSet::default();
        let mut has_shrunk = false;
        'text: loop {
            for edit in editor.edits(&self.words, is_last) {
                let key: [usize; 5] = edit.key(&self.words);
                if failed.contains(&key) {
                    continue;
                }
                if let Some(words) = self.edited(&edit)
                    && self.offer(words)?
                {
                    has_shrunk = true;
                    continue 'text;
                }
                failed.insert(key);
            }
            return Some(has_shrunk);
        }
    }

    /// Tries to do without the comments before these words, and tells whether they are now gone.
    fn tidy(&mut self, range: Range<usize>) -> Option<bool> {
        let mut words: Vec<Word> = self.words.clone();
        for word in &mut words[range] {
            word.gap = tidied(word);
        }
        Some(bytes_of(&words) == bytes_of(&self.words) || (self.scans_right(&words) && self.offer(words)?))
    }

    /// Keeps these words if they pass the test.
    fn offer(&mut self, words: Vec<Word>) -> Option<bool> {
        let bytes: Vec<u8> = bytes_of(&words);
        let passes: bool = self.is_new(&bytes) && (self.test)(&bytes)?;
        if passes {
            self.words = words;
        }
        Some(passes)
    }

    fn is_new(&mut self, bytes: &[u8]) -> bool {
        self.tested.insert(BuildHasherDefault::<DefaultHasher>::default().hash_one(bytes))
    }

    fn scans_right(&self, words: &[Word]) -> bool {
        let source = Source::from_bytes(String::new(), bytes_of(words), Decoding::AsSaved);
        source.is_ok_and(|source| tokens_of(&words_of(self.language, &source)) == tokens_of(words))
    }

    /// The words after an edit, if they are smaller, parse, and can be laid out so that they scan as themselves.
    fn edited(&self, edit: &Edit) -> Option<Vec<Word>> {
        for replacements in edit.readings(&self.words) {
            let mut tokens: Vec<TokenId> = tokens_of(&self.words);
            for (range, filler) in replacements.iter().rev() {
                tokens.splice(range.clone(), filler.iter().map(|(token, _)| *token));
            }
            if self.language.productions_of(&tokens).is_none() {
                continue;
            }
            for is_roomy in [false, true] {
                let mut words: Vec<Word> = self.words.clone();
                for (range, filler) in replacements.iter().rev() {
                    replace(&mut words, range.clone(), filler, is_roomy);
                }
                if size(&words) < size(&self.words) && self.scans_right(&words) {
                    return Some(words);
                }
            }
        }
        None
    }
}

/// Puts a filler in place of some words. With `is_roomy`, what comes together is kept apart by a gap.
fn replace(words: &mut Vec<Word>, range: Range<usize>, filler: &Filler, is_roomy: bool) {
    let Word { id, gap: before, .. } = words[range.start].clone();
    let new = |(at, (token, text)): (usize, &(TokenId, String))| {
        let gap: Vec<u8> =
            if at == 0 && !(is_roomy && before.is_empty()) { before.clone() } else { b" ".to_vec() };
        Word { id, token: *token, gap, text: text.clone().into_bytes() }
    };
    let is_opened = range.start > 0 && matches!(&words[range.start - 1].text[..], b"(" | b"[");
    let next: &mut Word = &mut words[range.end];
    if is_roomy {
        if next.gap.is_empty() {
            next.gap = b" ".to_vec();
        }
    } else if filler.is_empty() && next.token != END {
        // One of the two gaps is left. A line's end stays, and a line that is begun keeps its indentation.
        let is_closing = matches!(&next.text[..], b")" | b"]" | b"," | b";");
        let is_better = before.contains(&b'\n') || is_opened || (next.gap.is_empty() && !is_closing);
        if range.start == 0 || (is_better && !next.gap.contains(&b'\n')) {
            next.gap.clone_from(&before);
        }
    }
    words.splice(range, filler.iter().enumerate().map(new));
}
