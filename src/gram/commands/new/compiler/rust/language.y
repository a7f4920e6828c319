// A compiler in one pass. The actions write three-address code, as in chapter 6 of Aho, Lam, Sethi and Ullman.
// In an action, $1 is the value of the first symbol and @1 its place. The action's value is the rule's.
%language "Rust"

%param {c: &mut Compiler}

%token AND ELSE FOR FUNC IF NOT OR PRINT READ RETURN TO VAR WHILE
%token <&'input str> ID "a name" STRING "a string" RELATION "a comparison"
%token <i32> NUMBER "a number"

// An expression's value is the operand that holds its result: `x`, `t3` or `7`.
%type <String> expression call target parameter
// A statement's value is its jumps to whatever comes next.
%type <Jumps> statements statement block conditional alternative jump
%type <Condition> condition
%type <usize> here

%left OR
%left AND
%precedence NOT
%left '+' '-'
%left '*' '/' '%'
%precedence NEGATION

%%

program
    : %empty
    | program variable
    | program function
    ;

variable
    : VAR ID ';'                 { c.variable($2, @2, Kind::Scalar); }
    | VAR ID '[' NUMBER ']' ';'  { c.variable($2, @2, Kind::Array($4)); }
    ;

function
    : header '{' variable* statements here '}'  { c.backpatch($4, $5); c.end_function(); }
    ;

header
    : FUNC ID '(' parameter* % ',' ')'  { c.begin_function($2, @2, $4); }
    ;

parameter
    : ID  { c.declare($1, @1, Kind::Scalar, true) }
    ;

// The markers of backpatching: the number of the next quad, and a jump whose target is not yet known.
here : %empty  { c.next() } ;
jump : %empty  { c.jump("") } ;

block
    : '{' statements '}'  { $2 }
    ;

statements
    : %empty                     { vec![] }
    | statements here statement  { c.backpatch($1, $2); $3 }
    | statements error ';'       { yyerrok; $1 }
    ;

statement
    : target '=' expression ';'  { c.emit(format!("{} = {}", $1, $3)); vec![] }
    | call ';'                   { vec![] }
    | RETURN expression ';'      { c.emit(format!("return {}", $2)); vec![] }
    | PRINT item+ % ',' ';'      { c.call("printStr", r#""\n""#); vec![] }
    | conditional
    | WHILE here condition here block jump
        {
            c.backpatch($3.if_true, $4);
            c.backpatch([$5, $6].concat(), $2);
            $3.if_false
        }
    | FOR ID '=' expression TO
        <String>{ let counter = c.scalar($2, @2); c.emit(format!("{counter} = {}", $4)); counter }
      here expression <Jumps>{ c.jump(&format!("if {} > {} ", $6, $8)) } block here
        {
            c.backpatch($10, $11);
            c.emit(format!("{0} = {0} + 1", $6));
            c.emit(format!("goto {}", $7));
            $9
        }
    ;

conditional
    : IF condition here block
        {
            c.backpatch($2.if_true, $3);
            [$2.if_false, $4].concat()
        }
    | IF condition here block ELSE jump here alternative
        {
            c.backpatch($2.if_true, $3);
            c.backpatch($2.if_false, $7);
            [$4, $6, $8].concat()
        }
    ;

alternative
    : block
    | conditional
    ;

item
    : expression  { c.call("printInt", &$1); }
    | STRING      { c.call("printStr", $1); }
    ;

condition
    : expression RELATION expression
        { Condition { if_true: c.jump(&format!("if {} {} {} ", $1, $2, $3)), if_false: c.jump("") } }
    | condition OR here condition
        {
            c.backpatch($1.if_false, $3);
            Condition { if_true: [$1.if_true, $4.if_true].concat(), if_false: $4.if_false }
        }
    | condition AND here condition
        {
            c.backpatch($1.if_true, $3);
            Condition { if_true: $4.if_true, if_false: [$1.if_false, $4.if_false].concat() }
        }
    | NOT condition      { Condition { if_true: $2.if_false, if_false: $2.if_true } }
    | '(' condition ')'  { $2 }
    ;

expression
    : expression '+' expression      { c.compute(format!("{} + {}", $1, $3)) }
    | expression '-' expression      { c.compute(format!("{} - {}", $1, $3)) }
    | expression '*' expression      { c.compute(format!("{} * {}", $1, $3)) }
    | expression '/' expression      { c.compute(format!("{} / {}", $1, $3)) }
    | expression '%' expression      { c.compute(format!("{} % {}", $1, $3)) }
    | '-' expression %prec NEGATION  { c.compute(format!("- {}", $2)) }
    | '(' expression ')'             { $2 }
    | NUMBER                         { $1.to_string() }
    // A copy, since a call later in the expression may change the variable. The optimiser removes it.
    | target                         { c.compute($1) }
    | call
    | READ                           { c.read() }
    ;

target
    : ID                     { c.scalar($1, @1) }
    | ID '[' expression ']'  { c.element($1, @1, &$3) }
    ;

call
    : ID '(' argument* % ',' ')'
        {
            c.expect($1, @1, Kind::Function($3.len()));
            c.compute(format!("call {}, {}", $1, $3.len()))
        }
    ;

argument
    : expression  { c.emit(format!("param {}", $1)); }
    ;

%%

use std::collections::HashMap;
use std::process::ExitCode;

/// The numbers of quads that wait for their target.
pub type Jumps = Vec<usize>;

pub struct Condition {
    if_true: Jumps,
    if_false: Jumps,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Scalar,
    /// With its length.
    Array(i32),
    /// With the number of its parameters.
    Function(usize),
}

struct Symbol {
    kind: Kind,
    is_local: bool,
}

struct Quad {
    text: String,
    line: usize,
}

#[derive(Default)]
pub struct Compiler {
    file: String,
    /// The line that the scanner has reached.
    line: usize,
    symbols: HashMap<String, Symbol>,
    is_in_function: bool,
    /// The quads of the current function, which stay here until all its jumps are patched.
    quads: Vec<Quad>,
    temporaries: usize,
    output: String,
    errors: Vec<(Span, String)>,
}

/// A variable's name in TAC, where `t1` and its like are the temporaries.
fn in_tac(name: &str) -> String {
    let is_temporary = name.len() > 1 && name.trim_end_matches(char::is_numeric) == "t";
    if is_temporary { format!("{name}.0") } else { name.to_owned() }
}

// Quads and jumps.
impl Compiler {
    fn next(&self) -> usize {
        self.quads.len()
    }

    fn emit(&mut self, text: String) {
        self.quads.push(Quad { text, line: self.line });
    }

    /// Puts a value into a new temporary, and gives its name.
    fn compute(&mut self, value: String) -> String {
        self.temporaries += 1;
        self.emit(format!("t{} = {value}", self.temporaries));
        format!("t{}", self.temporaries)
    }

    /// Emits a `goto` with no target, after a test such as `if a < b `.
    fn jump(&mut self, test: &str) -> Jumps {
        self.emit(format!("{test}goto "));
        vec![self.next() - 1]
    }

    fn backpatch(&mut self, jumps: Jumps, target: usize) {
        for jump in jumps {
            self.quads[jump].text += &target.to_string();
        }
    }

    /// Stops the program unless the test holds.
    fn require(&mut self, test: &str, message: &str) {
        self.emit(format!("if {test} goto {}", self.next() + 2));
        self.emit(format!("fault \"{message}\""));
    }

    /// Calls a function of nanoc's library.
    fn call(&mut self, function: &str, argument: &str) -> String {
        self.emit(format!("param {argument}"));
        self.compute(format!("call {function}, 1"))
    }

    fn read(&mut self) -> String {
        let number = self.compute("0".to_owned());
        let status = self.call("readInt", &format!("&{number}"));
        self.require(&status, "there is no number to read");
        number
    }
}

// Names.
impl Compiler {
    fn declare(&mut self, name: &str, at: Span, kind: Kind, is_local: bool) -> String {
        if self.symbols.contains_key(name) {
            self.errors.push((at, format!("`{name}` is declared already")));
        } else {
            self.symbols.insert(name.to_owned(), Symbol { kind, is_local });
        }
        in_tac(name)
    }

    fn variable(&mut self, name: &str, at: Span, kind: Kind) {
        let name = self.declare(name, at, kind, self.is_in_function);
        self.output += if self.is_in_function { "local int " } else { "global int " };
        match kind {
            Kind::Array(0) => self.errors.push((at, "an array needs an element".to_owned())),
            Kind::Array(length) => self.output += &format!("{name}[{length}]\n"),
            _ => self.output += &format!("{name}\n"),
        }
        if self.is_in_function && kind == Kind::Scalar {
            self.emit(format!("{name} = 0"));
        }
    }

    /// Reports a name that is not of this kind.
    fn expect(&mut self, name: &str, at: Span, kind: Kind) {
        let problem = match self.symbols.get(name).map(|symbol| symbol.kind) {
            Some(actual) if actual == kind => return,
            Some(Kind::Scalar) => "is a plain variable".to_owned(),
            Some(Kind::Array(_)) => "is an array".to_owned(),
            Some(Kind::Function(count)) => format!("is a function with {count} parameter(s)"),
            None => "is not declared".to_owned(),
        };
        self.errors.push((at, format!("`{name}` {problem}")));
    }

    fn scalar(&mut self, name: &str, at: Span) -> String {
        self.expect(name, at, Kind::Scalar);
        in_tac(name)
    }

    /// In TAC an index counts bytes, and an `int` has four.
    fn element(&mut self, name: &str, at: Span, index: &str) -> String {
        let length = match self.symbols.get(name) {
            Some(Symbol { kind: Kind::Array(length), .. }) => *length,
            _ => 0,
        };
        self.expect(name, at, Kind::Array(length));
        self.require(&format!("{index} >= 0"), "an index is negative");
        self.require(&format!("{index} < {length}"), "an index is too large");
        format!("{}[{}]", in_tac(name), self.compute(format!("{index} * 4")))
    }

    fn begin_function(&mut self, name: &str, at: Span, parameters: Vec<String>) {
        self.declare(name, at, Kind::Function(parameters.len()), false);
        let parameters: Vec<String> = parameters.iter().map(|name| format!("int {name}")).collect();
        self.output += &format!("#line {} \"{}\"\n", self.line, self.file);
        self.output += &format!("function int {name}({})\n", parameters.join(", "));
        self.is_in_function = true;
    }

    /// `#line` gives nanoc's messages and gdb the place that the quads after it come from.
    fn end_function(&mut self) {
        self.emit("return 0".to_owned());
        let mut line = 0;
        for (number, quad) in self.quads.drain(..).enumerate() {
            if quad.line != line {
                line = quad.line;
                self.output += &format!("#line {line}\n");
            }
            self.output += &format!("{number}: {}\n", quad.text);
        }
        self.output += "end\n";
        self.symbols.retain(|_, symbol| !symbol.is_local);
        (self.is_in_function, self.temporaries) = (false, 0);
    }
}

/// Prints the TAC for the file that is named, or for standard input.
fn main() -> ExitCode {
    let path = std::env::args().nth(1);
    let file = path.clone().unwrap_or("<stdin>".to_owned());
    let text = match path.map_or_else(|| std::io::read_to_string(std::io::stdin()), std::fs::read_to_string) {
        Ok(text) => text,
        Err(error) => {
            eprintln!("{file}: {error}");
            return ExitCode::from(2);
        }
    };
    let mut c = Compiler { file: file.clone(), line: 1, ..Compiler::default() };
    for name in ["printInt", "printStr", "readInt"] {
        c.declare(name, Span::default(), Kind::Function(1), false);
    }
    let (_, syntax_errors) = parse_recovering(&text, &mut c);
    if syntax_errors.is_empty() {
        c.expect("main", Span::default(), Kind::Function(0));
    }
    c.errors.extend(syntax_errors.into_iter().map(|error| (error.span, error.message)));
    c.errors.sort();
    for (at, message) in &c.errors {
        let before: Vec<&str> = text[..at.start()].split('\n').collect();
        eprintln!("{file}:{}:{}: error: {message}", before.len(), before[before.len() - 1].chars().count() + 1);
    }
    if !c.errors.is_empty() {
        return ExitCode::FAILURE;
    }
    print!("{}", c.output);
    ExitCode::SUCCESS
}
