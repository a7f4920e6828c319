//! A missing or stray brace is noticed long after the place where it belongs. People indent by
//! what they meant, so the first place where indentation and braces disagree is worth a try.

use super::Word;
use super::repair::{Edit, Repair};
use crate::generator::grammar::{Grammar, TokenId};
use crate::source::Source;

/// How far before an error the search begins, and how many places it offers.
const MAX_TOKENS: usize = 20_000;
const MAX_PLACES: usize = 6;

/// Repairs that would make the braces of `words[range]` agree with the indentation.
pub fn suspects(
    grammar: &Grammar,
    source: &Source,
    words: &[Word],
    range: std::ops::Range<usize>,
) -> Vec<Repair> {
    let spelled = |text: &str| grammar.tokens.position(|token| token.spelling.as_deref() == Some(text));
    let Some((open, close)): Option<(TokenId, TokenId)> = spelled("{").zip(spelled("}")) else {
        return Vec::new();
    };
    let mut places: Vec<Vec<(usize, Edit)>> = Vec::new();
    // The open braces, and the first token of each line that may still own a block; each with its indentation.
    let [mut braces, mut heads]: [Vec<(usize, usize)>; 2] = Default::default();
    let (mut line, mut indent): (usize, usize) = (0, 0);
    for position in range.start.max(range.end.saturating_sub(MAX_TOKENS))..range.end {
        let Word { token, span } = words[position];
        let is_first: bool = std::mem::replace(&mut line, source.line(span.start)) != line;
        if is_first || position + 1 == words.len() {
            indent = if is_first && position + 1 < words.len() { indentation(source, line) } else { 0 };
            // A block should have been closed before a line that is indented no further than its head.
            if let Some((brace, _)) =
                braces.pop_if(|(_, level)| if token == close { indent < *level } else { indent <= *level })
            {
                places.push(vec![(position, Edit::Insert(close)), (brace, Edit::Delete)]);
            }
            heads.truncate(heads.partition_point(|&(_, level)| level <= indent));
            let head: Option<(usize, usize)> = heads.pop_if(|(_, level)| *level == indent);
            if token == close && braces.last().is_none_or(|&(_, level)| level < indent) {
                let after_head = head.and_then(|(head, _)| {
                    (head + 1..position).find(|&next| {
                        source.line(words[next].span.start) > source.line(words[head].span.start)
                    })
                });
                places.push(
                    after_head
                        .map(|next| (next, Edit::Insert(open)))
                        .into_iter()
                        .chain([(position, Edit::Delete)])
                        .collect(),
                );
                braces.push((position, indent));
            }
            heads.push((position, indent));
        }
        if token == open {
            braces.push((position, indent));
        } else if token == close
            && braces.pop().is_some_and(|(brace, _)| !is_first && source.line(words[brace].span.start) < line)
        {
            places.push(vec![(position, Edit::Delete)]);
        }
    }
    let first_and_last =
        places.iter().take(MAX_PLACES).chain(places.iter().skip(MAX_PLACES).rev().take(MAX_PLACES));
    first_and_last
        .flatten()
        .map(|&(start, edit)| Repair { start, edits: vec![edit], follows_layout: true })
        .collect()
}

fn indentation(source: &Source, line: usize) -> usize {
    let blanks =
        source.line_span(line).of(&source.text).bytes().take_while(|byte| matches!(byte, b' ' | b'\t'));
    blanks.map(|byte| if byte == b'\t' { 4 } else { 1 }).sum()
}
