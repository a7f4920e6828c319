gramkit::main!(bitsc);
