//! What the declarations say of each name, character and string.

use index_vec::{IndexVec, define_index_type};
use rustc_hash::FxHashMap;

use super::Reader;
use super::lexemes::{Kind, Lexeme, unescape};
use crate::generator::actions::rust_code::character;
use crate::generator::model::finding::Category;
use crate::generator::model::grammar::{Precedence, Symbol, character_token_name, wide_token_name};
use crate::generator::read::Read;
use crate::source::{Diagnostic, Span, quoted};

define_index_type! { pub struct EntryId = u32; }

pub const END_ENTRY: EntryId = EntryId::from_raw_unchecked(0);
/// The first entries are the tokens that every grammar has. They have the same ids in the model.
pub const PREDEFINED: usize = 3;

/// The two kinds of handler, or code that a symbol can have. A kind is a position in this array.
pub const HANDLERS: [&str; 2] = ["%destructor", "%printer"];
pub const DESTRUCTOR: usize = 0;
pub const PRINTER: usize = 1;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Class {
    #[default]
    Unknown,
    Token,
    Rule,
}

#[derive(Clone, Default)]
pub struct SymbolEntry {
    /// As the model names it: `ID`, `'+'` or `"<="`.
    pub name: String,
    /// Where it is declared or has its first rule, or else first appears. Bison numbers symbols in this
    /// order.
    pub span: Span,
    pub is_declared: bool,
    pub class: Class,
    /// For a string that is the alias of another entry.
    pub stands_for: Option<EntryId>,
    pub alias: Option<Lexeme>,
    pub number: Option<(u32, Span)>,
    /// The inside of its `<type>`.
    pub tag: Option<Span>,
    pub precedence: Option<Precedence>,
    /// The code of its own `%destructor` and `%printer`.
    pub handlers: [Option<Span>; 2],
    /// Set once the file has been read.
    pub meaning: Option<Symbol>,
}

pub struct SymbolTable {
    pub entries: IndexVec<EntryId, SymbolEntry>,
    pub by_name: FxHashMap<String, EntryId>,
}

impl SymbolTable {
    pub fn new() -> SymbolTable {
        let predefined =
            |name: &str| SymbolEntry { name: name.to_owned(), class: Class::Token, ..SymbolEntry::default() };
        let names = [("YYEOF", 0), ("error", 1), ("YYerror", 1), ("YYUNDEF", 2)];
        SymbolTable {
            entries: ["YYEOF", "error", "YYUNDEF"].into_iter().map(predefined).collect(),
            by_name: names.into_iter().map(|(name, id)| (name.to_owned(), EntryId::new(id))).collect(),
        }
    }

    /// The entry itself, or the one that it is an alias of.
    pub fn owner(&self, id: EntryId) -> EntryId {
        self.entries[id].stands_for.unwrap_or(id)
    }

    /// The entry of the owner.
    pub fn get(&self, id: EntryId) -> &SymbolEntry {
        &self.entries[self.owner(id)]
    }

    pub fn get_mut(&mut self, id: EntryId) -> &mut SymbolEntry {
        let owner: EntryId = self.owner(id);
        &mut self.entries[owner]
    }
}

impl Reader<'_> {
    /// The entry for a name, a character or a string, which is made if it is new.
    pub(super) fn entry(&mut self, lexeme: Lexeme) -> Read<EntryId> {
        let mut entry = SymbolEntry {
            name: self.spelled(lexeme).to_owned(),
            span: lexeme.span,
            ..SymbolEntry::default()
        };
        if lexeme.kind != Kind::Name {
            entry.class = Class::Token;
            let bytes: Vec<u8> = self.literal(lexeme);
            match (lexeme.kind, bytes.as_slice()) {
                (Kind::Character, &[byte]) => {
                    (entry.name, entry.number) =
                        (character_token_name(byte), Some((byte.into(), lexeme.span)));
                }
                (Kind::Character, _) if let Some(wide) = character(&entry.name).filter(|_| self.has_rust) => {
                    (entry.name, entry.number) = (wide_token_name(wide), Some((wide.into(), lexeme.span)));
                }
                (Kind::Character, _) => {
                    return Err(Diagnostic::error(
                        lexeme.span,
                        "a character token has exactly one character",
                    )
                    .help("declare a longer one with `%token`, and return it from the scanner"));
                }
                _ => self.beyond_yacc(lexeme.span, "strings as tokens"),
            }
        }
        let SymbolTable { entries, by_name } = &mut self.symbols;
        Ok(*by_name.entry(entry.name.clone()).or_insert_with(|| entries.push(entry)))
    }

    /// The bytes of a character or a string.
    pub(super) fn literal(&mut self, lexeme: Lexeme) -> Vec<u8> {
        let (bytes, fault) = unescape(&self.source.saved_bytes(lexeme.inside()));
        if let Some(escape) = fault {
            let error = Diagnostic::error(lexeme.span, format!("bison has no escape {}", quoted(&escape)));
            self.refuse(
                error.help("an escape is one of C's, for a byte from 1 to 255; other signs need no `\\`"),
            );
        }
        bytes
    }

    /// `is_declaration` is for `%token` and `%nterm`, and not for a use that implies the class.
    pub(super) fn set_class(&mut self, id: EntryId, class: Class, span: Span, is_declaration: bool) {
        let entry = self.symbols.get_mut(id);
        let (name, first) = (quoted(&entry.name), entry.span);
        if entry.class != class && entry.class != Class::Unknown {
            let message = match class {
                Class::Rule => format!("{name} is a token, so it cannot have a rule"),
                _ => format!("{name} is a rule, so it cannot be a token"),
            };
            let error = Diagnostic::error(span, message);
            return self.errors.push(if first.is_empty() {
                error
            } else {
                error.related(first, "first here")
            });
        }
        entry.class = class;
        if is_declaration && std::mem::replace(&mut entry.is_declared, true) {
            let warning = Diagnostic::warning(span, format!("{name} is declared twice"));
            self.findings.push(Category::Other.of(warning.related(first, "first here")));
        } else if is_declaration {
            entry.span = span;
        }
    }

    pub(super) fn set_tag(&mut self, id: EntryId, tag: Span, span: Span) {
        let entry = self.symbols.get_mut(id);
        let first: Span = *entry.tag.get_or_insert(tag);
        if first != tag {
            let message = format!("{} gets a type twice", quoted(&entry.name));
            self.refuse(Diagnostic::error(span, message).related(first, "first here"));
        }
    }

    pub(super) fn set_precedence(&mut self, id: EntryId, precedence: Precedence) {
        let entry = self.symbols.get_mut(id);
        if let Some(first) = entry.precedence.replace(precedence) {
            let message = format!("{} gets a precedence twice", quoted(&entry.name));
            self.errors.push(Diagnostic::error(precedence.span, message).related(first.span, "first here"));
        }
    }

    pub(super) fn set_number(&mut self, id: EntryId, number: u32, span: Span) {
        let entry = self.symbols.get_mut(id);
        let (known, first): (u32, Span) = *entry.number.get_or_insert((number, span));
        if known != number {
            let message = format!("{} has the number {known} already", quoted(&entry.name));
            self.refuse(Diagnostic::error(span, message).related(first, "from here"));
        }
    }

    /// `kind` is `DESTRUCTOR` or `PRINTER`.
    pub(super) fn set_handler(&mut self, id: EntryId, kind: usize, code: Span) {
        let entry = self.symbols.get_mut(id);
        if let Some(first) = entry.handlers[kind].replace(code) {
            let message = format!("{} gets a {} twice", quoted(&entry.name), HANDLERS[kind]);
            self.refuse(Diagnostic::error(code, message).related(first, "first here"));
        }
    }

    /// Makes a string another name for a token, and moves its type, precedence and handlers to the token.
    pub(super) fn set_alias(&mut self, id: EntryId, alias: Lexeme) -> Read<()> {
        let string: EntryId = self.entry(alias)?;
        let earlier = self.symbols.entries[string].clone();
        if earlier.stands_for.is_some() || self.symbols.get(id).alias.is_some() {
            if earlier.stands_for != Some(id) {
                let message =
                    format!("{} is ignored here: a token and its alias go one to one", earlier.name);
                self.warn(Category::Other, alias.span, message);
            }
            return Ok(());
        }
        self.symbols.entries[string].stands_for = Some(id);
        let entry = self.symbols.get_mut(id);
        (entry.alias, entry.span) = (Some(alias), entry.span.min(earlier.span));
        if let Some(tag) = earlier.tag {
            self.set_tag(id, tag, alias.span);
        }
        if let Some(precedence) = earlier.precedence {
            self.set_precedence(id, precedence);
        }
        for kind in [DESTRUCTOR, PRINTER] {
            if let Some(code) = earlier.handlers[kind] {
                self.set_handler(id, kind, code);
            }
        }
        Ok(())
    }
}
