//! Prototypes and definitions.

use super::{Checker, Meaning};
use crate::frontend::Reports;
use crate::frontend::blocks::Blocks;
use crate::frontend::tree::{Node, StmtId};
use crate::languages::nanoc::tree::{Declaration, Definition, Parameter, Stmt};
use crate::source::sorting::sort;
use crate::source::{Diagnostic, Severity, Span, quoted};
use crate::tac::{Callee, FunctionId, Type};

/// All that is known about the function of one name.
pub struct Signature {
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

/// `(void)` means that there are no parameters.
fn without_void(parameters: &[Parameter]) -> &[Parameter] {
    if matches!(parameters, [Parameter { ty: Type::VOID, name: None, .. }]) { &[] } else { parameters }
}

/// A signature for a message, as in `int f(int, char)`.
pub(super) fn spelled(returns: Type, name: &str, parameters: &[Type]) -> String {
    quoted(&format!(
        "{returns} {name}({})",
        parameters.iter().map(Type::to_string).collect::<Vec<String>>().join(", ")
    ))
}

impl<'t> Checker<'_, 't> {
    pub(super) fn new_signature(&mut self, returns: Type, name: Span, parameters: &[Parameter]) -> Signature {
        let parameters: Vec<Type> = without_void(parameters).iter().map(|parameter| parameter.ty).collect();
        let id: FunctionId =
            self.code.declare_function(name.of(self.tree.text), returns, parameters.iter().copied());
        Signature {
            callee: Callee::Function(id),
            parameters,
            returns,
            declared: name,
            defined: None,
            first_call: None,
            is_listed: false,
        }
    }

    /// A prototype or a definition.
    pub(super) fn function(&mut self, declaration: &Declaration, parameters: &[Parameter]) {
        let Declaration { ty: returns, name: span, definition, .. } = *declaration;
        let name: &'t str = span.of(self.tree.text);
        let parameters: &[Parameter] = without_void(parameters);
        if self.signatures.contains_key(name) {
            self.check_agreement(returns, span, parameters);
        } else {
            let signature: Signature = self.new_signature(returns, span, parameters);
            self.signatures.insert(name, signature);
        }
        self.declare(span, Meaning::Function);
        let Some(signature) = self.signatures.get_mut(name) else { return };
        if !signature.is_listed {
            signature.is_listed = true;
            self.tables.add_function(
                name,
                &signature.parameters,
                signature.returns,
                !signature.declared.is_empty(),
            );
        }
        match definition {
            Definition::Body(body) => self.define(declaration, parameters, body),
            Definition::Initializer(value) => {
                self.report(Diagnostic::warning(
                    self.span(value),
                    "the initialiser of a prototype is ignored",
                ));
                self.check_prototype(parameters);
            }
            Definition::None => self.check_prototype(parameters),
        }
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
            self.report(
                Diagnostic::error(parameter.span, "a parameter cannot be `void`")
                    .help("`(void)` alone means that there are none"),
            );
        }
    }

    /// Compares a further declaration of a function with its known signature.
    fn check_agreement(&mut self, returns: Type, span: Span, parameters: &[Parameter]) {
        let name: &str = span.of(self.tree.text);
        let known: &Signature = &self.signatures[name];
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

    fn define(
        &mut self,
        &Declaration { ty: returns, name: span, .. }: &Declaration,
        parameters: &[Parameter],
        body: StmtId,
    ) {
        let name: &'t str = span.of(self.tree.text);
        let Some(Signature { callee: Callee::Function(id), defined, .. }) = self.signatures.get_mut(name)
        else {
            return;
        };
        let id: FunctionId = *id;
        if let Some(earlier) = defined.replace(span) {
            self.report(
                Diagnostic::error(span, format!("{} is defined twice", quoted(name)))
                    .related(earlier, "first defined here"),
            );
        }
        if name == "main" {
            self.check_main(returns, span, parameters);
            self.code.program.main = Some(id);
        }
        self.code.program.functions[id].at = span.start;
        self.mistakes.begin(Some(id));
        self.returns = returns;
        self.unknown.clear();
        self.open_function(name);
        for parameter in parameters {
            self.define_parameter(parameter);
        }
        let Node { kind: Stmt::Block(items), span: body } = &self.tree.stmts[body] else { return };
        if let Some(brace) = self.function_body(id, returns, items, *body)
            && returns != Type::VOID
            && name != "main"
        {
            let warning =
                Diagnostic::warning(brace, format!("{} can end without returning a value", quoted(name)));
            self.report(warning.label("it then returns 0").help("add a `return` before this brace"));
        }
        if !self.diagnostics.has_errors() {
            self.mistakes.end(&self.code.program, id, span);
        }
    }

    fn define_parameter(&mut self, parameter: &Parameter) {
        self.check_parameter_type(parameter);
        match (parameter.name, parameter.ty) {
            (Some(name), Type::VOID) => self.declare(name, Meaning::Broken),
            (Some(name), ty) => self.parameter(name, ty),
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
        match returns {
            Type::INT => {}
            _ if returns.is_pointer() => self.report(Diagnostic::error(span, "`main` must return `int`")),
            _ => self.tolerate(
                span,
                format!("`{returns} main` should return `int`"),
                "write `int main()`, and end it with `return 0;`",
            ),
        }
    }

    /// Reports each function that is called but never defined, and a missing `main`.
    pub(super) fn check_completeness(&mut self, needs_main: bool) {
        let undefined = self.signatures.iter().filter(|(_, signature)| signature.defined.is_none());
        let mut calls: Vec<(Span, &str, Span)> = undefined
            .filter_map(|(name, signature)| Some((signature.first_call?, *name, signature.declared)))
            .collect();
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
