//! Counts the nanoC tokens on standard input with logos.

use logos::Logos;

#[derive(Logos)]
#[logos(skip r"[ \t\r\n]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
#[logos(skip r"/\*([^*]|\*+[^*/])*\*+/")]
#[rustfmt::skip]
enum Token {
    #[token("char")] Char,
    #[token("else")] Else,
    #[token("for")] For,
    #[token("if")] If,
    #[token("int")] Int,
    #[token("return")] Return,
    #[token("void")] Void,
    #[token("[")] LeftBracket,
    #[token("]")] RightBracket,
    #[token("(")] LeftParen,
    #[token(")")] RightParen,
    #[token("{")] LeftBrace,
    #[token("}")] RightBrace,
    #[token("->")] Arrow,
    #[token("&")] Ampersand,
    #[token("*")] Star,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("/")] Slash,
    #[token("%")] Percent,
    #[token("!")] Not,
    #[token("?")] Question,
    #[token("<")] Less,
    #[token(">")] Greater,
    #[token("<=")] LessEqual,
    #[token(">=")] GreaterEqual,
    #[token("==")] Equal,
    #[token("!=")] NotEqual,
    #[token("&&")] And,
    #[token("||")] Or,
    #[token("=")] Assign,
    #[token(":")] Colon,
    #[token(";")] Semicolon,
    #[token(",")] Comma,
    #[regex("[A-Za-z_][A-Za-z0-9_]*")] Name,
    #[regex("[0-9]+")] Number,
    #[regex(r"'([^'\\\n]|\\.)+'")] Character,
    #[regex(r#""([^"\\\n]|\\.)*""#)] Text,
}

fn main() {
    let text: String = peers::input();
    println!("{} tokens", Token::lexer(&text).map_while(Result::ok).count());
}
