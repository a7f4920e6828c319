//! The Toy front end. Its code is in src/languages/toy.

gramkit::main!(toyc);
