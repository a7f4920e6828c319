//! The user's code: the symbol and the type of each `$` and `@` in it.
//!
//! When an action runs, the symbols before it are on top of the parser's stack. So a reference becomes a
//! depth in that stack, which depends on where its action stands:
//!
//! ```text
//! sum: term { f($1); } '+' term { $$ = $1 + $4; }
//!               depth 0                depth 3, depth 0
//! ```

use rustc_hash::FxHashSet;

use super::lexer::{is_name, is_name_byte};
use super::symbols::{Class, EntryId};
use super::{Alternative, Reader, RulePart};
use crate::generator::actions::c_code::lex;
use crate::generator::actions::rust_code;
use crate::generator::model::bison::{Block, Reference};
use crate::generator::model::finding::Category;
use crate::generator::read::Read;
use crate::source::{Diagnostic, Span, count, did_you_mean, list, quoted, shortened};

/// Whether values have types. The first reference that shows it settles that for the whole file.
pub(super) struct Typing {
    is_typed: bool,
    has_untyped_use: bool,
    /// One error is enough for a symbol that lacks a type.
    reported: FxHashSet<EntryId>,
}

/// What follows a `$` or an `@`.
#[derive(Clone, Copy)]
enum Referent<'a> {
    /// `$$` or `@$`.
    Own,
    Position(i64),
    /// With any `.field` after it.
    Name(&'a str),
    Bracketed(&'a str),
}

/// A reference as it is written, before its symbol is looked up.
struct RawReference<'a> {
    span: Span,
    is_location: bool,
    tag: Option<&'a str>,
    referent: Referent<'a>,
}

/// The reference at the start of `rest`, which is at offset `start` of the file. It is a `@`, a `$` or a
/// `$<type>`, and then `$`, a number, `name` or `[name]`.
fn raw_reference(rest: &str, start: usize) -> Option<RawReference<'_>> {
    let is_location = rest.starts_with('@');
    let mut tag: Option<&str> = None;
    if let Some(line) = rest.strip_prefix("$<").and_then(|tagged| tagged.lines().next())
        && let Some((end @ 1.., _)) = line.match_indices('>').find(|&(at, _)| !line[..at].ends_with('-'))
    {
        tag = Some(&line[..end]);
    }
    let from = tag.map_or(1, |tag| tag.len() + 3);
    let rest = &rest[from..];
    let word = &rest[..rest.bytes().take_while(|&byte| is_name_byte(byte)).count()];
    let sign = usize::from(rest.starts_with('-'));
    let digits = rest[sign..].bytes().take_while(u8::is_ascii_digit).count();
    let (referent, length): (Referent<'_>, usize) = if rest.starts_with('$') {
        (Referent::Own, 1)
    } else if digits > 0 {
        (Referent::Position(rest[..sign + digits].parse().unwrap_or(i64::MAX)), sign + digits)
    } else if is_name(word) {
        (Referent::Name(word), word.find(['.', '-']).unwrap_or(word.len()))
    } else {
        let (name, _) = rest.strip_prefix('[')?.split_once(']').filter(|(name, _)| is_name(name))?;
        (Referent::Bracketed(name), name.len() + 2)
    };
    Some(RawReference { span: Span::new(start, start + from + length), is_location, tag, referent })
}

/// How many symbols precede an action. `own` is its position in `parts`, or 0 for the final action.
pub(super) fn symbols_before(parts: &[RulePart], own: usize) -> usize {
    if own == 0 { parts.len() - 1 } else { own - 1 }
}

impl<'a> Reader<'a> {
    /// The declared type of a symbol or of a mid-rule action.
    pub(super) fn type_of(&self, part: &RulePart) -> Option<&'a str> {
        part.symbol.map_or(part.tag, |id| self.symbols.get(id).tag).map(|tag| tag.of(self.text))
    }

    pub(super) fn typing(&self, alternatives: &[Alternative]) -> Typing {
        let has_tags = self.symbols.entries.iter().any(|entry| entry.tag.is_some())
            || alternatives.iter().flat_map(|alternative| &alternative.parts).any(|part| part.tag.is_some());
        Typing {
            is_typed: !self.has_rust && (has_tags || !self.file.unions.is_empty()),
            has_untyped_use: false,
            reported: FxHashSet::default(),
        }
    }

    /// The references in some code. `only_own` is for code outside a rule, which has only `$$` and `@$`.
    fn raw_references(&mut self, code: Span, only_own: bool) -> Vec<RawReference<'a>> {
        let text = code.of(self.text);
        let mut found: Vec<RawReference<'a>> = Vec::new();
        let tokens: Vec<_> =
            if self.has_rust { rust_code::lex(text, 0).collect() } else { lex(text, 0).collect() };
        for token in tokens.into_iter().filter(|token| token.is_any(&["$", "@"])) {
            let (at, sign): (usize, &str) = (token.offset, &token.text);
            let start = code.start() + at;
            if found.last().is_some_and(|last| start < last.span.end()) {
                continue;
            }
            if let Some(raw) = raw_reference(&text[at..], start)
                && (!only_own || matches!(raw.referent, Referent::Own))
            {
                found.push(raw);
            } else if !(self.has_rust && sign == "@") {
                // Rust has an `@` of its own, as in `digit @ '0'..='9'`.
                let message = format!("this `{sign}` refers to nothing");
                self.warn(Category::Other, Span::new(start, start + 1), message);
            }
        }
        if let Some(location) = found.iter().find(|raw| raw.is_location) {
            self.define_once("locations", location.span);
        }
        found
    }

    /// A `%destructor`, `%printer` or `%initial-action`, for a value of this type.
    pub(super) fn own_block(&mut self, span: Span, value_type: Option<&str>) -> Block {
        let reference = |RawReference { span, is_location, tag, .. }: RawReference<'_>| Reference {
            span,
            is_location,
            depth: None,
            value_type: tag.or(value_type).map(str::to_owned),
        };
        Block { span, references: self.raw_references(span, true).into_iter().map(reference).collect() }
    }

    /// For each part that is an action, its block. That of the final action is at 0, with the rule's name.
    pub(super) fn actions(&mut self, alternative: &Alternative, typing: &mut Typing) -> Vec<Option<Block>> {
        let parts = &alternative.parts;
        let mut blocks: Vec<Option<Block>> = vec![None; parts.len()];
        let midrules = parts.iter().enumerate().filter(|(_, part)| part.symbol.is_none());
        for (own, code) in midrules.chain(alternative.action.iter().map(|action| (0, action))) {
            let mut references: Vec<Reference> = Vec::new();
            for raw in self.raw_references(code.span, false) {
                match self.resolve(&raw, parts, own, typing) {
                    Ok(reference) => references.extend(reference),
                    Err(error) => self.refuse(error),
                }
            }
            blocks[own] = Some(Block { span: code.span, references });
        }
        blocks
    }

    /// `own` is the part that `$$` stands for. `None` for an error that has been reported before.
    fn resolve(
        &self,
        raw: &RawReference<'_>,
        parts: &[RulePart],
        own: usize,
        typing: &mut Typing,
    ) -> Read<Option<Reference>> {
        let RawReference { span, is_location, tag, referent } = *raw;
        let before = symbols_before(parts, own);
        let position: Option<i64> = match referent {
            Referent::Own => None,
            Referent::Position(position) => Some(position),
            Referent::Name(_) | Referent::Bracketed(_) => {
                Some(self.named_part(raw, parts, own)?).filter(|&at| at != own).map(|at| at as i64)
            }
        };
        let lowest: i64 = if self.has_rust { 1 } else { i32::MIN.into() };
        if position.is_some_and(|at| at > before as i64 || at < lowest) {
            let error = Diagnostic::error(span, format!("there is no {}", quoted(span.of(self.text))));
            return Err(error.label(format!("this action follows {}", count(before, "symbol"))));
        }
        // `$0` and below reach under the rule, to a symbol that is not known.
        let part: Option<&RulePart> = match position {
            None => Some(&parts[own]),
            Some(..=0) => None,
            Some(at) => Some(&parts[at as usize]),
        };
        let declared: Option<&str> = part.and_then(|part| self.type_of(part));
        let value_type = tag.or(declared).map(str::to_owned);
        typing.is_typed |= tag.is_some() && !self.has_rust;
        if self.has_rust && tag.is_some() {
            return Err(Diagnostic::error(span, "in Rust a value has the type of its symbol").help(
                "leave out the `<…>`; an action in the middle of a rule gets its type as in `<i64>{ 1 }`",
            ));
        } else if tag.is_some() && typing.has_untyped_use {
            return Err(Diagnostic::error(span, "this value has a type, but earlier ones have none")
                .help("declare a `%union`, and a type for each symbol whose value is used"));
        } else if !is_location && value_type.is_none() && typing.is_typed {
            let symbol: Option<EntryId> = part.and_then(|part| part.symbol);
            let is_new = symbol.is_none_or(|id| typing.reported.insert(self.symbols.owner(id)));
            if !is_new {
                return Ok(None);
            }
            return Err(self.with_typed_symbols(self.untyped(span, part), position, &parts[..=before]));
        }
        typing.has_untyped_use |= !is_location && value_type.is_none();
        let depth: Option<usize> = position.map(|at| (before as i64 - at) as usize);
        Ok(Some(Reference { span, is_location, depth, value_type }))
    }

    /// A `$n` that names a token with no type is often miscounted.
    fn with_typed_symbols(&self, error: Diagnostic, position: Option<i64>, parts: &[RulePart]) -> Diagnostic {
        let symbol: Option<EntryId> = position.filter(|&at| at > 0).and_then(|at| parts[at as usize].symbol);
        let typed: Vec<String> = (1..parts.len())
            .filter(|&at| self.type_of(&parts[at]).is_some())
            .map(|at| format!("`${at}`"))
            .take(4)
            .collect();
        if typed.is_empty() || symbol.is_none_or(|id| self.symbols.get(id).class != Class::Token) {
            return error;
        }
        error.note(format!("every symbol counts, tokens too; did you mean {}?", list(&typed, "or")))
    }

    fn untyped(&self, span: Span, part: Option<&RulePart>) -> Diagnostic {
        let Some(RulePart { symbol: Some(id), span: name, .. }) = part else {
            let written = span.of(self.text);
            let mut error = Diagnostic::error(span, format!("{} has no type", quoted(written)));
            let midrule =
                "this action is in the middle of a production; if that ends here, a `|` is missing after it";
            if written == "$$" {
                error = error.note(midrule);
            }
            let member = format!("$<member>{}", shortened(&written[1..]));
            return error.help(format!("say which member of the `%union` holds it: `{member}`"));
        };
        let directive = if self.symbols.get(*id).class == Class::Token { "%token" } else { "%type" };
        let name = name.of(self.text);
        Diagnostic::error(span, format!("{} has no type", quoted(name))).label("its value is used here").help(
            format!("say which member of the `%union` holds it: `{directive} <member> {}`", shortened(name)),
        )
    }

    /// The one part that a name refers to.
    fn named_part(&self, raw: &RawReference<'_>, parts: &[RulePart], own: usize) -> Read<usize> {
        let wanted = match raw.referent {
            Referent::Bracketed(name) => name,
            Referent::Name(word) => word.split(['.', '-']).next().unwrap_or(word),
            _ => "",
        };
        let called = |part: &RulePart| part.label.unwrap_or(part.span).of(self.text) == wanted;
        let visible = if own == 0 { 0..parts.len() } else { 1..own + 1 };
        let mut candidates = visible.filter(|&at| called(&parts[at]));
        let shown = quoted(raw.span.of(self.text));
        match (candidates.next(), candidates.next()) {
            (Some(only), None) => Ok(only),
            (Some(_), Some(_)) => {
                Err(Diagnostic::error(raw.span, format!("{shown} could mean several symbols"))
                    .help(format!("give the one that is meant a name of its own, as in `{wanted}[left]`")))
            }
            _ => {
                let error =
                    Diagnostic::error(raw.span, format!("{shown} names no symbol that this action can see"));
                let names = parts.iter().map(|part| part.label.unwrap_or(part.span).of(self.text));
                let dotted = names.clone().find(|name| name.contains(['.', '-']) && name.starts_with(wanted));
                let help = dotted.map(|name| format!("write `$[{name}]`")).or(did_you_mean(wanted, names));
                Err(Diagnostic { helps: help.into_iter().collect(), ..error })
            }
        }
    }
}
