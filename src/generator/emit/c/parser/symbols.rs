//! What C calls each token and symbol, what a message calls it, and the type of its value.

use super::Inputs;
use crate::generator::emit::c::text::{CLines, string_literal};
use crate::generator::emit::template::Template;
use crate::generator::model::grammar::{END, Symbol, TokenId, UNDEFINED, is_identifier};
use crate::generator::read::bison::unescape;

impl Inputs<'_> {
    /// The name of a token's constant, if it can have one.
    pub(super) fn token_id(&self, token: TokenId) -> Option<String> {
        let name: &str = if token == END { &self.bison.end_name } else { &self.grammar.tokens[token].name };
        let own = |suffix: &str| self.macro_prefix() + suffix;
        let id = match name {
            "YYEOF" if self.token_prefix().is_empty() => own("EOF"),
            "error" => own("error"),
            "YYUNDEF" => own("UNDEF"),
            name if is_identifier(name) => name.to_owned(),
            _ => return None,
        };
        Some(format!("{}{id}", self.token_prefix()))
    }

    /// The indentation inside an `enum` or a `union`.
    fn member_indent(&self) -> &'static str {
        if self.is_class() { "            " } else { "    " }
    }

    fn kind_prefix(&self) -> &str {
        self.settings.get("api.symbol.prefix").unwrap_or(if self.is_class() { "S_" } else { "YYSYMBOL_" })
    }

    /// The name of a symbol's constant in the parser's own numbering.
    pub(super) fn kind_id(&self, symbol: Symbol) -> String {
        let name: &str = match self.grammar.name(symbol) {
            "$end" => "YYEOF",
            "$accept" => "YYACCEPT",
            "error" => "YYerror",
            name => name,
        };
        if is_identifier(name) {
            return format!("{}{name}", self.kind_prefix());
        }
        let spelled = format!("{}_{name}", self.numbers.symbol(symbol))
            .replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let mut characters: Vec<char> = spelled.chars().collect();
        characters.dedup_by(|a, b| *a == '_' && *b == '_');
        format!("{}{}", self.kind_prefix(), String::from_iter(characters))
    }

    /// Under `%define api.value.type union`, the member for a symbol's value.
    pub(super) fn member(&self, symbol: Symbol) -> String {
        let name: &str = self.grammar.name(symbol);
        match symbol {
            Symbol::Token(token) if let Some(id) = self.token_id(token) => id,
            Symbol::Rule(_) if is_identifier(name) => format!("{}{name}", self.token_prefix()),
            _ => format!("yykind_{}", self.numbers.symbol(symbol)),
        }
    }

    /// A symbol's name as `yytname` has it.
    fn quoted_name(&self, symbol: Symbol) -> Vec<u8> {
        match self.numbers.name(symbol) {
            name if name == b"$end" => b"\"end of file\"".to_vec(),
            name if name == b"YYUNDEF" => b"\"invalid token\"".to_vec(),
            name => name,
        }
    }
}

pub(super) fn add(template: &mut Template, inputs: Inputs<'_>) {
    add_tokens(template, inputs);
    add_names(template, inputs);
    let Inputs { numbers, grammar, bison, settings, copier, .. } = inputs;
    let indent = inputs.member_indent();
    let no_symbol = format!("{}YYEMPTY", inputs.kind_prefix());
    let mut kinds = format!("{indent}{no_symbol} = -2");
    for (number, &symbol) in numbers.symbols.iter().enumerate() {
        kinds += &format!(",\n{indent}{} = {number}", inputs.kind_id(symbol));
    }
    if bison.end_name != "YYEOF" && is_identifier(&bison.end_name) {
        kinds += &format!(",\n{indent}{}{} = 0", inputs.kind_prefix(), bison.end_name);
    }
    template.set("symbol_kinds", kinds + "\n");
    template.set("NO_SYMBOL", no_symbol);

    let mut members: CLines = copier.all(bison.unions.iter().copied());
    let is_automatic = settings.is("api.value.type", "union");
    for &symbol in &numbers.symbols {
        if is_automatic && let Some(c_type) = grammar.value_type(symbol) {
            members.line(format!("{indent}{c_type} {};", inputs.member(symbol)));
        }
    }
    let written: Option<&str> =
        settings.get("api.value.type").and_then(|code| code.strip_prefix('{')?.strip_suffix('}'));
    template.switch("union", is_automatic || !bison.unions.is_empty());
    template.set("members", members);
    template.set("value_type", written.filter(|code| !code.is_empty()).unwrap_or("int"));
    let usual_name: String = inputs.macro_prefix() + "STYPE";
    template.set("union_name", settings.get("api.value.union.name").unwrap_or(&usual_name));
}

fn add_tokens(template: &mut Template, inputs: Inputs<'_>) {
    let grammar = inputs.grammar;
    let empty = format!("{}{}EMPTY", inputs.token_prefix(), inputs.macro_prefix());
    let indent = inputs.member_indent();
    let (mut constants, mut macros) = (format!("{indent}{empty} = -2"), format!("#define {empty} -2\n"));
    for (id, token) in grammar.tokens.iter_enumerated() {
        if let Some(name) = inputs.token_id(id) {
            constants += &format!(",\n{indent}{name} = {}", token.number);
            macros += &format!("#define {name} {}\n", token.number);
        }
    }
    template.set("tokens", constants + "\n");
    template.set("token_macros", macros);
    template.set("EMPTY", empty);
    template.set("ERROR", grammar.tokens[TokenId::new(1)].number.to_string());
    template.set("UNDEF", grammar.tokens[UNDEFINED].number.to_string());
}

/// The three lists of names: with their quotes, as a class's verbose message shows a token, and with no quotes.
fn add_names(template: &mut Template, inputs: Inputs<'_>) {
    let Inputs { numbers, grammar, .. } = inputs;
    let names: Vec<Vec<u8>> = numbers.symbols.iter().map(|&symbol| inputs.quoted_name(symbol)).collect();
    let translates = grammar.tokens.iter().any(|token| token.is_translatable);
    let is_translatable = |number: usize| {
        let is_marked = grammar.tokens.raw.get(number).is_some_and(|token| token.is_translatable);
        is_marked || (translates && number <= UNDEFINED.index())
    };
    let (mut quoted, mut shown, mut plain): (Vec<String>, Vec<String>, Vec<String>) = Default::default();
    for (number, name) in names.iter().enumerate() {
        let literal: String = string_literal(name);
        let (mut bare, mut is_clear) = (literal.clone(), true);
        if let [b'"', alias @ .., b'"'] = &name[..] {
            let (bytes, _) = unescape(alias);
            bare = string_literal(&bytes);
            // As in bison, an alias with an apostrophe, a comma or an escape keeps its quotes.
            is_clear = !String::from_utf8_lossy(alias).replace("\\\\", "").contains(['\'', ',', '\\']);
        }
        if number < grammar.tokens.len() {
            shown.push(if is_clear { bare.clone() } else { literal.clone() });
        }
        quoted.push(literal);
        plain.push(if is_translatable(number) { format!("N_({bare})") } else { bare });
    }
    for (name, literals) in [("names", quoted), ("shown_names", shown), ("plain_names", plain)] {
        let mut out = CLines::default();
        out.wrapped("    ", literals.into_iter().map(|literal| literal + ","));
        template.set(name, out);
    }
    let mut flags = CLines::default();
    flags.array("yytranslatable", (0..names.len()).map(is_translatable));
    template.switch("translates", translates);
    template.set("translatable", flags);
}
