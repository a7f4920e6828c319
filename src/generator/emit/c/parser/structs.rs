//! The structs that a parser's values lead to, read from the user's C or C++, so that the recorder can show
//! their fields, and the global arrays that the actions may fill.
//!
//! Only names are needed: the compiler knows the type of `x.count`. But a wrong name would break the user's
//! build. So whatever is doubtful is left out: what stands under `#if`, a name with two definitions, a
//! template, a bit field, a private member.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::generator::actions::c_code::{lex, tokenize};
use crate::generator::actions::project::{self, Include, Included};
use crate::generator::actions::tokens::{CodeToken, Kind, TokenRun};

/// How deep definitions may nest, and how many `typedef`s may lead from one to the next.
const MAX_DEPTH: usize = 20;
const QUALIFIERS: [&str; 8] =
    ["const", "volatile", "mutable", "typedef", "static", "extern", "restrict", "__restrict"];
const NOT_VARIABLES: [&str; 5] = ["using", "friend", "template", "operator", "constexpr"];

/// A type, as a declaration spells it.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Type {
    /// The name of a `typedef` or of a basic type, or `struct` and a tag. Empty if it is not understood.
    pub base: String,
    pub pointers: usize,
    pub dimensions: usize,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Field {
    pub name: String,
    pub kind: Type,
}

#[derive(PartialEq, Eq)]
enum Definition {
    Alias(Type),
    Struct(Vec<Field>),
    Union(Vec<Field>),
    Ambiguous,
}

#[derive(Default)]
pub(super) struct Structs {
    definitions: FxHashMap<String, Definition>,
    /// The names that the preprocessor would replace.
    pub macros: FxHashSet<String>,
    /// The variables that are defined at the top level.
    pub globals: Vec<Field>,
}

impl Structs {
    /// Reads some code, and the user's own headers that it includes from `folder`.
    pub fn read(&mut self, code: &str, folder: &Path) {
        let mut headers: Vec<Include> = project::includes(code, folder, "");
        let mut pending: Vec<String> = vec![code.to_owned()];
        while let Some(text) = pending.pop() {
            let (tokens, directives) = unconditional(&text);
            for directive in directives {
                let words: Vec<CodeToken<'_>> = tokenize(directive);
                if words.text(1) == "define" && words.text(2) == "YYSTYPE" {
                    self.define_value_type(&directive[words[2].span().end()..]);
                }
                for line in project::include_lines(directive) {
                    if let Some(at) = headers.iter().position(|header| header.name == line.name)
                        && let Included::Written(_, header) = headers.remove(at).file
                    {
                        pending.push(header);
                    }
                }
            }
            let all: Vec<CodeToken<'_>> = tokenize(&text);
            self.macros.extend(all.find_all(&["#", "define"]).iter().map(|at| all.text(at + 2).to_owned()));
            let globals: Vec<Field> = self.declarations(&tokens, true, 0);
            self.globals.extend(globals);
        }
    }

    /// Gives `YYSTYPE` a definition, such as `union { int n; }`, unless it has one.
    pub fn define_value_type(&mut self, code: &str) {
        if !self.definitions.contains_key("YYSTYPE") {
            let kind: Type = self.type_of(code);
            self.define("YYSTYPE".to_owned(), Definition::Alias(kind));
        }
    }

    /// A type with no name to declare, such as `struct node *`.
    pub fn type_of(&mut self, code: &str) -> Type {
        let declaration = format!("{code}\nyyvalue");
        self.declaration(&tokenize(&declaration), 0).pop().map(|field| field.kind).unwrap_or_default()
    }

    /// The same type, with no `typedef` in it.
    pub fn resolved(&self, kind: &Type) -> Type {
        let mut kind: Type = kind.clone();
        for _ in 0..MAX_DEPTH {
            let tagged = format!("struct {}", kind.base);
            match self.definitions.get(&kind.base) {
                // A pointer to an array is not followed.
                Some(Definition::Alias(inner)) if kind.pointers == 0 || inner.dimensions == 0 => {
                    kind.base.clone_from(&inner.base);
                    kind.pointers += inner.pointers;
                    kind.dimensions += inner.dimensions;
                }
                // C++ needs no `struct` before a tag.
                None if self.definitions.contains_key(&tagged) => kind.base = tagged,
                _ => break,
            }
        }
        kind
    }

    /// The fields of the struct that a resolved type leads to. A union has none, as only one of them holds.
    pub fn fields(&self, kind: &Type) -> Vec<&Field> {
        let Some(Definition::Struct(fields)) = self.definitions.get(&kind.base) else { return Vec::new() };
        fields.iter().filter(|field| !self.macros.contains(&field.name)).collect()
    }

    /// The type of a member of `YYSTYPE`, if it has one of this name.
    pub fn member(&self, name: &str) -> Option<Type> {
        let whole: Type = self.resolved(&Type { base: "YYSTYPE".to_owned(), ..Type::default() });
        let (Definition::Struct(fields) | Definition::Union(fields)) = self.definitions.get(&whole.base)?
        else {
            return None;
        };
        fields.iter().find(|field| field.name == name).map(|field| field.kind.clone())
    }

    fn define(&mut self, name: String, definition: Definition) {
        let is_second = self.definitions.get(&name).is_some_and(|known| *known != definition);
        self.definitions.insert(name, if is_second { Definition::Ambiguous } else { definition });
    }

    /// Reads a file or the inside of a struct. Returns the variables that it defines, or the public fields.
    fn declarations(
        &mut self,
        mut tokens: &[CodeToken<'_>],
        mut is_public: bool,
        depth: usize,
    ) -> Vec<Field> {
        let mut fields: Vec<Field> = Vec::new();
        while !tokens.is_empty() && depth < MAX_DEPTH {
            if tokens[0].is_any(&["public", "private", "protected"]) && tokens.text(1) == ":" {
                is_public = tokens.text(0) == "public";
                tokens = &tokens[2..];
                continue;
            }
            let stop: usize = tokens.find_outside(0, &[";", "{"]).unwrap_or(tokens.len());
            let is_scope = tokens.text(0) == "namespace" || tokens.matches_at(0, &["extern", "\"C\"", "{"]);
            let end: usize = if is_scope && tokens.text(stop) == "{" {
                self.declarations(
                    &tokens[stop + 1..tokens.closing(stop).unwrap_or(tokens.len())],
                    true,
                    depth + 1,
                );
                tokens.skip(stop)
            } else if tokens[..stop]
                .iter()
                .take_while(|token| token.text != "=")
                .any(|token| token.text == "(")
            {
                // A function.
                tokens.skip(stop)
            } else {
                let end: usize = tokens.find_outside(0, &[";"]).unwrap_or(tokens.len());
                let declared: Vec<Field> = self.declaration(&tokens[..end], depth);
                if tokens[..stop].has_any(&["typedef"]) {
                    for Field { name, kind } in declared {
                        self.define(name, Definition::Alias(kind));
                    }
                } else if is_public
                    && !tokens[..stop].has_any(&["extern", if depth > 0 { "static" } else { "const" }])
                {
                    fields.extend(declared);
                }
                end + 1
            };
            tokens = &tokens[end.min(tokens.len())..];
        }
        fields
    }

    /// Reads one declaration, without its `;`. Returns what it declares.
    fn declaration(&mut self, tokens: &[CodeToken<'_>], depth: usize) -> Vec<Field> {
        let open: Option<usize> = tokens.iter().position(|token| token.is_any(&["{", "="]));
        let (head, rest) = tokens.split_at(open.unwrap_or(tokens.len()));
        if head.has_any(&NOT_VARIABLES) {
            return Vec::new();
        }
        let is_generic = head.has_any(&["<"]) || head.has_any(&["std"]);
        let head: Vec<CodeToken<'_>> = plain(head);
        let is_tagged = matches!(head.text(0), "struct" | "class" | "union");
        let has_body = rest.text(0) == "{" && (head.len() <= 2 || head.has_any(&[":", "final"]));
        if has_body && (is_tagged || head.text(0) == "enum") {
            let close: usize = rest.closing(0).unwrap_or(rest.len());
            let mut base = String::new();
            if is_tagged {
                let fields: Vec<Field> =
                    self.declarations(&rest[1..close], head.text(0) != "class", depth + 1);
                let tag: String =
                    head.get(1).map_or(self.definitions.len().to_string(), |tag| tag.text.to_string());
                base = format!("struct {tag}");
                let is_union = head.text(0) == "union";
                self.define(
                    base.clone(),
                    if is_union { Definition::Union(fields) } else { Definition::Struct(fields) },
                );
            }
            return declarators(&base, &plain(rest.get(close + 1..).unwrap_or(&[])));
        }

        // The first declarator begins at a `*`, or else at the last name before a `[` or a `,`.
        let stop: usize =
            head.iter().position(|token| token.is_any(&["*", "&", "[", ",", ":"])).unwrap_or(head.len());
        let start: usize = if matches!(head.text(stop), "*" | "&") { stop } else { stop.saturating_sub(1) };
        if start <= usize::from(is_tagged || head.text(0) == "enum") {
            return Vec::new();
        }
        let base: String = match head.text(start - 1) {
            _ if is_generic => String::new(),
            tag if is_tagged => format!("struct {tag}"),
            name => name.to_owned(),
        };
        declarators(&base, &head[start..])
    }
}

/// Without qualifiers, and without the arguments of templates.
fn plain<'a>(tokens: &[CodeToken<'a>]) -> Vec<CodeToken<'a>> {
    let mut kept: Vec<CodeToken<'a>> = Vec::new();
    let mut depth: usize = 0;
    for token in tokens {
        match &*token.text {
            "<" => depth += 1,
            ">" => depth = depth.saturating_sub(1),
            _ if depth == 0 && !token.is_any(&QUALIFIERS) => kept.push(token.clone()),
            _ => {}
        }
    }
    kept
}

/// Those of a list such as `*a, b[10]` that are stars, a name and sizes.
fn declarators(base: &str, list: &[CodeToken<'_>]) -> Vec<Field> {
    let field = |tokens: &[CodeToken<'_>]| -> Option<Field> {
        let pointers: usize = tokens.iter().take_while(|token| token.text == "*").count();
        let name: &CodeToken<'_> = tokens.get(pointers).filter(|token| token.is_name())?;
        let (mut at, mut dimensions): (usize, usize) = (pointers + 1, 0);
        while tokens.text(at) == "[" && !matches!(tokens.text(at + 1), "]" | "0") {
            (at, dimensions) = (tokens.skip(at), dimensions + 1);
        }
        let kind = Type { base: base.to_owned(), pointers, dimensions };
        (at == tokens.len()).then(|| Field { name: name.text.to_string(), kind })
    };
    list.parts(",").into_iter().filter_map(field).collect()
}

/// The tokens and the preprocessor's lines that are under no condition, other than a guard of the form
/// `#ifndef X`, `#define X`.
fn unconditional(code: &str) -> (Vec<CodeToken<'_>>, Vec<&str>) {
    let (mut tokens, mut directives): (Vec<CodeToken<'_>>, Vec<&str>) = Default::default();
    // For each open condition, whether it is known to hold.
    let mut conditions: Vec<bool> = Vec::new();
    // The name that the line before has tested.
    let mut tested = String::new();
    let mut lexer = lex(code, 0);
    while let Some(token) = lexer.next() {
        if token.text != "#" {
            if token.kind != Kind::Blank && !conditions.contains(&false) {
                tokens.push(token);
            }
            continue;
        }
        let end: usize = lexer.find(|next| next.text == "\n").map_or(code.len(), |next| next.offset);
        let line: &str = &code[token.offset..end];
        let words: Vec<CodeToken<'_>> = tokenize(line);
        match (words.text(1), conditions.last_mut()) {
            ("if" | "ifdef" | "ifndef", _) => conditions.push(false),
            ("endif", _) => _ = conditions.pop(),
            ("else" | "elif", Some(holds)) => *holds = false,
            ("define", Some(holds)) if words.text(2) == tested => *holds = true,
            _ => {}
        }
        tested = if words.text(1) == "ifndef" { words.text(2).to_owned() } else { String::new() };
        if !conditions.contains(&false) {
            directives.push(line);
        }
    }
    (tokens, directives)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fields(code: &str, kind: &str) -> String {
        let mut structs = Structs::default();
        structs.read(code, Path::new("."));
        let kind: Type = structs.type_of(kind);
        let names = structs.fields(&structs.resolved(&kind)).into_iter().map(|field| field.name.as_str());
        names.collect::<Vec<&str>>().join(" ")
    }

    #[test]
    fn only_what_surely_compiles_is_a_field() {
        let c = "#ifndef H\n#define H\ntypedef struct n { int a, *b, bit : 1; char s[8], rest[];\n\
                 #ifdef X\nint x;\n#endif\nvoid (*f)(int); enum { A, B } e; struct n *next; } N, *P;\n#endif\n";
        assert_eq!([fields(c, "P"), fields(c, "const struct n *")], ["a b s e next", "a b s e next"]);
        let cpp = "namespace q { class K : public L { int hidden; public: K() : hidden(1) {} static int all;\
                   std::map<int, int> m; int n = 1; int &r; bool operator==(K) const; }; }";
        assert_eq!(fields(cpp, "q::K *"), "m n");
        assert_eq!(fields("struct s { int a; }; namespace q { struct s { int b; }; }", "s"), "");
    }
}
