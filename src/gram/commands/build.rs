//! `gram build`: a scanner and a parser as one Rust file.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;

use crate::generator;
use crate::generator::emit::records;
use crate::generator::emit::rust::Options;
use crate::generator::read::{self};
use crate::gram::files::FilePair;
use crate::render::console::Stop;
use crate::source::{Diagnostic, Span};

#[derive(Args)]
pub struct BuildOptions {
    /// A scanner, a grammar, or both
    #[arg(required = true, num_args = 1..=2)]
    pub files: Vec<PathBuf>,
    /// Leave out the vector instructions, which need `unsafe`
    #[arg(long)]
    forbid_unsafe: bool,
    /// Leave out the grammar's actions, and parse into a tree that keeps every byte
    #[arg(long)]
    tree: bool,
    /// Use only `core` and `alloc`
    #[arg(long)]
    no_std: bool,
}

pub fn run(out: &mut dyn Write, pair: FilePair, wanted: &BuildOptions) -> Result<(), Stop> {
    if let Some(file) = read::first_with_c(&pair).filter(|_| !wanted.tree) {
        let error = Diagnostic::error(
            Span::default(),
            "`gram build` needs Rust actions, and this is a flex or bison file with C",
        )
        .help("if they are Rust, say so with `%option emit=\"rust\"` and `%language \"Rust\"`")
        .help("`gram build --tree` needs no actions, and gives a parser that builds a tree")
        .help(
            "`gram import --rust X.l X.y -o DIR` converts the pair, and `gram with -- make` builds it as C",
        );
        return Err(file.fail(error).into());
    }
    let options = Options {
        shared_runtime: None,
        forbids_unsafe_code: wanted.forbid_unsafe,
        records: records(),
        builds_tree: wanted.tree,
        is_no_std: wanted.no_std,
    };
    Ok(out.write_all(generator::generate(pair, &options)?.as_bytes())?)
}
