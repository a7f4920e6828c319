//! Random flex and bison files give the same matches, reductions and errors with Rust actions as with C.

use fastrand::Rng;

use crate::support::Sandbox;
use crate::{RUSTC, succeed};

/// A text in C, and the same in Rust.
type Twin = [String; 2];

const PATTERNS: [&str; 12] =
    ["a+", "ab", "b", "c", "[cd]b?", "d/a", "^c", "a$", "b+/c*d", "(?i:CC)", "d{2,3}", "\\n"];
const STEERING: [[&str; 2]; 5] = [
    ["BEGIN(X);", "yy.begin(X);"],
    ["BEGIN(INITIAL);", "yy.begin(INITIAL);"],
    ["yy_push_state(X);", "yy.push(X);"],
    ["yymore();", "yy.more();"],
    [
        "if (yyleng > 1 && yytext[yyleng - 1] != 10) yyless(1);",
        "if yytext.len() > 1 && !yytext.ends_with('\\n') { yy.less(1); }",
    ],
];
const TOKENS: [&str; 4] = ["A", "B", "'c'", "'d'"];

fn add(twin: &mut Twin, [c, rust]: [&str; 2]) {
    twin[0] += c;
    twin[1] += rust;
}

/// A scanner that logs nothing may be read ahead of the parser, which must not show.
fn scanner(rng: &mut Rng, logs: bool) -> Twin {
    let mut twin: Twin = [
        "%option noyywrap yylineno stack\n%s X\n%{\n#include \"p.tab.h\"\nint offset;\n\
         #define T(token) offset = yytext - YY_CURRENT_BUFFER->yy_ch_buf; return token\n%}\n%%\n"
            .to_owned(),
        "%option emit=\"rust\"\n%s X\n%%\n".to_owned(),
    ];
    let chosen: Vec<&str> = (0..5).map(|_| rng.choice(PATTERNS).unwrap()).collect();
    for (number, pattern) in chosen.into_iter().chain(["a", "b", "c", "d", "\\n"]).enumerate() {
        let head: String =
            format!("{}{pattern} {{ ", if number < 5 && rng.u8(..4) == 0 { "<X>" } else { "" });
        add(&mut twin, [&head, &head]);
        if logs {
            let (c, rust) = ("%d %d \", yyleng, yylineno);", "{} {yylineno} \", yytext.len());");
            add(&mut twin, [&format!("printf(\"m{number} {c}"), &format!("print!(\"m{number} {rust}")]);
        }
        if number < 5 && rng.bool() {
            add(&mut twin, rng.choice(STEERING).unwrap());
        }
        match TOKENS.get(if number < 5 { rng.usize(..5) } else { number - 5 }) {
            Some(&"A") => add(&mut twin, [" yylval = yyleng; T(A); }\n", " A(yy.span().len() as u32) }\n"]),
            Some(token) => add(&mut twin, [&format!(" T({token}); }}\n"), &format!(" {token} }}\n")]),
            None => add(&mut twin, [" }\n", " }\n"]),
        }
    }
    add(&mut twin, [". { T(YYUNDEF); }\n<<EOF>> { offset = -1; return 0; }\n", ". { '?' }\n"]);
    twin
}

fn grammar(rng: &mut Rng, recovers: bool) -> Twin {
    let mut twin: Twin = [
        "%{\n#include <stdio.h>\nint yylex(void);\nvoid yyerror(const char *);\n%}\n\
         %define api.value.type {unsigned}\n%token A B\n"
            .to_owned(),
        "%language \"Rust\"\n%token <u32> A\n%token B\n%type <u32> r0 r1 r2 r3\n".to_owned(),
    ];
    let head: String = format!(
        "{}\n%%\nall: %empty | all r0;\n",
        rng.choice(["", "%left B\n%nonassoc 'c'", "%right A 'd'"]).unwrap()
    );
    add(&mut twin, [&head, &head]);
    for number in 0..12 {
        let (rule, mut valued): (usize, Vec<String>) = (number / 3, vec![number.to_string()]);
        let mut symbols: Vec<String> = vec![rng.choice(TOKENS).unwrap().to_owned()];
        let is_unit: bool = number % 3 == 1 && rule < 3 && rng.bool();
        for _ in 0..rng.usize(..3) * usize::from(number % 3 > 0) {
            let symbol: String =
                if rng.bool() { format!("r{}", rng.u8(..4)) } else { rng.choice(TOKENS).unwrap().to_owned() };
            symbols.insert(rng.usize(..=symbols.len()), symbol);
        }
        let mut errok: &str = "";
        if recovers && (number == 2 || number % 3 == 2 && rng.bool()) {
            (symbols, errok) = (
                vec!["error".to_owned(), rng.choice(TOKENS).unwrap().to_owned()],
                rng.choice(["", "yyerrok;"]).unwrap(),
            );
        } else if is_unit {
            let line: String = format!("r{rule}: r{};\n", rule + 1);
            add(&mut twin, [&line, &line]);
            continue;
        } else if rng.u8(..5) == 0 {
            symbols.insert(1, "{ MIDDLE }".to_owned());
        }
        valued.extend(
            (1..)
                .zip(&symbols)
                .filter(|it| it.1 == "A" || it.1.starts_with('r'))
                .map(|it| format!("${}", it.0)),
        );
        let (line, sum): (String, String) = (format!("r{rule}: {}", symbols.join(" ")), valued.join(" + "));
        let c: String = format!("{line} {{ {errok} $$ = {sum}; printf(\"r{number}=%u \", $$); }};\n");
        let rust: String = format!("{line} {{ {errok} $$ = {sum}; print!(\"r{number}={{}} \", $$); }};\n");
        add(&mut twin, [&c.replace("MIDDLE", "printf(\"- \");"), &rust.replace("MIDDLE", "print!(\"- \");")]);
    }
    twin
}

const C_MAIN: &str = r#"#include <stdio.h>
#include <string.h>
extern int offset, yylineno;
static char errors[1 << 16];
int yyparse(void); void *yy_scan_string(const char *);
void yyerror(const char *message) { sprintf(errors + strlen(errors), " %d", offset); }
int main(int count, char **words) { yy_scan_string(words[1]); int failed = yyparse(); printf("%s%s\n", failed ? "false" : "true", errors); }
"#;

const RUST_REPORT: &str = r#"fn report(value: Option<()>, errors: impl Iterator<Item = (bool, u32)>) {
    print!("{}", value.is_some());
    errors.for_each(|(is_at_end, offset)| if is_at_end { print!(" -1") } else { print!(" {offset}") });
    println!();
}"#;

#[test]
fn rust_and_c_agree() {
    let sandbox = Sandbox::new();
    let (mut modules, mut calls, mut wanted): (String, String, Vec<(String, String)>) = Default::default();
    let cases: u64 = std::env::var("GRAMKIT_TWINS").map_or(8, |it| it.parse().unwrap());
    for seed in 0..cases {
        let (rng, recovers): (&mut Rng, bool) = (&mut Rng::with_seed(seed), seed % 4 != 3);
        let ([c_l, rust_l], [c_y, rust_y]) = (scanner(rng, seed % 2 == 0), grammar(rng, recovers));
        sandbox
            .write("s.l", c_l)
            .write("p.y", c_y)
            .write("main.c", C_MAIN)
            .write("r.l", &rust_l)
            .write("r.y", &rust_y);
        succeed(
            &sandbox,
            &format!(
                "gram flex s.l && gram bison -d p.y && cc -w main.c lex.yy.c p.tab.c -o in_c && gram build r.l r.y -o m{seed}.rs"
            ),
        );
        modules += &format!("mod m{seed};\n");
        for number in 0..30 {
            let length: usize = if number == 0 { 2500 } else { rng.usize(..12) };
            let text: String =
                (0..length).map(|_| char::from(rng.choice(*b"aaabbbcccddd\n?").unwrap())).collect();
            let call: &str = if recovers {
                "parse_recovering(T)"
            } else {
                "parse(T).map_or_else(|it| (None, vec![it]), |it| (Some(it), vec![]))"
            };
            calls += &format!(
                "{{ const T: &str = {text:?}; let (value, errors) = m{seed}::{call}; report(value, errors.iter().map(|it| (it.is_incomplete(), it.span.start))); }}\n"
            );
            let case: String = format!("seed {seed} on {text:?}\n{rust_l}{rust_y}");
            wanted.push((succeed(&sandbox, &format!("./in_c '{text}'")).stdout, case));
        }
    }
    sandbox.write("main.rs", format!("{modules}{RUST_REPORT}\nfn main() {{\n{calls}}}"));
    let printed: String = succeed(&sandbox, &format!("{RUSTC} && ./main")).stdout;
    assert_eq!(printed.lines().count(), wanted.len());
    for (ours, (theirs, case)) in printed.lines().zip(&wanted) {
        assert_eq!(ours, theirs.trim_end(), "{case}");
    }
    assert!(["true\n", "true ", "false ", "- "].iter().all(|part| printed.contains(part)));
}
