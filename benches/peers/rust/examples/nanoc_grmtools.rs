//! Runs our own nanoC grammar files on lrlex and lrpar as they come, with one 16-byte node for
//! each real reduction. With an argument, it only counts tokens.
//!
//! The tables are built at start-up, which takes a small fraction of the time of a large input.

use std::cell::RefCell;

use cfgrammar::yacc::{YaccGrammar, YaccKind};
use lrlex::{DefaultLexerTypes, LRNonStreamingLexerDef, LexerDef};
use lrpar::{Lexer, RTParserBuilder};
use lrtable::Minimiser;

const SCANNER: &str = include_str!("../../../../grammars/nanoc.l");
const GRAMMAR: &str = include_str!("../../../../grammars/nanoc.y");

fn main() {
    let text: String = peers::input();
    let mut scanner = LRNonStreamingLexerDef::<DefaultLexerTypes<u32>>::from_str(SCANNER).unwrap();
    if std::env::args().len() > 1 {
        println!("{} tokens", scanner.lexer(&text).iter().count());
        return;
    }

    let grammar: YaccGrammar<u32> = YaccGrammar::new(YaccKind::Grmtools, GRAMMAR).unwrap();
    let (_, table) = lrtable::from_yacc(&grammar, Minimiser::Pager).unwrap();
    scanner.set_rule_ids(&grammar.tokens_map().into_iter().map(|(name, token)| (name, token.0)).collect());
    let nodes: RefCell<Vec<[u32; 4]>> = RefCell::default();
    let (_, errors) =
        RTParserBuilder::new(&grammar, &table).parse_map(&scanner.lexer(&text), &|_| 0, &|rule,
                                                                                          children: Vec<
            u32,
        >| {
            if let [only] = children[..] {
                return only;
            }
            let child = |at: usize| children.get(at).copied().unwrap_or(0);
            nodes.borrow_mut().push([rule.0, child(0), child(1), child(2)]);
            nodes.borrow().len() as u32
        });
    assert!(errors.is_empty(), "syntax error");
    println!("{} nodes", nodes.borrow().len());
}
