gramkit::main!(cminus);
