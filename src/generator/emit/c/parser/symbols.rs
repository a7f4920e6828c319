//! What C calls each token and symbol, what a message calls it, and the type of its value.

use super::Inputs;
use crate::generator::emit::c::text::{CLines, string_literal};
use crate::generator::emit::template::Template;
use crate::generator::model::grammar::{END, Symbol, TokenId, UNDEFINED, is_identifier};
use crate::generator::read::bison::unescape;

/// Room in a message for its own words, and for a translation of them.
const MESSAGE_MARGIN: usize = 400;

impl Inputs<'_> {
    /// The name of a token's constant, if it can have one.
    pub(super) fn token_id(&self, token: TokenId) -> Option<String> {
        let name: &str = if token == END { &self.bison.end_name } else { &self.grammar.tokens[token].name };
        let own = |suffix: &str| self.macro_prefix() + suffix;
        let id = match name {
            "YYEOF" => own("EOF"),
            "error" => own("error"),
            "YYUNDEF" => own("UNDEF"),
            _ => is_identifier(name).then(|| name.to_owned())?,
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
            "$end" => &self.bison.end_name,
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
        let id: Option<String> = match symbol {
            Symbol::Token(token) => self.token_id(token),
            Symbol::Rule(_) => Some(self.grammar.name(symbol))
                .filter(|name| is_identifier(name))
                .map(|name| format!("{}{name}", self.token_prefix())),
        };
        id.unwrap_or_else(|| format!("yykind_{}", self.numbers.symbol(symbol)))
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
    let kinds = numbers
        .symbols
        .iter()
        .enumerate()
        .map(|(number, &it)| format!(",\n{indent}{} = {number}", inputs.kind_id(it)));
    template.set("symbol_kinds", format!("{indent}{no_symbol} = -2{}\n", kinds.collect::<String>()));
    template.set("NO_SYMBOL", no_symbol);

    let mut members: CLines = copier.all(bison.unions.iter().copied());
    let is_automatic = settings.is("api.value.type", "union");
    for &symbol in numbers.symbols.iter().filter(|_| is_automatic) {
        if let Some(c_type) = grammar.value_type(symbol) {
            members.line(format!("{indent}{c_type} {};", inputs.member(symbol)));
        }
    }
    let written: Option<&str> =
        settings.get("api.value.type").and_then(|it| it.strip_prefix('{')?.strip_suffix('}'));
    template.switch("union", is_automatic || !bison.unions.is_empty());
    template.set("members", members);
    template.set("value_type", written.filter(|it| !it.is_empty()).unwrap_or("int"));
    template.set(
        "union_name",
        settings.get("api.value.union.name").map_or(inputs.macro_prefix() + "STYPE", str::to_owned),
    );
}

fn add_tokens(template: &mut Template, inputs: Inputs<'_>) {
    let grammar = inputs.grammar;
    let empty = format!("{}{}EMPTY", inputs.token_prefix(), inputs.macro_prefix());
    let named = grammar
        .tokens
        .iter_enumerated()
        .filter_map(|(id, token)| Some((inputs.token_id(id)?, i64::from(token.number))));
    let constants: Vec<(String, i64)> = std::iter::once((empty.clone(), -2)).chain(named).collect();
    let indent = inputs.member_indent();
    let lines: Vec<String> =
        constants.iter().map(|(name, number)| format!("{indent}{name} = {number}")).collect();
    template.set("tokens", lines.join(",\n") + "\n");
    template.set(
        "token_macros",
        constants.iter().map(|(name, number)| format!("#define {name} {number}\n")).collect::<String>(),
    );
    template.set("EMPTY", empty);
    template.set("ERROR", grammar.tokens[TokenId::new(1)].number.to_string());
    template.set("UNDEF", grammar.tokens[UNDEFINED].number.to_string());
}

fn add_names(template: &mut Template, inputs: Inputs<'_>) {
    let Inputs { numbers, grammar, .. } = inputs;
    let names: Vec<Vec<u8>> = numbers.symbols.iter().map(|&symbol| inputs.quoted_name(symbol)).collect();
    let inside =
        |name: &[u8]| name.strip_prefix(b"\"").and_then(|it| it.strip_suffix(b"\"")).map(<[u8]>::to_vec);
    let plain = |name: &Vec<u8>| inside(name).map_or(name.clone(), |it| unescape(&it).0);
    // As in bison, an alias with an apostrophe, a comma or an escape keeps its quotes.
    let is_clear =
        |alias: &Vec<u8>| !String::from_utf8_lossy(alias).replace("\\\\", "").contains(['\'', ',', '\\']);
    let shown = |name: &Vec<u8>| inside(name).filter(is_clear).map_or(name.clone(), |it| unescape(&it).0);
    let translates = grammar.tokens.iter().any(|token| token.is_translatable);
    let is_translatable = |number: usize| {
        translates
            && (number <= UNDEFINED.index()
                || grammar.tokens.get(TokenId::new(number)).is_some_and(|it| it.is_translatable))
    };
    let list = |literals: Vec<String>| {
        let mut out = CLines::default();
        out.wrapped("    ", literals.into_iter().map(|literal| literal + ","));
        out
    };
    let marked = |(number, name): (usize, &Vec<u8>)| match string_literal(&plain(name)) {
        literal if is_translatable(number) => format!("N_({literal})"),
        literal => literal,
    };
    template.set("names", list(names.iter().map(|name| string_literal(name)).collect()));
    template.set(
        "shown_names",
        list(names[..grammar.tokens.len()].iter().map(|name| string_literal(&shown(name))).collect()),
    );
    template.set("plain_names", list(names.iter().enumerate().map(marked).collect()));
    let mut flags = CLines::default();
    flags.array("yytranslatable", (0..names.len()).map(is_translatable));
    template.switch("translates", translates);
    template.set("translatable", flags);
    let longest = names[..grammar.tokens.len()].iter().map(Vec::len).max().unwrap_or(0);
    template.set("message_size", (MESSAGE_MARGIN + longest * if translates { 20 } else { 5 }).to_string());
}
