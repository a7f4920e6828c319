//! Lists the tokens of standard input.

mod tokens_parser;

fn main() -> std::io::Result<()> {
    let text: String = std::io::read_to_string(std::io::stdin())?;
    if let Err(error) = tokens_parser::scan(&text) {
        println!("error: {error}");
    }
    Ok(())
}
