//! Counts the nodes of the nanoC on standard input, with the parser that `gram build` wrote to $PARSER.
//! With an argument, it is ready to recover from errors.

mod nanoc {
    include!(env!("PARSER"));
}

fn main() {
    let text: String = std::io::read_to_string(std::io::stdin()).expect("standard input is text");
    let recovers: bool = std::env::args().len() > 1;
    println!("{}", if recovers { nanoc::parse_recovering(&text).0 } else { nanoc::parse(&text).ok() }.unwrap());
}
