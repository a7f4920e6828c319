// What must hold for every tree. It is included in each module that is tested, after the generated code.

/// Checks the tree of any text.
fn check(text: &str) -> Tree<'_> {
    let tree: Tree<'_> = parse_tree(text);
    let root: Node<'_> = tree.root();
    let mut offset: usize = 0;
    for node in root.descendants() {
        let span: Span = node.span();
        assert_eq!(span.of(text), node.text(), "{node:?} in {text:?}");
        if node.is_leaf() && !span.is_empty() {
            assert_eq!(span.start(), offset, "{node:?} in {text:?}");
            offset = span.end();
            assert!([span.start(), offset - 1].iter().all(|&at| tree.node_at(at) == node), "{node:?} in {text:?}");
        }
        assert!(!node.is_missing() || span.is_empty());
        assert!(!(node.is_missing() || node.is_error()) || !tree.errors().is_empty(), "{node:?} in {text:?}");
        let children: Vec<Node<'_>> = node.children().collect();
        assert!(children.iter().all(|child| child.parent() == Some(node)), "{node:?} in {text:?}");
        assert!(children.is_sorted_by(|a, b| a.span().end <= b.span().start), "{node:?} in {text:?}");
        if node != root && !children.is_empty() {
            let (first, last) = (children[0], children[children.len() - 1]);
            assert!(!first.is_trivia() && !last.is_trivia(), "{node:?} in {text:?}");
            assert_eq!(first.span().to(last.span()), span, "{node:?} in {text:?}");
        }
    }
    assert_eq!((offset, root.parent()), (text.len(), None), "{text:?}");
    assert!(tree.errors().is_sorted_by_key(|error| error.span.start));
    tree
}

/// The tree as `gram parse` prints it.
fn outline(tree: &Tree<'_>) -> String {
    let mut lines = String::new();
    for node in tree.root().descendants().filter(|node| !node.is_trivia()) {
        lines += &("  ".repeat(node.ancestors().count() - 1) + node.name());
        lines += &if node.is_leaf() { format!(" {:?}\n", node.text()) } else { "\n".to_owned() };
    }
    lines
}

/// Checks a valid text, each of its prefixes, and some damaged copies. Returns its outline.
pub fn check_around(text: &str, cuts_anywhere: bool) -> String {
    let whole: Tree<'_> = check(text);
    assert!(whole.errors().is_empty(), "{} in {text:?}", whole.errors()[0]);
    let places: Vec<usize> = text.char_indices().map(|(at, _)| at).chain([text.len()]).collect();
    for &end in places.iter().filter(|_| cuts_anywhere) {
        let prefix: Tree<'_> = check(&text[..end]);
        assert!(!prefix.root().descendants().any(|node| node.is_error()), "{:?}\n{prefix:?}", &text[..end]);
        assert!(prefix.errors().len() <= 1, "{:?}: {:?}", &text[..end], prefix.errors());
    }
    let mut seed = text.len() as u64;
    let mut place = || {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        places[(seed >> 33) as usize % places.len()]
    };
    for round in 0..12 {
        let mut cuts: [usize; 4] = [place(), place(), place(), place()];
        cuts.sort();
        let ([a, b, c, d], junk) = (cuts, ["", "é", "}", "\"", "(", "\0"][round % 6]);
        check(&[&text[..a], &text[c..d], junk, &text[b..]].concat());
    }
    outline(&whole)
}
