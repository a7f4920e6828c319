//! Random flex files, over so few characters that their rules overlap all the time.

use fastrand::Rng;

const CHARACTERS: &[&str] =
    &["a", "a", "b", "b", "c", "A", "B", "0", "1", "-", r"\.", r"\n", r#"" ""#, r"\x61", r"\142", r#"\""#];
const CLASSES: &[&str] = &[
    ".",
    "[ab]",
    "[a-c]",
    "[A-C0]",
    "[^a]",
    r"[^b\n]",
    "[^A-Z]",
    "[-a]",
    "[]b.-]",
    r#"[" \n]"#,
    "[[:alpha:]]",
    "[[:upper:][:digit:]]",
    "[^[:space:]]",
    "[[:^alnum:]]",
    "[a-c]{-}[b]",
    "[a]{+}[01]",
];
const STRINGS: &[&str] = &[r#""ab""#, r#""a.""#, r#""B a""#, r#""0\n""#, r#""\"""#];
const INPUT: &[u8] = b"aaaaabbbbccABC01-.\" \n\n";

/// The actions return the tokens `T0`, `T1` and so on, which number fewer than this.
pub const MAX_RULES: usize = 9;

struct Writer<'a> {
    rng: &'a mut Rng,
    definitions: usize,
    conditions: Vec<&'static str>,
    /// Empty for a scanner that `gram scan` can follow. Otherwise its actions are made of these.
    statements: &'a [&'static str],
}

pub fn scanner(rng: &mut Rng, statements: &[&'static str]) -> String {
    let mut writer: Writer<'_> = Writer { rng, definitions: 0, conditions: vec!["INITIAL"], statements };
    let mut text: String = "%option noyywrap\n".to_owned();
    if writer.rng.u8(..4) == 0 {
        text += "%option case-insensitive\n";
    }
    for name in ["ONE", "TWO"].into_iter().take(writer.rng.usize(..3)) {
        text += &format!("{} {name}\n", writer.pick(&["%s", "%x"]));
        writer.conditions.push(name);
    }
    for number in 0..writer.rng.usize(..3) {
        text += &format!("D{number} {}\n", writer.alternatives(1));
        writer.definitions += 1;
    }
    text += "%%\n";
    if !statements.is_empty() {
        text += &writer.pick(&[
            "",
            "[ \\n]+  ;\n",
            "\" \"  ;\n",
            "<<EOF>>  { SHOW(99); return 0; }\n",
            "[0-1]  |\n-  ECHO;\n",
        ]);
    }
    for number in 0..writer.rng.usize(2..MAX_RULES) {
        text += &writer.rule(number);
    }
    text
}

pub fn input(rng: &mut Rng, lengths: std::ops::Range<usize>) -> String {
    (0..rng.usize(lengths)).map(|_| char::from(INPUT[rng.usize(..INPUT.len())])).collect()
}

impl Writer<'_> {
    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.rng.usize(..choices.len())].to_owned()
    }

    fn condition(&mut self) -> &'static str {
        self.conditions[self.rng.usize(..self.conditions.len())]
    }

    fn rule(&mut self, number: usize) -> String {
        let rule: String = format!("{}  {}\n", self.pattern(), self.action(number));
        match (self.rng.u8(..10), self.condition(), self.condition()) {
            (0, ..) => format!("<*>{rule}"),
            (1 | 2, one, _) => format!("<{one}>{rule}"),
            (3, one, other) if one != other => format!("<{one},{other}>{rule}"),
            (4, one, _) => format!("<{one}>{{\n    {rule}}}\n"),
            _ => rule,
        }
    }

    fn action(&mut self, number: usize) -> String {
        if !self.statements.is_empty() && self.rng.u8(..5) > 0 {
            let statement: String = self.pick(self.statements).replace("CONDITION", self.condition());
            return format!("{{ SHOW({number}); {statement} }}");
        }
        match self.rng.u8(..10) {
            // With no rule that returns a token, gram would list every match.
            0 if number > 0 => ";".to_owned(),
            1 if number > 0 => format!("BEGIN {};", self.condition()),
            2..5 => format!("{{ BEGIN({}); return T{number}; }}", self.condition()),
            5 => format!("{{\n    /* return T0; }} */\n    return(T{number});\n}}"),
            _ => format!("return T{number};"),
        }
    }

    fn pattern(&mut self) -> String {
        let anchor: &str = if self.rng.u8(..8) == 0 { "^" } else { "" };
        // flex never gets past an empty token, so what stands before a context has a character.
        let body: String = match self.rng.u8(..8) {
            0 => format!("{}{}$", self.single(), self.repetition(1)),
            1 => format!("{}{}/{}", self.repetition(1), self.single(), self.single()),
            2 => format!("{}/{}{}", self.single(), self.single(), self.single()),
            3 if !self.statements.is_empty() => {
                format!("{}+/{}+{}", self.single(), self.single(), self.single())
            }
            _ => self.alternatives(2),
        };
        format!("{anchor}{body}")
    }

    fn alternatives(&mut self, depth: u8) -> String {
        let sequence: String = (0..self.rng.u8(1..4)).map(|_| self.repetition(depth)).collect();
        if self.rng.u8(..4) == 0 { format!("{sequence}|{}", self.alternatives(depth)) } else { sequence }
    }

    fn repetition(&mut self, depth: u8) -> String {
        let operator: String = match self.rng.u8(..10) {
            0..3 => self.pick(&["*", "+", "?"]),
            3 => self.pick(&["{2}", "{1,2}", "{0,2}", "{2,}"]),
            _ => String::new(),
        };
        self.atom(depth) + &operator
    }

    fn atom(&mut self, depth: u8) -> String {
        match self.rng.u8(..12) {
            0 if depth > 0 => format!("({})", self.alternatives(depth - 1)),
            1 if depth > 0 => {
                format!("(?{}:{})", self.pick(&["i", "-i", "s"]), self.alternatives(depth - 1))
            }
            2 if self.definitions > 0 => format!("{{D{}}}", self.rng.usize(..self.definitions)),
            3 => self.pick(STRINGS),
            _ => self.single(),
        }
    }

    /// A pattern for exactly one character.
    fn single(&mut self) -> String {
        let choices: &[&str] = if self.rng.bool() { CHARACTERS } else { CLASSES };
        self.pick(choices)
    }
}
