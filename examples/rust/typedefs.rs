//! Tells declarations from products, which only the typedefs before them can.

mod typedefs_parser;

fn main() -> std::io::Result<()> {
    let text: String = std::io::read_to_string(std::io::stdin())?;
    let (_, errors) = typedefs_parser::parse_recovering(&text, &mut vec![Vec::new()]);
    for error in errors {
        println!("error: {error}");
    }
    Ok(())
}
