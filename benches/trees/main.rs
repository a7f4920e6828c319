//! Builds the tree of standard input with the module that `gram build --tree` wrote to $PARSER, and prints the
//! length of its text. With an argument, it adds that up from every leaf.

mod syntax {
    include!(env!("PARSER"));
}

fn main() {
    let text: String = std::io::read_to_string(std::io::stdin()).expect("standard input is text");
    let tree = syntax::parse_tree(&text);
    assert!(tree.errors().is_empty());
    if std::env::args().len() > 1 {
        let leaves = tree.root().descendants().filter(|node| node.is_leaf());
        println!("{}", leaves.map(|leaf| leaf.text().len()).sum::<usize>());
    } else {
        println!("{}", tree.node_at(text.len()).span().end);
    }
}
