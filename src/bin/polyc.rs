//! The polynomial interpreter. Its code is in src/languages/poly.

gramkit::main!(polyc);
