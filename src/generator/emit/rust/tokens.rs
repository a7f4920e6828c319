//! The generated list of tokens: the grammar's, then `INVALID`, then those only the scanner has.

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{Code, comment};
use super::filled;
use super::syntax::{Syntax, identifier};
use crate::generator::actions::rust_code::{is_name, texts};
use crate::generator::emit::template::Template;
use crate::generator::load::Scanner;
use crate::generator::model::conventions;
use crate::generator::model::grammar::{Grammar, Token, is_identifier};

pub const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false final fn for gen \
    if impl in let loop macro match mod move mut override priv pub ref return static struct trait true try type typeof \
    unsafe unsized use virtual where while yield";
/// If all values have such types, `Token` can derive the usual traits.
const PLAIN_TYPES: &str =
    "& 'input 'static str String char bool f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize";

pub struct Tokens {
    all: Vec<Token>,
    /// The position in `all` of each name.
    numbers: FxHashMap<String, usize>,
    constants: Vec<String>,
    /// Each token's variant of `Token`. Characters share `Char`.
    variants: Vec<Option<String>>,
    variant_names: FxHashSet<String>,
    /// How many of `all` the grammar knows. This is also the index of `INVALID`.
    in_grammar: usize,
    /// Whether actions make the tokens, as in flex and bison files.
    pub is_enum: bool,
    has_values: bool,
    /// Whether their type is the user's own, as a scanner with no grammar may have it.
    pub is_foreign: bool,
    pub type_name: String,
}

impl Tokens {
    pub fn new(scanner: Option<&Scanner>, syntax: Option<&Syntax<'_>>) -> Tokens {
        let (mut all, is_enum): (Vec<Token>, bool) = match syntax {
            Some(syntax) => (syntax.grammar.tokens.raw.clone(), syntax.has_typed_tokens),
            None => (
                Grammar::new(conventions::GRMTOOLS).tokens.raw,
                scanner.is_some_and(|scanner| scanner.spec.has_rust()),
            ),
        };
        let in_grammar = all.len();
        all.push(Token {
            name: "$invalid".to_owned(),
            alias: Some("an invalid character".to_owned()),
            ..Token::default()
        });
        let foreign: Option<String> =
            if is_enum && syntax.is_none() { scanner.and_then(own_token_type) } else { None };
        let mut numbers: FxHashMap<String, usize> = FxHashMap::default();
        for (at, token) in all.iter().enumerate() {
            numbers.entry(token.name.clone()).or_insert(at);
        }
        // A bison file declares every token, so then the scanner adds none.
        if let Some(scanner) = scanner
            && foreign.is_none()
            && !(is_enum && syntax.is_some())
        {
            for token in scanned_tokens(scanner) {
                if !numbers.contains_key(&token.name) {
                    numbers.insert(token.name.clone(), all.len());
                    all.push(token);
                }
            }
        }

        // The end of the input has a variant only if the grammar names it.
        let end_name: &str = syntax.map_or("YYEOF", |syntax| &syntax.rules.bison.end_name);
        let mut variants = vec![if end_name == "YYEOF" { None } else { Some(variant_name(end_name)) }];
        let declared: usize = syntax.map_or(0, |syntax| syntax.rules.grammar.tokens.len());
        for (at, token) in all.iter().enumerate().skip(1) {
            // These are `error`, `YYUNDEF`, the markers of start symbols, and `INVALID`.
            let is_built_in = (declared > 0 && at < 3) || (declared..=in_grammar).contains(&at);
            let is_named = !is_built_in && !token.name.starts_with(['\'', '"']);
            variants.push(if is_named { Some(variant_name(&token.name)) } else { None });
        }
        let borrows = all.iter().flat_map(|token| &token.value_type).any(|kind| kind.contains("'input"));
        let generated = if is_enum { enum_type(borrows) } else { "()" };
        let (is_foreign, type_name) = (foreign.is_some(), foreign.unwrap_or(generated.to_owned()));
        let has_values: bool = all.iter().any(|token| token.value_type.is_some());
        let (constants, variant_names) = (constants(&all), variants.iter().flatten().cloned().collect());
        Tokens {
            all,
            numbers,
            constants,
            variants,
            variant_names,
            in_grammar,
            is_enum,
            has_values,
            is_foreign,
            type_name,
        }
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    /// Adds a kind that only the scanner gives, and that `Token` has no variant for. Its name begins with `$`.
    pub fn add_kind(&mut self, name: &str) {
        self.numbers.insert(name.to_owned(), self.all.len());
        self.all.push(Token { name: name.to_owned(), ..Token::default() });
        self.variants.push(None);
        self.constants = constants(&self.all);
    }

    /// The path of the constant for the token with this name.
    pub fn constant(&self, name: &str) -> String {
        let at: usize = self.numbers.get(name).copied().unwrap_or(self.in_grammar);
        format!("token::{}", self.constants[at])
    }

    /// Writes the module `token` and the array `TOKENS`.
    pub fn declare(&self, out: &mut Code) {
        out.line("/// A constant for each kind of token.");
        out.open("pub mod token {");
        out.line("use super::TokenKind;");
        for (number, (token, constant)) in self.all.iter().zip(&self.constants).enumerate() {
            out.line(format!("/// {}", comment(&token.description())));
            out.line(format!("pub const {constant}: TokenKind = TokenKind({number});"));
        }
        out.close("}\n");
        out.line("/// What is known about each kind of token, by its number.");
        out.open(format!("pub static TOKENS: [TokenInfo; {}] = [", self.all.len()));
        for (number, token) in self.all.iter().enumerate() {
            let (description, in_grammar) = (token.description(), number < self.in_grammar);
            let names = format!("name: {:?}, spelling: {:?}", token.name, token.spelling);
            out.line(format!(
                "TokenInfo {{ {names}, description: {description:?}, in_grammar: {in_grammar} }},"
            ));
        }
        out.close("];\n");
    }

    /// The constant for an action that is only this word, if that is a token of the grammar with no value.
    pub fn plain(&self, name: &str) -> Option<String> {
        let at: usize = *self.numbers.get(name)?;
        if at < self.in_grammar && self.all[at].value_type.is_none() {
            Some(self.constant(name))
        } else {
            None
        }
    }

    pub fn has_variant(&self, name: &str) -> bool {
        self.variant_names.contains(name)
    }

    pub fn has_values(&self) -> bool {
        self.has_values
    }

    fn character_variant(&self) -> &str {
        if self.has_variant("Char") { "Char_" } else { "Char" }
    }

    /// A token as an expression, or as a pattern that calls its value `value`.
    fn written(&self, at: usize) -> Option<String> {
        let value = if self.all[at].value_type.is_some() { "(value)" } else { "" };
        Some(match &self.variants[at] {
            Some(variant) => format!("Token::{variant}{value}"),
            None => format!("Token::{}({:?})", self.character_variant(), character_of(&self.all[at])?),
        })
    }

    /// For a token with a type: a pattern, and then its value. That of a character is made from the character.
    pub fn valued_pattern(&self, at: usize) -> (String, String) {
        let value: String = character_of(&self.all[at])
            .map_or("value".to_owned(), |character| format!("{character:?}.into()"));
        (self.written(at).unwrap_or("_".to_owned()), value)
    }

    /// Writes `enum Token` and its conversions, from token.rs.in.
    pub fn declare_enum(&self, out: &mut Code, template: &mut Template) {
        let (mut variants, mut kinds, mut plain) = (Code::indented(1), Code::indented(2), Code::indented(2));
        for (at, token) in self.all.iter().enumerate() {
            if let Some(variant) = &self.variants[at] {
                let value: String =
                    token.value_type.as_ref().map_or(String::new(), |kind| format!("({kind})"));
                variants.line(format!("/// {}\n{variant}{value},", comment(&token.description())));
            }
            if let Some(written) = self.written(at) {
                let (kind, has_value) = (&self.constants[at], token.value_type.is_some());
                kinds.line(format!("{written} => (machine::token::{kind}, {has_value}),"));
                if !has_value {
                    plain.line(format!("machine::token::{kind} => {written},"));
                }
            }
        }
        let mut types = self.all.iter().flat_map(|token| &token.value_type).flat_map(|kind| texts(kind));
        template.switch("derives", types.all(|word| PLAIN_TYPES.split(' ').any(|plain| plain == word)));
        template.switch("is_foreign", self.is_foreign);
        template.set("Char", self.character_variant());
        template.set("variants", variants.text);
        template.set("kinds", kinds.text);
        template.set("plain_tokens", plain.text);
        out.text += &filled(template, "token.rs.in");
    }
}

/// The character of a token such as `'+'`.
pub fn character_of(token: &Token) -> Option<char> {
    if token.name.starts_with('\'') { char::from_u32(token.number) } else { None }
}

fn enum_type(borrows: bool) -> &'static str {
    if borrows { "Token<'input>" } else { "Token" }
}

/// From `%option token-type`, or from an `enum Token` in the file.
fn own_token_type(scanner: &Scanner) -> Option<String> {
    let code: String = scanner.outer_code();
    let code: Vec<&str> = texts(&code);
    let declaration = code.windows(3).find(|three| three[..2] == ["enum", "Token"]);
    let declared: Option<&str> = declaration.map(|three| enum_type(three[2] == "<"));
    scanner.flex.options.get("token-type").or(declared).map(str::to_owned)
}

/// The tokens that a scanner names. In Rust actions, any name in capitals that has no other meaning is one.
fn scanned_tokens(scanner: &Scanner) -> Vec<Token> {
    let token = |name: &str, spelling: Option<&str>| Token {
        name: name.to_owned(),
        spelling: spelling.map(str::to_owned),
        ..Token::default()
    };
    let Scanner { spec, file, .. } = scanner;
    let mut tokens: Vec<Token> = spec
        .patterns
        .iter()
        .filter_map(|pattern| Some(token(pattern.token()?, pattern.spelling())))
        .collect();
    if !spec.has_rust() {
        return tokens;
    }
    for effect in spec.effects() {
        for pair in texts(effect.text(&file.source)).windows(2) {
            let is_free = !matches!(pair[0], "::" | "." | "const" | "static");
            if is_free && pair[1].len() > 1 && !pair[1].contains(char::is_lowercase) {
                tokens.push(token(pair[1], None));
            }
        }
    }
    let code: String = scanner.outer_code();
    let taken: FxHashSet<&str> = texts(&code).into_iter().collect();
    tokens.retain(|Token { name, .. }| {
        let is_condition = spec.conditions.iter().any(|condition| condition.name == *name);
        let is_returned = || spec.patterns.iter().any(|pattern| pattern.token() == Some(name));
        let has_other_meaning = taken.contains(name.as_str()) || (is_condition && !is_returned());
        is_name(name) && name.starts_with(char::is_uppercase) && !has_other_meaning
    });
    tokens
}

pub fn variant_name(name: &str) -> String {
    let is_keyword = KEYWORDS.split_whitespace().any(|keyword| keyword == name);
    format!("{}{}", if is_keyword { "r#" } else { "" }, identifier(name))
}

/// The two built-in tokens keep their names, so a grammar's own `END` becomes `END_`.
fn constants(all: &[Token]) -> Vec<String> {
    let mut taken: FxHashSet<String> = ["END", "INVALID", "_"].map(str::to_owned).into_iter().collect();
    let mut constants: Vec<String> = Vec::new();
    for token in all {
        let mut constant: String = constant_name(&token.name);
        if !token.name.starts_with('$') {
            while taken.contains(&constant) {
                constant.push('_');
            }
            taken.insert(constant.clone());
        }
        constants.push(constant);
    }
    constants
}

#[rustfmt::skip]
const SIGNS: &[(char, &str)] = &[
    ('!', "BANG"), ('"', "QUOTE"), ('#', "HASH"), ('$', "DOLLAR"), ('%', "PERCENT"), ('&', "AMPERSAND"),
    ('\'', "APOSTROPHE"), ('(', "OPEN_PAREN"), (')', "CLOSE_PAREN"), ('*', "STAR"), ('+', "PLUS"),
    (',', "COMMA"), ('-', "MINUS"), ('.', "DOT"), ('/', "SLASH"), (':', "COLON"), (';', "SEMICOLON"),
    ('<', "LESS"), ('=', "EQUAL"), ('>', "GREATER"), ('?', "QUESTION"), ('@', "AT"), ('[', "OPEN_BRACKET"),
    ('\\', "BACKSLASH"), (']', "CLOSE_BRACKET"), ('^', "CARET"), ('`', "BACKTICK"), ('{', "OPEN_BRACE"),
    ('|', "BAR"), ('}', "CLOSE_BRACE"), ('~', "TILDE"),
];

/// `ID` for `ID`, `IF` for `if`, and `LESS_EQUAL` for `'<='`.
fn constant_name(name: &str) -> String {
    let quoted: Option<&str> = name.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
    let mut spelled = String::new();
    for character in quoted.unwrap_or(name.trim_start_matches('$')).chars() {
        if character.is_ascii_alphanumeric() || character == '_' {
            spelled.push(character.to_ascii_uppercase());
        } else if let Some((_, word)) = SIGNS.iter().find(|(sign, _)| *sign == character) {
            spelled += &format!(" {word} ");
        } else {
            spelled += &format!(" U{:X} ", character as u32);
        }
    }
    let constant: String = spelled.split_whitespace().collect::<Vec<&str>>().join("_");
    if is_identifier(&constant) { constant } else { format!("T_{constant}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn constants_spell_out_signs() {
        assert_eq!(["if", "'<='", "$end", "'2'"].map(constant_name), ["IF", "LESS_EQUAL", "END", "T_2"]);
    }
}
