//! Writes the generated Rust file. Its fixed parts are the `.rs.in` files here, and `generator::runtime`.
//!
//! It is written as text and not through a token stream, because the comments matter: they tie
//! each arm to its pattern or production, and each line of an action to its line in the grammar.

mod actions;
mod batch;
mod code;
mod descent;
mod finishing;
mod large;
mod matcher;
mod moves;
mod parser;
mod scanner;
mod stream;
mod syntax;
mod tables;
mod tokens;
mod tree;
mod values;

use self::code::{Code, file_name};
use self::moves::Moves;
use self::scanner::Lexicon;
use self::syntax::Syntax;
pub use self::syntax::parameters;
use self::tables::Recovery;
use self::tokens::Tokens;
use self::tree::{ADDED_KINDS, Kinds};
use super::template::{Part, Template, parts};
use crate::generator::load::{GrammarFile, Scanner};
use crate::generator::lr::LrTables;
use crate::generator::model::grammar::Grammar;
use crate::source::{Diagnostic, Span, with_lf};

const PARTS: &[Part] = parts![
    "entries.rs.in",
    "large_actions.rs.in",
    "large_moves.rs.in",
    "matcher.rs.in",
    "parser.rs.in",
    "reader.rs.in",
    "recorder.rs.in",
    "scanner.rs.in",
    "stream.rs.in",
    "token.rs.in",
    "tree/entries.rs.in",
    "tree/typed.rs.in"
];

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The path of another module's support code, to use in place of a copy.
    pub shared_runtime: Option<String>,
    pub forbids_unsafe_code: bool,
    /// Whether the scanner and the parser keep a log, for `--run`.
    pub records: bool,
    /// Whether the grammar's actions are left out, and the parser builds a tree of all the text.
    pub builds_tree: bool,
    /// Whether the code uses only `core` and `alloc`.
    pub is_no_std: bool,
}

/// A grammar file with its tables. With several start symbols, the grammar has an added production for each.
#[derive(Clone, Copy)]
pub struct Rules<'a> {
    pub file: &'a GrammarFile,
    pub grammar: &'a Grammar,
    pub lr: &'a LrTables,
}

/// The whole file, for a scanner, a grammar or both. Mistakes in actions are recorded with their files.
pub fn module(scanner: Option<&Scanner>, rules: Option<Rules<'_>>, options: &Options) -> String {
    // The recorder's log names rules by their numbers in the file, so then none may be added.
    let split: Option<Scanner> = match (scanner, rules) {
        (Some(scanner), Some(Rules { grammar, .. })) if !options.records => {
            scanner::split_classes(scanner, grammar)
        }
        _ => None,
    };
    let scanner: Option<&Scanner> = split.as_ref().or(scanner);
    let mut syntax: Option<Syntax<'_>> = rules.map(Syntax::new);
    let mut tokens = Tokens::new(scanner, syntax.as_ref());
    // The tokens of a bison file with C have types too, but no Rust is made of them.
    tokens.is_enum &= !options.builds_tree || scanner.is_some_and(|scanner| scanner.spec.has_rust());
    for kind in ADDED_KINDS.iter().filter(|_| options.builds_tree) {
        tokens.add_kind(kind);
    }
    let records: bool = options.records && tokens.is_enum && scanner.is_some();
    if let Some(syntax) = &mut syntax {
        syntax.records = records;
    }
    let mut lexicon: Option<Lexicon<'_>> =
        scanner.map(|scanner| Lexicon::new(scanner, syntax.as_ref(), &tokens, options.records));
    let mut kinds: Option<Kinds<'_>> = None;
    if let (Some(lexicon), Some(syntax)) = (&mut lexicon, &syntax) {
        lexicon.streams = stream::is_possible(lexicon.scanner, syntax, options);
        if options.builds_tree {
            kinds.insert(Kinds::new(lexicon.scanner, syntax.grammar, tokens.len())).adapt(lexicon);
        }
    }
    check_kinds(&tokens, lexicon.as_ref(), syntax.as_ref());
    let parser: Option<Parser<'_>> = syntax.as_ref().map(|syntax| Parser {
        syntax,
        recovery: Recovery::new(syntax, options.builds_tree),
        form: match kinds {
            Some(kinds) => Form::Tree(kinds),
            None => Moves::new(syntax, tokens.len()).map_or(Form::Large, Form::Small),
        },
    });
    let mut writer = Writer {
        out: Code::default(),
        template: Template::new(PARTS),
        tokens: &tokens,
        lexicon,
        parser,
        options,
    };
    writer.header(records);
    writer.own_code();
    writer.machine();
    let Writer { mut out, .. } = writer;
    if let Some(scanner) = scanner.filter(|_| options.builds_tree) {
        tree::support(&mut out, scanner);
    }
    runtime(&mut out, options);
    // Of the types that a grammar declares, a tree needs only those of the tokens in Rust actions.
    if let Some(syntax) = syntax.as_mut().filter(|_| options.builds_tree) {
        syntax.stacks.clear();
    }
    finishing::finish(out.text, scanner, syntax.as_ref().filter(|_| tokens.is_enum), options)
}

struct Parser<'a> {
    syntax: &'a Syntax<'a>,
    recovery: Recovery,
    form: Form<'a>,
}

/// What a parser runs on.
enum Form<'a> {
    Small(Moves),
    Large,
    Tree(Kinds<'a>),
}

struct Writer<'a> {
    out: Code,
    template: Template,
    tokens: &'a Tokens,
    lexicon: Option<Lexicon<'a>>,
    parser: Option<Parser<'a>>,
    options: &'a Options,
}

impl Writer<'_> {
    /// Sets what all templates share, and writes the first lines.
    fn header(&mut self, records: bool) {
        let Writer { out, template, tokens, lexicon, parser, options } = self;
        template.switch("has_rust", tokens.is_enum);
        template.switch("has_parser", parser.is_some());
        template.switch("has_threads", !options.is_no_std);
        template.switch("records", records);
        template.switch("builds_tree", options.builds_tree);
        template.switch("doubts", parser.as_ref().is_some_and(|parser| !parser.recovery.doubted.is_empty()));
        template.set("Token", tokens.type_name.as_str());
        let item = format!("({}, runtime::Span)", tokens.type_name);
        template.set("item", if tokens.is_enum { &item } else { "runtime::Lexeme" });

        let scanner = lexicon.as_ref().map(|lexicon| &lexicon.scanner.file.source);
        let sources = scanner.into_iter().chain(parser.as_ref().map(|parser| parser.syntax.source));
        let names: Vec<String> = sources.map(file_name).collect();
        out.line(format!("// Generated by gramkit from {}. Edit those, not this.\n//", names.join(" and ")));
        out.line(
            "// In order: the parser, the actions, the scanner with the tables, and the support code.\n",
        );
        let error = if tokens.is_enum { "ParseError, " } else { "" };
        out.line(format!(
            "#[allow(unused_imports)]\npub use self::{{machine::*, runtime::{{Lexeme, Matched, {error}Parsed, Span, SyntaxError, TokenKind}}}};\n"
        ));
    }

    /// The parser, the actions and the user's other code.
    fn own_code(&mut self) {
        let Writer { out, template, tokens, lexicon, parser, options } = self;
        match (&parser, &lexicon) {
            (Some(Parser { syntax, form: Form::Tree(_), .. }), Some(lexicon)) => {
                tree::functions(out, template, syntax, lexicon.scanner);
            }
            (Some(Parser { syntax, form, recovery }), lexicon) => {
                let large =
                    if let Form::Large = form { Some(large::Reductions::new(syntax, tokens)) } else { None };
                let descent: String = match large {
                    Some(_) => String::new(),
                    None => descent::functions(out, syntax, tokens, recovery, lexicon.as_ref(), options),
                };
                template.set("descent", descent);
                parser::function(out, template, syntax, tokens, large.as_ref());
                parser::entry_points(out, template, syntax, lexicon.as_ref());
                match large {
                    Some(reductions) => reductions.write(out, template),
                    None => actions::functions(out, syntax),
                }
                actions::outer_code(out, syntax);
            }
            (None, _) => {}
        }
        if tokens.is_enum {
            tokens.declare_enum(out, template);
            if let Some(lexicon) = lexicon {
                scanner::functions(out, template, lexicon, tokens);
            }
        }
    }

    /// The module with the automata. None of the user's code is in it.
    fn machine(&mut self) {
        let Writer { out, template, tokens, lexicon, parser, .. } = self;
        out.line("#[allow(dead_code, unreachable_code, unused, clippy::all)]\n#[rustfmt::skip]");
        out.open("mod machine {");
        out.line("use super::runtime::*;\n");
        tokens.declare(out);
        if let Some(lexicon) = lexicon {
            template.set("first_steering", (tokens.len() + lexicon.outcomes.len()).to_string());
            matcher::scanner_type(out, template, lexicon);
            batch::table(out, lexicon);
        }
        if let Some(Parser { syntax, recovery, form }) = parser {
            tables::tables(out, syntax, tokens);
            recovery.write(out, syntax, tokens);
            match (form, lexicon) {
                (Form::Small(moves), _) => moves.write(out, syntax, tokens.len()),
                (Form::Tree(kinds), Some(lexicon)) => tree::data(out, syntax, lexicon, kinds),
                _ => large::tables(out, template, syntax),
            }
        }
        out.close("}\n");
    }
}

/// Records an error if a `TokenKind` cannot number the tokens and the scanner's actions.
fn check_kinds(tokens: &Tokens, lexicon: Option<&Lexicon<'_>>, syntax: Option<&Syntax<'_>>) {
    let most = usize::from(u16::MAX);
    let error = |span: Span| Diagnostic::error(span, "generated Rust has a limit of 65,535 kinds of token");
    if let Some(syntax) = syntax
        && let Some(token) = syntax.grammar.tokens.get(most - 1)
    {
        syntax.rules.file.diagnostics().push(error(token.span).label("this token is one too many"));
    } else if let Some(lexicon) = lexicon
        && let Some(last) = lexicon.scanner.spec.patterns.last()
        && tokens.len() + lexicon.action_kinds() > most
    {
        let note = "if a rule has code to run, each rule counts as one more, and as two if a rule steers the scanner";
        lexicon.scanner.file.diagnostics().push(error(last.span).label("this rule is past it").note(note));
    }
}

fn filled(template: &Template, part: &str) -> String {
    String::from_utf8_lossy(&template.fill(part)).into_owned()
}

/// The files of `generator::runtime`, a copy of which ends a generated file.
const RUNTIME: &[Part] = parts![
    "../../runtime/batch.rs",
    "../../runtime/diagnosis.rs",
    "../../runtime/errors.rs",
    "../../runtime/guide.rs",
    "../../runtime/lines.rs",
    "../../runtime/parses.rs",
    "../../runtime/planning.rs",
    "../../runtime/recovery.rs",
    "../../runtime/repairs.rs",
    "../../runtime/scanning.rs",
    "../../runtime/stack.rs",
    "../../runtime/tables.rs",
    "../../runtime/text.rs",
    "../../runtime/tokens.rs",
    "../../runtime/vectors.rs",
];

/// Writes the module `runtime`, or a `use` of the shared one.
fn runtime(out: &mut Code, options: &Options) {
    if let Some(path) = &options.shared_runtime {
        return out.line(format!("use {path} as runtime;"));
    }
    let span: &str = &with_lf(include_str!("../../../source/span.rs"));
    let span: &str = span.split_once("\n\n").map_or(span, |(_header, code)| code).trim_end();
    let mut root: String = with_lf(include_str!("../../runtime/mod.rs"))
        .replace("pub use crate::source::Span;", &format!("\n{span}"));
    if let (Some(start), Some(end)) = (root.find("// Only generated"), root.find("mod vectors;")) {
        root.replace_range(start..end, "");
    }
    let adapt = |code: &str| if options.forbids_unsafe_code { portable(code) } else { code.to_owned() };
    support_module(out, "pub mod runtime", root, RUNTIME, &adapt);
}

/// Writes a module that has `root`, with the files that it declares in place. Each goes through `adapt`.
fn support_module(
    out: &mut Code,
    head: &str,
    mut root: String,
    files: &[Part],
    adapt: &dyn Fn(&str) -> String,
) {
    for (path, code) in files {
        let name: &str = path.rsplit('/').next().unwrap_or(path).trim_end_matches(".rs");
        let mut module = Code::default();
        module.open(format!("mod {name} {{"));
        module.line(adapt(&with_lf(code)).trim_end());
        module.close("}");
        root = root.replace(&format!("mod {name};"), &module.text);
    }
    out.line("#[allow(dead_code, unused_imports, clippy::all)]");
    out.open(format!("{head} {{"));
    out.line(root.trim_end());
    out.close("}");
}

/// Without the items for x86-64, so that those for other processors take their place.
fn portable(code: &str) -> String {
    let items =
        code.split_inclusive("\n}\n").filter(|item| !item.contains("#[cfg(target_arch = \"x86_64\")]"));
    items.collect::<String>().replace("#[cfg(not(target_arch = \"x86_64\"))]\n", "")
}
