//! A folder with all that an installed flex and bison would have: `bin`, `lib` and `include`.

use std::ffi::OsString;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};

use super::folders::{make as make_folder, write_all};
use crate::os::child::{self, Command, Finished, Terms};
use crate::os::{folders, host, system};

/// The names under which `gram` is another tool.
pub const TOOLS: [&str; 5] = ["flex", "lex", "flex++", "bison", "yacc"];

pub const CLASS_HEADER: &str = include_str!("FlexLexer.h");

/// Each function has an object of its own, so that a program can define the other.
const OBJECTS: [(&str, &str); 4] = [
    ("flex_main", include_str!("flex_main.c")),
    ("yywrap", include_str!("yywrap.c")),
    ("yacc_main", include_str!("yacc_main.c")),
    ("yyerror", include_str!("yyerror.c")),
];

const LIBRARIES: [(&str, [&str; 2]); 3] = [
    ("libfl.a", ["flex_main.o", "yywrap.o"]),
    ("libl.a", ["flex_main.o", "yywrap.o"]),
    ("liby.a", ["yacc_main.o", "yyerror.o"]),
];

/// The user's own toolbox for this `gram`, made if it is missing. It outlives the command, because
/// CMake and `configure` remember where they found a tool.
pub fn cached() -> anyhow::Result<PathBuf> {
    let program = this_program()?;
    let key = BuildHasherDefault::<DefaultHasher>::default().hash_one((&program, CLASS_HEADER, OBJECTS));
    let folder = cache_root()?.join(format!("tools-{key:016x}"));
    if system().entry(&folder).is_none() {
        make(&folder)?;
    }
    Ok(folder)
}

fn this_program() -> anyhow::Result<PathBuf> {
    host::this_program().context("cannot find the gram program")
}

fn cache_root() -> anyhow::Result<PathBuf> {
    let variable = |name: &str| system().variable(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let candidates = [
        variable("XDG_CACHE_HOME"),
        variable("HOME").map(|home| home.join(".cache")),
        variable("XDG_RUNTIME_DIR"),
    ];
    let is_usable = |root: &PathBuf| make_folder(root).is_ok() && folders::temporary(Some(root)).is_ok();
    match candidates.into_iter().flatten().map(|base| base.join("gramkit")).find(is_usable) {
        Some(root) => Ok(root),
        // With no home, a fresh folder is the only one that nobody else can have prepared.
        None => Ok(folders::temporary(None)?.keep()),
    }
}

/// Makes a toolbox whose links lead to this program. The folder appears whole, or not at all.
pub fn make(folder: &Path) -> anyhow::Result<()> {
    let program = this_program()?;
    let parent: &Path = folder.parent().filter(|parent| *parent != "").unwrap_or(Path::new("."));
    make_folder(parent)?;
    let scratch = folders::temporary(Some(parent))?;
    let draft: PathBuf = scratch.path().join("tools");
    for part in ["bin", "lib"] {
        make_folder(&draft.join(part))?;
    }
    write_all(&draft, &[("include/FlexLexer.h".to_owned(), CLASS_HEADER.to_owned())], true)?;
    for tool in TOOLS {
        folders::link(&program, &draft.join("bin").join(tool))
            .with_context(|| format!("cannot make the link {tool}"))?;
    }
    let sources = OBJECTS.map(|(name, code)| (format!("{name}.c"), code.to_owned()));
    write_all(scratch.path(), &sources, true)?;
    let names = sources.each_ref().map(|(name, _)| name.as_str());
    run_tool("cc", &[&["-c", "-fPIC"], &names[..]].concat(), scratch.path())?;
    for (library, [first, second]) in LIBRARIES {
        run_tool("ar", &["rcs", &format!("tools/lib/{library}"), first, second], scratch.path())?;
    }
    match folders::rename(&draft, folder) {
        // A parallel build got there first.
        Err(_) if system().is_file(&folder.join("lib/libfl.a")) => Ok(()),
        result => result.with_context(|| format!("cannot make the folder {}", folder.display())),
    }
}

fn run_tool(name: &str, arguments: &[&str], folder: &Path) -> anyhow::Result<()> {
    let mut command = Command::new(name);
    command.args(arguments).current_dir(folder);
    let outcome: Finished = child::run(command, Terms::default())
        .with_context(|| format!("cannot run `{name}`, which builds the libraries -lfl and -ly"))?;
    if !outcome.has_succeeded() {
        bail!(
            "`{name}` could not build the libraries -lfl and -ly:\n{}",
            String::from_utf8_lossy(&outcome.stderr)
        );
    }
    Ok(())
}

/// Makes a command find the toolbox before anything that is installed.
pub fn put_first(command: &mut Command, folder: &Path) -> anyhow::Result<()> {
    for (variable, part) in [
        ("PATH", "bin"),
        ("LIBRARY_PATH", "lib"),
        ("CPLUS_INCLUDE_PATH", "include"),
        ("CMAKE_PREFIX_PATH", ""),
    ] {
        let others: Option<OsString> = system().variable(variable).filter(|value| !value.is_empty());
        let paths = std::iter::once(folder.join(part)).chain(others.iter().flat_map(std::env::split_paths));
        command.env(
            variable,
            std::env::join_paths(paths)
                .with_context(|| format!("cannot put {} on {variable}", folder.display()))?,
        );
    }
    Ok(())
}
