//! What can be read from a project's Makefile or CMakeLists.txt without running it.

use std::path::{Path, PathBuf};

use crate::generator::actions::project;
use crate::os::system;

const NAMES: [&str; 4] = ["GNUmakefile", "makefile", "Makefile", "CMakeLists.txt"];
/// How many folders above a scanner or a grammar its build file may be.
const MAX_CLIMB: usize = 6;
const MAX_BYTES: u64 = 1 << 20;
/// How many variables are replaced in one line.
const MAX_EXPANSIONS: usize = 100;

pub(super) struct BuildFile {
    pub folder: PathBuf,
    /// Without its comments, and with continued lines joined.
    pub text: String,
    pub is_for_cmake: bool,
}

/// Empty for a file that cannot be read, or is too large to be written by hand.
pub(super) fn text_of(path: &Path) -> String {
    String::from_utf8_lossy(&system().read(path, MAX_BYTES, false).unwrap_or_default()).into_owned()
}

pub(super) fn real_folder(file: &str) -> PathBuf {
    system().real_path(project::folder_of(file)).unwrap_or_default()
}

impl BuildFile {
    /// The nearest one that speaks of this scanner or grammar, by its name or by a pattern.
    pub fn of(file: &str) -> Option<BuildFile> {
        let path = Path::new(file);
        let extension: &str = path.extension()?.to_str()?;
        for (climbed, folder) in real_folder(file).ancestors().take(MAX_CLIMB).enumerate() {
            for build_name in NAMES.iter().filter(|name| system().is_file(&folder.join(name))) {
                let whole: String = text_of(&folder.join(build_name));
                let lines = Vec::from_iter(whole.lines().filter_map(|line| line.split('#').next()));
                let text: String = lines.join("\n").replace("\\\n", " ");
                let found =
                    BuildFile { folder: folder.to_owned(), text, is_for_cmake: build_name.ends_with(".txt") };
                // make's own rules turn `parse.y` into `parse.o`.
                let is_implied = climbed == 0 && found.names(&path.with_extension("o"));
                let is_by_pattern =
                    ["%", "*", ""].iter().any(|stem| found.names(format!("{stem}.{extension}").as_ref()));
                if found.names(path) || (is_by_pattern && climbed <= 1) || is_implied {
                    return Some(found);
                }
            }
        }
        None
    }

    fn words(&self) -> impl Iterator<Item = &str> {
        self.text
            .split(|c: char| c.is_whitespace() || "=:;,()\"'".contains(c))
            .filter(|word| !word.is_empty())
    }

    /// Whether it has the name of this file, in any folder.
    pub fn names(&self, file: &Path) -> bool {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        self.words().any(|word| word.rsplit(['/', '}']).next() == Some(&name))
    }

    /// Whether it gives macros to the compiler or a prefix to flex, which only it can get right.
    pub fn has_own_flags(&self) -> bool {
        self.words().any(|word| (word.starts_with("-D") || word.starts_with("-P")) && word.len() > 2)
    }

    /// The folders that it names, after `-I` or in a variable. Those at an absolute path are the system's.
    pub fn folders(&self) -> Vec<PathBuf> {
        let names =
            self.words().map(|word| Path::new(word.trim_start_matches("-I"))).filter(|name| !name.has_root());
        let mut folders: Vec<PathBuf> = Vec::new();
        for path in names.filter_map(|name| system().real_path(&self.folder.join(name))) {
            if system().is_folder(&path) && !folders.contains(&path) {
                folders.push(path);
            }
        }
        folders
    }

    /// The program that it makes: the output of its first recipe that links.
    pub fn program(&self) -> Option<String> {
        if self.is_for_cmake {
            let name: &str = self.words().skip_while(|&word| word != "add_executable").nth(1)?;
            let project = self.words().skip_while(|&word| word != "project").nth(1);
            return if name.starts_with('$') { project } else { Some(name) }.map(str::to_owned);
        }
        let mut target: &str = "";
        for line in self.text.lines() {
            if !line.starts_with('\t') {
                target = line.split_once(':').map_or(target, |(before, _)| before.trim());
                continue;
            }
            let line: String = self.expanded(&line.replace("$@", target));
            let words: Vec<&str> = line.trim_start_matches(['\t', '@', '-']).split_whitespace().collect();
            let is_compiler = |word: &&str| ["cc", "++", "clang"].iter().any(|end| word.ends_with(end));
            if words.first().is_some_and(is_compiler) && !words.contains(&"-c") {
                let output: &str = words.iter().skip_while(|&&word| word != "-o").nth(1).unwrap_or(&"a.out");
                return Some(output.to_owned());
            }
        }
        None
    }

    /// A line of a Makefile, with the first value of each variable in its place.
    fn expanded(&self, line: &str) -> String {
        let value = |name: &str| -> Option<&str> {
            let mut assignments = self.text.lines().filter_map(|line| line.split_once('='));
            let own = assignments.find(|(left, _)| left.trim_end_matches([':', '?', '+']).trim() == name);
            own.map(|(_, right)| right.trim()).or(matches!(name, "CC" | "CXX").then_some("cc"))
        };
        let mut line: String = line.replace("${", "$(").replace('}', ")");
        for _ in 0..MAX_EXPANSIONS {
            let Some((before, rest)) = line.split_once("$(") else { break };
            let Some((name, after)) = rest.split_once(')') else { break };
            line =
                format!("{before}{}{after}", value(name).unwrap_or("").replace("${", "$(").replace('}', ")"));
        }
        line
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_program_is_found_behind_variables() {
        let program = |text: &str| {
            BuildFile { folder: PathBuf::new(), text: text.to_owned(), is_for_cmake: false }.program()
        };
        let makefile =
            "OUT ?= ${DIR}/tc\nDIR := bin\n%.o: %.c\n\t$(CC) -c -o $@ $<\n$(OUT): a.o\n\t@$(CC) -o $@ $^\n";
        assert_eq!(program(makefile).as_deref(), Some("bin/tc"));
        assert_eq!(program("all:\n\tflex -o s.c s.l\n\tg++ s.c\n").as_deref(), Some("a.out"));
    }
}
