//! The commands that a project's build files run. Their flags change what flex and bison write, and their
//! compilers say whether that is taken for C or for C++.
//!
//! A makefile's variables are replaced by their values, and `$<`, `$^` and `$@` by the names in the rule
//! above. What is left with a `$` is unknown.

use std::path::Path;

use rustc_hash::FxHashMap;

use crate::generator::model::settings::Settings;
use crate::source::Span;

/// What sets one tool's commands apart.
struct Tool {
    programs: &'static [&'static str],
    /// Words by which make, automake and CMake give it flags.
    variables: &'static [&'static str],
    /// The extensions of its files.
    extensions: &'static [&'static str],
    /// The flags that matter here: a letter, a long name, and the setting. A `=` ends one that has a value.
    flags: &'static [(&'static str, &'static str, &'static str)],
}

const FLEX: Tool = Tool {
    programs: &["flex", "lex", "flex++", "win_flex"],
    variables: &["LFLAGS", "FLEX_TARGET", "FLEXFLAGS", "FLEX_FLAGS"],
    extensions: &["l", "ll", "lex", "flex", "lpp", "lxx"],
    flags: &[
        ("P", "prefix=", "prefix"),
        ("o", "outfile=", "outfile"),
        ("t", "stdout", "stdout"),
        ("+", "c++", "c++"),
        ("R", "reentrant", "reentrant"),
        ("l", "lex-compat", "lex-compat"),
        ("", "bison-bridge", "bison-bridge"),
        ("", "bison-locations", "bison-locations"),
        ("", "yylineno", "yylineno"),
        ("", "stack", "stack"),
        ("", "main", "main"),
        ("", "array", "array"),
    ],
};

const BISON: Tool = Tool {
    programs: &["bison", "yacc", "byacc", "win_bison"],
    variables: &["YFLAGS", "BISON_TARGET", "BISONFLAGS", "BISON_FLAGS"],
    extensions: &["y", "yy", "ypp", "yxx", "yacc"],
    flags: &[
        ("p", "name-prefix=", "%name-prefix"),
        ("b", "file-prefix=", "%file-prefix"),
        ("o", "output=", "%output"),
        ("D", "define=", ""),
        ("y", "yacc", "%yacc"),
        ("d", "defines", "%header"),
        ("H", "header", "%header"),
        ("k", "token-table", "%token-table"),
        ("t", "debug", "parse.trace"),
        ("", "locations", "locations"),
    ],
};

#[derive(Default)]
pub struct Recipes {
    /// The build files as they are written.
    pub text: String,
    /// The words of each command.
    commands: Vec<Vec<String>>,
}

/// How the build runs flex or bison on a file.
#[derive(Default)]
pub struct Run {
    /// The file's own settings, with those from the flags.
    pub settings: Settings,
    /// Whether some command names the file, and has no unknown word.
    pub is_known: bool,
}

/// A path without its folder.
pub fn base_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

impl Recipes {
    pub fn read(text: String) -> Recipes {
        let joined: String = text.replace("\\\n", " ");
        let lines = || joined.lines().map(|line| line.split('#').next().unwrap_or(line));
        let defaults = [("CC", "cc"), ("CXX", "g++"), ("LEX", "lex"), ("YACC", "yacc")];
        let mut variables: FxHashMap<&str, String> =
            defaults.map(|(name, value)| (name, value.into())).into_iter().collect();
        for (name, value) in lines().filter_map(|line| line.split_once('=')) {
            let known: &mut String =
                variables.entry(name.trim_end_matches([':', '?', '+']).trim()).or_default();
            *known = if name.ends_with('+') { format!("{known} {value}") } else { value.trim().to_owned() };
        }
        let mut commands: Vec<Vec<String>> = Vec::new();
        let (mut target, mut sources) = (String::new(), String::new());
        for written in lines() {
            let mut line: String = expand(written, &variables);
            if !written.starts_with(['\t', ' '])
                && let Some((before, after)) = line.split_once(':')
                && !before.contains(['=', '('])
                && !after.starts_with('=')
            {
                let (needed, recipe) = after.split_once(';').unwrap_or((after, ""));
                (target, sources, line) = (before.trim().to_owned(), needed.to_owned(), recipe.to_owned());
            }
            let first: &str = sources.split_whitespace().next().unwrap_or("");
            let line: String = line.replace("$<", first).replace("$^", &sources).replace("$@", &target);
            for command in line.split([';', '&', '|']) {
                let words = command.split([' ', '\t', '"', '\'', '(', ')']).filter(|word| !word.is_empty());
                commands.push(words.map(|word| word.trim_start_matches('@').to_owned()).collect());
            }
        }
        commands.retain(|words| !words.is_empty());
        Recipes { text, commands }
    }

    pub fn flex(&self, file: &str, options: &Settings) -> Run {
        self.run(&FLEX, file, options)
    }

    pub fn bison(&self, file: &str, settings: &Settings) -> Run {
        self.run(&BISON, file, settings)
    }

    fn run(&self, tool: &Tool, file: &str, own: &Settings) -> Run {
        let mut run = Run { settings: own.clone(), is_known: false };
        for words in &self.commands {
            let program: &str = base_name(&words[0]);
            let is_direct = tool.programs.contains(&program);
            let is_input = |word: &&String| {
                word.rsplit_once('.').is_some_and(|(_, extension)| tool.extensions.contains(&extension))
            };
            let input: Option<&String> =
                words.iter().find(is_input).filter(|word| !word.contains(['%', '$']));
            let has_flags =
                is_direct || tool.variables.iter().any(|name| program.to_uppercase().contains(name));
            if !has_flags || input.is_some_and(|input| base_name(input) != base_name(file)) {
                continue;
            }
            run.is_known |= is_direct && input.is_some() && !words.iter().any(|word| word.contains('$'));
            match program {
                "flex++" => run.settings.set("c++", true, Span::default()),
                "yacc" | "byacc" => run.settings.set("%yacc", true, Span::default()),
                _ => {}
            }
            for at in 1..words.len() {
                tool.read_flag(&words[at], words.get(at + 1).map_or("", String::as_str), &mut run.settings);
            }
        }
        run
    }

    /// Whether some command may give a file another name.
    pub fn renames(&self, file: &str) -> bool {
        let is_copy = |words: &&Vec<String>| ["mv", "cp", "ln", "sed", "cat"].contains(&base_name(&words[0]));
        self.commands.iter().filter(is_copy).flatten().any(|word| word.contains(file) || word.contains('$'))
    }

    /// The commands that compile a source.
    pub fn compiling<'r>(&'r self, source: &'r str) -> impl Iterator<Item = &'r Vec<String>> {
        self.commands.iter().filter(move |words| {
            let program: &str = base_name(&words[0]);
            (program == "cc" || ["gcc", "g++", "clang", "c++"].iter().any(|name| program.starts_with(name)))
                && words.iter().any(|word| base_name(word) == source)
        })
    }

    /// Whether a source is compiled as C++, if the commands agree on that.
    pub fn is_cpp(&self, source: &str) -> Option<bool> {
        let mut answers = self.compiling(source).map(|words| {
            !source.ends_with(".c")
                || words[0].contains("++")
                || words.iter().any(|word| word == "-xc++" || word == "c++")
        });
        let Some(first) = answers.next() else {
            // With no rule of its own for an object file, make runs the C compiler.
            let object: String = format!("{}.o", source.strip_suffix(".c")?);
            let has_rule =
                self.commands.iter().flatten().any(|word| word == "-c") || self.text.contains("CC");
            return if !has_rule && self.compiling(&object).next().is_some() { Some(false) } else { None };
        };
        if answers.all(|answer| answer == first) { Some(first) } else { None }
    }
}

impl Tool {
    /// `next` is the word after the flag, which may be its value.
    fn read_flag(&self, word: &str, next: &str, settings: &mut Settings) {
        let mut set = |name: &str, value: &str| {
            // `-Dname=value` names its own setting.
            let (name, value) =
                if name.is_empty() { value.split_once('=').unwrap_or((value, "")) } else { (name, value) };
            settings.set(name, value.trim_matches(['{', '}']), Span::default());
        };
        if let Some(long) = word.strip_prefix("--") {
            let (name, value) = long.split_once('=').unwrap_or((long, ""));
            if let Some((_, flag, setting)) =
                self.flags.iter().find(|flag| flag.1.trim_end_matches('=') == name)
            {
                set(setting, if value.is_empty() && flag.ends_with('=') { next } else { value });
            }
            return;
        }
        let letters: &str = word.strip_prefix('-').unwrap_or("");
        for (at, letter) in letters.char_indices() {
            let rest: &str = &letters[at + letter.len_utf8()..];
            match self.flags.iter().find(|flag| flag.0.starts_with(letter)) {
                Some((_, flag, setting)) if flag.ends_with('=') => {
                    return set(setting, if rest.is_empty() { next } else { rest });
                }
                Some((.., setting)) => set(setting, ""),
                // The rest of the word is the value of a flag such as `-W` or `-C`.
                None if letter.is_uppercase() || letter == 'r' => return,
                None => {}
            }
        }
    }
}

impl Run {
    /// The name of the source that flex writes.
    pub fn scanner_source(&self) -> String {
        let extension: &str = if self.settings.is_on("c++") { "cc" } else { "c" };
        let usual: String = format!("lex.{}.{extension}", self.settings.get("prefix").unwrap_or("yy"));
        self.settings.get("outfile").map_or(usual, |path| base_name(path).to_owned())
    }

    /// The name of the source that bison writes for a grammar.
    pub fn parser_source(&self, grammar: &str) -> String {
        if let Some(path) = self.settings.get("%output") {
            return base_name(path).to_owned();
        }
        let path = Path::new(grammar);
        let (stem, extension) = if self.settings.has("%yacc") {
            ("y".into(), "y".into())
        } else {
            (
                path.file_stem().unwrap_or_default().to_string_lossy(),
                path.extension().unwrap_or_default().to_string_lossy(),
            )
        };
        format!(
            "{}.tab.{}",
            self.settings.get("%file-prefix").map_or(&*stem, base_name),
            extension.replace('y', "c")
        )
    }

    /// The name of the header that it writes, if it is asked for one.
    pub fn parser_header(&self, grammar: &str) -> String {
        if let Some(path) = self.settings.get("%header").filter(|path| !path.is_empty()) {
            return base_name(path).to_owned();
        }
        let source: String = self.parser_source(grammar);
        let (stem, extension) = source.rsplit_once('.').unwrap_or((&source, "c"));
        format!("{stem}.{}", extension.replace('c', "h"))
    }
}

/// A line with the value of each `$(NAME)` and `${NAME}`. One that is never set is left as `$NAME`, unless it
/// is for flags.
fn expand(line: &str, variables: &FxHashMap<&str, String>) -> String {
    const MAX_REPLACEMENTS: usize = 40;
    const MAX_LENGTH: usize = 10_000;
    let mut line: String = line.to_owned();
    for _ in 0..MAX_REPLACEMENTS {
        let Some(start) = line.rfind("$(").max(line.rfind("${")) else { break };
        let Some(length) = line[start..].find([')', '}']).filter(|_| line.len() < MAX_LENGTH) else { break };
        let name: &str = &line[start + 2..start + length];
        let unset: String = if name.ends_with("FLAGS") { String::new() } else { format!("${name}") };
        line.replace_range(start..=start + length, variables.get(name).unwrap_or(&unset));
    }
    line
}
