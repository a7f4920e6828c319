//! Prototypes, definitions, calls, and the three functions of the library.

use super::conversions::Value;
use super::{Checker, Meaning};
use crate::languages::nanoc::tree::{Declaration, Definition, Expr, Parameter, Shape, Stmt};
use crate::languages::shared::Reported;
use crate::languages::shared::control::ControlFlow;
use crate::languages::shared::tree::{ExprId, StmtId};
use crate::source::{Diagnostic, Severity, Span, count, quoted};
use crate::tac::{Address, Builtin, Callee, FunctionId, LocalId, Op, Operand, Test, Type, Width};

const LIBRARY: [Builtin; 3] = [Builtin::PrintInt, Builtin::PrintStr, Builtin::ReadInt];

/// All that is known about the function of one name.
pub struct Signature {
    callee: Callee,
    parameters: Vec<Type>,
    returns: Type,
    /// Its first declaration in the file. Empty for one of the library.
    declared: Span,
    defined: Option<Span>,
    first_call: Option<Span>,
    is_listed: bool,
}

/// The parameters as they count: `(void)` is none.
fn real(parameters: &[Parameter]) -> &[Parameter] {
    if matches!(parameters, [Parameter { ty: Type::VOID, name: None, .. }]) { &[] } else { parameters }
}

fn spelled(returns: Type, name: &str, parameters: &[Type]) -> String {
    quoted(&format!(
        "{returns} {name}({})",
        parameters.iter().map(Type::to_string).collect::<Vec<String>>().join(", ")
    ))
}

impl<'a, 't> Checker<'a, 't> {
    pub(super) fn top_level(&self) -> impl Iterator<Item = &'a Declaration> + use<'a, 't> {
        let tree = self.tree;
        tree.items.iter().filter_map(|&item| {
            if let Stmt::Declaration(declaration) = &tree.stmts[item].kind {
                Some(&**declaration)
            } else {
                None
            }
        })
    }

    /// A program's own definition wins from the start.
    pub(super) fn predeclare_library(&mut self, read_int_returns_value: bool) {
        for builtin in LIBRARY {
            let name: &'static str = builtin.name();
            let own = self.top_level().find(|it| {
                matches!(it.definition, Definition::Body(_)) && it.name.of(self.tree.text) == name
            });
            let signature: Signature = match own {
                Some(Declaration { ty, name, shape: Shape::Function(parameters), .. }) => {
                    self.new_signature(*ty, *name, parameters)
                }
                _ => Signature {
                    callee: if builtin == Builtin::ReadInt && read_int_returns_value {
                        self.read_int_returning_value()
                    } else {
                        Callee::Builtin(builtin)
                    },
                    parameters: builtin.parameter().into_iter().collect(),
                    returns: Type::INT,
                    declared: Span::default(),
                    defined: Some(Span::default()),
                    first_call: None,
                    is_listed: false,
                },
            };
            self.signatures.insert(name, signature);
            _ = self.scopes.declare(name, Span::default(), Meaning::Function);
        }
    }

    /// The sixth assignment's `readInt`, in terms of the usual one.
    fn read_int_returning_value(&mut self) -> Callee {
        let id: FunctionId =
            self.code.declare_function("readInt", Type::INT, [Type::INT.pointer_to()].into_iter());
        let (error, number): (LocalId, LocalId) = (
            self.code.local("error", Type::INT.pointer_to(), None),
            self.code.local("number", Type::INT, None),
        );
        self.code.assign(Operand::Local(number), Operand::ZERO);
        let status: Operand =
            self.code.call(Callee::Builtin(Builtin::ReadInt), vec![Operand::LocalAddress(number)]);
        let value: Operand = self.code.truth(Test::is_true(status).negated());
        self.code.emit(Op::Store { address: Address::of(Operand::Local(error)), value, width: Width::Int });
        self.code.emit(Op::Return(Some(Operand::Local(number))));
        self.code.finish_function(id);
        Callee::Function(id)
    }

    fn new_signature(&mut self, returns: Type, name: Span, parameters: &[Parameter]) -> Signature {
        let parameters: Vec<Type> = real(parameters).iter().map(|parameter| parameter.ty).collect();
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
        let (name, parameters): (&'t str, &[Parameter]) = (span.of(self.tree.text), real(parameters));
        if self.signatures.contains_key(name) {
            self.check_agreement(returns, span, parameters);
        } else {
            let signature: Signature = self.new_signature(returns, span, parameters);
            self.signatures.insert(name, signature);
        }
        self.declare(span, Meaning::Function);
        let Some(signature) = self.signatures.get_mut(name) else { return };
        if !std::mem::replace(&mut signature.is_listed, true) {
            self.tables.add_function(
                name,
                &signature.parameters,
                signature.returns,
                !signature.declared.is_empty(),
            );
        }
        match definition {
            Definition::Body(body) => return self.define(declaration, parameters, body),
            Definition::Initializer(value) => self
                .diagnostics
                .push(Diagnostic::warning(self.span(value), "the initialiser of a prototype is ignored")),
            Definition::None => {}
        }
        self.scopes.open();
        parameters
            .iter()
            .filter_map(|parameter| parameter.name)
            .for_each(|name| self.declare(name, Meaning::Broken));
        self.scopes.close();
        parameters.iter().for_each(|parameter| self.check_parameter_type(parameter));
    }

    fn check_parameter_type(&mut self, parameter: &Parameter) {
        if parameter.ty == Type::VOID {
            self.diagnostics.push(
                Diagnostic::error(parameter.span, "a parameter cannot be `void`")
                    .help("`(void)` alone means that there are none"),
            );
        }
    }

    fn check_agreement(&mut self, returns: Type, span: Span, parameters: &[Parameter]) {
        let name: &str = span.of(self.tree.text);
        let (known, types): (&Signature, Vec<Type>) =
            (&self.signatures[name], parameters.iter().map(|parameter| parameter.ty).collect());
        if known.parameters == types && known.returns == returns {
            return;
        }
        let (ours, theirs): (String, String) =
            (spelled(returns, name, &types), spelled(known.returns, name, &known.parameters));
        self.diagnostics.push(match known.declared.is_empty() {
            true if known.parameters == types => {
                Diagnostic::warning(span, format!("`{name}` returns `int`, not `{returns}`"))
                    .help("it is predeclared, so this line can go")
            }
            true => Diagnostic::error(span, format!("{ours} disagrees with the library's {theirs}"))
                .help("delete the prototype, or define a function of your own"),
            false => Diagnostic::error(span, format!("{ours} disagrees with its other declaration"))
                .related(known.declared, format!("here it is {theirs}")),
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
            self.diagnostics.push(
                Diagnostic::error(span, format!("{} is defined twice", quoted(name)))
                    .related(earlier, "first defined here"),
            );
        }
        if name == "main" {
            self.check_main(returns, span, parameters);
            self.code.program.main = Some(id);
        }
        self.returns = returns;
        self.unknown.clear();
        // The parameters share the scope of the body.
        self.scopes.open();
        self.tables.open_function(name);
        for parameter in parameters {
            self.check_parameter_type(parameter);
            match parameter.name {
                _ if parameter.ty == Type::VOID => {
                    parameter.name.into_iter().for_each(|name| self.declare(name, Meaning::Broken))
                }
                Some(name) => self.parameter(name, parameter.ty),
                None => self
                    .diagnostics
                    .push(Diagnostic::error(parameter.span, "a parameter of a definition needs a name")),
            }
        }
        self.tables.add_result(returns);
        if let Stmt::Block(items) = &self.tree.stmts[body].kind {
            items.iter().for_each(|&item| self.statement(item));
        }
        self.scopes.close();
        self.tables.close_function(&self.code.locals.raw);
        let brace: Span = Span { start: self.tree.stmts[body].span.end - 1, ..self.tree.stmts[body].span };
        self.code.at = brace.start;
        if self.code.finish_function(id) && returns != Type::VOID && name != "main" {
            let warning: Diagnostic =
                Diagnostic::warning(brace, format!("{} can end without returning a value", quoted(name)));
            self.diagnostics
                .push(warning.label("it then returns 0").help("add a `return` before this brace"));
        }
    }

    fn check_main(&mut self, returns: Type, span: Span, parameters: &[Parameter]) {
        if let Some(first) = parameters.first() {
            self.diagnostics
                .push(Diagnostic::error(first.span, "`main` takes no parameters").help("write `int main()`"));
        }
        match returns {
            Type::INT => {}
            _ if returns.is_pointer() => {
                self.diagnostics.push(Diagnostic::error(span, "`main` must return `int`"))
            }
            _ => self.tolerate(
                span,
                format!("`{returns} main` should return `int`"),
                "write `int main()`, and end it with `return 0;`",
            ),
        }
    }

    pub(super) fn check_completeness(&mut self, needs_main: bool) {
        let undefined = self.signatures.iter().filter(|(_, signature)| signature.defined.is_none());
        let mut calls: Vec<(Span, &str, Span)> = undefined
            .filter_map(|(name, signature)| Some((signature.first_call?, *name, signature.declared)))
            .collect();
        calls.sort_unstable();
        for (call, name, declared) in calls {
            self.diagnostics.push(
                Diagnostic::error(call, format!("{} is called but never defined", quoted(name)))
                    .related(declared, "only declared here"),
            );
        }
        if self.code.program.main.is_none() {
            let end: usize = self.tree.text.trim_end().len();
            let missing: Diagnostic =
                Diagnostic::error(Span::new(end, end), "the program has no function `main`")
                    .help("add `int main() { ... }`");
            self.diagnostics.push(missing.severity(if needs_main {
                Severity::Error
            } else {
                Severity::Warning
            }));
        }
    }

    pub(super) fn call(
        &mut self,
        function: ExprId,
        arguments: &[ExprId],
        span: Span,
    ) -> Result<Value, Reported> {
        let name: Result<&'t str, Reported> = self.callee(function);
        let mut values: Vec<Result<Value, Reported>> = Vec::with_capacity(arguments.len());
        for &argument in arguments {
            let value: Result<Value, Reported> = self.value(argument);
            values.push(value.map(|value| self.kept(value, argument, arguments[arguments.len() - 1])));
        }
        let name: &'t str = name?;
        let signature: &mut Signature = self.signatures.get_mut(name).ok_or(Reported)?;
        signature.first_call.get_or_insert(span);
        let (callee, returns, declared, parameters) =
            (signature.callee, signature.returns, signature.declared, signature.parameters.clone());
        if parameters.len() != arguments.len() {
            let error = Diagnostic::error(
                span,
                format!(
                    "{} takes {}, but gets {}",
                    quoted(name),
                    count(parameters.len(), "argument"),
                    arguments.len()
                ),
            );
            return self.fail(if declared.is_empty() {
                error.help(format!("it is {}", spelled(returns, name, &parameters)))
            } else {
                error.related(declared, "declared here")
            });
        }
        self.code.at = span.start;
        let converted: Vec<Result<Operand, Reported>> = values
            .into_iter()
            .zip(arguments)
            .zip(parameters)
            .map(|((value, &argument), ty)| self.convert(value?, ty, self.span(argument)))
            .collect();
        Ok(Value::new(self.code.call(callee, converted.into_iter().collect::<Result<_, _>>()?), returns))
    }

    fn callee(&mut self, function: ExprId) -> Result<&'t str, Reported> {
        let name: ExprId = self.bare(function);
        let is_name: bool = matches!(self.tree.exprs[name].kind, Expr::Name);
        if is_name && matches!(self.look_up(name)?, Meaning::Function) {
            return Ok(self.tree.text_of(name));
        }
        self.error(self.span(function), format!("{} is not a function", quoted(self.tree.text_of(function))))
    }
}
