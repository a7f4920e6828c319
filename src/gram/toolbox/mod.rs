//! A folder with all that an installed flex and bison would have: `bin`, `lib` and `include`.

use std::ffi::OsString;
use std::fs;
#[cfg(not(unix))]
use std::fs::hard_link as link;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
#[cfg(unix)]
use std::os::unix::fs::symlink as link;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, bail};

use super::folders;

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
    if !folder.exists() {
        make(&folder)?;
    }
    Ok(folder)
}

fn this_program() -> anyhow::Result<PathBuf> {
    std::env::current_exe().context("cannot find the gram program")
}

fn cache_root() -> anyhow::Result<PathBuf> {
    let variable = |name: &str| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let candidates = [
        variable("XDG_CACHE_HOME"),
        variable("HOME").map(|home| home.join(".cache")),
        variable("XDG_RUNTIME_DIR"),
    ];
    let is_usable = |root: &PathBuf| fs::create_dir_all(root).is_ok() && tempfile::tempdir_in(root).is_ok();
    match candidates.into_iter().flatten().map(|base| base.join("gramkit")).find(is_usable) {
        Some(root) => Ok(root),
        // With no home, a fresh folder is the only one that nobody else can have prepared.
        None => Ok(tempfile::Builder::new()
            .prefix("gramkit-")
            .tempdir()
            .context("cannot make a temporary folder")?
            .keep()),
    }
}

/// Makes a toolbox whose links lead to this program. The folder appears whole, or not at all.
pub fn make(folder: &Path) -> anyhow::Result<()> {
    let program = this_program()?;
    let parent = folder.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
    folders::make(parent)?;
    let scratch =
        tempfile::tempdir_in(parent).with_context(|| format!("cannot write in {}", parent.display()))?;
    let draft = scratch.path().join("tools");
    for part in ["bin", "lib", "include"] {
        folders::make(&draft.join(part))?;
    }
    fs::write(draft.join("include/FlexLexer.h"), CLASS_HEADER).context("cannot write FlexLexer.h")?;
    for tool in TOOLS {
        link(&program, draft.join("bin").join(tool))
            .with_context(|| format!("cannot make the link {tool}"))?;
    }
    for (name, code) in OBJECTS {
        fs::write(scratch.path().join(name).with_extension("c"), code)
            .context("cannot write the libraries")?;
    }
    let sources = OBJECTS.map(|(name, _)| format!("{name}.c"));
    run_tool(Command::new("cc").args(["-c", "-fPIC"]).args(sources).current_dir(&scratch))?;
    for (library, objects) in LIBRARIES {
        run_tool(
            Command::new("ar")
                .arg("rcs")
                .arg(format!("tools/lib/{library}"))
                .args(objects)
                .current_dir(&scratch),
        )?;
    }
    match fs::rename(&draft, folder) {
        // A parallel build got there first.
        Err(_) if folder.join("lib/libfl.a").exists() => Ok(()),
        result => result.with_context(|| format!("cannot make the folder {}", folder.display())),
    }
}

fn run_tool(command: &mut Command) -> anyhow::Result<()> {
    let name = command.get_program().display().to_string();
    let outcome = command
        .output()
        .with_context(|| format!("cannot run `{name}`, which builds the libraries -lfl and -ly"))?;
    if !outcome.status.success() {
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
        let others: Option<OsString> = std::env::var_os(variable).filter(|value| !value.is_empty());
        let paths = std::iter::once(folder.join(part)).chain(others.iter().flat_map(std::env::split_paths));
        command.env(
            variable,
            std::env::join_paths(paths)
                .with_context(|| format!("cannot put {} on {variable}", folder.display()))?,
        );
    }
    Ok(())
}
