//! DOT, SVG and the text of the report. `tests/browser.rs` uses the report in a browser.

use crate::support::assert_has;
use crate::workbench;

const MARKUP: [(&str, &str); 2] = [
    ("s.l", "%%\n[^\\n]+ return LINE;\n"),
    ("g.y", "%token LINE\n%%\ns: LINE | \"</script><i>\" | \"</script><i>\";\n"),
];

#[test]
fn a_picture_has_a_node_for_each_state_or_node_of_the_tree() {
    let folder = workbench(&[]);
    for (command, nodes) in [("automaton calc.l", 5), ("automaton calc.y", 12), ("parse calc.l calc.y", 9)] {
        let [svg, dot] = ["svg", "dot"]
            .map(|format| folder.run_with(&format!("gram {command} --format {format}"), "1+2").output());
        assert!(svg.starts_with("<svg xmlns=") && dot.starts_with("digraph {"));
        assert_eq!(svg.matches("class=\"node\"").count(), nodes, "{command}");
        assert_eq!(dot.lines().filter(|line| line.contains("[label") && !line.contains("->")).count(), nodes);
    }
}

#[test]
fn text_stays_text_in_pictures() {
    let folder = workbench(&MARKUP);
    let draw = |format: &str| folder.run_with(&format!("gram parse s.l g.y --format {format}"), "<i>&\"\\N");
    assert_has(&draw("svg").output(), &[">&lt;i&gt;&amp;&quot;\\N<"]);
    assert_has(&draw("dot").output(), &["<i>&amp;\\\"\\\\N\""]);
    assert!(!folder.run("gram automaton g.y --format svg").output().contains("<i>"));
}

#[test]
fn text_stays_text_in_the_report() {
    let page: String = workbench(&MARKUP).run_with("gram report s.l g.y -", "<i>@@script@@").output();
    assert!(!page.contains("<i>"));
    assert_eq!([page.matches("</script>").count(), page.matches("use strict").count()], [2, 1]);
}

#[test]
fn the_report_has_every_part_and_needs_no_other_file() {
    let folder = workbench(&[]);
    assert_eq!(folder.run_with("gram report broken.l broken.y - -o page.html", "x = y").output(), "");
    let page: String = folder.read("page.html");
    assert_has(
        &page,
        &["dangling else", "class=\"railroad\"", "<pre>a = a", "<th>FOLLOW</th>", "accept NAME"],
    );
    assert_has(&page, &["LL(1) table", "LR(0) table", "SLR(1) table", "LALR(1) table", "reduce expr → NAME"]);
    for request in ["src=", "<link", "@import", "href=\"http", "url(http"] {
        assert!(!page.contains(request), "{request}");
    }
}
