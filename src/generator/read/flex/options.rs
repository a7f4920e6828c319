//! `%option`: the names, and those that do not go together.

use super::{BLANKS, Reader};
use crate::generator::actions::c_code::mentions;
use crate::generator::model::finding::Category;
use crate::generator::model::scanner::Pattern;
use crate::generator::model::settings::Settings;
use crate::source::{Diagnostic, Span, quoted};

/// The options that are on or off. `no` before a name turns one off.
const SWITCHES: &str = "8bit align always-interactive array backup bison-bridge bison-locations c++ caseless debug \
    default ecs fast full input interactive lex-compat line main meta-ecs never-interactive perf-report \
    posix-compat read reentrant reject stack stdinit stdout tables-verify unistd unput verbose warn yy_pop_state \
    yy_push_state yy_scan_buffer yy_scan_bytes yy_scan_string yy_top_state yyalloc yyfree yyget_column yyget_debug \
    yyget_extra yyget_in yyget_leng yyget_lineno yyget_lloc yyget_lval yyget_out yyget_text yylineno yymore \
    yyrealloc yyset_column yyset_debug yyset_extra yyset_in yyset_lineno yyset_lloc yyset_lval yyset_out yywrap";

/// Those that are written `name="value"`.
const VALUED: [&str; 8] =
    ["emit", "extra-type", "header-file", "outfile", "prefix", "tables-file", "token-type", "yyclass"];

/// Other names, each with the option that it stands for, and whether it means the same or the opposite.
const SYNONYMS: [(&str, &str, bool); 7] = [
    ("7bit", "8bit", false),
    ("batch", "interactive", false),
    ("case-insensitive", "caseless", true),
    ("case-sensitive", "caseless", false),
    ("caseful", "caseless", false),
    ("header", "header-file", true),
    ("pointer", "array", false),
];

/// The pairs that flex refuses.
const CLASHES: [(&str, &str); 15] = [
    ("c++", "reentrant"),
    ("c++", "bison-bridge"),
    ("c++", "bison-locations"),
    ("c++", "fast"),
    ("c++", "lex-compat"),
    ("lex-compat", "reentrant"),
    ("lex-compat", "bison-bridge"),
    ("lex-compat", "bison-locations"),
    ("lex-compat", "full"),
    ("lex-compat", "fast"),
    ("full", "fast"),
    ("full", "interactive"),
    ("fast", "interactive"),
    ("full", "meta-ecs"),
    ("fast", "meta-ecs"),
];

fn names() -> impl Iterator<Item = &'static str> {
    SWITCHES.split_whitespace().chain(VALUED).chain(SYNONYMS.map(|(name, ..)| name))
}

/// Each option's name, and the same after `no`.
pub fn option_spellings() -> Vec<String> {
    names().flat_map(|name| [name.to_owned(), format!("no{name}")]).collect()
}

/// The option that a word names, and whether the word turns it on.
pub fn option(word: &str) -> Option<(&'static str, bool)> {
    // Each `no` inverts the option, so `nonoyywrap` is `yywrap`.
    let plain = word.trim_start_matches("no");
    let negations = (word.len() - plain.len()) / "no".len();
    let is_on = negations.is_multiple_of(2);
    match SYNONYMS.iter().find(|(name, ..)| *name == plain) {
        Some(&(_, name, is_same)) => Some((name, is_on == is_same)),
        None => names().find(|&name| name == plain).map(|name| (name, is_on)),
    }
}

impl Reader<'_> {
    /// The rest of an `%option` line.
    pub(super) fn options(&mut self) {
        // A `no` that stands alone applies to the next word.
        let mut negations = String::new();
        loop {
            self.skip_blanks();
            let line = self.line();
            let length =
                line.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || b"_-+".contains(byte)).count();
            let span = self.here(length);
            let word = std::mem::take(&mut negations) + &line[..length].to_lowercase();
            self.at += length;
            match option(&word) {
                _ if line.is_empty() => return,
                _ if length == 0 => {
                    let error =
                        Diagnostic::error(self.here(line.len()), format!("{} is no option", quoted(line)));
                    self.refuse(
                        error.help("only names stand on this line, with blanks between them, and no comment"),
                    );
                    self.at += if line.starts_with([',', ';']) { 1 } else { line.len() };
                }
                Some((name, _)) if VALUED.contains(&name) => self.valued_option(name, span),
                Some((name, is_on)) => self.file.options.set(name, is_on, span),
                None if word.trim_start_matches("no").is_empty() => negations = word,
                None => {
                    let error = Diagnostic::error(span, format!("flex has no option {}", quoted(&word)));
                    self.refuse(error.suggest(&word, option_spellings().iter().map(String::as_str)));
                }
            }
        }
    }

    fn valued_option(&mut self, name: &str, span: Span) {
        let line = self.line();
        let value = line
            .trim_start_matches(BLANKS)
            .strip_prefix('=')
            .and_then(|it| it.trim_start_matches(BLANKS).strip_prefix('"'));
        let Some((value, rest)) = value.and_then(|it| it.split_once('"')) else {
            self.at += line.len();
            return self.refuse(Diagnostic::error(span, format!("this option is written `{name}=\"…\"`")));
        };
        self.at += line.len() - rest.len();
        self.file.options.set(name, value, span);
    }

    pub(super) fn check_options(&mut self) {
        let options: &Settings = &self.file.options;
        let is_on = |name: &str| {
            options.is_on(name)
                || (name == "interactive" && !options.has(name) && options.is_on("always-interactive"))
        };
        let error = |name: &str, why: &str| {
            Diagnostic::error(options.span(name), format!("the option `{name}` {why}"))
        };
        let clashes = CLASHES.iter().filter(|(one, other)| is_on(one) && is_on(other));
        let mut errors: Vec<Diagnostic> =
            clashes.map(|(one, other)| error(one, &format!("cannot go with `{other}`"))).collect();
        let is_foreign = |name: &&str| options.has(name) && !self.spec.has_rust;
        let ours = ["emit", "token-type"].into_iter().filter(is_foreign);
        errors.extend(ours.map(|name| error(name, "is only for `emit=\"rust\"`")));
        if options.has("yyclass") && !is_on("c++") {
            errors.push(error("yyclass", "needs the option `c++`"));
        }
        if options.get("prefix").is_some_and(|it| it.contains(['[', ']'])) {
            errors.push(error("prefix", "cannot have `[` or `]`"));
        }
        let varies = self.spec.patterns.iter().any(Pattern::splits_after_longest_head);
        let rejects = !options.is_off("reject")
            && self.spec.effects().any(|it| mentions(it.text(self.source), "REJECT"));
        for tables in ["full", "fast"].into_iter().filter(|name| is_on(name) && (varies || rejects)) {
            errors.push(error(
                tables,
                "cannot go with `REJECT`, or with trailing context that varies on both sides",
            ));
        }
        self.findings.extend(Category::Refusal.all(errors));
    }
}
