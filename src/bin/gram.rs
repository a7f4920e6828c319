//! The generator and grammar workbench. Its code is in src/workbench.

gramkit::main!(gram);
