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

#[test]
fn the_report_numbers_states_as_the_automaton_does() {
    let folder = workbench(&[]);
    let page: String = folder.run("gram report broken.l broken.y").output();
    let data: &str = page.split("application/json\">").nth(1).unwrap().split("</script>").next().unwrap();
    let shown = &serde_json::from_str::<serde_json::Value>(data).unwrap()["states"];
    let automaton = &folder.run("gram automaton broken.y --format json").json()["automaton"];
    assert_eq!(shown.as_array().unwrap().len(), automaton.as_array().unwrap().len());
    for (number, state) in automaton.as_array().unwrap().iter().enumerate() {
        assert_eq!(shown[number]["transitions"], state["transitions"]);
        assert_eq!(page.contains(&format!("in state {number},")), state["conflict"] == true, "{number}");
    }
}

#[test]
fn a_declared_conflict_is_no_warning_in_the_report() {
    let folder = workbench(&[("g.y", "%token NUM\n%expect 1\n%%\ne: e '-' e | NUM;\n")]);
    let page: String = folder.run("gram report g.y").output();
    assert!(page.contains("declared by %expect: shift/reduce") && !page.contains("warning:"));
}

#[test]
fn the_edges_from_the_start_of_a_dfa_leave_it_apart() {
    let rules: String = ('a'..='t').map(|letter| format!("{letter} return T_{letter};\n")).collect();
    let svg: String =
        workbench(&[("s.l", &format!("%%\n{rules}"))]).run("gram automaton s.l --format svg").output();
    let height = |path: &str| path.split([' ', 'L']).nth(1).unwrap().parse::<i32>().unwrap();
    let mut heights: Vec<i32> = svg.split("class=\"e\" d=\"M").skip(1).map(height).collect();
    heights.sort_unstable();
    assert!(heights.len() == 20 && heights.windows(2).all(|pair| pair[1] - pair[0] > 20), "{heights:?}");
}
