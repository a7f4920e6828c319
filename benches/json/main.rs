//! Summarises the JSON on standard input with the parser that `gram build` wrote to $PARSER.

mod summary;

mod json {
    include!(env!("PARSER"));
}

fn main() {
    let text: String = std::io::read_to_string(std::io::stdin()).expect("standard input is text");
    println!("{}", json::parse(&text).unwrap());
}
