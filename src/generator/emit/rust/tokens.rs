//! The generated list of tokens: the grammar's, then `INVALID`, then those only the scanner has.

use std::collections::HashSet;

use super::code::{Code, comment};
use super::filled;
use super::syntax::{Syntax, identifier};
use crate::generator::actions::rust_code::{is_name, words};
use crate::generator::emit::template::Template;
use crate::generator::load::Scanner;
use crate::generator::model::grammar::{Dialect, Grammar, Token, is_identifier};

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false final fn for gen \
    if impl in let loop macro match mod move mut override priv pub ref return static struct trait true try type typeof \
    unsafe unsized use virtual where while yield";
/// If all values have such types, `Token` can derive the usual traits.
const PLAIN_TYPES: &str =
    "& 'input 'static str String char bool f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize";

pub struct Tokens {
    all: Vec<Token>,
    constants: Vec<String>,
    /// Each token's variant of `Token`. Characters share `Char`.
    variants: Vec<Option<String>>,
    /// How many of `all` the grammar knows. This is also the index of `INVALID`.
    in_grammar: usize,
    /// Whether actions make the tokens, as in flex and bison files.
    pub is_enum: bool,
    /// Whether their type is the user's own, as a scanner with no grammar may have it.
    pub is_foreign: bool,
    pub type_name: String,
}

impl Tokens {
    pub fn new(scanner: Option<&Scanner>, syntax: Option<&Syntax<'_>>) -> Tokens {
        let is_enum = syntax.map_or(scanner.is_some_and(|it| it.spec.has_rust), |it| it.is_bison);
        let foreign: Option<String> =
            scanner.filter(|_| is_enum && syntax.is_none()).and_then(own_token_type);
        let mut all: Vec<Token> =
            syntax.map_or(Grammar::new(Dialect::Grmtools).tokens.raw, |it| it.grammar.tokens.raw.clone());
        let in_grammar = all.len();
        all.push(Token {
            name: "$invalid".to_owned(),
            alias: Some("an invalid character".to_owned()),
            ..Token::default()
        });
        for token in scanner.filter(|_| foreign.is_none()).map(scanned_tokens).unwrap_or_default() {
            if all.iter().all(|known| known.name != token.name) && !(is_enum && syntax.is_some()) {
                all.push(token);
            }
        }
        let own: usize = syntax.map_or(0, |it| it.rules.grammar.tokens.len());
        let variant = |(at, token): (usize, &Token)| match at {
            0 => syntax
                .map(|it| it.rules.bison.end_name.as_str())
                .filter(|name| *name != "YYEOF")
                .map(variant_name),
            _ if (own..=in_grammar).contains(&at)
                || (own > 0 && at < 3)
                || token.name.starts_with(['\'', '"']) =>
            {
                None
            }
            _ => Some(variant_name(&token.name)),
        };
        let variants: Vec<Option<String>> = all.iter().enumerate().map(variant).collect();
        let borrows = all.iter().flat_map(|it| &it.value_type).any(|kind| kind.contains("'input"));
        let generated = if !is_enum {
            "()"
        } else if borrows {
            "Token<'input>"
        } else {
            "Token"
        };
        let (is_foreign, type_name) = (foreign.is_some(), foreign.unwrap_or(generated.to_owned()));
        Tokens { constants: constants(&all), all, variants, in_grammar, is_enum, is_foreign, type_name }
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    /// The path of the constant for the token with this name.
    pub fn constant(&self, name: &str) -> String {
        let at: usize = self.all.iter().position(|token| token.name == name).unwrap_or(self.in_grammar);
        format!("token::{}", self.constants[at])
    }

    /// Writes the module `token` and the array `TOKENS`.
    pub fn declare(&self, out: &mut Code) {
        out.line("/// A constant for each kind of token.");
        out.open("pub mod token {");
        out.line("use super::TokenKind;");
        for (number, (token, constant)) in self.all.iter().zip(&self.constants).enumerate() {
            out.line(format!(
                "/// {}\npub const {constant}: TokenKind = TokenKind({number});",
                comment(&token.description())
            ));
        }
        out.close("}\n");
        out.line("/// What is known about each kind of token, by its number.");
        out.open(format!("pub static TOKENS: [TokenInfo; {}] = [", self.all.len()));
        for (number, token) in self.all.iter().enumerate() {
            out.line(format!(
                "TokenInfo {{ name: {:?}, spelling: {:?}, description: {:?}, in_grammar: {} }},",
                token.name,
                token.spelling,
                token.description(),
                number < self.in_grammar
            ));
        }
        out.close("];\n");
    }

    /// The constant for an action that is only this word, if that is a token of the grammar with no value.
    pub fn plain(&self, name: &str) -> Option<String> {
        let is_plain = |token: &Token| token.name == name && token.value_type.is_none();
        self.all[..self.in_grammar].iter().any(is_plain).then(|| self.constant(name))
    }

    pub fn has_variant(&self, name: &str) -> bool {
        self.variants.iter().flatten().any(|variant| variant == name)
    }

    pub fn has_values(&self) -> bool {
        self.all.iter().any(|token| token.value_type.is_some())
    }

    fn character_variant(&self) -> &str {
        if self.has_variant("Char") { "Char_" } else { "Char" }
    }

    /// A token as an expression, or as a pattern that calls its value `value`.
    fn written(&self, at: usize) -> Option<String> {
        let value = if self.all[at].value_type.is_some() { "(value)" } else { "" };
        let named: Option<String> =
            self.variants[at].as_ref().map(|variant| format!("Token::{variant}{value}"));
        named.or_else(|| {
            Some(format!("Token::{}({:?})", self.character_variant(), character_of(&self.all[at])?))
        })
    }

    /// For a token with a type: a pattern, and then its value. That of a character is made from the character.
    pub fn valued_pattern(&self, at: usize) -> (String, String) {
        let value: String =
            character_of(&self.all[at]).map_or("value".to_owned(), |it| format!("{it:?}.into()"));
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
        let types = self.all.iter().flat_map(|it| &it.value_type).flat_map(|kind| words(kind));
        template.switch(
            "derives",
            types.into_iter().all(|word| PLAIN_TYPES.split(' ').any(|plain| plain == word)),
        );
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
    char::from_u32(token.number).filter(|_| token.name.starts_with('\''))
}

/// From `%option token-type`, or from an `enum Token` in the file.
fn own_token_type(scanner: &Scanner) -> Option<String> {
    let code: String = scanner.outer_code();
    let declared = words(&code).windows(3).find(|it| it[..2] == ["enum", "Token"]).map(|it| it[2] == "<");
    let declared: Option<&str> = declared.map(|borrows| if borrows { "Token<'input>" } else { "Token" });
    scanner.flex.options.get("token-type").or(declared).map(str::to_owned)
}

/// The tokens that a scanner names. In Rust actions, any name in capitals that has no other meaning is one.
fn scanned_tokens(scanner: &Scanner) -> Vec<Token> {
    let token = |name: &str, spelling: Option<&str>| Token {
        name: name.to_owned(),
        spelling: spelling.map(str::to_owned),
        ..Token::default()
    };
    let mut tokens: Vec<Token> =
        scanner.spec.patterns.iter().filter_map(|it| Some(token(it.token()?, it.spelling()))).collect();
    if scanner.spec.has_rust {
        for effect in scanner.spec.effects() {
            let action: Vec<&str> = words(effect.text(&scanner.file.source));
            let free = action
                .windows(2)
                .filter(|pair| !matches!(pair[0], "::" | "." | "const" | "static"))
                .map(|pair| pair[1]);
            tokens.extend(
                free.filter(|it| it.len() > 1 && !it.contains(char::is_lowercase)).map(|it| token(it, None)),
            );
        }
        let code: String = scanner.outer_code();
        let taken: Vec<&str> = words(&code)
            .into_iter()
            .chain(scanner.spec.conditions.iter().map(|it| it.name.as_str()))
            .collect();
        let is_returned = |name: &str| {
            scanner.spec.patterns.iter().any(|it| it.token() == Some(name)) && !words(&code).contains(&name)
        };
        tokens.retain(|it| {
            is_name(&it.name)
                && it.name.starts_with(char::is_uppercase)
                && (is_returned(&it.name) || !taken.contains(&it.name.as_str()))
        });
    }
    tokens
}

fn variant_name(name: &str) -> String {
    format!(
        "{}{}",
        if KEYWORDS.split_whitespace().any(|it| it == name) { "r#" } else { "" },
        identifier(name)
    )
}

/// The two built-in tokens keep their names, so a grammar's own `END` becomes `END_`.
fn constants(all: &[Token]) -> Vec<String> {
    let mut taken: HashSet<String> = HashSet::from(["END", "INVALID", "_"].map(str::to_owned));
    let unique = |token: &Token| -> String {
        let mut constant: String = constant_name(&token.name);
        while !token.name.starts_with('$') && !taken.insert(constant.clone()) {
            constant.push('_');
        }
        constant
    };
    all.iter().map(unique).collect()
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
    let bare: &str = name
        .strip_prefix('\'')
        .and_then(|rest| rest.strip_suffix('\''))
        .unwrap_or(name.trim_start_matches('$'));
    let spelled = |character: char| -> String {
        match SIGNS.iter().find(|(sign, _)| *sign == character) {
            _ if character.is_ascii_alphanumeric() || character == '_' => {
                character.to_ascii_uppercase().to_string()
            }
            Some((_, word)) => format!(" {word} "),
            None => format!(" U{:X} ", character as u32),
        }
    };
    let constant: String =
        bare.chars().map(spelled).collect::<String>().split_whitespace().collect::<Vec<&str>>().join("_");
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
