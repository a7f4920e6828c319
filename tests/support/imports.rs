//! Which source files each one imports, read from its paths.

use std::collections::{BTreeMap, BTreeSet};

/// For each module, as in `gram/check`, the modules that define what it names.
pub type Imports = BTreeMap<String, BTreeSet<String>>;

/// `files` are paths from src/, with their texts.
pub fn imports(files: &[(String, String)]) -> Imports {
    let module = |file: &str| file.trim_end_matches(".rs").trim_end_matches("/mod").to_owned();
    let named: BTreeMap<String, Vec<String>> =
        files.iter().map(|(file, text)| (module(file), paths(&module(file), text))).collect();
    let used = |(module, paths): (&String, &Vec<String>)| {
        let homes = paths.iter().filter_map(|path| home(path, &named)).filter(|home| home != module);
        (module.clone(), homes.collect())
    };
    named.iter().map(used).collect()
}

/// The module that defines an item, past any `mod.rs` that only passes it on.
fn home(path: &str, named: &BTreeMap<String, Vec<String>>) -> Option<String> {
    if named.contains_key(path) {
        return Some(path.to_owned());
    }
    let (outer, item) = path.rsplit_once('/')?;
    let is_origin = |other: &&String| {
        *other != path && other.starts_with(&format!("{outer}/")) && other.ends_with(&format!("/{item}"))
    };
    home(named.get(outer).into_iter().flatten().find(is_origin).map_or(outer, String::as_str), named)
}

/// Every path that begins with `crate`, `super` or `self`, from the root.
fn paths(module: &str, text: &str) -> Vec<String> {
    let outside_tests = text.split("\nmod tests {").next().unwrap();
    let code: Vec<&str> = outside_tests.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let code = code.join("\n").replace("::{", ":: { ").replace('}', " } ");
    let mut found = Vec::new();
    let mut prefixes: Vec<String> = Vec::new();
    for word in code.split(|c: char| !c.is_alphanumeric() && !"_:}".contains(c)) {
        let path = prefixes.last().cloned().unwrap_or_default() + word;
        match word {
            "}" => _ = prefixes.pop(),
            _ if word.is_empty()
                || !["crate::", "super::", "self::"].iter().any(|it| path.starts_with(it)) => {}
            _ if word.ends_with("::") => prefixes.push(path),
            _ => found.push(absolute(module, &path)),
        }
    }
    found
}

fn absolute(module: &str, path: &str) -> String {
    let mut steps: Vec<&str> = module.split('/').collect();
    for step in path.split("::") {
        match step {
            "crate" => steps.clear(),
            "super" => _ = steps.pop(),
            "self" => {}
            name => steps.push(name),
        }
    }
    steps.join("/")
}

pub fn is_inside(module: &str, folder: &str) -> bool {
    module.strip_prefix(folder).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

/// The modules that lead back to themselves. A folder's `mod.rs` is one with the files below it.
pub fn in_cycles(imports: &Imports) -> Vec<&str> {
    let leads_back = |start: &&String| {
        let mut seen = BTreeSet::new();
        let mut pending = vec![*start];
        while let Some(from) = pending.pop() {
            let others = imports[from].iter().filter(|to| !is_inside(from, to) && !is_inside(to, from));
            pending.extend(others.filter(|&to| seen.insert(to)));
        }
        seen.contains(start)
    };
    imports.keys().filter(leads_back).map(String::as_str).collect()
}
