//! Prints indented blocks in parentheses.

mod indentation_parser;

fn main() -> std::io::Result<()> {
    let text: String = std::io::read_to_string(std::io::stdin())?;
    match indentation_parser::parse(&text) {
        Ok(blocks) => println!("{blocks}"),
        Err(error) => println!("error: {error}"),
    }
    Ok(())
}
