//! A scanner and its grammar as one C program: the two units, what the generated code adds to each, and the
//! files around them.

use std::cell::OnceCell;
use std::path::PathBuf;

use rustc_hash::FxHashSet;

use super::c_types::declare;
use super::declarations::{Declaration, Entity, Origin};
use super::generated::{self, PARSER_NAMES, is_scanner_name};
use super::recipes::{Recipes, Run};
use super::unit::{Part, Pieces, Side, Unit, declared_elsewhere};
use crate::generator::actions::c_code::{mentions, tokenize};
use crate::generator::actions::project::{self, Included};
use crate::generator::actions::tokens::{CodeToken, TokenRun};
use crate::generator::load::{GrammarFile, Scanner};
use crate::generator::model::bison::Target;
use crate::source::Span;

/// The calls that end a program, or leave it far behind.
pub const EXITS: [&str; 8] =
    ["exit", "_exit", "_Exit", "abort", "throw", "longjmp", "siglongjmp", "YY_FATAL_ERROR"];
/// Calls and statements that neither end the program nor set a token's value.
const HARMLESS: &str = "if while for switch return break continue sizeof printf fprintf sprintf snprintf \
    vfprintf puts fputs putchar fputc perror fflush fopen fclose fseek rewind feof free malloc strdup \
    strndup strlen strcmp strcpy strcat atoi atof atol strtol strtod tolower toupper va_start va_end \
    BEGIN ECHO yyless yymore unput input yyinput yyterminate yy_push_state yy_pop_state yyerrok yyclearin \
    YYERROR";

#[derive(Clone, Copy)]
pub struct Lexer<'p, 'a> {
    pub scanner: &'a Scanner,
    pub code: &'p Unit<'a>,
}

#[derive(Clone, Copy)]
pub struct Parser<'p, 'a> {
    pub rules: &'a GrammarFile,
    pub code: &'p Unit<'a>,
}

/// The user's C in a scanner, a grammar or both.
pub struct Program<'a> {
    scanner: Option<(&'a Scanner, Unit<'a>)>,
    grammar: Option<(&'a GrammarFile, Unit<'a>)>,
    pub recipes: Recipes,
    folder: PathBuf,
    /// The other C and C++ files of the folder, each with its text.
    sources: OnceCell<Vec<(PathBuf, String)>>,
}

/// The source beside the two files that has the `main` which calls the parser.
pub struct Driver {
    pub is_cpp: Option<bool>,
    pub declarations: Vec<Declaration>,
}

impl<'a> Program<'a> {
    /// A grammar whose actions are not C or C++ is left out.
    pub fn new(scanner: Option<&'a Scanner>, rules: Option<&'a GrammarFile>) -> Program<'a> {
        let rules: Option<&GrammarFile> = rules.filter(|rules| {
            rules.grammar.conventions.has_typed_tokens
                && matches!(rules.bison.target, Target::C | Target::Cpp | Target::GlrC | Target::GlrCpp)
        });
        let file = scanner.map(|scanner| &scanner.file).or(rules.map(|rules| &rules.file));
        let folder: PathBuf = project::folder_of(file.map_or("", |file| &file.source.name)).to_owned();
        let recipes = Recipes::read(file.map_or(String::new(), |_| project::build_files(&folder)));
        let stem: &str = rules.map_or("", GrammarFile::stem);
        let mut program = Program {
            scanner: scanner.map(|scanner| (scanner, scanner_unit(scanner, &recipes, stem))),
            grammar: rules.map(|rules| (rules, parser_unit(rules, &recipes))),
            recipes,
            folder,
            sources: OnceCell::new(),
        };
        program.add_generated_names();
        program
    }

    fn add_generated_names(&mut self) {
        if let (Some((_, lexer)), Some((_, parser))) = (&mut self.scanner, &mut self.grammar) {
            generated::join(lexer, parser);
        }
        let of_parser: String = self.parser().map_or(String::new(), |parser| parser.generated(self));
        if let Some((_, parser)) = &mut self.grammar {
            parser.declare_generated(&of_parser);
        }
        let Some((_, lexer)) = &mut self.scanner else { return };
        if let Some((_, parser)) = &self.grammar
            && let Some(line) = lexer.include_of(&Included::ParserHeader)
        {
            generated::include_header(lexer, parser, line);
        }
        lexer.declare_generated(&generated::by_flex(lexer));
    }

    pub fn lexer(&self) -> Option<Lexer<'_, 'a>> {
        self.scanner.as_ref().map(|(scanner, code)| Lexer { scanner, code })
    }

    pub fn parser(&self) -> Option<Parser<'_, 'a>> {
        self.grammar.as_ref().map(|(rules, code)| Parser { rules, code })
    }

    pub fn units(&self) -> impl Iterator<Item = &Unit<'a>> + Clone {
        self.lexer().map(|lexer| lexer.code).into_iter().chain(self.parser().map(|parser| parser.code))
    }

    /// Whether either file, or one that it includes, has this name in its C.
    pub fn mentions(&self, name: &str) -> bool {
        self.units().any(|unit| unit.mentions(name))
    }

    /// Whether the other file has a name.
    pub fn mentions_elsewhere(&self, unit: &Unit<'_>, name: &str) -> bool {
        self.units().any(|other| other.side != unit.side && other.mentions(name))
    }

    pub fn stem(&self) -> &str {
        self.parser().map_or("", |parser| parser.rules.stem())
    }

    pub fn sources(&self) -> &[(PathBuf, String)] {
        self.sources.get_or_init(|| project::sources(&self.folder))
    }

    pub fn is_in_sources(&self, name: &str) -> bool {
        self.sources().iter().any(|(_, text)| mentions(text, name))
    }

    /// Whether a grammar beside the scanner has a name.
    pub fn is_in_grammars(&self, name: &str) -> bool {
        project::grammars(&self.folder).iter().any(|(_, text)| text.contains(name))
    }

    /// Whether all that a unit declares is known.
    pub fn sees_all_of(&self, unit: &Unit<'_>) -> bool {
        unit.includes.iter().all(|(_, include)| unit.is_known(include, self.stem()))
    }

    /// Whether scanner and parser are compiled as one, so that each sees what the other declares.
    pub fn is_one_unit(&self) -> bool {
        let includes_generated = |line: &str| {
            line.trim_start().starts_with('#') && (line.contains("lex.yy.c") || line.contains(".tab.c"))
        };
        let mut includes = self.units().flat_map(|unit| &unit.includes);
        includes.any(|(_, include)| matches!(include.file, Included::ScannerSource | Included::ParserSource))
            || self.sources().iter().any(|(_, text)| text.lines().any(includes_generated))
    }

    /// Whether the build links a library of this name, or code from another folder.
    pub fn links_more(&self, library: &str) -> bool {
        let is_code = |word: &str| [".c", ".cc", ".cpp", ".o", ".a"].iter().any(|end| word.ends_with(end));
        self.recipes
            .text
            .split_whitespace()
            .any(|word| word.starts_with(library) || (word.contains('/') && is_code(word)))
    }

    /// Whether the program has its `main` here and no file out of sight, so that what is not found is
    /// missing.
    pub fn is_whole(&self) -> bool {
        let has_main = self.units().any(|unit| unit.routine("main").is_some()) || self.driver().is_some();
        has_main && self.units().all(|unit| unit.include_of(&Included::Missing).is_none())
    }

    pub fn driver(&self) -> Option<Driver> {
        let parse: String = self.parser()?.code.linked("yyparse");
        if self.units().any(|unit| unit.routine("main").is_some()) {
            return None;
        }
        let mut callers =
            self.sources().iter().filter(|(_, text)| mentions(text, &parse) && mentions(text, "main"));
        let (Some((path, text)), None) = (callers.next(), callers.next()) else { return None };
        let name: String = path.file_name()?.to_string_lossy().into_owned();
        let is_cpp: Option<bool> = if name.ends_with(".c") { self.recipes.is_cpp(&name) } else { Some(true) };
        Some(Driver {
            is_cpp,
            declarations: declared_elsewhere(path, text, &tokenize(text), Span::default()),
        })
    }

    /// The function or macro that a name in `unit` stands for, with the unit that has its text.
    pub fn routine<'p>(&'p self, unit: &'p Unit<'a>, name: &str) -> Option<(&'p Unit<'a>, &'p Declaration)> {
        let mut found =
            std::iter::once(unit).chain(self.units()).filter_map(|unit| Some((unit, unit.routine(name)?)));
        found.find(|(_, routine)| routine.origin != Origin::Generated)
    }

    /// The tokens of some code, and those of each function and macro of the two files that it leads to.
    pub fn reach<'p>(&'p self, unit: &'p Unit<'a>, code: Span) -> Reach<'p, 'a> {
        let mut reach = Reach { bodies: Vec::new(), calls_unknown: false };
        let mut seen: FxHashSet<&str> = FxHashSet::default();
        let mut pending: Vec<(&Unit<'a>, Span)> = vec![(unit, code)];
        while let Some((unit, code)) = pending.pop() {
            let tokens: &[CodeToken<'a>] = unit.within(code);
            reach.bodies.push(tokens);
            for (at, token) in tokens.iter().enumerate() {
                if !token.is_name() || !seen.insert(&token.text) {
                    continue;
                }
                match self.routine(unit, &token.text) {
                    Some((owner, routine)) if routine.origin == Origin::Own => {
                        pending.push((owner, routine.body));
                    }
                    _ => reach.calls_unknown |= is_unknown_call(tokens, at),
                }
            }
        }
        reach
    }

    /// Whether the program may end at a syntax error. It is assumed not to, if `yyerror` is out of sight.
    pub fn exits_at_error(&self) -> bool {
        let found = self.parser().and_then(|parser| self.routine(parser.code, "yyerror"));
        found.is_some_and(|(unit, yyerror)| self.reach(unit, yyerror.body).has_any(&EXITS))
    }
}

/// Whether a name that the two files do not define is called. A statement of one name is taken for a macro.
fn is_unknown_call(tokens: &[CodeToken<'_>], at: usize) -> bool {
    let is_statement = matches!(tokens.text_before(at), "" | ";" | "{") && tokens.text(at + 1) == ";";
    let name: &str = tokens.text(at);
    (is_statement || tokens.text(at + 1) == "(")
        && !is_scanner_name(name)
        && HARMLESS.split(' ').all(|known| known != name)
}

/// All the code that may run from some place on.
pub struct Reach<'p, 'a> {
    pub bodies: Vec<&'p [CodeToken<'a>]>,
    /// Whether it calls something whose text is not in the two files.
    pub calls_unknown: bool,
}

impl Reach<'_, '_> {
    pub fn has_any(&self, names: &[&str]) -> bool {
        self.bodies.iter().any(|body| body.has_any(names))
    }

    pub fn may_exit(&self) -> bool {
        self.calls_unknown || self.has_any(&EXITS)
    }
}

fn scanner_unit<'a>(scanner: &'a Scanner, recipes: &Recipes, stem: &str) -> Unit<'a> {
    let Scanner { file, spec, flex, .. } = scanner;
    let run: Run = recipes.flex(&file.source.name, &flex.options);
    let prologue = flex.top.iter().chain(&flex.prologue).map(|&code| (code, Part::Prologue));
    let inner = flex.entry.iter().chain(&flex.between).copied();
    let is_cpp: Option<bool> =
        if run.settings.is_on("c++") { Some(true) } else { recipes.is_cpp(&run.scanner_source()) };
    let pieces = Pieces {
        file,
        side: Side::Scanner,
        prefix: run.settings.get("prefix").unwrap_or("yy").to_owned(),
        is_renamed: is_scanner_name,
        run,
        outer: prologue.chain([(flex.epilogue, Part::Epilogue)]).collect(),
        actions: spec.effects().filter_map(|effect| effect.code).chain(inner).collect(),
    };
    with_language(Unit::new(pieces, stem), is_cpp)
}

fn parser_unit<'a>(rules: &'a GrammarFile, recipes: &Recipes) -> Unit<'a> {
    let GrammarFile { file, grammar, bison, .. } = rules;
    let run: Run = recipes.bison(&file.source.name, &bison.settings);
    let mut outer: Vec<(Span, Part)> = vec![(bison.epilogue, Part::Epilogue)];
    for (prologues, part) in bison.prologues.iter().zip([Part::Prologue, Part::AfterHeader]) {
        outer.extend(prologues.iter().map(|&code| (code, part)));
    }
    for &(qualifier, code) in &bison.code {
        let part: Part = match qualifier.of(&file.source.text) {
            "top" => Part::Prologue,
            "requires" => Part::Requires,
            "provides" => Part::Provides,
            _ => Part::AfterHeader,
        };
        outer.push((code, part));
    }
    let blocks = bison.initial_actions.iter().chain(bison.destructors.values()).map(|block| block.span);
    let is_class = matches!(bison.target, Target::Cpp | Target::GlrCpp);
    let is_cpp: Option<bool> =
        if is_class { Some(true) } else { recipes.is_cpp(&run.parser_source(&file.source.name)) };
    let pieces = Pieces {
        file,
        side: Side::Parser,
        prefix: run
            .settings
            .get("api.prefix")
            .or(run.settings.get("%name-prefix"))
            .unwrap_or("yy")
            .to_owned(),
        is_renamed: |name| PARSER_NAMES.contains(&name),
        run,
        outer,
        actions: grammar
            .productions
            .iter()
            .filter_map(|production| production.action)
            .chain(blocks)
            .collect(),
    };
    with_language(Unit::new(pieces, rules.stem()), is_cpp)
}

/// Where the build does not say how a unit is compiled, its code may.
fn with_language(mut unit: Unit<'_>, is_cpp: Option<bool>) -> Unit<'_> {
    unit.is_cpp = is_cpp.or_else(|| unit.sign_of_cpp().map(|_| true));
    unit
}

impl Lexer<'_, '_> {
    /// Whether the scanner has an option, from the file or from the build.
    pub fn has(&self, option: &str) -> bool {
        self.code.run.settings.is_on(option)
    }

    /// Whether `yylex` gets the address for a token's value as an argument.
    pub fn is_bridged(&self) -> bool {
        self.has("bison-bridge") || self.has("bison-locations")
    }

    /// Where to mark an option: where it is set, or else at the first rule.
    pub fn option_span(&self, option: &str) -> Span {
        let own: Span = self.scanner.flex.options.span(option);
        if own.is_empty() { self.scanner.spec.patterns.first().map_or(own, |first| first.span) } else { own }
    }
}

impl Parser<'_, '_> {
    pub fn has(&self, setting: &str) -> bool {
        self.code.run.settings.is_on(setting)
    }

    pub fn is_class(&self) -> bool {
        matches!(self.rules.bison.target, Target::Cpp | Target::GlrCpp)
    }

    /// Whether `yylval` and `yylloc` are its own, and `yylex` gets their addresses.
    pub fn is_pure(&self) -> bool {
        self.is_class() || self.has("api.pure")
    }

    /// A name such as `YYSTYPE`, with the parser's prefix.
    pub fn type_name(&self, name: &str) -> String {
        let prefix: &str = self.code.run.settings.get("api.prefix").unwrap_or("yy");
        name.replacen("YY", &prefix.to_uppercase(), 1)
    }

    /// The declarations after `%parse-param`.
    pub fn parameters(&self) -> Vec<String> {
        let parameters = self.rules.bison.parse_parameters.iter();
        parameters.map(|parameter| parameter.declaration.of(self.code.text()).trim().to_owned()).collect()
    }

    /// The type of all values, as far as it is known.
    pub fn value_type(&self, program: &Program<'_>) -> String {
        let bison = &self.rules.bison;
        let own = self
            .code
            .declared("YYSTYPE")
            .iter()
            .find(|known| matches!(known.entity, Entity::Macro | Entity::Type));
        match (bison.settings.get("api.value.type"), own) {
            (Some(braced), _) if braced.starts_with('{') => {
                tokenize(&braced[1..braced.len() - 1]).texts().join(" ")
            }
            (Some(_), _) => "union YYSTYPE".to_owned(),
            _ if !bison.unions.is_empty() => "union YYSTYPE".to_owned(),
            (None, Some(own)) => tokenize(&own.c_type).texts().join(" "),
            _ if program.sees_all_of(self.code) && !program.recipes.text.contains("YYSTYPE") => {
                "int".to_owned()
            }
            _ => "YYSTYPE".to_owned(),
        }
    }

    /// What the parser defines, as C.
    fn generated(&self, program: &Program<'_>) -> String {
        if self.is_class() || self.code.run.settings.has("api.push-pull") {
            return String::new();
        }
        let parameters: Vec<String> = self.parameters();
        let list: String = if parameters.is_empty() { "void".to_owned() } else { parameters.join(", ") };
        let mut code: String = format!("int yyparse({list}) {{}}");
        if !self.is_pure() {
            code += &format!("{}; int yychar, yynerrs;", declare(&self.value_type(program), "yylval"));
            code += if self.has("locations") { "YYLTYPE yylloc = {0};" } else { "" };
        }
        if self.has("parse.trace")
            || self.code.mentions("YYDEBUG")
            || program.recipes.text.contains("YYDEBUG")
        {
            code += "int yydebug;";
        }
        code
    }
}
