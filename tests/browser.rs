//! Uses a report in headless Chromium. `make test-browser` runs this; it needs `chromium`.
//!
//! Each test adds a script to the end of a report, which acts as a user and notes what it sees.
//! Chromium then prints the page, with the notes in it.

mod support;

use serde_json::{Value, json};
use support::{Outcome, Sandbox, root};

const TOOLS: &str = r##"
const all = (selector) => [...document.querySelectorAll(selector)];
const texts = (selector) => all(selector).map((found) => found.textContent);
const click = (selector) => { all(selector)[0].focus(); all(selector)[0].click(); };
const press = (key) =>
  document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true, cancelable: true }));
const choose = (selector, index) => {
  all(selector)[0].selectedIndex = index;
  all(selector)[0].dispatchEvent(new Event("change"));
};
const step = () => [
  texts("#action")[0],
  all("#stack li").slice(1).map((item) => item.firstChild.textContent).join(" "),
  all("#tokens .read").length,
  all("#tree .node.built").length,
];
"##;

/// What `script`, the body of a function, returns on the report of these files.
fn visit(scanner: &str, grammar: &str, input: &str, script: &str) -> Value {
    let folder: Sandbox = Sandbox::new();
    folder.write("s.l", scanner).write("<i>g.y", grammar).write("input", input);
    let report: Outcome = folder.run("gram report s.l '<i>g.y' input");
    assert_eq!(report.status, 0, "{}", report.stderr);
    let user: String = format!(
        "<script>{{ {TOOLS} let notes;
        try {{ notes = (() => {{ {script} }})(); }} catch (error) {{ notes = error.stack; }}
        document.body.textContent = 'NOTES' + JSON.stringify(notes) + 'NOTES'; }}</script>"
    );
    folder.write("page.html", report.stdout + &user);
    // Chromium's sandbox cannot start as root or in most containers.
    let browser: Outcome = folder.run(
        "timeout 120 chromium --headless --no-sandbox --disable-gpu --disable-background-networking \
         --user-data-dir=profile --dump-dom \"file://$PWD/page.html\"",
    );
    assert_eq!(browser.status, 0, "this test needs chromium: {}", browser.stderr);
    let notes: &str = browser.stdout.split("NOTES").nth(1).expect("the page has notes");
    serde_json::from_str(&notes.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")).unwrap()
}

fn visit_calculator(input: &str, script: &str) -> Value {
    let read = |name: &str| std::fs::read_to_string(root().join("examples/grammars").join(name)).unwrap();
    visit(&read("calc.l"), &read("calc.y"), input, script)
}

/// The action, the stack, the tokens read and the nodes built for `1+2`, after each of: back from
/// the start, forward twice, back, far forward, and back.
fn walk() -> Value {
    json!([
        ["Press → to take the first step, and ← to go back.", "", 0, 0],
        ["shift 5", "NUM", 1, 1],
        ["reduce factor → NUM", "factor", 1, 2],
        ["shift 5", "NUM", 1, 1],
        ["accept", "sum", 3, 6],
        ["reduce sum → sum '+' term", "sum", 3, 6],
    ])
}

#[test]
fn buttons_step_through_a_parse() {
    let script = "click('#last'); click('#first');
        return ['#back', '#next', '#next', '#back', '#last', '#back'].map((id) => (click(id), step()));";
    assert_eq!(visit_calculator("1+2", script), walk());
}

#[test]
fn arrow_keys_step_through_a_parse() {
    let script = "return [-1, 1, 1, -1, 50, -1].map((by) => {
        for (let n = 0; n < Math.abs(by); n++) press(by < 0 ? 'ArrowLeft' : 'ArrowRight');
        return step();
    });";
    assert_eq!(visit_calculator("1+2", script), walk());
}

#[test]
fn a_failed_parse_steps_up_to_its_error() {
    let notes: Value = visit_calculator("1+*", "click('#last'); return [step(), texts('#messages')[0]];");
    assert_eq!(notes[0], json!(["error", "sum '+'", 2, 3]), "{notes}");
    assert!(notes[1].as_str().unwrap().starts_with("error: unexpected `*`"));
}

#[test]
fn the_theme_the_tables_and_the_automata_respond() {
    let script = "const paper = () => getComputedStyle(document.body).backgroundColor;
        const before = paper();
        click('#theme');
        choose('#method', 2);
        click('#states .walker button');
        press('ArrowRight');
        return [paper() !== before, texts('#grid .conflict'), texts('#states li'), texts('#counter')];";
    let wanted =
        json!([true, ["s7\nr2", "s7\nr1"], ["sum' → sum •", "sum → sum • '+' term"], ["step 0 of 5"]]);
    assert_eq!(visit_calculator("1", script), wanted);
}

#[test]
fn markup_in_the_grammar_and_the_input_stays_text() {
    let markup = "</script></svg><i><img src=x onerror=window.ran=1><script>window.ran=1</script>";
    let grammar: String = format!("%token LINE\n%%\ns: LINE | \"{markup}\" | \"{markup}\"; /* <i> */\n");
    let script = "click('#next');
        const token = texts('#tokens span')[0];
        const shown = ['#tree', '#findings', '#rules', '#sets', '#grid', '#states'];
        return [window.ran ?? 0, all('i, img').length, all('script').length, texts('h1'), token,
            shown.filter((part) => !texts(part)[0].includes(token))];";
    let notes: Value = visit("%%\n.+ return LINE;\n", &grammar, markup, script);
    assert_eq!(notes, json!([0, 0, 3, ["<i>g.y"], markup, []]));
}

#[test]
fn a_thousand_states_are_shown_a_page_at_a_time() {
    let each = |piece: fn(usize) -> String| -> String { (0..250).map(piece).collect() };
    let scanner: String = format!("%%\n{}. return *yytext;\n", each(|n| format!("k{n} return K{n};\n")));
    let grammar: String = format!(
        "%token{}\n%%\ns: %empty{};\n",
        each(|n| format!(" K{n}")),
        each(|n| format!(" | s K{n} '(' 'x' ')'"))
    );
    let script = "click('#last');
        choose('#page', 25);
        return [texts('#method option')[0], texts('#grid tr + tr th'), texts('#action')];";
    let wanted = json!(["The parser's own table: 1002 states, 0 conflicts", ["1000", "1001"], ["accept"]]);
    assert_eq!(visit(&scanner, &grammar, "k7(x)k249(x)", script), wanted);
}

#[test]
fn the_tree_of_a_line_of_nanoc_is_folded_and_fits_its_pane() {
    let read = |name: &str| std::fs::read_to_string(root().join("grammars").join(name)).unwrap();
    let script = "const pane = all('#tree')[0];
        const overflows = () => pane.scrollWidth > pane.clientWidth || pane.scrollHeight > pane.clientHeight;
        const fitted = overflows();
        click('#zoom');
        const longest = Math.max(...texts('#tree title').map((chain) => chain.split('→').length));
        return [fitted, overflows(), longest > 8, all('.finding').length, all('.declared').length];";
    let program = "int main() { int x = 1; if (x < 2) x = x * (3 + 4); return x; }";
    assert_eq!(visit(&read("nanoc.l"), &read("nanoc.y"), program, script), json!([false, true, true, 0, 1]));
}
