//! WebAssembly cannot switch stacks, so the linker must give it a large one.

fn main() {
    println!("cargo::rustc-link-arg=-zstack-size={}", 32 << 20);
}
