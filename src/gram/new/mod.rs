//! `gram new`.

use std::io::Write;
use std::path::Path;

use anyhow::bail;

use super::shared::folders::write_all;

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

pub fn run(out: &mut dyn Write, folder: &Path, force: bool) -> anyhow::Result<()> {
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
