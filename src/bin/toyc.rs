gramkit::main!(toyc);
