//! The nanoC compiler. Its code is in src/languages/nanoc.

gramkit::main!(nanoc);
