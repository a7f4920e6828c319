//! The symbol table: what the declarations say of each name, character and string, and the tokens of
//! the model that come of it.

use index_vec::{IndexVec, define_index_type};
use rustc_hash::FxHashMap;

use super::Reader;
use super::lexer::{Kind, Lexeme, is_name, unescape};
use crate::generator::actions::rust_code::character;
use crate::generator::model::finding::Category;
use crate::generator::model::grammar::{
    END, Form, Precedence, Symbol, Token, TokenId, character_token_name, wide_token_name,
};
use crate::generator::read::Read;
use crate::source::sorting::sort_by_key;
use crate::source::{Diagnostic, Span, quoted};

define_index_type! { pub struct EntryId = u32; }

const END_ENTRY: EntryId = EntryId::from_raw_unchecked(0);
/// The first entries are the tokens that every grammar has. They have the same ids in the model.
pub const PREDEFINED: usize = 3;

/// The number of `error`, unless a token has it. Tokens with no number of their own follow the highest.
const FIRST_FREE: u32 = 256;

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
    pub form: Form,
    /// For a rule that is made: its item, the symbols of each of its alternatives, or its arguments.
    pub members: Vec<Vec<EntryId>>,
    pub is_inline: bool,
    /// For a string that is the alias of another entry.
    pub stands_for: Option<EntryId>,
    /// A token's string, or what messages call a rule.
    pub alias: Option<Lexeme>,
    pub number: Option<(u32, Span)>,
    /// The inside of its `<type>`.
    pub tag: Option<Span>,
    /// Its type, which for a rule that is made comes from its `members`. Set once the file has been read.
    pub value_type: Option<String>,
    /// The code of its `%missing`, and its place in that declaration.
    pub missing: Option<(Span, Span)>,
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
        let Lexeme { kind, span, .. } = lexeme;
        if let Some(&(_, argument)) =
            self.notation.bindings.iter().find(|(name, _)| *name == span.of(self.text))
        {
            return Ok(argument);
        }
        let mut entry = SymbolEntry { name: self.spelled(lexeme).to_owned(), span, ..SymbolEntry::default() };
        if kind != Kind::Name {
            entry.class = Class::Token;
            let bytes: Vec<u8> = self.literal(lexeme);
            if kind != Kind::Character {
                self.beyond_yacc(span, "strings as tokens");
            } else if let [byte] = bytes[..] {
                (entry.name, entry.number) = (character_token_name(byte), Some((byte.into(), span)));
            } else if self.has_rust
                && let Some(wide) = character(&entry.name)
            {
                (entry.name, entry.number) = (wide_token_name(wide), Some((wide.into(), span)));
            } else {
                return Err(Diagnostic::error(span, "a character token has exactly one character")
                    .help("declare a longer one with `%token`, and return it from the scanner"));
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
            let error = if first.is_empty() { error } else { error.related(first, "first here") };
            return self.errors.push(error);
        }
        entry.class = class;
        if is_declaration && entry.is_declared {
            let warning = Diagnostic::warning(span, format!("{name} is declared twice"));
            self.findings.push(Category::Other.of(warning.related(first, "first here")));
        } else if is_declaration {
            (entry.is_declared, entry.span) = (true, span);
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

    /// Puts the tokens into the model in bison's order, and gives each its number.
    pub(super) fn add_tokens(&mut self) {
        let entries = &self.symbols.entries;
        let is_token = |id: &EntryId| entries[*id].class == Class::Token && entries[*id].stands_for.is_none();
        let mut order: Vec<EntryId> = entries.indices().filter(is_token).collect();
        sort_by_key(&mut order[PREDEFINED..], |&id| entries[id].span);
        // A token with the number 0 takes the place of the one for the end of the input.
        if let Some(at @ PREDEFINED..) =
            order.iter().rposition(|&id| matches!(entries[id].number, Some((0, _))))
        {
            order[0] = order.remove(at);
        }
        let mut numbers: Vec<u32> = self.numbers(&order);
        self.file.reported_numbers = numbers.clone().into();
        if self.file.settings.is_on("api.token.raw") {
            numbers = (0..order.len() as u32).collect();
        }
        self.symbols.entries[END_ENTRY].meaning = Some(Symbol::Token(END));
        self.grammar.tokens.clear();
        for (id, number) in order.into_iter().zip(numbers) {
            let token = self.token(id, number);
            self.symbols.entries[id].meaning = Some(Symbol::Token(self.grammar.tokens.push(token)));
        }
        self.file.end_name = std::mem::replace(&mut self.grammar.tokens[END].name, "$end".to_owned());
        self.grammar.error_token = Some(TokenId::new(1));
    }

    /// Records the symbols that POSIX yacc would not take.
    pub(super) fn check_symbols_for_yacc(&mut self) {
        for (id, span) in std::mem::take(&mut self.typed) {
            let entry: &SymbolEntry = &self.symbols.entries[id];
            if entry.class == Class::Token && !entry.name.starts_with('"') {
                self.beyond_yacc(span, "%type for a token");
            }
        }
        for id in self.symbols.entries.indices() {
            let SymbolEntry { name, span, .. } = &self.symbols.entries[id];
            if name.contains('-') && is_name(name) {
                self.beyond_yacc(*span, "dashes in names");
            }
        }
    }

    fn token(&mut self, id: EntryId, number: u32) -> Token {
        let SymbolEntry { name, span, precedence, tag, value_type, missing, alias, .. } =
            self.symbols.entries[id].clone();
        let is_character = name.starts_with('\'');
        if is_character && self.file.settings.is_on("api.token.raw") {
            self.refuse(Diagnostic::error(span, "with `api.token.raw`, a character cannot be a token"));
        } else if name.starts_with('"') {
            self.warn(Category::DanglingAlias, span, format!("{name} is the alias of no token"));
        }
        Token {
            alias: alias.map(|alias| alias.inside().of(self.text).to_owned()),
            literal: alias.map(|alias| alias.span).or(name.starts_with('"').then_some(span)),
            is_translatable: alias.is_some_and(|alias| alias.kind == Kind::Translatable),
            spelling: if is_character { char::from_u32(number).map(String::from) } else { None },
            value_type,
            type_span: tag.unwrap_or_default(),
            missing: missing.map(|(code, _)| code),
            name,
            span,
            precedence,
            number,
            ..Token::default()
        }
    }

    /// The number of each of these tokens.
    fn numbers(&mut self, order: &[EntryId]) -> Vec<u32> {
        let mut owners: FxHashMap<u32, EntryId> = FxHashMap::default();
        for &id in order {
            let SymbolEntry { name, number: Some((number, span)), .. } = &self.symbols.entries[id] else {
                continue;
            };
            let first: &SymbolEntry = &self.symbols.entries[*owners.entry(*number).or_insert(id)];
            if first.name != *name {
                let message =
                    format!("{} and {} both have the number {number}", quoted(&first.name), quoted(name));
                self.refuse(Diagnostic::error(*span, message));
            } else if *number >= i32::MAX as u32 {
                self.refuse(Diagnostic::error(*span, "this number is too large for a token"));
            }
        }
        let mut highest: u32 = owners.keys().copied().fold(FIRST_FREE, u32::max);
        let mut numbers: Vec<u32> = Vec::new();
        for (position, &id) in order.iter().enumerate() {
            numbers.push(match self.symbols.entries[id].number {
                Some((number, _)) => number,
                None if position == 0 => 0,
                None if position == 1 && !owners.contains_key(&FIRST_FREE) => FIRST_FREE,
                None => {
                    highest += 1;
                    highest
                }
            });
        }
        numbers
    }
}
