//! The BITS compiler. Its code is in src/languages/bits.

gramkit::main!(bitsc);
