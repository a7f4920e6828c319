//! The steps of a plan as Rust.
//!
//! A function's locals are numbered as the symbols on the table loop's stack would be. A token is `token2`, and a
//! rule has `span2`. Either may have a `value2`.

use index_vec::IndexVec;

use super::corners::{Form, arranged};
use super::plan::{Arm, Bracket, Choice, Corner, Function, FunctionId, Lookahead, Plan, Step};
use crate::generator::emit::interner::Interner;
use crate::generator::emit::rust::actions::{needs_places, steers};
use crate::generator::emit::rust::code::{Code, comment};
use crate::generator::emit::rust::syntax::{Forwarded, Syntax, forwarded, identifier};
use crate::generator::emit::rust::tokens::Tokens;
use crate::generator::emit::template::Template;
use crate::generator::lr::Action;
use crate::generator::model::grammar::{ProductionId, RuleId, Symbol, TokenId};
use crate::generator::model::sets::TokenSet;

/// A set of up to this many tokens is spelled out where it is tested.
const MAX_SPELLED: usize = 4;

/// Fills the holes for the functions, for their sets of tokens, and for the calls that begin a parse.
pub fn functions(
    template: &mut Template,
    plan: &Plan,
    syntax: &Syntax<'_>,
    tokens: &Tokens,
    doubted: &[TokenId],
) {
    let mut writer = Writer {
        out: Code::indented(2),
        plan,
        syntax,
        tokens,
        doubted,
        forwarded: forwarded(&syntax.parameters),
        names: names(plan, syntax),
        sets: Interner::new(),
        function: &plan.functions[0],
        longest: 0,
    };
    let mut starts = Code::indented(3);
    for (id, function) in plan.functions.iter_enumerated() {
        writer.function(id);
        if function.interface.is_none() {
            let (name, arguments) = (&writer.names[id], &writer.forwarded.arguments);
            starts.line(format!("{} => descent.{name}(top{arguments}),", function.state.raw()));
        }
    }
    let mut sets = Code::indented(1);
    for (number, kinds) in writer.sets.items().iter().enumerate() {
        sets.line(format!("const SET_{number}: YySet = set(&[{}]);", kinds.join(", ")));
    }
    template.set("sets", sets.text);
    template.set("starts", starts.text);
    template.set("functions", writer.out.text);
    // A function that calls none does not report its height, so it may stand on top of the highest.
    template.set("longest", (2 * writer.longest + 1).to_string());
}

/// `parse_sum`. A rule that has several functions gets `parse_sum_2` and so on.
fn names(plan: &Plan, syntax: &Syntax<'_>) -> IndexVec<FunctionId, String> {
    let mut names: IndexVec<FunctionId, String> = IndexVec::new();
    for function in &plan.functions {
        let stem: String = match &function.interface {
            Some(interface) => format!("parse_{}", identifier(&syntax.grammar.rules[interface.rule].name)),
            None => "begin".to_owned(),
        };
        let (mut name, mut number): (String, usize) = (stem.clone(), 1);
        while names.raw.contains(&name) {
            number += 1;
            name = format!("{stem}_{number}");
        }
        names.push(name);
    }
    names
}

/// A symbol that the function holds.
#[derive(Clone, Copy)]
struct Local<'p> {
    symbol: Symbol,
    /// Those of the `Step::Shift` that took it.
    twins: &'p [(TokenId, ProductionId)],
}

/// Where in a function the writer is.
#[derive(Clone, Default)]
struct Path<'p> {
    locals: Vec<Local<'p>>,
    /// The corners of the state before each local, and of the one after the last.
    corners: Vec<Vec<(&'p Corner, Form)>>,
    /// The numbers of the locals that are brackets and still open.
    open: Vec<usize>,
}

impl<'p> Path<'p> {
    /// The path with one more local after the first `height`.
    fn after(&self, height: usize, symbol: Symbol, twins: &'p [(TokenId, ProductionId)]) -> Path<'p> {
        let locals: Vec<Local<'p>> = [&self.locals[..height], &[Local { symbol, twins }]].concat();
        let open: Vec<usize> = self.open.iter().copied().filter(|&number| number <= height).collect();
        Path { locals, corners: self.corners[..=height].to_vec(), open }
    }

    /// The text of the local with this number.
    fn span(&self, number: usize) -> String {
        match number.checked_sub(1).map(|at| self.locals[at].symbol) {
            None => "self.latest".to_owned(),
            Some(Symbol::Token(_)) => format!("token{number}.span"),
            Some(Symbol::Rule(_)) => format!("span{number}"),
        }
    }
}

struct Writer<'p> {
    out: Code,
    plan: &'p Plan,
    syntax: &'p Syntax<'p>,
    tokens: &'p Tokens,
    /// The closing brackets that a wary parse reduces on only if they are open.
    doubted: &'p [TokenId],
    forwarded: Forwarded,
    names: IndexVec<FunctionId, String>,
    /// The constants of each set of tokens that has a name.
    sets: Interner<Vec<String>>,
    function: &'p Function,
    /// The most locals that a function has.
    longest: usize,
}

impl<'p> Writer<'p> {
    fn function(&mut self, id: FunctionId) {
        let grammar = self.syntax.grammar;
        self.function = &self.plan.functions[id];
        self.out.line("");
        let mut result: &str = "()";
        if let Some(interface) = &self.function.interface {
            result = self.syntax.value_type(Symbol::Rule(interface.rule));
            for production in grammar.useful_productions(interface.rule) {
                self.out.line(format!("// {}", comment(&grammar.show_production(production))));
            }
        } else {
            self.out.line("// The whole text. At its end this stops too, and the table loop accepts.");
        }
        let continues: &str = if self.function.takes_continuations { ", continues: YySet" } else { "" };
        let (name, parameters) = (&self.names[id], &self.forwarded.parameters);
        self.out.open(format!(
            "fn {name}(&mut self, height: usize{continues}{parameters}) -> ::std::option::Option<{result}> {{"
        ));
        if makes_call(&self.function.body) {
            self.out.line("if !self.has_room(height) { return None; }");
        }
        self.choice(&self.function.body, &Path::default());
        self.out.close("}");
    }

    /// Writes a state and its corners. Control never reaches the end of what is written.
    fn choice(&mut self, choice: &'p Choice, path: &Path<'p>) {
        let height: usize = path.locals.len();
        self.longest = self.longest.max(height);
        let corners: Vec<(&Corner, Form)> = arranged(self.syntax.grammar, choice);
        let mut path: Path<'p> = path.clone();
        path.corners.push(corners.clone());
        if matches!(corners.first(), Some((_, Form::Matched))) {
            return self.matched_corners(choice, &path);
        }
        let labelled: Vec<(&Corner, Form)> =
            corners.into_iter().filter(|&(_, form)| form != Form::Inline).collect();
        for (corner, _) in labelled.iter().rev() {
            self.out.open(format!("let {} = {}: {{", variables(height + 1), self.label(corner.rule, height)));
        }
        self.arms(choice, &path);
        for (corner, form) in labelled {
            self.out.close("};");
            if form == Form::Looping {
                self.out.open(format!("{}: loop {{", self.label(corner.rule, height)));
            }
            self.choice(&corner.then, &path.after(height, Symbol::Rule(corner.rule), &[]));
            if form == Form::Looping {
                self.out.close("}");
            }
        }
    }

    /// For rules that begin with each other.
    fn matched_corners(&mut self, choice: &'p Choice, path: &Path<'p>) {
        let (height, number): (usize, usize) = (path.locals.len(), path.locals.len() + 1);
        let variants: Vec<String> = choice.corners.iter().map(|corner| self.variant(corner.rule)).collect();
        let declared: Vec<String> =
            variants.iter().map(|name| format!("{name}(T{name}, runtime::Span)")).collect();
        self.out.open(format!(
            "{{ enum YyCorner{number}<T{}> {{ {} }}",
            variants.join(", T"),
            declared.join(", ")
        ));
        self.out.open(format!("let mut corner{number} = 'corner{number}: {{"));
        self.arms(choice, path);
        self.out.close("};");
        self.out.open(format!("loop {{ corner{number} = 'corner{number}: {{ match corner{number} {{"));
        for (corner, variant) in choice.corners.iter().zip(variants) {
            self.out.open(format!("YyCorner{number}::{variant}{} => {{", variables(number)));
            self.choice(&corner.then, &path.after(height, Symbol::Rule(corner.rule), &[]));
            self.out.close("}");
        }
        self.out.close("} }; }");
        self.out.close("}");
    }

    fn arms(&mut self, choice: &'p Choice, path: &Path<'p>) {
        if self.plan.is_lazy && choice.lookahead == Lookahead::Needed {
            let arguments: &str = self.forwarded.scanner_arguments.trim_start_matches(", ");
            self.out.line(format!("if self.next() == UNREAD {{ self.read({arguments}); }}"));
        }
        // Once it has its rule, a function returns on any token that does not continue that.
        let own: Option<Symbol> = self.function.interface.as_ref().map(|own| Symbol::Rule(own.rule));
        let is_complete: bool = path.locals.len() == 1 && Some(path.locals[0].symbol) == own;
        let finish: &str = "self.latest = span1; return Some(value1);";
        if is_complete && self.function.takes_continuations {
            self.out.line(format!("if !self.at(continues) {{ {finish} }}"));
        }
        for (at, arm) in choice.arms.iter().enumerate() {
            let is_last: bool = at + 1 == choice.arms.len();
            if choice.lookahead == Lookahead::Ignored {
                return self.step(arm, path);
            }
            if is_last && !is_complete {
                // A function tests its first token itself.
                if !matches!(arm.step, Step::Call { .. }) {
                    let is_wrong: String = self.test(arm, choice.lookahead, false);
                    self.out.line(format!("if {is_wrong} {{ {} }}", self.stop(path)));
                }
                return self.step(arm, path);
            }
            let is_right: String = self.test(arm, choice.lookahead, true);
            self.out.open(format!("if {is_right} {{"));
            self.step(arm, path);
            self.out.close("}");
        }
        self.out.line(if is_complete { finish.to_owned() } else { self.stop(path) });
    }

    fn step(&mut self, arm: &'p Arm, path: &Path<'p>) {
        match &arm.step {
            Step::Shift { twins, bracket, then } => {
                let token: TokenId = arm.tokens.iter().next().expect("a shift has a token");
                let height: usize = path.locals.len();
                self.shift(token, height + 1);
                let mut path: Path<'p> = path.after(height, Symbol::Token(token), twins);
                if let Bracket::Opening(closer) = *bracket {
                    self.out.line(format!(
                        "let outside{} = self.open({});",
                        height + 1,
                        self.constant(closer)
                    ));
                    path.open.push(height + 1);
                } else if *bracket == Bracket::Closing
                    && let Some(number) = path.open.pop()
                {
                    self.out.line(format!("self.trusted = outside{number};"));
                }
                self.choice(then, &path);
            }
            Step::Reduce(id) => self.reduce(*id, path),
            Step::Call { function, rule, continues } => {
                self.call(*function, continues, path);
                self.go_to(*rule, path.locals.len(), "value, self.latest", path);
            }
        }
    }

    fn shift(&mut self, token: TokenId, number: usize) {
        if self.syntax.stack_of(Symbol::Token(token)).is_some() {
            let (pattern, value) = self.tokens.valued_pattern(token.index());
            let kind: &str = self.syntax.value_type(Symbol::Token(token));
            self.out.line(format!(
                "let runtime::Payload::Token({pattern}) = self.payload.take() else {{ unreachable!() }};"
            ));
            self.out.line(format!("let mut value{number}: {kind} = {value};"));
        } else if self.syntax.grammar.tokens[token].value_type.is_some() {
            self.out.line("self.payload.take();");
        }
        let arguments: &str = self.forwarded.scanner_arguments.trim_start_matches(", ");
        self.out.line(format!("let token{number} = self.shift({arguments});"));
    }

    fn call(&mut self, id: FunctionId, continues: &TokenSet, path: &Path<'p>) {
        let (callee, height): (&Function, usize) = (&self.plan.functions[id], path.locals.len());
        let mut first_moves = callee.interface.iter().flat_map(|interface| &interface.first);
        if height > 0 && first_moves.any(|one| matches!(one.action, Action::Reduce(_))) {
            self.out.line(format!("self.latest = {};", path.span(height)));
        }
        let mut arguments: String =
            if height > 0 { format!("height + {height}") } else { "height".to_owned() };
        if callee.takes_continuations {
            let kinds: Vec<String> = self.constants(continues);
            arguments += &format!(", SET_{}", self.sets.number(kinds));
        }
        let call = format!("self.{}({arguments}{})", self.names[id], self.forwarded.arguments);
        self.out.line(format!("let Some(value) = {call} else {{ {} }};", self.stop(path)));
    }

    fn reduce(&mut self, id: ProductionId, path: &Path<'p>) {
        let production = &self.syntax.grammar.productions[id];
        let top: usize = path.locals.len();
        let below: usize = top - production.symbols.len();
        if let Some(number) = path.open.iter().find(|&&number| number > below) {
            self.out.line(format!("self.trusted = outside{number};"));
        }
        if self.syntax.passes_through[id] {
            self.out.line(format!("// {}", self.shown(id)));
            return self.go_to(production.rule, below, &format!("value{top}, span{top}"), path);
        }
        let span: String = match top - below {
            0 => format!("{}.after()", path.span(top)),
            1 => path.span(top),
            _ if self.syntax.may_begin_empty(id) => format!("runtime::covering(&{})", frames(path, below)),
            _ => format!("{}.to({})", path.span(below + 1), path.span(top)),
        };
        self.out.line(format!("let span = {span};"));
        let has_twins = |at: &usize| matches!(path.locals[*at].twins, [(_, first), _, ..] if *first == id);
        if let Some(at) = (below..top).find(has_twins) {
            self.out.open(format!("let value = match token{}.kind {{", at + 1));
            for (position, &(token, twin)) in path.locals[at].twins.iter().enumerate() {
                let is_last: bool = position + 1 == path.locals[at].twins.len();
                let pattern: String = if is_last { "_".to_owned() } else { self.constant(token) };
                self.out.line(format!("{pattern} => {}, // {}", self.action(twin, path), self.shown(twin)));
            }
            self.out.close("};");
        } else {
            self.out.line(format!("let value = {}; // {}", self.action(id, path), self.shown(id)));
        }
        self.go_to(production.rule, below, "value, span", path);
    }

    /// The expression that runs a production's action.
    fn action(&self, id: ProductionId, path: &Path<'p>) -> String {
        let production = &self.syntax.grammar.productions[id];
        let symbols: &[Symbol] = self.syntax.visible_symbols(production);
        let below: usize = path.locals.len() - symbols.len();
        let lend: &str = if self.syntax.is_midrule(production) { "&mut " } else { "" };
        let mut arguments: String = self.forwarded.arguments.clone();
        for (number, &symbol) in (below + 1..).zip(symbols) {
            arguments += &match (self.syntax.stack_number(symbol), symbol) {
                (Some(_), _) => format!(", {lend}value{number}"),
                (None, Symbol::Token(_)) if !self.syntax.has_typed_tokens => format!(", Ok(token{number})"),
                (None, _) => format!(", {lend}()"),
            };
        }
        if needs_places(self.syntax, id) {
            arguments += &format!(", &{}", frames(path, below));
        }
        // Before any error, `yyerrok` has nothing to do.
        if steers(self.syntax, id) {
            arguments += ", &mut [false; 2]";
        }
        let call = format!("{}(self.lexer, span{arguments})", self.syntax.action_name(id));
        if self.syntax.can_fail(id) {
            return format!("{call}.map_err(|failure| self.failure = Some((span, failure))).ok()?");
        }
        call
    }

    /// Goes on at a corner of the state that has `height` locals before it. `result` is a value and its span.
    fn go_to(&mut self, rule: RuleId, height: usize, result: &str, path: &Path<'p>) {
        let found = path.corners[height].iter().find(|(corner, _)| corner.rule == rule);
        let (corner, form): (&'p Corner, Form) = *found.expect("each goto that is wanted has been planned");
        let (label, number): (String, usize) = (self.label(rule, height), height + 1);
        let is_recursive: bool =
            path.locals.get(height).is_some_and(|first| first.symbol == Symbol::Rule(rule));
        match form {
            Form::Inline => {
                if result != format!("value{number}, span{number}") {
                    self.out.line(format!("let {} = ({result});", variables(number)));
                }
                self.choice(&corner.then, &path.after(height, Symbol::Rule(rule), &[]));
            }
            Form::Looping if is_recursive => {
                self.out.line(format!("(value{number}, span{number}) = ({result});\ncontinue {label};"));
            }
            Form::Labelled | Form::Looping => self.out.line(format!("break {label} ({result});")),
            Form::Matched => {
                self.out.line(format!(
                    "break 'corner{number} YyCorner{number}::{}({result});",
                    self.variant(rule)
                ));
            }
        }
    }

    /// The statements that hand a function's locals to the table loop, and return.
    fn stop(&self, path: &Path<'p>) -> String {
        if path.locals.is_empty() {
            return "return None;".to_owned();
        }
        let (mut kept, mut symbols): (String, Vec<String>) = Default::default();
        for (number, local) in (1..).zip(&path.locals) {
            if let Some(stack) = self.syntax.stack_of(local.symbol) {
                kept = format!("keep(&mut self.{stack}, value{number}); {kept}");
            }
            symbols.push(match local.symbol {
                Symbol::Token(_) => format!("token{number}"),
                Symbol::Rule(rule) => format!("rule({}, span{number})", rule.raw()),
            });
        }
        format!("{kept}return self.stop(&[{}]);", symbols.join(", "))
    }

    /// The condition that the look-ahead is one of an arm's, or that it is not.
    fn test(&mut self, Arm { tokens, step }: &Arm, lookahead: Lookahead, is_in: bool) -> String {
        let mut kinds: Vec<String> = self.constants(tokens);
        if lookahead == Lookahead::IfRead {
            kinds.push("UNREAD".to_owned());
        }
        let not: &str = if is_in { "" } else { "!" };
        if matches!(step, Step::Reduce(_)) && self.doubted.iter().any(|&closer| tokens.contains(closer)) {
            return format!("{not}self.may_reduce(SET_{})", self.sets.number(kinds));
        }
        match &kinds[..] {
            [only] => format!("self.next() {} {only}", if is_in { "==" } else { "!=" }),
            few if few.len() <= MAX_SPELLED => format!("{not}matches!(self.next(), {})", few.join(" | ")),
            _ => format!("{not}self.at(SET_{})", self.sets.number(kinds)),
        }
    }

    fn constants(&self, tokens: &TokenSet) -> Vec<String> {
        tokens.iter().map(|token| self.constant(token)).collect()
    }

    fn constant(&self, token: TokenId) -> String {
        self.tokens.constant(&self.syntax.grammar.tokens[token].name)
    }

    /// The rule's number keeps two names apart that differ only in punctuation.
    fn variant(&self, rule: RuleId) -> String {
        format!("_{}_{}", identifier(&self.syntax.grammar.rules[rule].name), rule.raw())
    }

    fn label(&self, rule: RuleId, height: usize) -> String {
        let name: &str = &self.syntax.grammar.rules[rule].name;
        let is_plain: bool =
            identifier(name) == name && !name.starts_with(|first: char| first.is_ascii_digit());
        format!("'{}_{}", if is_plain { name.to_owned() } else { self.variant(rule) }, height + 1)
    }

    fn shown(&self, id: ProductionId) -> String {
        comment(&self.syntax.grammar.show_production(id))
    }
}

/// The pattern that binds the value and the span of a rule.
fn variables(number: usize) -> String {
    format!("(mut value{number}, mut span{number})")
}

/// The places of the locals after the first `below`, as the table loop would have them.
fn frames(path: &Path<'_>, below: usize) -> String {
    let frame = |number: usize| format!("runtime::Frame {{ state: 0, span: {} }}", path.span(number));
    format!("[{}]", (below + 1..=path.locals.len()).map(frame).collect::<Vec<String>>().join(", "))
}

fn makes_call(choice: &Choice) -> bool {
    let in_arm = |arm: &Arm| match &arm.step {
        Step::Shift { then, .. } => makes_call(then),
        step => matches!(step, Step::Call { .. }),
    };
    choice.arms.iter().any(in_arm) || choice.corners.iter().any(|corner| makes_call(&corner.then))
}
