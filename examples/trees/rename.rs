//! `rename OFFSET NAME` renames the variable at a byte of standard input. The program need not be valid.

mod tiny;

use tiny::Node;
use tiny::ast::{self, Block, Statement, Variable, Visitor};

/// Finds the declaration that each name stands for.
struct Resolver<'t> {
    /// The declarations of each open scope.
    scopes: Vec<Vec<Node<'t>>>,
    /// Each name, with its declaration if it has one.
    names: Vec<(Node<'t>, Option<Node<'t>>)>,
}

impl<'t> Resolver<'t> {
    /// A name that recovery has supplied is `None`.
    fn declare(&mut self, name: Option<Node<'t>>) {
        if let (Some(name), Some(scope)) = (name, self.scopes.last_mut()) {
            scope.push(name);
            self.names.push((name, Some(name)));
        }
    }

    fn resolve(&mut self, name: Node<'t>) {
        let declaration = self.scopes.iter().flatten().rfind(|declared| declared.text() == name.text());
        self.names.push((name, declaration.copied()));
    }
}

impl<'t> Visitor<'t> for Resolver<'t> {
    fn visit_block(&mut self, _: Block<'t>) {
        self.scopes.push(Vec::new());
    }

    fn leave_block(&mut self, _: Block<'t>) {
        self.scopes.pop();
    }

    fn visit_statement(&mut self, statement: Statement<'t>) {
        if let Statement::Function(function) = statement {
            self.declare(function.name());
            self.scopes.push(Vec::new());
            for parameter in function.parameters() {
                self.declare(Some(parameter));
            }
        }
    }

    // A `let` declares its name only after its value.
    fn leave_statement(&mut self, statement: Statement<'t>) {
        match statement {
            Statement::Let(binding) => self.declare(binding.name()),
            Statement::Function(_) => _ = self.scopes.pop(),
            _ => {}
        }
    }

    // A name that recovery could not place is most likely a use.
    fn visit_leaf(&mut self, leaf: Node<'t>) {
        let is_use = || leaf.is_error() || leaf.parent().and_then(Variable::cast).is_some();
        if leaf.token() == Some(tiny::token::NAME) && !leaf.is_missing() && is_use() {
            self.resolve(leaf);
        }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, offset, new_name] = &std::env::args().collect::<Vec<String>>()[..] else {
        return Err("usage: rename OFFSET NAME".into());
    };
    let text: String = std::io::read_to_string(std::io::stdin())?;
    let tree = tiny::parse_tree(&text);
    let mut resolver = Resolver { scopes: vec![Vec::new()], names: Vec::new() };
    ast::visit(tree.root(), &mut resolver);

    let chosen: Node = tree.node_at(offset.parse()?);
    let &(_, target) = resolver.names.iter().find(|(name, _)| *name == chosen).ok_or("no name is there")?;
    resolver.names.retain(|&(name, declaration)| declaration == target && name.text() == chosen.text());
    let renamed: std::collections::HashSet<Node> = resolver.names.iter().map(|&(name, _)| name).collect();
    for leaf in tree.root().descendants().filter(|node| node.is_leaf()) {
        print!("{}", if renamed.contains(&leaf) { new_name } else { leaf.text() });
    }
    Ok(())
}
