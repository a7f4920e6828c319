//! The rest of the project that a scanner and a grammar belong to: its build file, its headers, its `main`, and
//! the sources that may have to be linked. All of it is found by reading.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use super::build_file::{BuildFile, real_folder, text_of};
use crate::generator::actions::c_code::{mentions, tokenize};
use crate::generator::actions::project::{self, Include, Included};
use crate::generator::actions::tokens::{ANY, TokenRun};
use crate::generator::load::{GrammarFile, Scanner};
use crate::generator::read::has_grammar_extension;
use crate::os::system;
use crate::source::sorting::sort_by_key;

const MAX_ENTRIES: usize = 3000;
const MAX_SOURCES: usize = 80;

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Main {
    /// In the scanner or the grammar, or in what they include.
    Inside,
    Source(PathBuf),
}

/// All paths are real ones.
#[derive(Default)]
pub(super) struct Project {
    pub build_file: Option<BuildFile>,
    /// The `main` that runs what is asked for: the parser, or the scanner alone.
    pub main: Option<Main>,
    /// What the two files include.
    pub includes: Vec<Include>,
    /// What the source with `main` includes, and then what the other sources do.
    pub includes_of_main: Vec<Include>,
    pub other_includes: Vec<Include>,
    pub header_folders: Vec<PathBuf>,
    /// The sources that are named like an included header, and then all the others.
    pub companions: Vec<PathBuf>,
    pub other_sources: Vec<PathBuf>,
    /// Where headers and sources are looked for, the nearest first.
    files: Vec<PathBuf>,
    stem: String,
}

pub(super) fn is_source(path: &Path) -> bool {
    is_cpp_source(path) || path.extension() == Some("c".as_ref())
}

pub(super) fn is_cpp_source(path: &Path) -> bool {
    ["cc", "cpp", "cxx", "c++", "C"].iter().any(|extension| path.extension() == Some(extension.as_ref()))
}

pub(super) fn has_main(code: &str) -> bool {
    code.contains("main") && tokenize(code).find(&["main", "("]).is_some()
}

/// All that is in a folder at any depth, the nearest first, up to a limit and without what is hidden.
pub(super) fn entries_under(folder: &Path) -> Vec<PathBuf> {
    let (mut found, mut pending) = (Vec::new(), VecDeque::from([folder.to_owned()]));
    while let Some(folder) = pending.pop_front().filter(|_| found.len() < MAX_ENTRIES) {
        for path in system().list(&folder).unwrap_or_default().into_iter().take(MAX_ENTRIES) {
            if path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")) {
                continue;
            }
            if system().is_folder(&path) && !system().is_link(&path) {
                pending.push_back(path.clone());
            }
            found.push(path);
        }
    }
    found
}

impl Project {
    /// Only its build file.
    pub fn of_rust(scanner: &Scanner) -> Project {
        Project { build_file: BuildFile::of(&scanner.file.source.name), ..Project::default() }
    }

    /// Unless it `parses`, the grammar is there only for its header.
    pub fn of_c(scanner: &Scanner, rules: Option<&GrammarFile>, parses: bool) -> Project {
        let names: Vec<&str> = rules
            .iter()
            .map(|rules| &rules.file)
            .chain([&scanner.file])
            .map(|file| file.source.name.as_str())
            .collect();
        let mut project = Project {
            build_file: names.iter().find_map(|name| BuildFile::of(name)),
            header_folders: names.iter().map(|name| real_folder(name)).collect(),
            stem: rules.map_or("", GrammarFile::stem).to_owned(),
            ..Project::default()
        };
        let own_folders: Vec<PathBuf> = project.header_folders.clone();
        let sources: Vec<PathBuf> = project.find_files(&own_folders);

        let mut code: String = scanner.outer_code();
        project.includes = project.follow(&code, &real_folder(&scanner.file.source.name));
        if let Some(rules) = rules.filter(|_| parses) {
            code += &format!("\n{}", rules.outer_code());
        }
        code.extend(project::written(&project.includes));
        if let Some(rules) = rules {
            for mut include in project.follow(&rules.outer_code(), &own_folders[0]) {
                match &include.file {
                    // As after `flex -o calc.c calc.l`.
                    Included::Missing if is_source(include.name.as_ref()) => {
                        include.file = Included::ScannerSource;
                    }
                    Included::Written(_, text) if parses => code += text,
                    _ => {}
                }
                project.includes.push(include);
            }
        }
        if !has_main(&code) {
            project.main = project.find_main(&sources, &own_folders, parses).map(Main::Source);
        } else if parses || !mentions(&code, "yyparse") {
            project.main = Some(Main::Inside);
        }
        project.sort_sources(sources, &own_folders);
        project
    }

    /// Fills `files`, and returns the sources that may be the project's.
    fn find_files(&mut self, own_folders: &[PathBuf]) -> Vec<PathBuf> {
        let here: PathBuf = system().real_path(Path::new(".")).unwrap_or_default();
        let is_above_both = |folder: &&Path| own_folders.iter().all(|own| own.starts_with(folder));
        let common: &Path = own_folders[0].ancestors().find(is_above_both).unwrap_or(&own_folders[0]);
        let root: PathBuf = self.build_file.as_ref().map_or(common, |file| &file.folder).to_owned();
        let named: Vec<PathBuf> = self.build_file.as_ref().map(BuildFile::folders).unwrap_or_default();
        for folder in own_folders.iter().chain(&named) {
            self.files.extend(system().list(folder).unwrap_or_default());
        }
        self.files.extend(entries_under(&root));
        for folder in named.iter().filter(|folder| !folder.starts_with(&root) && !root.starts_with(folder)) {
            self.files.extend(entries_under(folder));
        }

        // A folder with a grammar of its own is another project.
        let others: Vec<&Path> = Vec::from_iter(
            self.files.iter().filter(|path| has_grammar_extension(path)).filter_map(|path| path.parent()),
        );
        let is_foreign = |path: &Path| {
            others
                .iter()
                .any(|other| path.starts_with(other) && !own_folders.iter().any(|own| own.starts_with(other)))
        };
        let mut sources: Vec<PathBuf> = Vec::new();
        for path in self.files.iter().filter(|path| is_source(path) && !is_foreign(path)) {
            if !sources.contains(path) && sources.len() < 10 * MAX_SOURCES && project::is_written(path) {
                sources.push(path.clone());
            }
        }
        if root.starts_with(&here) && root != here {
            self.files.extend(entries_under(&here));
        }
        sources
    }

    /// All that some code includes. A header that is not where a compiler looks by itself is searched for in
    /// the whole project, and its folder is noted.
    fn follow(&mut self, code: &str, folder: &Path) -> Vec<Include> {
        let mut found: Vec<Include> = project::includes(code, folder, &self.stem);
        let mut at: usize = 0;
        while let Some(Include { name, file }) = found.get(at).cloned() {
            at += 1;
            let path: PathBuf = match file {
                Included::Written(path, _) => path,
                // The standard headers of C++ have no extension.
                _ if !name.contains('.') || name.contains(".tab.") => continue,
                _ => {
                    let Some(path) = self.search(&name) else { continue };
                    let text: String = text_of(&path);
                    let inner: Vec<Include> =
                        project::includes(&text, path.parent().unwrap_or(folder), &self.stem);
                    let new = Vec::from_iter(
                        inner.into_iter().filter(|one| found.iter().all(|known| known.name != one.name)),
                    );
                    found.extend(new);
                    found[at - 1].file = Included::Written(path.clone(), text);
                    path
                }
            };
            let base: Option<&Path> = path.ancestors().nth(Path::new(&name).components().count());
            for folder in
                base.into_iter().chain(path.parent()).filter_map(|folder| system().real_path(folder))
            {
                if !self.header_folders.contains(&folder) {
                    self.header_folders.push(folder);
                }
            }
        }
        found
    }

    fn search(&self, name: &str) -> Option<PathBuf> {
        let from_folders = self.header_folders.iter().map(|folder| folder.join(name));
        let in_project = self.files.iter().filter(|path| path.ends_with(name)).cloned();
        from_folders.chain(in_project).find(|path| project::is_written(path))
    }

    /// The source with the likeliest `main`. Test programs have one too, but do not speak of a parser.
    /// It will be run, so without a build file it must be beside the two files, or right above them.
    fn find_main(&self, sources: &[PathBuf], own_folders: &[PathBuf], parses: bool) -> Option<PathBuf> {
        let mut ranked: Vec<((bool, bool), &PathBuf)> = Vec::new();
        for path in sources {
            let text: String = text_of(path);
            let is_near = own_folders
                .iter()
                .any(|own| own.ancestors().take(2).any(|folder| path.parent() == Some(folder)));
            if !has_main(&text) || (!is_near && self.build_file.is_none()) {
                continue;
            }
            let spellings: [PathBuf; 3] = [path.clone(), path.with_extension("o"), path.with_extension("")];
            let is_built = self.build_file.iter().any(|file| spellings.iter().any(|name| file.names(name)));
            let calls_it = mentions(&text, if parses { "yyparse" } else { "yylex" });
            let tokens = tokenize(&text);
            let is_about_parsing = |at: usize| tokens.text(at).to_ascii_lowercase().contains("pars");
            let may_call_it = tokens.find_all(&[ANY, "("]).into_iter().any(is_about_parsing);
            let has_own_header = project::include_lines(&text).iter().any(|line| line.is_quoted);
            let is_likely = has_own_header && (is_built || (is_near && may_call_it));
            let fits: bool = if parses { calls_it || is_likely } else { calls_it && !may_call_it };
            if fits {
                ranked.push(((!is_built, !calls_it), path));
            }
        }
        sort_by_key(&mut ranked, |(rank, _)| *rank);
        ranked.first().map(|(_, path)| (*path).clone())
    }

    /// Divides the sources into `companions` and `other_sources`, and follows what they include.
    fn sort_sources(&mut self, mut sources: Vec<PathBuf>, own_folders: &[PathBuf]) {
        let follow = |project: &mut Project, path: &Path| {
            project.follow(&text_of(path), path.parent().unwrap_or(path))
        };
        if let Some(Main::Source(path)) = self.main.clone() {
            self.includes_of_main = follow(self, &path);
            sources.retain(|source| *source != path);
        }
        let written = |includes: &[Include]| -> Vec<PathBuf> {
            let paths = includes.iter().filter_map(|include| match &include.file {
                Included::Written(path, _) => system().real_path(path),
                _ => None,
            });
            paths.collect()
        };
        let mut included: Vec<PathBuf> = [written(&self.includes), written(&self.includes_of_main)].concat();
        let mut at: usize = 0;
        while let Some(header) = included.get(at).cloned().filter(|_| self.companions.len() < MAX_SOURCES) {
            at += 1;
            let beside: Vec<PathBuf> = system().list(header.parent().unwrap_or(&header)).unwrap_or_default();
            let is_its_source = |path: &&PathBuf| {
                is_source(path) && path.file_stem() == header.file_stem() && project::is_written(path)
            };
            if let Some(source) = beside.iter().chain(&sources).find(is_its_source)
                && !self.companions.contains(source)
                && self.main != Some(Main::Source(source.clone()))
            {
                self.companions.push(source.clone());
                let inner: Vec<Include> = follow(self, source);
                included.extend(Vec::from_iter(
                    written(&inner).into_iter().filter(|path| !included.contains(path)),
                ));
                self.other_includes.extend(inner);
            }
        }

        // Away from the two files, a source with a `main` is a program of its own.
        let is_near = |path: &Path| own_folders.iter().any(|folder| path.parent() == Some(folder));
        sources
            .retain(|path| !self.companions.contains(path) && (is_near(path) || !has_main(&text_of(path))));
        sources.truncate(MAX_SOURCES);
        for source in &sources {
            let inner: Vec<Include> = follow(self, source);
            self.other_includes.extend(inner);
        }
        self.other_sources = sources;
        self.companions.retain(|source| !included.contains(source));
        self.other_sources.retain(|source| !included.contains(source));
    }
}
