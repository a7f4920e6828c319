//! The command line of flex.

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::bail;

use crate::generator::model::settings::Settings;
use crate::generator::read::flex::option;
use crate::gram::standin::{self, Argument, Flag};
use crate::source::Span;

/// The long flags that are `%option`s of the same name.
const OPTIONS: &str = "align noalign always-interactive array bison-bridge bison-locations debug nodebug default \
    ecs noecs main nomain meta-ecs nometa-ecs never-interactive pointer read noreentrant reject noreject stack \
    stdinit nostdinit tables-verify nounistd nounput noinput warn yylineno noyylineno yymore noyymore yywrap noyywrap \
    noyy_push_state noyy_pop_state noyy_top_state noyy_scan_buffer noyy_scan_bytes noyy_scan_string noyyget_extra \
    noyyset_extra noyyget_leng noyyget_text noyyget_lineno noyyset_lineno noyyget_in noyyset_in noyyget_out \
    noyyset_out noyyget_lval noyyset_lval noyyget_lloc noyyset_lloc noyyget_debug noyyset_debug noyyalloc \
    noyyrealloc noyyfree noyyget_column noyyset_column";

const LETTERS: [(char, &str); 23] = [
    ('+', "c++"),
    ('7', "7bit"),
    ('8', "8bit"),
    ('?', "help"),
    ('B', "batch"),
    ('F', "fast"),
    ('I', "interactive"),
    ('L', "noline"),
    ('R', "reentrant"),
    ('T', "trace"),
    ('V', "version"),
    ('X', "posix-compat"),
    ('b', "backup"),
    ('d', "debug"),
    ('f', "full"),
    ('h', "help"),
    ('i', "case-insensitive"),
    ('l', "lex-compat"),
    ('p', "perf-report"),
    ('s', "nodefault"),
    ('t', "stdout"),
    ('v', "verbose"),
    ('w', "nowarn"),
];

/// A name that begins with a space cannot be typed, so that flag has only its letter.
const OTHERS: [Flag<'static>; 15] = [
    (Some('C'), " tables", Argument::Optional),
    (Some('D'), " define", Argument::Required),
    (Some('P'), "prefix", Argument::Required),
    (Some('S'), "skel", Argument::Required),
    (Some('c'), " nothing", Argument::None),
    (Some('n'), " nothing", Argument::None),
    (Some('o'), "outfile", Argument::Required),
    (None, "backup-file", Argument::Required),
    (None, "header-file", Argument::Optional),
    (None, "hex", Argument::None),
    (None, "noansi-definitions", Argument::None),
    (None, "noansi-prototypes", Argument::None),
    (None, "tables-file", Argument::Optional),
    (None, "wincompat", Argument::None),
    (None, "yyclass", Argument::Required),
];

#[derive(Default)]
pub struct FlexOptions {
    /// Under the names of `%option`, or else of the long flag.
    pub options: Settings,
    /// From `-D`, each with its value.
    pub macros: Vec<(String, String)>,
    pub files: Vec<PathBuf>,
}

pub fn parse(arguments: &[OsString]) -> anyhow::Result<FlexOptions> {
    let options = OPTIONS.split_whitespace().map(|name| (None, name, Argument::None));
    let letters = LETTERS.map(|(letter, name)| (Some(letter), name, Argument::None));
    let (flags, files) =
        standin::parse(arguments, &options.chain(letters).chain(OTHERS).collect::<Vec<_>>())?;
    let mut request = FlexOptions { files, ..FlexOptions::default() };
    for (name, value) in flags {
        let mut set =
            |name: &str, value: &dyn ToString| request.options.set(name, value.to_string(), Span::default());
        match (name.as_str(), value) {
            (" define", Some(definition)) => {
                let (name, value) = definition.split_once('=').unwrap_or((&definition, "1"));
                request.macros.push((name.to_owned(), value.to_owned()));
            }
            (" tables", letters) => choose_tables(&mut request.options, &letters.unwrap_or_default())?,
            ("header-file", None) => _ = request.options.0.remove("header-file"),
            ("wincompat", _) => set("unistd", &false),
            (name, Some(value)) => set(name, &value),
            (name, None) => {
                let (name, is_on): (&str, bool) = option(name).unwrap_or((name, true));
                set(name, &is_on);
            }
        }
    }
    Ok(request)
}

/// `-C`. Only `r` changes what we write, but flex refuses some of the others with some scanners.
fn choose_tables(options: &mut Settings, letters: &str) -> anyhow::Result<()> {
    const NAMES: [(char, &str); 6] =
        [('a', "align"), ('e', "ecs"), ('F', "fast"), ('f', "full"), ('m', "meta-ecs"), ('r', "read")];
    // With `read` unset, `-f` and `-F` imply it. `-Cf` and `-CF` do not.
    options.set("read", options.is_on("read"), Span::default());
    for letter in letters.chars() {
        let Some((_, name)) = NAMES.iter().find(|&&(known, _)| known == letter) else {
            bail!("there is no flag `-C{letter}`")
        };
        options.set(name, true, Span::default());
    }
    Ok(())
}
