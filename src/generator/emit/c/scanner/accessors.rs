//! The functions like `yyget_text` and `yyset_in`.

use super::Features;
use crate::generator::emit::c::text::Lines;
use crate::generator::emit::template::Template;
use crate::generator::model::settings::Settings;

/// A variable that has them: their name after `yyget_`, its own name, and its type.
type Variable = (&'static str, &'static str, &'static str);

fn variables(options: &Settings, Features { is_class, is_reentrant, .. }: Features) -> Vec<Variable> {
    let has_locations: bool = is_reentrant && options.is_on("bison-locations");
    let all: [(Variable, bool); 10] = [
        (("in", "yyin", "FILE *"), true),
        (("out", "yyout", "FILE *"), true),
        (("text", "yytext", "char *"), true),
        (("leng", "yyleng", "int "), true),
        (("lineno", "yylineno", "int "), true),
        (("debug", "yy_flex_debug", "int "), true),
        (("column", "yycolumn", "int "), is_reentrant),
        (("extra", "yyextra", "YY_EXTRA_TYPE "), is_reentrant),
        (("lval", "yylval", "YYSTYPE *"), has_locations || (is_reentrant && options.is_on("bison-bridge"))),
        (("lloc", "yylloc", "YYLTYPE *"), has_locations),
    ];
    all.into_iter().filter(|&(_, exists)| exists && !is_class).map(|(variable, _)| variable).collect()
}

/// Their names, without the prefix.
pub(super) fn names(options: &Settings, features: Features) -> impl Iterator<Item = String> {
    variables(options, features)
        .into_iter()
        .flat_map(|(name, ..)| [format!("get_{name}"), format!("set_{name}")])
}

pub(super) fn add(template: &mut Template, options: &Settings, features: Features) {
    let prefix: &str = options.get("prefix").unwrap_or("yy");
    let (only, last): (&str, &str) =
        if features.is_reentrant { ("yyscan_t", ", yyscan_t") } else { ("void", "") };
    let (mut declarations, mut definitions): (Lines, Lines) = Default::default();
    for (name, variable, kind) in variables(options, features) {
        // In a reentrant scanner, these two belong to the current buffer.
        let needs_buffer: bool = features.is_reentrant && matches!(name, "lineno" | "column");
        if !options.is_off(&format!("yyget_{name}")) {
            let value: String = if needs_buffer {
                format!("YY_CURRENT_BUFFER ? {variable} : 0")
            } else {
                variable.to_owned()
            };
            declarations.line(format!("{kind}{prefix}get_{name}({only});"));
            definitions.line(format!("{kind}yyget_{name}(YY_ONLY_PARAM) {{ YY_SCANNER return {value}; }}"));
        }
        if !options.is_off(&format!("yyset_{name}")) && !matches!(name, "text" | "leng") {
            let before: &str = if needs_buffer { "YY_NEED_BUFFER; " } else { "" };
            declarations.line(format!("void {prefix}set_{name}({}{last});", kind.trim_end()));
            definitions.line(format!("void yyset_{name}({kind}yy_value YY_LAST_PARAM) {{ YY_SCANNER {before}{variable} = yy_value; }}"));
        }
    }
    template.set("accessor_declarations", declarations);
    template.set("accessors", definitions);
}
