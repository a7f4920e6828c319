//! Builds tree-sitter's tree of standard input, as `c` or as `json`, and prints the length of its text.

fn main() {
    let is_c: bool = std::env::args().nth(1).is_some_and(|language| language == "c");
    let language = if is_c { tree_sitter_c::LANGUAGE } else { tree_sitter_json::LANGUAGE };
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&language.into()).expect("the crates go together");
    let tree = parser.parse(peers::input(), None).expect("the parser has a language");
    assert!(!tree.root_node().has_error());
    println!("{}", tree.root_node().end_byte());
    // Only the building is timed.
    std::mem::forget(tree);
}
