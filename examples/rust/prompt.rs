//! A calculator that asks for more when a line is unfinished.

mod prompt_parser;

use std::io::{self, Write};

fn main() -> io::Result<()> {
    let mut typed: String = String::new();
    loop {
        print!("{}", if typed.is_empty() { "> " } else { ". " });
        io::stdout().flush()?;
        if io::stdin().read_line(&mut typed)? == 0 {
            println!();
            return Ok(());
        }
        match prompt_parser::parse(&typed) {
            Err(error) if error.is_incomplete() => continue,
            Err(error) => println!("error: {error}"),
            Ok(value) => println!("{value}"),
        }
        typed.clear();
    }
}
