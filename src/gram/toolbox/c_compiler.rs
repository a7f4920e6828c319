//! Finds the user's C or C++ compiler, and knows how the kinds differ.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::anyhow;

use crate::os::child::Command;
use crate::os::{host, system};

/// What linkers say of a function that no file defines: GNU's, LLVM's, Apple's and Microsoft's.
const UNDEFINED: [&str; 4] =
    ["undefined reference", "undefined symbol", "Undefined symbols", "unresolved external symbol"];

#[derive(Hash)]
pub struct CCompiler {
    /// The program, and any arguments that `CC` gives it.
    words: Vec<OsString>,
}

impl CCompiler {
    /// The one that `CC` or `CXX` names, or else the first of the usual ones that is installed.
    pub fn find(is_cpp: bool) -> anyhow::Result<CCompiler> {
        let (variable, language, usual) = if is_cpp {
            ("CXX", "C++", ["c++", "g++", "clang++", "cl"])
        } else {
            ("CC", "C", ["cc", "gcc", "clang", "cl"])
        };
        let named: OsString = system().variable(variable).unwrap_or_default();
        // It may be a path with blanks in it, or a command with arguments.
        if system().is_file(Path::new(&named)) {
            // The libraries are built in another folder. A link keeps its name, by which ccache knows its job.
            let here: PathBuf = system().real_path(Path::new(".")).unwrap_or_default();
            return Ok(CCompiler { words: vec![here.join(named).into()] });
        }
        let mut words: Vec<OsString> =
            named.to_string_lossy().split_whitespace().map(OsString::from).collect();
        if words.is_empty() {
            let missing = || {
                anyhow!(
                    "no {language} compiler was found; {}, or name one in {variable}",
                    host::HOW_TO_GET_COMPILERS
                )
            };
            words.push(usual.into_iter().find(|name| host::is_installed(name)).ok_or_else(missing)?.into());
        }
        Ok(CCompiler { words })
    }

    /// Whether it takes the options of Microsoft's `cl`, and not those of `cc`.
    pub fn is_microsoft(&self) -> bool {
        let is_cl = |word: &OsString| {
            Path::new(word)
                .file_stem()
                .is_some_and(|stem| stem.eq_ignore_ascii_case("cl") || stem == "clang-cl")
        };
        self.words.iter().any(is_cl)
    }

    /// Its messages are in English, and it prints no banner.
    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]).env("LC_ALL", "C");
        if self.is_microsoft() {
            command.arg("-nologo").env("VSLANG", "1033");
        }
        command
    }
}

/// Whether a build has failed for lack of some function.
pub fn lacks_definitions(messages: &str) -> bool {
    UNDEFINED.iter().any(|words| messages.contains(words))
}

/// Microsoft's `a.l(3,7): error C2065: text` as the others write it: `a.l:3:7: error: text`.
pub fn in_usual_form(line: &str) -> String {
    let rewritten = || -> Option<String> {
        let (place, rest) = line.split_once("): error").or(line.split_once("): fatal error"))?;
        let (file, numbers) = place.rsplit_once('(')?;
        let (number, column) = numbers.split_once(',').unwrap_or((numbers, "0"));
        number.parse::<u32>().ok()?;
        Some(format!("{file}:{number}:{column}: error: {}", rest.split_once(": ")?.1))
    };
    rewritten().unwrap_or_else(|| line.to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_compiler_is_understood() {
        assert_eq!(
            in_usual_form(r"C:\a (1)\s.l(3): error C2065: 'x': undeclared"),
            r"C:\a (1)\s.l:3:0: error: 'x': undeclared"
        );
        assert_eq!(in_usual_form("s.l(3,7): error: no"), "s.l:3:7: error: no");
        assert_eq!(in_usual_form("s.l:3:7: error: f(x): error: no"), "s.l:3:7: error: f(x): error: no");
        assert!(lacks_definitions(
            "s.obj : error LNK2019: unresolved external symbol f referenced in function yylex"
        ));
        assert!(lacks_definitions("Undefined symbols for architecture arm64:"));
        assert!(!lacks_definitions("s.l:3:7: error: 'x' undeclared"));
    }
}
