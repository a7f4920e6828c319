//! Declarations: variables and arrays with their initialisers, prototypes, and functions.

use std::num::NonZeroU32;
use std::ops::Range;

use index_vec::{IndexVec, define_index_type, index_vec};

use super::{Checker, Meaning};
use crate::frontend::checking::Reports;
use crate::frontend::tree::{ExprId, Node, StmtId};
use crate::languages::nanoc::tree::{Declaration, Definition, Expr, Parameter, Shape, Stmt};
use crate::source::sorting::sort;
use crate::source::{Diagnostic, Reported, Severity, Span, quoted};
use crate::tac::{
    Address, Arithmetic, Builder, Callee, FunctionId, Initial, Label, LocalId, Op, Operand, Relation, Test,
    Type, Variable, Width,
};

define_index_type! { pub struct SignatureId = u32; }

/// All that is known about the function of one name.
pub struct Signature<'t> {
    pub(super) name: &'t str,
    pub(super) callee: Callee,
    pub(super) parameters: Vec<Type>,
    pub(super) returns: Type,
    /// Its first declaration in the file. Empty for one of the library.
    pub(super) declared: Span,
    pub(super) defined: Option<Span>,
    pub(super) first_call: Option<Span>,
    /// Whether it has a row in the symbol table.
    pub(super) is_listed: bool,
}

impl<'t> Checker<'_, 't> {
    /// declaration = type declarator ("=" expression)? ";" | type declarator block
    /// declarator  = "*"? name ("[" size "]" | "(" parameters ")")?
    pub(super) fn declaration(&mut self, declaration: &Declaration, is_global: bool) {
        let Declaration { ty, name, ref shape, definition } = *declaration;
        self.code.at = name.start;
        if let Shape::Function(parameters) = shape {
            return self.function(declaration, without_void(parameters));
        }
        let length: Result<Option<NonZeroU32>, Reported> = if let Definition::Body(_) = definition {
            let error = Diagnostic::error(name, "only a function can have a body");
            self.fail(error.help("add a list of parameters, such as `()`"))
        } else if ty == Type::VOID {
            self.error(name, format!("the variable {} cannot be `void`", quoted(name.of(self.tree.text))))
        } else if let Shape::Array(size) = shape {
            self.array_length(*size).map(Some)
        } else {
            Ok(None)
        };
        match length {
            Ok(length) => self.variable(declaration, length, is_global),
            Err(Reported) => self.declare(name, Meaning::Broken),
        }
    }

    /// size = ("+" | "-")? digits
    fn array_length(&mut self, size: Span) -> Result<NonZeroU32, Reported> {
        let text: &str = size.of(self.tree.text);
        let digits = text.bytes().rev().take_while(u8::is_ascii_digit).count();
        let length: i32 = self.integer(Span::new(size.end() - digits, size.end()), text.starts_with('-'))?;
        match NonZeroU32::new(length.max(0) as u32) {
            Some(length) => Ok(length),
            None => self.error(size, "the size of an array must be at least 1"),
        }
    }

    /// A variable is in scope in its own initialiser, as in C.
    fn variable(&mut self, declaration: &Declaration, length: Option<NonZeroU32>, is_global: bool) {
        let Declaration { ty, name: span, definition, .. } = *declaration;
        let name: &str = span.of(self.tree.text);
        let variable: Operand = self.code.variable(name, ty, length, is_global);
        let address: Operand = variable.address();
        if let Some(message) = self.code.take_size_error() {
            self.report(Diagnostic::error(span, message));
        }
        let meaning =
            if length.is_some() { Meaning::Array(address, ty) } else { Meaning::Variable(variable, ty) };
        self.declare(span, meaning);
        let position = self.code.body.len();
        let shown: Option<Span> = match (definition, length) {
            (Definition::Initializer(value), Some(length)) => {
                self.initialise_array(address, ty, length, value)
            }
            (Definition::Initializer(value), None) => self.initialise(variable, ty, value),
            _ => None,
        };
        if let Operand::Local(local) = variable {
            self.lints.local(&self.code, local, span, position);
        }
        let initial = || {
            shown.map(|span| span.of(self.tree.text).lines().map(str::trim).collect::<Vec<&str>>().join(" "))
        };
        self.tables.add_variable(name, Variable { name: span, ty, length }, initial);
    }

    /// Returns the text for the symbol table, which shows an initialiser only if it is a constant.
    fn initialise(&mut self, variable: Operand, ty: Type, initialiser: ExprId) -> Option<Span> {
        let span = self.span(initialiser);
        let value: Result<Operand, Reported> =
            self.value(initialiser).and_then(|value| self.convert(value, ty, initialiser));
        let Operand::Global(global) = variable else {
            let value: Operand = value.ok()?;
            self.code.assign(variable, value);
            return if let Operand::Constant(_) | Operand::Text(_) = value { Some(span) } else { None };
        };
        let initial: Result<Option<Initial>, Reported> = value.map(|value| evaluate(&self.code, value));
        self.code.discard_function();
        let Some(initial) = initial.ok()? else {
            let message = "the initialiser of a global must be a constant expression or a string";
            let error =
                Diagnostic::error(span, message).label("this uses a variable or a call, or divides by zero");
            self.report(error.help("assign the value at the start of `main`"));
            return None;
        };
        self.code.program.globals[global].initial = initial;
        Some(span)
    }

    /// Only `char s[n] = "text"` has a meaning. Returns the text for the symbol table, as `initialise` does.
    fn initialise_array(
        &mut self,
        array: Operand,
        element: Type,
        length: NonZeroU32,
        initialiser: ExprId,
    ) -> Option<Span> {
        let span = self.span(initialiser);
        if element != Type::CHAR || !matches!(self.tree.kind(initialiser), Expr::Text) {
            let warning = Diagnostic::warning(span, "the initialiser of an array is ignored");
            self.report(warning.help("assign each element: `a[0] = 1; a[1] = 2;`"));
            return None;
        }
        let mut bytes: Vec<u8> = self.literal_bytes(initialiser);
        let cut = if bytes.len() > length.get() as usize { ", and this one is too short for it" } else { "" };
        let message = format!("an array cannot be initialised with a string{cut}");
        self.tolerate(span, message, "use a pointer: `char *s = \"text\";`");
        bytes.truncate(length.get() as usize);
        if let Operand::GlobalAddress(global) = array {
            self.code.program.globals[global].initial = Initial::Bytes(bytes);
        } else {
            let text = Operand::Text(self.code.text(&bytes));
            fill(&mut self.code, array, 0..bytes.len() as i32, Some(text));
            fill(&mut self.code, array, bytes.len() as i32..length.get() as i32, None);
        }
        Some(span)
    }

    /// A prototype or a definition.
    fn function(&mut self, declaration: &Declaration, parameters: &[Parameter]) {
        let Declaration { ty: returns, name: span, definition, .. } = *declaration;
        let name: &'t str = span.of(self.tree.text);
        let id: SignatureId = *self.functions.entry(name).or_insert(self.signatures.next_idx());
        if id < self.signatures.next_idx() {
            self.check_agreement(id, returns, span, parameters);
        } else {
            let signature: Signature<'t> = self.new_signature(returns, span, parameters);
            self.signatures.push(signature);
        }
        self.declare(span, Meaning::Function(id));
        let signature: &mut Signature<'t> = &mut self.signatures[id];
        if !signature.is_listed {
            signature.is_listed = true;
            let has_table = !signature.declared.is_empty();
            self.tables.add_function(name, &signature.parameters, signature.returns, has_table);
        }
        match definition {
            Definition::Body(body) => self.define(id, declaration, parameters, body),
            Definition::Initializer(value) => {
                let message = "the initialiser of a prototype is ignored";
                self.report(Diagnostic::warning(self.span(value), message));
                self.check_prototype(parameters);
            }
            Definition::None => self.check_prototype(parameters),
        }
    }

    pub(super) fn new_signature(
        &mut self,
        returns: Type,
        name: Span,
        parameters: &[Parameter],
    ) -> Signature<'t> {
        let parameters: Vec<Type> = without_void(parameters).iter().map(|parameter| parameter.ty).collect();
        let id: FunctionId =
            self.code.declare_function(name.of(self.tree.text), returns, parameters.iter().copied());
        Signature {
            name: name.of(self.tree.text),
            callee: Callee::Function(id),
            parameters,
            returns,
            declared: name,
            defined: None,
            first_call: None,
            is_listed: false,
        }
    }

    /// Compares a further declaration of a function with its known signature.
    fn check_agreement(&mut self, id: SignatureId, returns: Type, span: Span, parameters: &[Parameter]) {
        let name: &str = span.of(self.tree.text);
        let known: &Signature<'t> = &self.signatures[id];
        let types: Vec<Type> = parameters.iter().map(|parameter| parameter.ty).collect();
        if known.parameters == types && known.returns == returns {
            return;
        }
        let ours: String = spelled(returns, name, &types);
        let theirs: String = spelled(known.returns, name, &known.parameters);
        self.report(if !known.declared.is_empty() {
            Diagnostic::error(span, format!("{ours} disagrees with its other declaration"))
                .related(known.declared, format!("here it is {theirs}"))
        } else if known.parameters == types {
            Diagnostic::warning(span, format!("`{name}` returns `int`, not `{returns}`"))
                .help("it is predeclared, so this line can go")
        } else {
            Diagnostic::error(span, format!("{ours} disagrees with the library's {theirs}"))
                .help("delete the prototype, or define a function of your own")
        });
    }

    /// Its parameters are declared only to find a name that is there twice.
    fn check_prototype(&mut self, parameters: &[Parameter]) {
        self.scopes.open();
        for name in parameters.iter().filter_map(|parameter| parameter.name) {
            self.declare(name, Meaning::Broken);
        }
        self.scopes.close();
        for parameter in parameters {
            self.check_parameter_type(parameter);
        }
    }

    fn check_parameter_type(&mut self, parameter: &Parameter) {
        if parameter.ty == Type::VOID {
            let error = Diagnostic::error(parameter.span, "a parameter cannot be `void`");
            self.report(error.help("`(void)` alone means that there are none"));
        }
    }

    /// A function with its body.
    fn define(
        &mut self,
        signature: SignatureId,
        declaration: &Declaration,
        parameters: &[Parameter],
        body: StmtId,
    ) {
        let Declaration { ty: returns, name: span, .. } = *declaration;
        let name: &'t str = span.of(self.tree.text);
        let Signature { callee: Callee::Function(id), defined, .. } = &mut self.signatures[signature] else {
            return;
        };
        let id: FunctionId = *id;
        if let Some(earlier) = defined.replace(span) {
            let error = Diagnostic::error(span, format!("{} is defined twice", quoted(name)));
            self.report(error.related(earlier, "first defined here"));
        }
        if name == "main" {
            self.check_main(returns, span, parameters);
            self.code.program.main = Some(id);
        }
        self.code.program.functions[id].at = span.start;
        self.lints.begin(Some(id));
        self.returns = returns;
        self.unknown.clear();

        // The parameters share their scope with the body.
        self.scopes.open();
        self.tables.open_function(name);
        for parameter in parameters {
            self.define_parameter(parameter);
        }
        let Node { kind: Stmt::Block(items), span: body } = &self.tree.stmts[body] else { return };
        self.tables.add_result(returns);
        for &item in &self.tree.blocks[*items] {
            self.statement(item);
        }
        self.scopes.close();
        self.tables.close_function(&self.code.locals.raw);

        // If control can reach the closing brace, a `return` is added there.
        let brace = Span { start: body.end - 1, ..*body };
        self.code.at = brace.start;
        let can_reach_end = self.code.finish_function(id);
        if can_reach_end && returns != Type::VOID && name != "main" {
            let warning =
                Diagnostic::warning(brace, format!("{} can end without returning a value", quoted(name)));
            self.report(warning.label("it then returns 0").help("add a `return` before this brace"));
        }
        if !self.diagnostics.has_errors() {
            self.lints.end(&self.code.program, id, span);
        }
    }

    fn define_parameter(&mut self, parameter: &Parameter) {
        self.check_parameter_type(parameter);
        match (parameter.name, parameter.ty) {
            (Some(name), Type::VOID) => self.declare(name, Meaning::Broken),
            (Some(name), ty) => {
                let local: LocalId = self.code.local(name.of(self.tree.text), ty, None);
                self.declare(name, Meaning::Variable(Operand::Local(local), ty));
                self.tables.add_variable(name.of(self.tree.text), self.code.locals[local], || None);
            }
            (None, Type::VOID) => {}
            (None, _) => {
                self.report(Diagnostic::error(parameter.span, "a parameter of a definition needs a name"));
            }
        }
    }

    fn check_main(&mut self, returns: Type, span: Span, parameters: &[Parameter]) {
        if let Some(first) = parameters.first() {
            self.report(
                Diagnostic::error(first.span, "`main` takes no parameters").help("write `int main()`"),
            );
        }
        if returns.is_pointer() {
            self.report(Diagnostic::error(span, "`main` must return `int`"));
        } else if returns != Type::INT {
            let message = format!("`{returns} main` should return `int`");
            self.tolerate(span, message, "write `int main()`, and end it with `return 0;`");
        }
    }

    /// Reports each function that is called but never defined, and a missing `main`.
    pub(super) fn check_completeness(&mut self, needs_main: bool) {
        let mut calls: Vec<(Span, &str, Span)> = Vec::new();
        for signature in &self.signatures {
            if let (None, Some(call)) = (signature.defined, signature.first_call) {
                calls.push((call, signature.name, signature.declared));
            }
        }
        sort(&mut calls);
        for (call, name, declared) in calls {
            self.report(
                Diagnostic::error(call, format!("{} is called but never defined", quoted(name)))
                    .related(declared, "only declared here")
                    .help("define it; if another file does, compile with `-c` and link the two with cc"),
            );
        }
        if self.code.program.main.is_none() {
            let end = self.tree.text.trim_end().len();
            let missing = Diagnostic::error(Span::new(end, end), "the program has no function `main`")
                .help("add `int main() { ... }`");
            self.report(missing.severity(if needs_main { Severity::Error } else { Severity::Warning }));
        }
    }
}

/// `(void)` means that there are no parameters.
fn without_void(parameters: &[Parameter]) -> &[Parameter] {
    if matches!(parameters, [Parameter { ty: Type::VOID, name: None, .. }]) { &[] } else { parameters }
}

/// A signature for a message, as in `int f(int, char)`.
pub(super) fn spelled(returns: Type, name: &str, parameters: &[Type]) -> String {
    let parameters: Vec<String> = parameters.iter().map(Type::to_string).collect();
    quoted(&format!("{returns} {name}({})", parameters.join(", ")))
}

/// Writes a loop that sets these elements to those of `text`, or to zero.
fn fill(code: &mut Builder, array: Operand, range: Range<i32>, text: Option<Operand>) {
    let counter: LocalId = code.temporary(Type::INT);
    let offset = Operand::Local(counter);
    let (top, end) = (code.label(), code.label());
    code.assign(offset, Operand::Constant(range.start));
    code.place(top);
    code.branch(Test::new(offset, Relation::GreaterOrEqual, Operand::Constant(range.end)), end);
    let value: Operand = text.map_or(Operand::ZERO, |base| code.load(Address { base, offset }, Type::CHAR));
    code.emit(Op::Store { address: Address { base: array, offset }, value, width: Width::Char });
    code.emit(Op::Binary { to: counter, op: Arithmetic::Add, left: offset, right: Operand::Constant(1) });
    code.goto(top);
    code.place(end);
}

/// A number, or an address with a number of bytes added.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Constant {
    base: Option<Operand>,
    number: i32,
}

/// The value of a global's initialiser. It has been compiled like any other expression, so no second walk
/// over the tree is needed: this runs its quads, which only jump forwards, and then reads `result`. `None` if
/// that needs anything that is not known before the program runs.
fn evaluate(code: &Builder, result: Operand) -> Option<Initial> {
    let labels: IndexVec<Label, usize> = code.label_positions();
    let mut values: IndexVec<LocalId, Constant> =
        index_vec![Constant { base: None, number: 0 }; code.locals.len()];
    let read = |values: &IndexVec<LocalId, Constant>, operand: Operand| match operand {
        Operand::Constant(number) => Some(Constant { base: None, number }),
        Operand::Local(temporary) => Some(values[temporary]),
        Operand::Global(_) => None,
        address => Some(Constant { base: Some(address), number: 0 }),
    };
    let mut next = 0;
    while let Some(quad) = code.body.get(next) {
        next += 1;
        match quad.op {
            Op::Copy { to, from } => {
                values[to] = read(&values, from)?;
                if code.locals[to].ty == Type::CHAR {
                    values[to].number = (values[to].number as i8).into();
                }
            }
            Op::Negate { to, from } => {
                values[to] = Constant { base: None, number: read(&values, from)?.number.wrapping_neg() };
            }
            Op::Binary { to, op, left, right } => {
                let (left, right) = (read(&values, left)?, read(&values, right)?);
                // In `&a[3] - &a[1]` the unknown address cancels out.
                let is_distance = op == Arithmetic::Subtract && left.base == right.base;
                if right.base.is_some() && !is_distance {
                    return None;
                }
                let base: Option<Operand> = if is_distance { None } else { left.base };
                values[to] = Constant { base, number: op.apply(left.number, right.number)? };
            }
            Op::If { test, then } => {
                if test.relation.holds(read(&values, test.left)?, read(&values, test.right)?) {
                    next = labels[then];
                }
            }
            Op::Goto(label) => next = labels[label],
            Op::Label(_) => {}
            _ => return None,
        }
    }
    Some(match read(&values, result)? {
        Constant { base: None, number: 0 } => Initial::Zero,
        Constant { base: None, number } => Initial::Number(number),
        Constant { base: Some(base), number } => Initial::Address(base, number),
    })
}
