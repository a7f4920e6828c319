gramkit::main!(gram);
