//! A folder with all that an installed flex and bison would have: `bin`, `lib` and `include`.

pub mod c_compiler;

use std::env::consts::EXE_SUFFIX;
use std::ffi::{OsStr, OsString};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};

use self::c_compiler::CCompiler;
use super::folders::{make as make_folder, write_all};
use crate::os::child::{self, Command, Finished, Terms};
use crate::os::{FileKind, folders, host, system};
use crate::render::console::{complain, write_file};
use crate::source::with_lf;

/// The names under which `gram` is another tool.
const TOOLS: [&str; 7] = ["flex", "lex", "flex++", "bison", "yacc", "win_flex", "win_bison"];

pub const CLASS_HEADER: &str = include_str!("FlexLexer.h");
const GUARD: &str = "gramkit-guard.mk";
const TEXTS: [(&str, &str); 2] = [("FlexLexer.h", CLASS_HEADER), (GUARD, include_str!("guard.mk"))];

/// Each function has an object of its own, so that a program can define the other.
const SOURCES: [(&str, &str); 4] = [
    ("flex_main", include_str!("flex_main.c")),
    ("yywrap", include_str!("yywrap.c")),
    ("yacc_main", include_str!("yacc_main.c")),
    ("yyerror", include_str!("yyerror.c")),
];
const LIBRARIES: [(&str, [&str; 2]); 3] =
    [("fl", ["yywrap", "flex_main"]), ("l", ["yywrap", "flex_main"]), ("y", ["yacc_main", "yyerror"])];

/// The tool that a program of this name is, such as `flex` for `WIN_FLEX.EXE`.
pub fn tool_named(name: &OsStr) -> Option<&'static str> {
    let name: String = name.to_str()?.to_ascii_lowercase();
    let tool: &str = TOOLS.into_iter().find(|&tool| tool == name.trim_end_matches(".exe"))?;
    Some(tool.trim_start_matches("win_"))
}

/// The user's own toolbox for this `gram`. It outlives the command, because CMake and `configure` remember
/// where they found a tool.
pub fn cached() -> anyhow::Result<PathBuf> {
    let program: PathBuf = host::this_program().context("cannot find the gram program")?;
    let contents = (&program, folders::version_of(&program), CCompiler::find(false).ok(), TEXTS, SOURCES);
    let key: u64 = BuildHasherDefault::<DefaultHasher>::default().hash_one(contents);
    let folder: PathBuf = folders::cache()?.join(format!("tools-{key:016x}"));
    fill(&folder)?;
    Ok(folder)
}

/// Adds whatever a toolbox lacks, as after a cache was cleaned. Each file appears whole, so parallel builds
/// may do this at once.
pub fn fill(folder: &Path) -> anyhow::Result<()> {
    let program: PathBuf = host::this_program().context("cannot find the gram program")?;
    for part in ["bin", "lib", "include"] {
        make_folder(&folder.join(part))?;
    }
    for (name, text) in TEXTS {
        let path: PathBuf = folder.join("include").join(name);
        if !system().is_file(&path) {
            write_file(&path, with_lf(text).as_bytes(), FileKind::Text)?;
        }
    }
    let names: [PathBuf; 7] = TOOLS.map(|tool| folder.join("bin").join(format!("{tool}{EXE_SUFFIX}")));
    folders::link(&program, &names)
        .with_context(|| format!("cannot put flex and bison into {}", folder.display()))?;
    // With no C compiler, nothing can want the libraries.
    if let Ok(compiler) = CCompiler::find(false)
        && let Err(error) = add_libraries(&folder.join("lib"), &compiler)
    {
        complain(&format!("warning: -lfl and -ly will be missing: {error:#}\n"));
    }
    Ok(())
}

fn add_libraries(folder: &Path, compiler: &CCompiler) -> anyhow::Result<()> {
    let is_microsoft = compiler.is_microsoft();
    let file_of =
        |library: &str| if is_microsoft { format!("{library}.lib") } else { format!("lib{library}.a") };
    if LIBRARIES.iter().all(|(library, _)| system().is_file(&folder.join(file_of(library)))) {
        return Ok(());
    }
    let scratch = folders::temporary(Some(folder))?;
    let run = |mut command: Command| -> anyhow::Result<()> {
        let name: String = command.get_program().display().to_string();
        command.current_dir(scratch.path());
        let terms = Terms { prints_only_messages: true, ..Terms::default() };
        let outcome: Finished = child::run(command, terms).with_context(|| format!("cannot run `{name}`"))?;
        if !outcome.has_succeeded() {
            bail!("`{name}` could not build them:\n{}", String::from_utf8_lossy(&outcome.stderr).trim_end());
        }
        Ok(())
    };
    let sources = SOURCES.map(|(name, code)| (format!("{name}.c"), code.to_owned()));
    write_all(scratch.path(), &sources, true)?;
    let mut compile: Command = compiler.command();
    compile.arg("-c").args(sources.iter().map(|(name, _)| name));
    if is_microsoft {
        // The program chooses which form of the C library to link.
        compile.arg("-Zl");
    } else if !host::LINKS_AS_WINDOWS {
        compile.arg("-fPIC");
    }
    run(compile)?;
    for (library, objects) in LIBRARIES {
        let mut archive: Command;
        if is_microsoft {
            archive = Command::new("lib");
            archive.arg(format!("-OUT:{}", file_of(library))).args(objects.map(|name| format!("{name}.obj")));
        } else {
            archive =
                Command::new(system().variable("AR").filter(|name| !name.is_empty()).unwrap_or("ar".into()));
            archive.arg("rcs").arg(file_of(library)).args(objects.map(|name| format!("{name}.o")));
        }
        run(archive)?;
        let bytes: Vec<u8> = system().read_all(&scratch.path().join(file_of(library)))?;
        write_file(&folder.join(file_of(library)), &bytes, FileKind::Text)?;
    }
    Ok(())
}

/// Makes a command find the toolbox before anything that is installed.
pub fn put_first(command: &mut Command, folder: &Path) -> anyhow::Result<()> {
    let mut variables = vec![
        ("PATH", "bin"),
        ("LIBRARY_PATH", "lib"),
        ("CPLUS_INCLUDE_PATH", "include"),
        ("CMAKE_PREFIX_PATH", ""),
    ];
    if CCompiler::find(false).is_ok_and(|compiler| compiler.is_microsoft()) {
        variables.extend([("LIB", "lib"), ("INCLUDE", "include")]);
    }
    for (variable, part) in variables {
        let others: Option<OsString> = system().variable(variable).filter(|value| !value.is_empty());
        let paths = std::iter::once(folder.join(part)).chain(others.iter().flat_map(std::env::split_paths));
        let joined = std::env::join_paths(paths)
            .with_context(|| format!("cannot put {} on {variable}", folder.display()))?;
        command.env(variable, joined);
    }

    // MAKEFILES cannot hold a path with a blank, so then make is told where to look for the bare name.
    let own = |variable: &str| system().variable(variable).unwrap_or_default().display().to_string();
    let include: String =
        folder.join("include").display().to_string().replace(std::path::MAIN_SEPARATOR, "/");
    let mut guard = format!("{include}/{GUARD}");
    if include.contains(' ') {
        guard = GUARD.to_owned();
        let flags: String = own("MAKEFLAGS");
        let (options, assignments) = flags.split_once("-- ").unwrap_or((&flags, ""));
        command.env("MAKEFLAGS", format!("{options} -I{} -- {assignments}", include.replace(' ', "\\ ")));
    }
    if !own("MAKEFILES").contains(GUARD) {
        command.env("MAKEFILES", format!("{guard} {}", own("MAKEFILES")).trim_end());
    }
    Ok(())
}
