//! `gram new`: a small project to start from.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::bail;
use clap::Args;

use crate::gram::folders::write_all;
use crate::os::host;
use crate::source::with_lf;

/// The kind of files to begin with. By default they are flex and bison files with Rust actions.
#[derive(Args, Clone, Copy)]
pub struct Flavour {
    /// Begin with a compiler to native code, and not a calculator
    #[arg(long)]
    compiler: bool,
    /// Begin with grmtools files
    #[arg(long, conflicts_with_all = ["c", "compiler"])]
    grmtools: bool,
    /// Begin with flex and bison files in C
    #[arg(long)]
    c: bool,
}

/// Paths with their contents. In both, `NAME` stands for the project's name.
type ProjectFiles = &'static [(&'static str, &'static str)];

const CALCULATOR: ProjectFiles = &[
    ("README.md", include_str!("README.md")),
    ("tests/arithmetic.txt", "print 1 + 2 * 3;\nprint (1 + 2) * 3;\nprint -7 / 2; # a comment\n"),
    ("tests/arithmetic.txt.expected", "7\n9\n-3.5\n"),
    ("tests/variables.txt", "side = 1.5;\narea = side * side;\nprint area;\n"),
    ("tests/variables.txt.expected", "2.25\n"),
];

const RUST: ProjectFiles = &[
    ("NAME.l", include_str!("rust/language.l")),
    ("NAME.y", include_str!("rust/language.y")),
    ("main.rs", include_str!("rust/main.rs.in")),
    ("Makefile", include_str!("rust/Makefile.in")),
    (".gitignore", "/NAME\n/parser.rs\n"),
];

const GRMTOOLS: ProjectFiles = &[
    ("NAME.l", include_str!("grmtools/language.l")),
    ("NAME.y", include_str!("grmtools/language.y")),
    ("main.rs", include_str!("grmtools/main.rs.in")),
    ("Makefile", include_str!("rust/Makefile.in")),
    (".gitignore", "/NAME\n/parser.rs\n"),
];

const C: ProjectFiles = &[
    ("NAME.l", include_str!("c/language.l")),
    ("NAME.y", include_str!("c/language.y")),
    ("Makefile", include_str!("c/Makefile.in")),
    (".gitignore", "/NAME\n/NAME.tab.[ch]\n/lex.yy.c\n"),
];

const COMPILER: ProjectFiles = &[
    ("README.md", include_str!("compiler/README.md")),
    ("examples/gcd.prog", include_str!("compiler/programs/gcd.prog")),
    ("examples/gcd.in", "12 18\n"),
    ("examples/gcd.in.expected", "gcd: 6\n"),
    ("tests/primes.prog", include_str!("compiler/programs/primes.prog")),
    ("tests/primes.prog.expected", "2\n3\n5\n7\n11\n13\n17\n19\n23\n29\n"),
    ("tests/conditions.prog", include_str!("compiler/programs/conditions.prog")),
    ("tests/conditions.prog.expected", "-1 is outside\n0 is zero\n1 is inside\n2 is outside\n4 calls\n"),
    ("tests/errors.prog", include_str!("compiler/programs/errors.prog")),
    ("tests/errors.prog.expected", include_str!("compiler/programs/errors.prog.expected")),
];

const COMPILER_IN_RUST: ProjectFiles = &[
    ("NAME.l", include_str!("compiler/rust/language.l")),
    ("NAME.y", include_str!("compiler/rust/language.y")),
    ("Makefile", include_str!("compiler/rust/Makefile.in")),
    (".gitignore", "/NAME\n/compiler.rs\n*.tac\n/examples/gcd\n"),
];

const COMPILER_IN_C: ProjectFiles = &[
    ("NAME.l", include_str!("compiler/c/language.l")),
    ("NAME.y", include_str!("compiler/c/language.y")),
    ("Makefile", include_str!("compiler/c/Makefile.in")),
    (".gitignore", "/NAME\n/NAME.tab.[ch]\n/lex.yy.c\n*.tac\n/examples/gcd\n"),
];

pub fn run(out: &mut dyn Write, folder: &Path, flavour: Flavour, force: bool) -> anyhow::Result<()> {
    let is_plain = |name: &&str| {
        name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || "_-".contains(c))
    };
    let Some(name) = folder
        .file_name()
        .and_then(|name| name.to_str())
        .filter(is_plain)
        .filter(|name| !["test", "tests", "clean", "check", "Makefile"].contains(name))
    else {
        bail!(
            "{} cannot name a program and a make target: use letters, digits, `_` and `-`, \
             and not `test`, `tests`, `check`, `clean` or `Makefile`",
            folder.display()
        );
    };
    if flavour.compiler && name == "examples" {
        bail!("`examples` cannot name a compiler, which has a folder of that name");
    }
    let (own, common): (ProjectFiles, ProjectFiles) = match flavour {
        Flavour { compiler: true, c: true, .. } => (COMPILER_IN_C, COMPILER),
        Flavour { compiler: true, .. } => (COMPILER_IN_RUST, COMPILER),
        Flavour { c: true, .. } => (C, CALCULATOR),
        Flavour { grmtools: true, .. } => (GRMTOOLS, CALCULATOR),
        _ => (RUST, CALCULATOR),
    };
    let gram: PathBuf = host::this_program().unwrap_or_else(|_| "gram".into());
    let nanoc: PathBuf = gram.with_file_name("nanoc").with_extension(gram.extension().unwrap_or_default());
    let for_make = |path: &Path| path.display().to_string().replace(std::path::MAIN_SEPARATOR, "/");
    let filled = |text: &str| {
        let named: String =
            with_lf(text).replace("COMPILER", if flavour.c { "cc" } else { "rustc" }).replace("NAME", name);
        named.replace("GRAM_PATH", &for_make(&gram)).replace("NANOC_PATH", &for_make(&nanoc))
    };
    let files: Vec<(String, String)> =
        own.iter().chain(common).map(|(path, text)| (filled(path), filled(text))).collect();
    write_all(folder, &files, force)?;
    Ok(writeln!(out, "made {0}; try `cd {0} && make test`", folder.display())?)
}
