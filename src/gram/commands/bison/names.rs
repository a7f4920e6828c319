//! The names that bison gives its outputs.

use crate::generator::model::settings::Settings;

pub struct OutputNames {
    pub parser: String,
    pub header: String,
    /// What the reports are named after: the parser's name without `.tab` and its extension.
    pub stem: String,
}

/// A path without its extension, and the extension with its dot.
fn split_extension(path: &str) -> (&str, &str) {
    path.rfind(['.', '/'])
        .filter(|&at| path[at..].starts_with('.'))
        .map_or((path, ""), |at| path.split_at(at))
}

impl OutputNames {
    pub fn new(input: &str, settings: &Settings) -> OutputNames {
        let is_cpp = settings.get("%language").is_some_and(|language| language.eq_ignore_ascii_case("c++"));
        let usual = if is_cpp { ".cc" } else { ".c" };
        let (input_stem, input_extension) = split_extension(input.rsplit('/').next().unwrap_or(input));
        let (base, stem, extension) = match settings.get("%output").map(split_extension) {
            Some((base, extension)) => {
                let stem =
                    base.strip_suffix(".tab").or(base.strip_suffix("_tab")).filter(|_| !extension.is_empty());
                (base.to_owned(), stem.unwrap_or(base), extension.to_owned())
            }
            None => {
                let is_yacc = settings.has("%yacc");
                let stem = settings.get("%file-prefix").unwrap_or(if is_yacc { "y" } else { input_stem });
                // `calc.ypp` gives `calc.tab.cpp`.
                let follows_input = !is_yacc && !matches!(input_extension, "" | ".y");
                let extension = if follows_input {
                    input_extension.replace('y', "c").replace('Y', "C")
                } else {
                    usual.to_owned()
                };
                (format!("{stem}.tab"), stem, extension)
            }
        };
        let header_extension =
            if extension.is_empty() { usual } else { &extension }.replace('c', "h").replace('C', "H");
        let header = settings
            .get("%header")
            .filter(|name| !name.is_empty())
            .map_or(format!("{base}{header_extension}"), str::to_owned);
        OutputNames { parser: base + &extension, header, stem: stem.to_owned() }
    }
}
