//! The C-Minus compiler. Its code is in src/languages/cminus.

gramkit::main!(cminus);
