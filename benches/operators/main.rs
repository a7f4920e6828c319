//! Prints the checksum of the formulas on standard input, with the parser that `gram build` wrote to $PARSER.

mod formulas {
    include!(env!("PARSER"));
}

fn main() {
    let text: String = std::io::read_to_string(std::io::stdin()).expect("standard input is text");
    println!("{}", formulas::parse(&text).unwrap());
}
