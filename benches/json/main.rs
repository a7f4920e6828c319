//! Summarises the JSON on standard input with the parser that `gram build` wrote to $PARSER.
//! With an argument, it is ready to recover from errors.

mod summary;

mod json {
    include!(env!("PARSER"));
}

fn main() {
    let text: String = std::io::read_to_string(std::io::stdin()).expect("standard input is text");
    let recovers: bool = std::env::args().len() > 1;
    println!("{}", if recovers { json::parse_recovering(&text).0 } else { json::parse(&text).ok() }.unwrap());
}
