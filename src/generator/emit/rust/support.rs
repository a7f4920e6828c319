//! The copy of `generator::runtime` that ends a generated file.

use super::Options;
use super::code::Code;
use crate::generator::emit::template::{Part, parts};

const MODULES: &[Part] = parts![
    "../../runtime/batch.rs",
    "../../runtime/errors.rs",
    "../../runtime/lines.rs",
    "../../runtime/recovery.rs",
    "../../runtime/repairs.rs",
    "../../runtime/scanning.rs",
    "../../runtime/stack.rs",
    "../../runtime/tables.rs",
    "../../runtime/tokens.rs",
    "../../runtime/vectors.rs",
];

/// Writes the module `runtime`, or a `use` of the shared one.
pub fn runtime(out: &mut Code, options: &Options) {
    if let Some(path) = &options.shared_runtime {
        return out.line(format!("use {path} as runtime;"));
    }
    let span: &str = include_str!("../../../source/span.rs");
    let span: &str = span.split_once("\n\n").map_or(span, |(_header, code)| code).trim_end();
    let mut text: String = include_str!("../../runtime/mod.rs")
        .trim_end()
        .replace("pub use crate::source::Span;", &format!("\n{span}"));
    for (path, code) in MODULES {
        let name: &str = path.trim_start_matches("../../runtime/").trim_end_matches(".rs");
        let mut module = Code::default();
        module.open(format!("mod {name} {{"));
        module.line(if options.forbids_unsafe_code { portable(code) } else { (*code).to_owned() }.trim_end());
        module.close("}");
        text = text.replace(&format!("mod {name};"), &module.text);
    }
    out.line("#[allow(dead_code, unused_imports, clippy::all)]");
    out.open("pub mod runtime {");
    out.line(text);
    out.close("}");
}

/// Without the items for x86-64, so that those for other processors take their place.
fn portable(code: &str) -> String {
    let items =
        code.split_inclusive("\n}\n").filter(|item| !item.contains("#[cfg(target_arch = \"x86_64\")]"));
    items.collect::<String>().replace("#[cfg(not(target_arch = \"x86_64\"))]\n", "")
}
