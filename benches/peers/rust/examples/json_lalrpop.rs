//! Summarises the JSON on standard input with logos and lalrpop.

use logos::Logos;

#[path = "../../../json/summary.rs"]
mod summary;

lalrpop_util::lalrpop_mod!(json);

#[derive(Clone, Debug, Logos)]
#[logos(skip r"[ \t\r\n]+")]
#[rustfmt::skip]
pub enum Token {
    #[token("{")] LeftBrace,
    #[token("}")] RightBrace,
    #[token("[")] LeftBracket,
    #[token("]")] RightBracket,
    #[token(":")] Colon,
    #[token(",")] Comma,
    #[token("true")] True,
    #[token("false")] False,
    #[token("null")] Null,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?")] Number,
    #[regex(r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#)] String,
}

fn main() {
    let text: String = peers::input();
    let tokens = Token::lexer(&text).spanned().map(|(token, span)| Ok((span.start, token?, span.end)));
    println!("{}", json::ValueParser::new().parse(tokens).unwrap());
}
