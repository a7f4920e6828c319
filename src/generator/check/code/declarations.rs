//! What some C or C++ declares outside its functions.
//!
//! The code is not parsed, as its types may come from headers that are not there. It is cut at each `;` and
//! after each function's body, and the name in each piece is found by its position: before a `(`, or else
//! last before any `[` or `=`. All that precedes the name is its type.
//!
//! ```text
//! extern char *yytext, line[80];     the variables `yytext`, a `char *`, and `line`, a `char []`
//! yyerror(s) char *s; { puts(s); }   the function `yyerror`, which gives an `int`
//! ```

use super::c_types::{Class, INTEGERS, REALS, declare, signature};
use crate::generator::actions::tokens::{CodeToken, Kind, TokenRun};
use crate::source::Span;

/// The words of a declaration that are no part of its type.
const STORAGE: [&str; 8] =
    ["extern", "static", "inline", "typedef", "register", "constexpr", "_Noreturn", "thread_local"];
pub const TAG_WORDS: [&str; 4] = ["struct", "union", "enum", "class"];
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Entity {
    Macro,
    /// From `typedef`, `using` or `namespace`.
    Type,
    /// The name after `struct` or the like.
    Tag,
    /// A member of an `enum`.
    Constant,
    #[default]
    Variable,
    Function,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Origin {
    /// The scanner or the grammar itself.
    #[default]
    Own,
    /// Another file of the user's, at this place.
    Elsewhere(String),
    /// The code that flex or bison writes.
    Generated,
}

#[derive(Clone, Debug, Default)]
pub struct Declaration {
    pub name: String,
    pub entity: Entity,
    /// Its name, or else the `#include` that brings it in.
    pub span: Span,
    pub origin: Origin,
    /// For a function the type of its result, and for a macro its replacement.
    pub c_type: String,
    /// The types of a function's parameters. `None` for `()`, and in the old style.
    pub parameters: Option<Vec<String>>,
    /// That of a function or a macro in the file itself.
    pub body: Span,
    pub is_definition: bool,
    /// Whether it has a value or a body. C merges the definitions of a variable that have none.
    pub is_initialised: bool,
    /// Whether the linker does not see it under this name, as with `static`.
    pub is_private: bool,
    /// Whether it is in a namespace.
    pub is_scoped: bool,
    pub has_c_linkage: bool,
    /// Whether it is under an `#if`.
    pub is_conditional: bool,
}

impl Declaration {
    pub fn is_linked(&self) -> bool {
        matches!(self.entity, Entity::Variable | Entity::Function)
    }

    /// Whether a function can be called with so many arguments.
    pub fn accepts(&self, count: usize) -> bool {
        match self.parameters.as_deref() {
            None => true,
            Some([fixed @ .., last]) if last == "..." => fixed.len() <= count,
            Some(parameters) => parameters.len() == count,
        }
    }

    /// The line that declares it in another file.
    pub fn prototype(&self) -> String {
        if self.entity == Entity::Variable {
            return format!("extern {};", declare(&self.c_type, &self.name));
        }
        format!("{};", signature(&self.c_type, &self.name, self.parameters.as_deref().unwrap_or_default()))
    }
}

/// The lines of the preprocessor in some code.
#[derive(Default)]
pub struct Directives {
    /// Each line. This and the next are in order, and do not overlap.
    pub lines: Vec<Span>,
    /// From each `#if` to its `#endif`, unless it only guards against a second definition.
    pub conditionals: Vec<Span>,
    pub macros: Vec<Declaration>,
}

/// Whether an offset is in one of some spans, which are in order.
pub fn covers(spans: &[Span], offset: usize) -> bool {
    spans.get(spans.partition_point(|span| span.end() <= offset)).is_some_and(|span| span.start() <= offset)
}

impl Directives {
    pub fn read(tokens: &[CodeToken<'_>], text: &str) -> Directives {
        let mut directives = Directives::default();
        // The start of each open `#if`, or `None` for a guard.
        let mut open: Vec<Option<usize>> = Vec::new();
        let mut at = 0;
        while let Some(found) = tokens[at..].iter().position(|token| token.text == "#") {
            let (first, start) = (at + found, tokens[at + found].offset);
            let mut breaks = text[start..].match_indices('\n').map(|(length, _)| start + length);
            let end: usize = breaks.find(|&end| !text[..end].ends_with('\\')).unwrap_or(text.len());
            at = first + tokens[first..].partition_point(|token| token.offset < end);
            let line: &[CodeToken<'_>] = &tokens[first..at];
            directives.lines.push(Span::new(start, end));
            match line.text(1) {
                "ifndef" if tokens.matches_at(at, &["#", "define", line.text(2)]) => open.push(None),
                "if" | "ifdef" | "ifndef" => open.push(Some(start)),
                "endif" => {
                    if let Some(Some(from)) = open.pop()
                        && open.iter().all(Option::is_none)
                    {
                        directives.conditionals.push(Span::new(from, end));
                    }
                }
                "define" if line.len() > 2 => directives.macros.push(macro_in(line, text)),
                _ => {}
            }
        }
        directives
    }

    /// The macros, and the declarations among some tokens that are outside all functions.
    pub fn declarations<'t, 'a: 't>(
        &self,
        tokens: impl Iterator<Item = &'t CodeToken<'a>>,
    ) -> Vec<Declaration> {
        let code: Vec<CodeToken<'_>> =
            tokens.filter(|token| !covers(&self.lines, token.offset)).cloned().collect();
        let mut found: Vec<Declaration> = [self.macros.clone(), read(&code)].concat();
        for declaration in &mut found {
            declaration.is_conditional = covers(&self.conditionals, declaration.span.start());
        }
        found
    }
}

fn macro_in(line: &[CodeToken<'_>], text: &str) -> Declaration {
    let name: Span = line[2].span();
    let first: usize = if text[name.end()..].starts_with('(') { line.skip(3) } else { 3 };
    let body: Span =
        line.get(first).map_or(name.after(), |token| token.span().to(line[line.len() - 1].span()));
    Declaration { c_type: body.of(text).to_owned(), body, ..named(&line[2], Entity::Macro) }
}

fn named(name: &CodeToken<'_>, entity: Entity) -> Declaration {
    let (name, span) = (name.text.to_string(), name.span());
    Declaration { name, entity, span, is_definition: true, ..Declaration::default() }
}

/// The declarations in some tokens that have no line of the preprocessor.
pub fn read(tokens: &[CodeToken<'_>]) -> Vec<Declaration> {
    let mut found: Vec<Declaration> = Vec::new();
    // Where the latest `extern "C" {` and `namespace {` end.
    let (mut linkage_end, mut namespace_end) = (0, 0);
    let mut at = 0;
    while at < tokens.len() {
        if tokens[at].is_any(&[";", "}"]) {
            at += 1;
        } else if tokens.matches_at(at, &["extern", "\"C\"", "{"]) {
            linkage_end = if at < linkage_end { linkage_end } else { tokens.skip(at + 2) };
            at += 3;
        } else if tokens.text(at) == "namespace"
            && let Some(open) = tokens.find_outside(at, &["{", ";"])
        {
            found.push(named(&tokens[at + 1], Entity::Type));
            namespace_end = if at < namespace_end { namespace_end } else { tokens.skip(open) };
            at = open + 1;
        } else {
            let (head_end, body): (usize, Option<usize>) = extent(tokens, at);
            let end: usize = body.map_or(head_end, |open| tokens.skip(open));
            let body: Option<Span> = body.map(|open| tokens[open].span().to(tokens[end - 1].span()));
            for mut declaration in statement(&tokens[at..head_end], body) {
                declaration.has_c_linkage |= at < linkage_end;
                declaration.is_scoped = at < namespace_end;
                declaration.is_private |= declaration.is_scoped;
                found.push(declaration);
            }
            at = end.max(at + 1);
        }
    }
    found
}

/// Where the declaration at `start` ends, not counting a function's body, and where that body begins.
fn extent(tokens: &[CodeToken<'_>], start: usize) -> (usize, Option<usize>) {
    let (mut has_list, mut has_value) = (false, false);
    let mut at = start;
    while at < tokens.len() && tokens.text(at) != ";" {
        let next: usize = tokens.skip(at);
        match tokens.text(at) {
            "{" if has_list && !has_value => return (at, Some(at)),
            "=" => has_value = true,
            // In the old style, the types of the parameters stand between their list and the body.
            "(" if !has_list
                && matches!(tokens.text(at + 2), "," | ")")
                && tokens.get(next).is_some_and(CodeToken::is_name)
                && let Some(end) = tokens.find_outside(next, &[";", "{"])
                && tokens[next..end].has_any(&[tokens.text(at + 1)]) =>
            {
                return (next, tokens.find_outside(next, &["{"]));
            }
            "(" => has_list = true,
            _ => {}
        }
        at = next;
    }
    (at, None)
}

/// The declarations in one statement. `body` is that of a function which it defines.
fn statement(tokens: &[CodeToken<'_>], body: Option<Span>) -> Vec<Declaration> {
    if tokens.text(0) == "using" {
        let name: usize = if tokens.text(2) == "=" { 1 } else { tokens.len() - 1 };
        return vec![named(&tokens[name], Entity::Type)];
    }
    let mut found: Vec<Declaration> = tags_and_constants(tokens);
    let plain: Vec<CodeToken<'_>> = without_details(tokens);
    let is_class = plain.text_before(plain.len()) == "{}" && !plain.has_any(&["="]);
    if is_class || plain.has_any(&["template", "operator"]) {
        return found;
    }
    let has = |word: &str| plain.iter().take(4).any(|token| token.text == word);
    let mut base: &[CodeToken<'_>] = &[];
    for (number, part) in plain.parts(",").into_iter().enumerate() {
        let value: Option<usize> = part.find_outside(0, &["="]);
        let Some(Declarator { before, name, list, is_array }) =
            declarator(&part[..value.unwrap_or(part.len())])
        else {
            continue;
        };
        let mut c_type: String = spelt(&[base, before].concat());
        if number == 0 {
            base =
                &before[..before.iter().position(|token| token.is_any(&["*", "&"])).unwrap_or(before.len())];
        }
        // With no type it is a function that gives an `int`, or else the use of a macro.
        if c_type.is_empty() {
            if list.is_none() || (body.is_none() && !name.joined().starts_with("yy")) {
                continue;
            }
            c_type = "int".to_owned();
        }
        // `Table names(100);` is an object with the arguments of its constructor.
        let is_function = list.is_some_and(|list| list.first().is_none_or(|first| first.is_name()));
        let is_initialised = body.is_some() || value.is_some();
        let entity: Entity = match (has("typedef"), is_function) {
            (true, _) => Entity::Type,
            (false, true) => Entity::Function,
            (false, false) => Entity::Variable,
        };
        let is_constant = !is_function && has("const") && !has("extern") && !c_type.ends_with('*');
        found.push(Declaration {
            name: name.joined(),
            c_type: if is_array { c_type + " []" } else { c_type },
            parameters: list.and_then(parameter_types),
            body: body.unwrap_or_default(),
            is_definition: is_initialised || !(is_function || has("extern")),
            is_initialised,
            is_private: is_constant || ["static", "inline", "constexpr"].into_iter().any(has),
            has_c_linkage: has("\"C\""),
            ..named(&name[name.len() - 1], entity)
        });
    }
    found
}

/// The `pair` of `struct pair { … }` or of `class pair;`, and the members of an `enum`.
fn tags_and_constants(tokens: &[CodeToken<'_>]) -> Vec<Declaration> {
    let mut found: Vec<Declaration> = Vec::new();
    // The last such word, as the parameters of a template have it too.
    let head: usize = tokens.find_outside(0, &["{", "(", ":", "="]).unwrap_or(tokens.len());
    let is_word = |&at: &usize| tokens[at].is_any(&TAG_WORDS) && tokens.text_before(at) != "enum";
    let Some(word) = (0..head).rfind(is_word) else { return found };
    let is_scoped = tokens.matches_at(word, &["enum", "class"]);
    let name: usize = word + 1 + usize::from(is_scoped);
    let open: Option<usize> = tokens.find_outside(word, &["{", "="]).filter(|&at| tokens.text(at) == "{");
    if tokens.get(name).is_some_and(CodeToken::is_name) {
        found.push(Declaration {
            is_definition: open.is_some(),
            is_initialised: tokens.text(name + 1) == "{" && tokens.text(0) != "template",
            ..named(&tokens[name], Entity::Tag)
        });
    }
    if tokens.text(word) == "enum"
        && !is_scoped
        && let Some(open) = open
    {
        let members = tokens[open + 1..tokens.skip(open)].parts(",");
        let names = members.iter().filter_map(|member| member.first().filter(|first| first.is_name()));
        found.extend(names.map(|name| named(name, Entity::Constant)));
    }
    found
}

/// A statement without attributes, the arguments of templates, and the insides of braces.
fn without_details<'a>(tokens: &[CodeToken<'a>]) -> Vec<CodeToken<'a>> {
    let mut plain: Vec<CodeToken<'a>> = Vec::new();
    let (mut at, mut angles) = (0, 0);
    while let Some(token) = tokens.get(at) {
        match &*token.text {
            "__attribute__" => at = tokens.skip(at + 1) - 1,
            "{" => {
                at = tokens.skip(at) - 1;
                plain.push(CodeToken::new("{}".into(), token.offset, false));
            }
            "<" => angles += 1,
            ">" if angles > 0 => angles -= 1,
            _ if angles == 0 => plain.push(token.clone()),
            _ => {}
        }
        at += 1;
    }
    plain
}

struct Declarator<'t, 'a> {
    before: &'t [CodeToken<'a>],
    /// With its class or namespace.
    name: &'t [CodeToken<'a>],
    /// What is in the parentheses after the name.
    list: Option<&'t [CodeToken<'a>]>,
    is_array: bool,
}

/// `None` if there is only a type.
fn declarator<'t, 'a>(tokens: &'t [CodeToken<'a>]) -> Option<Declarator<'t, 'a>> {
    let mut end: usize = tokens.iter().position(|token| token.is_any(&["(", "["])).unwrap_or(tokens.len());
    let mut list: Option<&[CodeToken<'a>]> = None;
    if tokens.matches_at(end, &["(", "*"]) {
        // A pointer to a function or an array.
        end += 3;
    } else if tokens.text(end) == "(" {
        list = Some(&tokens[end + 1..tokens.closing(end)?]);
    }
    let last: &CodeToken<'_> = tokens.get(end.checked_sub(1)?)?;
    let mut start: usize = end - 1;
    while start >= 2 && tokens.text_before(start) == "::" {
        start -= 2;
    }
    let is_type = last.is_any(&INTEGERS) || last.is_any(&REALS) || last.is_any(&["void", "const"]);
    if !last.is_name() || is_type || TAG_WORDS.contains(&tokens.text_before(start)) {
        return None;
    }
    let (before, name) = (&tokens[..start], &tokens[start..end]);
    Some(Declarator { before, name, list, is_array: tokens.text(end) == "[" })
}

/// A type as text, with a blank between its words.
fn spelt(tokens: &[CodeToken<'_>]) -> String {
    let words = tokens.iter().filter(|token| token.kind != Kind::String && !token.is_any(&STORAGE));
    words.map(|token| &*token.text).collect::<Vec<&str>>().join(" ").replace(" :: ", "::")
}

/// The types in a list of parameters. `...` stands for all from the first that may be left out.
fn parameter_types(list: &[CodeToken<'_>]) -> Option<Vec<String>> {
    let mut types: Vec<String> = Vec::new();
    if list.texts() == ["void"] {
        return Some(types);
    }
    // Names alone are the old style, unless they are types.
    let is_bare_name = |part: &&[CodeToken<'_>]| {
        let name: &str = part.text(0);
        part.len() < 2
            && name.bytes().all(|byte| byte.is_ascii_lowercase())
            && Class::of(name) == Class::Other
    };
    if list.parts(",").iter().all(is_bare_name) {
        return None;
    }
    for parameter in list.parts(",") {
        if parameter.has_any(&[".", "="]) {
            types.push("...".to_owned());
            break;
        }
        types.push(match declarator(parameter) {
            Some(Declarator { before, is_array, .. }) if !matches!(before.texts()[..], [] | ["const"]) => {
                spelt(before) + if is_array { " *" } else { "" }
            }
            _ => spelt(parameter),
        });
    }
    Some(types)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generator::actions::c_code::tokenize;

    #[test]
    fn each_name_is_found_with_its_type() {
        let code = "extern char *text, line[80];\nstd::map<int, int> seen = {{1, 2}};\n\
                    extern \"C\" { void fail(char const *why, int n = 0); }\nold(s) char *s; { int hidden; }\n\
                    typedef struct pair { int a; } Pair;\nint main(int argc, char *argv[]) { }";
        let found: Vec<Declaration> = read(&tokenize(code));
        let linked = found.iter().filter(|declaration| declaration.is_linked());
        assert_eq!(
            linked.map(Declaration::prototype).collect::<Vec<String>>().join(" "),
            "extern char *text; extern char line[]; extern std::map seen; void fail(char const *, ...); \
             int old(void); int main(int, char * *);"
        );
    }
}
