//! The parser: a loop over dense tables, with an arm for each production that has an action.
//!
//! Each type of value has a stack of its own, so no value needs a tag, and a production like
//! `a: b { $1 }` leaves the values as they are.

use super::tokens::Tokens;
use super::{Code, Inputs, comment};
use crate::generator::model::grammar::{Production, ProductionId, RuleId, Symbol};

/// The functions `parse` and `parse_measured`.
pub fn functions(out: &mut Code, inputs: &Inputs<'_>, tokens: &Tokens) {
    let mut types: Vec<&str> = Vec::new();
    for (_, production) in inputs.acting_productions() {
        let kind: &str = inputs.value_type(production.rule);
        if !types.contains(&kind) {
            types.push(kind);
        }
    }
    let argument: &str = match &inputs.code.parameter {
        Some((_, kind)) if kind.starts_with('&') => ", parameter",
        Some(_) => ", parameter.clone()",
        None => "",
    };
    let mut writer: Writer<'_> = Writer { out, inputs, tokens, types, argument };
    writer.open_function();
    writer.variables();
    writer.main_loop();
    writer.out.close("}\n");
}

struct Writer<'a> {
    out: &'a mut Code,
    inputs: &'a Inputs<'a>,
    tokens: &'a Tokens,
    /// The types of values, by the numbers of their stacks.
    types: Vec<&'a str>,
    /// How `%parse-param` is passed on. It has a name of ours, so that it clashes with no variable.
    argument: &'a str,
}

impl Writer<'_> {
    fn stack_of(&self, rule: RuleId) -> String {
        let kind: &str = self.inputs.value_type(rule);
        format!("values_{}", self.types.iter().position(|&known| known == kind).unwrap_or(0))
    }

    fn open_function(&mut self) {
        let result: &str = self.inputs.value_type(self.inputs.grammar.start());
        let argument: &str = self.argument;
        let parameter: String = self
            .inputs
            .code
            .parameter
            .as_ref()
            .map_or(String::new(), |(_, kind)| format!(", parameter: {kind}"));
        let head: String =
            format!("{}(text: &'input str{parameter}) -> ::std::result::Result", self.inputs.generics());
        self.out.line(format!(
            "/// Parses `text`, running the grammar's actions, and returns the value of the start rule.
#[allow(dead_code, private_interfaces, clippy::all)]
pub fn parse{head}<{result}, runtime::SyntaxError> {{
    parse_measured(text{argument}).map(|parsed| parsed.value)
}}

/// Like `parse`, and also counts the tokens and bounds the depth of nesting.
#[allow(dead_code, private_interfaces, unused_variables, clippy::all)]
#[rustfmt::skip]"
        ));
        self.out
            .open(format!("pub fn parse_measured{head}<runtime::Parsed<{result}>, runtime::SyntaxError> {{"));
    }

    fn variables(&mut self) {
        self.out.line(
            "runtime::SyntaxError::check_length(text)?;
let lexer = &runtime::Input(text);
let mut scanner = machine::Scanner::new(text);
let mut frames = vec![runtime::Frame::default(); 64];
let (mut top, mut state, mut tokens): (usize, u32, usize) = (0, 0, 0);",
        );
        for (number, kind) in self.types.iter().enumerate() {
            self.out
                .line(format!("let mut values_{number}: ::std::vec::Vec<{kind}> = ::std::vec::Vec::new();"));
        }
    }

    /// For each token, it reduces until it can shift.
    fn main_loop(&mut self) {
        let columns: usize = self.tokens.len();
        self.out.open("loop {");
        self.out.line("let next = scanner.next_lexeme();\nlet column = next.kind.0 as usize;");
        self.out.open("loop {");
        self.out.line(format!(
            "if top + 1 >= frames.len() {{
    frames = runtime::grown(frames);
}}
let action = machine::ACTIONS[state as usize * {columns} + column];
if action > 0 {{
    (top, state, tokens) = (top + 1, action as u32, tokens + 1);
    frames[top] = runtime::Frame {{ state, span: next.span }};
    break;
}}"
        ));
        self.out.open("match action {");
        for (id, production) in self.inputs.acting_productions() {
            self.reduction(id, production);
        }
        let result: String =
            format!("value: runtime::pop(&mut {})", self.stack_of(self.inputs.grammar.start()));
        self.out.line(format!(
            "runtime::ACCEPT => return Ok(runtime::Parsed {{ {result}, tokens, depth: frames.len() }}),
_ => return Err(machine::syntax_error(text)),"
        ));
        // The match, the loop of reductions, and the loop over tokens.
        for _ in 0..3 {
            self.out.close("}");
        }
    }

    fn reduction(&mut self, id: ProductionId, production: &Production) {
        let length: usize = production.symbols.len();
        self.out.open(format!(
            "-{} => {{ // {}",
            id.raw(),
            comment(&self.inputs.grammar.show_production(id))
        ));
        self.out
            .line(format!("top -= {length};\nlet handle = &mut frames[top..top + {}];", length.max(1) + 1));
        self.out.line(match length {
            0 => "let span = handle[0].span.after();".to_owned(),
            _ => format!("let span = handle[1].span.to(handle[{length}].span);"),
        });
        for number in (1..=length).rev() {
            self.out
                .line(format!("let arg{number} = {};", self.value(production.symbols[number - 1], number)));
        }
        let arguments: String = (1..=length).map(|number| format!(", arg{number}")).collect();
        let call: String =
            format!("{}(lexer, span{}{arguments})", self.inputs.action_name(id), self.argument);
        self.out.line(format!("{}.push({call});", self.stack_of(production.rule)));
        self.out
            .line(format!("state = machine::landing(handle[0].state, {}, column);", production.rule.raw()));
        self.out.line("handle[1] = runtime::Frame { state, span };\ntop += 1;");
        self.out.close("}");
    }

    /// The expression for `$number`, which is `symbol`.
    fn value(&self, symbol: Symbol, number: usize) -> String {
        if let Symbol::Rule(rule) = symbol {
            return format!("runtime::pop(&mut {})", self.stack_of(rule));
        }
        let kind: String = self.tokens.constant(self.inputs.grammar.name(symbol));
        format!("Ok(runtime::Lexeme {{ kind: machine::{kind}, span: handle[{number}].span }})")
    }
}
