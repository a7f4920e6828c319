//! The generated list of tokens: the grammar's, then `INVALID`, then those only the scanner has.

use std::collections::HashSet;

use super::{Code, Inputs, comment};
use crate::generator::model::grammar::{Token, is_identifier};

pub struct Tokens {
    all: Vec<Token>,
    constants: Vec<String>,
    in_grammar: usize,
}

impl Tokens {
    pub fn new(inputs: &Inputs<'_>) -> Tokens {
        let mut all: Vec<Token> = inputs.grammar.tokens.raw.clone();
        let in_grammar: usize = all.len();
        all.push(Token {
            name: "$invalid".to_owned(),
            alias: Some("an invalid character".to_owned()),
            ..Token::default()
        });
        for pattern in &inputs.spec.patterns {
            if let Some(name) = pattern.token().filter(|&name| all.iter().all(|known| known.name != name)) {
                all.push(Token {
                    name: name.to_owned(),
                    spelling: pattern.spelling().map(str::to_owned),
                    ..Token::default()
                });
            }
        }
        // The two built-in tokens choose first, so a grammar's own `END` becomes `END_`.
        let mut taken: HashSet<String> =
            HashSet::from(["END".to_owned(), "INVALID".to_owned(), "_".to_owned()]);
        let unique = |token: &Token| -> String {
            let mut constant: String = constant_name(&token.name);
            while !token.name.starts_with('$') && !taken.insert(constant.clone()) {
                constant.push('_');
            }
            constant
        };
        Tokens { constants: all.iter().map(unique).collect(), all, in_grammar }
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    /// The path of the constant for the token with this name.
    pub fn constant(&self, name: &str) -> String {
        let at: usize = self.all.iter().position(|token| token.name == name).unwrap_or(self.in_grammar);
        format!("token::{}", self.constants[at])
    }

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
