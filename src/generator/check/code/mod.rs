//! Mistakes in the user's C, which flex and bison copy without checking.
//!
//! `declarations` and `recipes` read the code and the build files. From those, `unit` has what the compiler
//! will see of one file, and `program` of both, with what the `generated` code adds. `actions` has the
//! actions of a grammar with their `$n`. Each other file checks one thing.
//!
//! A check reports nothing if a file that it cannot read might make the code correct.

mod actions;
mod c_types;
mod calls;
mod declarations;
mod ending;
mod freeing;
mod generated;
mod header;
mod linking;
mod loops;
mod members;
mod names;
mod options;
pub mod overwriting;
mod program;
mod recipes;
mod restarts;
mod results;
mod scope;
mod unit;
mod values;
mod versions;

use self::actions::Actions;
use self::program::{Parser, Program};
use self::recipes::Recipes;
use super::{Policy, record};
use crate::generator::actions::project;
use crate::generator::load::{GrammarFile, Scanner};
use crate::generator::model::finding::Category;
use crate::generator::model::settings::Settings;
use crate::source::{Diagnostic, Source};

/// The user's code in a scanner and its grammar.
pub struct UserProgram<'a>(Program<'a>);

impl<'a> UserProgram<'a> {
    pub fn new(scanner: &'a Scanner, rules: Option<&'a GrammarFile>) -> UserProgram<'a> {
        UserProgram(Program::new(Some(scanner), rules))
    }

    /// Whether either file, or one that it includes, has this name in its code.
    pub fn mentions(&self, name: &str) -> bool {
        self.0.mentions(name)
    }

    /// Adds each finding to the diagnostics of the file that it is in.
    pub fn record(&self, policy: Policy<'_>) {
        if self.0.lexer().is_some_and(|lexer| lexer.scanner.spec.has_c()) {
            record_all(&self.0, policy);
        }
    }
}

/// Records the mistakes in the C of a grammar that is checked without its scanner.
pub fn record_for_grammar(rules: &GrammarFile, policy: Policy<'_>) {
    if policy(Category::Mistake).is_some() {
        record_all(&Program::new(None, Some(rules)), policy);
    }
}

fn record_all(program: &Program<'_>, policy: Policy<'_>) {
    // The calls between the two files. Once a cause is named, the checks that would name its effects are left
    // out.
    let unknown_argument: Option<Diagnostic> = calls::unknown_argument(program);
    let has_parameters: bool = unknown_argument.is_none() && !versions::has_old_parameters(program);
    let lexer_fits: bool = has_parameters && calls::check_lexer(program);
    let yyerror_fits: bool = has_parameters && calls::check_yyerror(program);
    if lexer_fits && yyerror_fits {
        calls::check_arguments(program);
    }
    calls::check_declared(program);
    calls::check_parser_is_called(program);
    calls::check_yywrap(program);

    // The header, and the names that the two files share.
    let lacks_header: bool = names::check_token_numbers(program);
    names::check_token_names(program);
    let has_one_value_type: bool = header::check_value_type(program);
    header::check_types(program);
    header::check_repeated_types(program);
    header::check_name(program);
    let mut settled: Vec<String> = Vec::new();
    if let Some(Parser { code, .. }) = program.parser() {
        code.warn_of(unknown_argument);
        let names = [
            ("yylex", lexer_fits),
            ("yyerror", yyerror_fits),
            ("yyparse", has_parameters),
            ("yylval", has_one_value_type),
        ];
        settled.extend(names.iter().filter(|(_, is_sound)| !is_sound).map(|(name, _)| code.linked(name)));
    }
    linking::check_shared_names(program, &settled);
    linking::check_languages(program);
    linking::check_compiled_once(program);
    scope::check_undeclared(program, lacks_header);
    scope::check_order(program);
    if lexer_fits {
        scope::check_absent(program);
    }
    options::check(program);
    versions::check(program);

    // The values.
    let actions: Option<Actions<'_, '_>> = Actions::of(program);
    values::check(program, actions.as_ref());
    if let Some(actions) = &actions {
        results::check(program, actions);
        freeing::check(program, actions);
        if has_one_value_type && lexer_fits {
            members::check(program, actions);
        }
    }
    if let Some(lexer) = program.lexer() {
        lexer.code.warn_of(overwriting::endangered_file(&lexer.scanner.file.source));
    }
    loops::check_code(program);
    check_runs(program);
    for unit in program.units() {
        record(unit.file, "", unit.findings.take(), policy);
    }
}

/// What a command that runs the rules must mention too.
fn check_runs(program: &Program<'_>) {
    ending::check(program);
    loops::check_rules(program);
    restarts::check(program);
}

/// Records what makes the built program differ from a run of the rules: it never ends, or reads other text.
pub fn record_faults(scanner: &Scanner, rules: Option<&GrammarFile>, policy: Policy<'_>) {
    if !scanner.spec.has_c() {
        return;
    }
    let program = Program::new(Some(scanner), rules);
    check_runs(&program);
    for unit in program.units() {
        let sure = unit.findings.take().into_iter().filter(|finding| finding.category == Category::Mistake);
        record(unit.file, "", Category::Fault.all(sure.map(|finding| finding.diagnostic)), policy);
    }
}

/// Whether the build files beside a scanner have flex write a C++ class, as `%option c++` does.
pub fn is_built_as_class(Source { name, .. }: &Source) -> bool {
    let recipes = Recipes::read(project::build_files(project::folder_of(name)));
    recipes.flex(name, &Settings::default()).settings.is_on("c++")
}
