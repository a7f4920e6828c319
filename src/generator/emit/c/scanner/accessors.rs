//! The functions like `yyget_text` and `yyset_in`.

use super::Features;
use crate::generator::emit::c::text::CLines;
use crate::generator::emit::template::Template;
use crate::generator::model::settings::Settings;

/// A variable that has accessors: their name after `yyget_`, its own name, and its type.
type Accessed = (&'static str, &'static str, &'static str);

fn variables(Features { is_class, is_reentrant, has_bridge, has_locations, .. }: Features) -> Vec<Accessed> {
    let all = [
        (("in", "yyin", "FILE *"), true),
        (("out", "yyout", "FILE *"), true),
        (("text", "yytext", "char *"), true),
        (("leng", "yyleng", "int "), true),
        (("lineno", "yylineno", "int "), true),
        (("debug", "yy_flex_debug", "int "), true),
        (("column", "yycolumn", "int "), is_reentrant),
        (("extra", "yyextra", "YY_EXTRA_TYPE "), is_reentrant),
        (("lval", "yylval", "YYSTYPE *"), is_reentrant && has_bridge),
        (("lloc", "yylloc", "YYLTYPE *"), is_reentrant && has_locations),
    ];
    all.into_iter().filter(|&(_, exists)| exists && !is_class).map(|(variable, _)| variable).collect()
}

/// The accessors' names, without the prefix.
pub(super) fn names(features: Features) -> impl Iterator<Item = String> {
    variables(features).into_iter().flat_map(|(name, ..)| [format!("get_{name}"), format!("set_{name}")])
}

pub(super) fn add(template: &mut Template, options: &Settings, features: Features) {
    let prefix = options.get("prefix").unwrap_or("yy");
    let (only, last) = if features.is_reentrant { ("yyscan_t", ", yyscan_t") } else { ("void", "") };
    let (mut declarations, mut definitions): (CLines, CLines) = Default::default();
    for (name, variable, c_type) in variables(features) {
        // In a reentrant scanner, these two belong to the current buffer.
        let needs_buffer = features.is_reentrant && matches!(name, "lineno" | "column");
        if !options.is_off(&format!("yyget_{name}")) {
            let value = if needs_buffer {
                format!("YY_CURRENT_BUFFER ? {variable} : 0")
            } else {
                variable.to_owned()
            };
            declarations.line(format!("{c_type}{prefix}get_{name}({only});"));
            definitions.line(format!("{c_type}yyget_{name}(YY_ONLY_PARAM) {{ YY_SCANNER return {value}; }}"));
        }
        if !options.is_off(&format!("yyset_{name}")) && !matches!(name, "text" | "leng") {
            let before = if needs_buffer { "YY_NEED_BUFFER; " } else { "" };
            declarations.line(format!("void {prefix}set_{name}({}{last});", c_type.trim_end()));
            definitions.line(format!("void yyset_{name}({c_type}yy_value YY_LAST_PARAM) {{ YY_SCANNER {before}{variable} = yy_value; }}"));
        }
    }
    template.set("accessor_declarations", declarations);
    template.set("accessors", definitions);
}
