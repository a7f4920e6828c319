//! `gram grade`.

use serde_json::json;

use crate::support::{Outcome, Sandbox, assert_has};
use crate::workbench;

/// Two cases that `cat` passes, and a script for each student.
fn class(scripts: &[(&str, &str)]) -> Sandbox {
    let folder =
        workbench(&[("t/a.in", "1\n"), ("t/a.expected", "1"), ("t/b.in", "2\n"), ("t/b.expected", "2")]);
    for (name, script) in scripts {
        folder.write(&format!("class/{name}/run"), script);
    }
    folder
}

fn scores(outcome: &Outcome) -> Vec<u64> {
    outcome.json().as_array().unwrap().iter().map(|row| row["passed"].as_u64().unwrap()).collect()
}

#[test]
fn trouble_costs_only_its_own_row() {
    let folder = class(&[
        ("1 hangs", "read n; [ $n = 1 ] && sleep 600; echo $n"),
        ("2 floods", "read n; [ $n = 1 ] && exec yes; echo $n"),
        ("3 forks", "sleep 600 & cat"),
        ("4 does not build", "if"),
        ("5 wrecks its folder", "cat; : > ../wrecked; echo cat > run"),
        ("6 is right", "cat"),
    ]);
    folder.write("class/7 is a file", "");
    let outcome: Outcome =
        folder.run("gram grade t class/* --build 'sh -n run' --timeout 2 --format json -- sh run");
    assert_eq!((outcome.status, scores(&outcome)), (1, vec![1, 1, 2, 0, 2, 2, 0]));
    assert_has(outcome.json()[3]["error"].as_str().unwrap(), &["the build failed", "run"]);
    assert!(
        folder.read("class/5 wrecks its folder/run").contains("wrecked")
            && !folder.path().join("class/wrecked").exists()
    );
    assert_eq!(folder.run("gram grade t class/6* -- sh run").status, 0);
}

#[test]
#[cfg(unix)]
fn a_link_does_not_lead_back_to_the_original() {
    let folder = class(&[("a", "cat; echo changed > link")]);
    folder
        .write("class/a/notes", "mine")
        .run("cd class/a && ln -s $PWD/notes link && ln -s . loop && mkfifo pipe")
        .output();
    folder.run("mkdir tmp && TMPDIR=$PWD/tmp gram grade t class/a -- sh run && rmdir tmp").output();
    assert_eq!(folder.read("class/a/notes"), "mine");
}

#[test]
fn a_build_may_hang_or_use_gram_with() {
    let folder = class(&[("a", "sleep 600")]);
    let outcome: Outcome = folder.run("gram grade t class/a --build 'sh run' --build-timeout 0.2 -- cat");
    assert_has(&outcome.stdout, &["the build failed: it ran past the time limit"]);
    folder.write("class/b/echo.l", "%option main\n%%\n");
    folder.run("gram grade t class/b --build 'gram with -- make echo' -- ./echo").output();
}

#[test]
fn the_options_of_test_apply() {
    let folder = class(&[("a", "tr -d '\\n'"), ("b", "cat"), ("c", "tr -d '\\n'; kill -SEGV $$")]);
    let grade = |flags: &str| folder.run(&format!("gram grade t class/* {flags} --format json -- sh run"));
    assert_eq!(scores(&grade("--exact")), [2, 0, 2]);
    if cfg!(unix) {
        assert_eq!(scores(&grade("--strict")), [2, 2, 0]);
        assert_eq!(grade("").json()[2]["crashes"], json!(2));
    }
}

#[test]
#[cfg(unix)]
fn names_and_outputs_stay_text() {
    let folder = class(&[("=1,\"<&>", "printf ']]></failure>\\001\\377'")]);
    let grade = |format: &str| {
        folder.run(&format!("cd class && gram grade ../t * --format {format} -- sh run")).stdout
    };
    assert_has(&grade("csv"), &["submission,passed,total,", "\n\"'=1,\"\"<&>\",0,2,"]);
    let xml: String = grade("junit");
    assert_has(
        &xml,
        &["name=\"=1,&quot;&lt;&amp;&gt;\" tests=\"2\" failures=\"2\"", "]]&gt;&lt;/failure&gt;"],
    );
    assert!(!xml.contains('\u{1}'));
}

#[cfg(target_os = "linux")]
#[test]
fn nothing_outlives_the_grading() {
    let folder = class(&[(
        "a",
        "setsid sh -c 'echo $$ > \"$NOTE\"; exec sleep 600' &\nuntil [ -s \"$NOTE\" ]; do sleep 0.01; done; cat",
    )]);
    let is_alive = || std::path::Path::new("/proc").join(folder.read("id").trim()).exists();
    folder.run("NOTE=$PWD/id gram grade t class/a -- sh run").output();
    assert!(!is_alive());
    folder.write("class/a/run", "echo $$ > \"$NOTE\"; exec sleep 600").write("id", "");
    let interrupted = "mkdir tmp; TMPDIR=$PWD/tmp NOTE=$PWD/id gram grade t class/a --timeout 600 -- sh run &
        until [ -s id ]; do sleep 0.01; done; kill $!; wait $!; echo $?; rmdir tmp";
    assert_eq!(folder.run(interrupted).output(), "143\n");
    assert!(!is_alive());
}
