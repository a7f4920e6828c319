gramkit::main!(polyc);
