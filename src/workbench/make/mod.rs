//! The commands that write source files: `build`, `import` and `new`.

pub mod import;

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::bail;

use super::files::{Pair, Stop};
use super::read;
use crate::common::console::write_file;
use crate::generator;
use crate::generator::grammar::Dialect;
use crate::source::output::FileKind;
use crate::source::{Diagnostic, Span};
use crate::workbench::folders;

/// The files of a new project. `NAME` stands for its name.
const TEMPLATE: [(&str, &str); 10] = [
    ("NAME.l", include_str!("template/language.l")),
    ("NAME.y", include_str!("template/language.y")),
    ("main.rs", include_str!("template/main.rs.in")),
    ("Makefile", include_str!("template/Makefile.in")),
    ("README.md", include_str!("template/README.md")),
    (".gitignore", "/NAME\n/parser.rs\n"),
    ("tests/arithmetic.txt", "print 1 + 2 * 3;\nprint (1 + 2) * 3;\nprint -7 / 2; # a comment\n"),
    ("tests/arithmetic.txt.expected", "7\n9\n-3.5\n"),
    ("tests/variables.txt", "side = 1.5;\narea = side * side;\nprint area;\n"),
    ("tests/variables.txt.expected", "2.25\n"),
];

pub fn build(out: &mut dyn Write, pair: Pair) -> Result<(), Stop> {
    let [Some(scanner), Some(grammar)] = pair else { return Err(Stop::Errors) };
    for (file, dialect) in [
        (&scanner, read::scanner_dialect(&scanner.source.text)),
        (&grammar, read::grammar_dialect(&grammar.source.text)),
    ] {
        if dialect == Dialect::FlexBison && file.source.text.contains("%%") {
            let error: Diagnostic = Diagnostic::error(
                Span::default(),
                "`gram build` needs grmtools files, with Rust actions, and this is a flex or bison file",
            );
            return Err(file.fail(error.help("`gram import X.l X.y -o DIR` converts the pair")));
        }
    }
    let code: Option<String> = generator::generate(
        [&scanner.source, &grammar.source],
        [&mut scanner.diagnostics(), &mut grammar.diagnostics()],
        None,
    );
    Ok(out.write_all(code.ok_or(Stop::Errors)?.as_bytes())?)
}

pub fn new_project(out: &mut dyn Write, folder: &Path, force: bool) -> anyhow::Result<()> {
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
             and not `test`, `check` or `clean`",
            folder.display()
        );
    };
    let this_program: String =
        std::env::current_exe().map_or("gram".to_owned(), |path| path.display().to_string());
    let files: [(String, String); 10] = TEMPLATE.map(|(path, text)| {
        (path.replace("NAME", name), text.replace("NAME", name).replace("GRAM_PATH", &this_program))
    });
    write_all(folder, &files, force)?;
    Ok(writeln!(out, "made {0}; try `cd {0} && make test`", folder.display())?)
}

/// Writes nothing at all if one of the files exists and `force` is not given.
fn write_all(folder: &Path, files: &[(String, String)], force: bool) -> anyhow::Result<()> {
    let paths: Vec<PathBuf> = files.iter().map(|(name, _)| folder.join(name)).collect();
    if let Some(existing) = paths.iter().find(|path| !force && path.symlink_metadata().is_ok()) {
        bail!("{} exists already; choose another folder, or give --force to replace it", existing.display());
    }
    for (path, (_, text)) in paths.iter().zip(files) {
        let parent: &Path = path.parent().unwrap_or(folder);
        folders::make(parent)?;
        write_file(path, text.as_bytes(), FileKind::Text)?;
    }
    Ok(())
}
