//! Summarises the JSON on standard input with the parser that `gram build` wrote to $PARSER.
//! With an argument, it reads a stream, and otherwise one string.

mod summary;

mod json {
    include!(env!("PARSER"));
}

fn main() {
    let input = std::io::stdin().lock();
    let summary = if std::env::args().len() > 1 {
        json::parse_reader(input)
    } else {
        json::parse(&std::io::read_to_string(input).expect("standard input is text"))
    };
    println!("{}", summary.unwrap());
}
