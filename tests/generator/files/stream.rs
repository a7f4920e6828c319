//! Cuts seeded texts into pieces, and compares `parse_reader` with `parse`.

mod parser;

use std::io::{Error, ErrorKind, Read, Result};

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }

    /// Balanced, but for the brackets in what a stray `/*` or `"` makes a comment or a string.
    fn text(&mut self, pieces: usize) -> String {
        const PIECES: [&str; 17] = [
            "12 ",
            "3.25 ",
            "7..",
            "größe ",
            "ééé ",
            "\"a\nü\"",
            "/* é\n* */",
            "\n#line\n",
            " #",
            ";",
            "/ ",
            "* ",
            "\n",
            "  ",
            "(",
            "(",
            ")",
        ];
        let (mut text, mut depth) = (String::new(), 0);
        for _ in 0..pieces {
            let piece = PIECES[self.below(PIECES.len())];
            depth += usize::from(piece == "(");
            let closed = if piece == ")" { self.below(5).min(depth) } else { 0 };
            text += &if piece == ")" { piece.repeat(closed) } else { piece.to_owned() };
            depth -= closed;
        }
        text + &")".repeat(depth)
    }
}

/// Gives at most so many bytes at a time, and is sometimes interrupted.
struct Pieces<'a>(&'a [u8], usize, Random);

impl Read for Pieces<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        if self.2.below(50) == 0 {
            return Err(ErrorKind::Interrupted.into());
        }
        let most = buffer.len().min(1 + self.2.below(self.1));
        self.0.read(&mut buffer[..most])
    }
}

struct Broken;

impl Read for Broken {
    fn read(&mut self, _: &mut [u8]) -> Result<usize> {
        Err(Error::other("unplugged"))
    }
}

fn main() {
    const FAULTS: [&str; 8] = ["", "", "!", ")", "(", "\"", "/*", "€"];
    let (mut random, mut valid, mut invalid) = (Random(1), 0, 0);
    for round in 0..208 {
        let is_long = round < FAULTS.len();
        let mut text = random.text(if is_long { 50_000 } else { 12 });
        if is_long {
            // The error of the `!` is at a bracket that has long left the window, and one token is longer than that.
            text = format!("\n é ({text} {} {}\n)", "x".repeat(150_000), FAULTS[round]);
        } else {
            let starts: Vec<usize> = text.char_indices().map(|(at, _)| at).chain([text.len()]).collect();
            text.insert_str(starts[random.below(starts.len())], FAULTS[round % FAULTS.len()]);
        }
        let (whole, bytes) = (parser::parse(&text), text.as_bytes());
        *(if whole.is_ok() { &mut valid } else { &mut invalid }) += 1;
        for cut in 0..if is_long { 0 } else { bytes.len() } {
            assert_eq!(
                parser::parse_reader(bytes[..cut].chain(&bytes[cut..])),
                whole,
                "{text:?} cut at {cut}"
            );
        }
        let most = if is_long { [100, 100_000][round % 2] } else { 1 };
        assert_eq!(parser::parse_reader(Pieces(bytes, most, Random(round as u64))), whole, "round {round}");
    }
    assert!(valid > 50 && invalid > 50, "{valid} texts are valid, and {invalid} are not");
    println!("{}", parser::parse_reader(&b"a\n b \xff c"[..]).unwrap_err());
    println!("{}", parser::parse_reader(&b"a \xc3"[..]).unwrap_err());
    println!("{}", parser::parse_reader(b"a\nb".chain(Broken)).unwrap_err());
    // An error in what has come is given without asking for more.
    println!("{}", parser::parse_reader(b"a )".chain(Broken)).unwrap_err().found);
}
