gramkit::main!(nanoc);
