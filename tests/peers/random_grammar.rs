//! Random bison files. Nothing keeps their rules useful, free of cycles or free of conflicts.

use fastrand::Rng;

const TOKENS: [char; 5] = ['a', 'b', 'c', 'd', 'e'];

#[derive(Clone, Copy)]
enum Symbol {
    Token(char),
    Rule(usize),
    Error,
    MidRuleAction,
}

struct Production {
    symbols: Vec<Symbol>,
    precedence: Option<char>,
}

pub struct Grammar {
    declarations: String,
    /// The first is the start.
    rules: Vec<Vec<Production>>,
}

impl Grammar {
    pub fn random(rng: &mut Rng) -> Grammar {
        let count: usize = rng.usize(1..6);
        let rules = (0..count)
            .map(|rule| (0..rng.usize(1..5)).map(|_| Production::random(rng, rule, count)).collect())
            .collect();
        Grammar { declarations: precedences(rng), rules }
    }

    /// The file. Its actions call `node` of print_trees.c.
    pub fn text(&self) -> String {
        let mut text: String = format!("{}%%\n", self.declarations);
        for (rule, productions) in self.rules.iter().enumerate() {
            let bodies: Vec<String> = productions.iter().map(|production| production.text(rule)).collect();
            text += &format!("r{rule}: {}\n  ;\n", bodies.join("\n  | "));
        }
        text
    }

    /// The file, with rules for the macros of parser_log.h. Some have no action, and some end in a statement.
    pub fn logging_text(&self, rng: &mut Rng, statements: &[&str]) -> String {
        let mut text: String = format!("{}%%\n", self.declarations);
        for (rule, productions) in self.rules.iter().enumerate() {
            let bodies: Vec<String> = productions.iter().map(|it| it.logging_text(rng, statements)).collect();
            text += &format!("r{rule}: {}\n  ;\n", bodies.join("\n  | "));
        }
        text
    }

    /// The same, with more ways to recover.
    pub fn with_error_rules(mut self, rng: &mut Rng) -> Grammar {
        for productions in &mut self.rules {
            let symbols: Vec<Symbol> = match rng.u8(..6) {
                0 => vec![Symbol::Error],
                1 => vec![Symbol::Error, Symbol::Token(token(rng))],
                2 => vec![Symbol::Rule(0), Symbol::Error, Symbol::Token(token(rng))],
                _ => continue,
            };
            productions.push(Production { symbols, precedence: None });
        }
        self
    }

    /// The same, with chains of rules like `r1: r2`, and a destructor that tells every other rule apart.
    pub fn with_chains(mut self, rng: &mut Rng) -> Grammar {
        for rule in 1..self.rules.len() {
            if rng.u8(..3) > 0 {
                self.rules[rule - 1]
                    .insert(0, Production { symbols: vec![Symbol::Rule(rule)], precedence: None });
            }
            if rule % 2 == 1 {
                self.declarations +=
                    &format!("%destructor {{ printf(\"drop r{rule} %d\\n\", $$); }} r{rule}\n");
            }
        }
        self
    }

    /// A short text that is a sentence, if conflicts were not settled, or is one token away from it.
    pub fn input(&self, rng: &mut Rng) -> String {
        let mut text: String = String::new();
        let mut pending: Vec<Symbol> = vec![Symbol::Rule(0)];
        let mut expansions: usize = 0;
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Token(token) => text.push(token),
                Symbol::Error => text.push(token(rng)),
                Symbol::Rule(rule) if expansions < 12 => {
                    expansions += 1;
                    let production: &Production = &self.rules[rule][rng.usize(..self.rules[rule].len())];
                    pending.extend(production.symbols.iter().rev());
                }
                Symbol::Rule(_) | Symbol::MidRuleAction => {}
            }
        }
        match rng.u8(..8) {
            0 => text.insert(rng.usize(..=text.len()), token(rng)),
            1 if !text.is_empty() => _ = text.remove(rng.usize(..text.len())),
            _ => {}
        }
        text
    }
}

impl Production {
    fn random(rng: &mut Rng, own: usize, rules: usize) -> Production {
        let symbols: Vec<Symbol> = match rng.u8(..10) {
            0 => Vec::new(),
            1 | 2 => vec![Symbol::Token(token(rng))],
            3 | 4 => vec![Symbol::Rule(own), Symbol::Token(token(rng)), Symbol::Rule(own)],
            _ => (0..rng.usize(1..5)).map(|_| Symbol::random(rng, rules)).collect(),
        };
        Production { symbols, precedence: (rng.u8(..8) == 0).then(|| token(rng)) }
    }

    fn body(&self) -> String {
        let mut words: Vec<String> = self.symbols.iter().map(|symbol| symbol.text()).collect();
        words.extend(self.symbols.is_empty().then(|| "%empty".to_owned()));
        words.extend(self.precedence.map(|token| format!("%prec '{token}'")));
        words.join(" ")
    }

    fn logging_text(&self, rng: &mut Rng, statements: &[&str]) -> String {
        let body: String = self.body().replace("step();", "$$ = REDUCED; PLACE(@$);");
        if rng.u8(..3) == 0 && !self.symbols.is_empty() {
            return body;
        }
        if matches!(self.symbols[..], [Symbol::Rule(_) | Symbol::Token(_)]) && rng.u8(..3) > 0 {
            return body + rng.choice(["", " { $$ = $1; }", " { }"]).unwrap();
        }
        let shown = self.symbols.iter().zip(1..).filter(|(symbol, _)| !matches!(symbol, Symbol::Error));
        let values: String = shown.map(|(_, at)| format!("SHOW(${at}); ")).collect();
        let places: String = (1..=self.symbols.len()).map(|at| format!("PLACE(@{at}); ")).collect();
        let statement: &str = rng.choice(statements).filter(|_| rng.bool()).unwrap_or(&"");
        format!("{body} {{ {values}{places}$$ = REDUCED; PLACE(@$); {statement} }}")
    }

    fn text(&self, rule: usize) -> String {
        let child = |(symbol, position): (&Symbol, usize)| match symbol {
            Symbol::MidRuleAction => String::new(),
            Symbol::Error => "\"error\", ".to_owned(),
            _ => format!("${position}, "),
        };
        let children: String = self.symbols.iter().zip(1..).map(child).collect();
        format!("{} {{ $$ = node(\"r{rule}\", {children}NULL); }}", self.body())
    }
}

impl Symbol {
    fn random(rng: &mut Rng, rules: usize) -> Symbol {
        match rng.u8(..20) {
            0 => Symbol::Error,
            1 => Symbol::MidRuleAction,
            2..10 => Symbol::Rule(rng.usize(..rules)),
            _ => Symbol::Token(token(rng)),
        }
    }

    fn text(self) -> String {
        match self {
            Symbol::Token(token) => format!("'{token}'"),
            Symbol::Rule(rule) => format!("r{rule}"),
            Symbol::Error => "error".to_owned(),
            Symbol::MidRuleAction => "{ step(); }".to_owned(),
        }
    }
}

fn token(rng: &mut Rng) -> char {
    TOKENS[rng.usize(..TOKENS.len())]
}

/// Declares every token, and gives some of them a precedence.
fn precedences(rng: &mut Rng) -> String {
    let mut tokens: [char; 5] = TOKENS;
    rng.shuffle(&mut tokens);
    let line = |level: &[char], keyword: &str| -> String {
        let names: Vec<String> = level.iter().map(|&token| Symbol::Token(token).text()).collect();
        format!("{keyword} {}\n", names.join(" "))
    };
    let keywords: [&str; 6] = ["%token", "%token", "%left", "%right", "%nonassoc", "%precedence"];
    tokens.chunks(rng.usize(1..4)).map(|level| line(level, keywords[rng.usize(..keywords.len())])).collect()
}
