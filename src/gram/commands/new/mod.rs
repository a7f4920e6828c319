//! `gram new`: a small project to start from.

use std::io::Write;
use std::path::Path;

use anyhow::bail;
use clap::Args;

use crate::gram::folders::write_all;
use crate::os::host;
use crate::source::with_lf;

/// The kind of files to begin with. By default they are flex and bison files with Rust actions.
#[derive(Args, Clone, Copy)]
#[group(multiple = false)]
pub struct Flavour {
    /// Begin with grmtools files
    #[arg(long)]
    grmtools: bool,
    /// Begin with flex and bison files in C
    #[arg(long)]
    c: bool,
}

/// Paths with their contents. In both, `NAME` stands for the project's name.
type ProjectFiles = &'static [(&'static str, &'static str)];

const COMMON: ProjectFiles = &[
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
    let this_program = host::this_program()
        .map_or("gram".to_owned(), |path| path.display().to_string().replace(std::path::MAIN_SEPARATOR, "/"));
    let (own, compiler) = match flavour {
        Flavour { c: true, .. } => (C, "cc"),
        Flavour { grmtools: true, .. } => (GRMTOOLS, "rustc"),
        _ => (RUST, "rustc"),
    };
    let filled = |text: &str| {
        with_lf(text).replace("COMPILER", compiler).replace("NAME", name).replace("GRAM_PATH", &this_program)
    };
    let files: Vec<(String, String)> =
        own.iter().chain(COMMON).map(|(path, text)| (filled(path), filled(text))).collect();
    write_all(folder, &files, force)?;
    Ok(writeln!(out, "made {0}; try `cd {0} && make test`", folder.display())?)
}
