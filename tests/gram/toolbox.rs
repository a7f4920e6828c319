//! What `gram with` sets up for a build, and what it keeps a build from doing.

use crate::support::assert_has;
use crate::workbench;

const ECHO: &str = "%option noyywrap\n%%\n.|\\n ECHO;\n";
const MAIN: &str = "int yylex(void);\nint main(void) { return yylex(); }\n";

#[test]
fn make_does_not_overwrite_a_file_that_is_written_by_hand() {
    for (scanner, cache) in [("s", "cache"), ("src/s", "a cache")] {
        let makefile =
            format!("prog: {scanner}.c lex.yy.c\n\t$(CC) $^ -o prog\nlex.yy.c: {scanner}.l\n\tflex $<\n");
        let (written, beside) = (format!("{scanner}.c"), format!("{scanner}.l"));
        let folder = workbench(&[(&written, MAIN), (&beside, ECHO), ("Makefile", &makefile)]);
        let outcome = folder
            .run(&format!("XDG_CACHE_HOME=\"$PWD/{cache}\" gram with -- make -s -B && echo hi | ./prog"));
        assert_has(&outcome.stderr, &["is written by hand"]);
        assert_eq!((outcome.output().trim_end(), folder.read(&written).as_str()), ("hi", MAIN));
    }
}

#[test]
fn further_away_the_build_stops_instead() {
    for (beside, text) in [("a/b/c/s.l", ECHO), ("a/b/c/s.y", "%%\ns: 'a';\n")] {
        let folder = workbench(&[("a/b/c/s.c", MAIN), (beside, text)]);
        assert_has(&folder.run("gram with -- make -B a/b/c/s.c").stderr, &["make would overwrite it"]);
        assert_eq!(folder.read("a/b/c/s.c"), MAIN);
    }
}

#[test]
fn the_built_in_rule_still_makes_a_generated_file_again() {
    let folder =
        workbench(&[("s.l", ECHO), ("Makefile", "all: s.c\n\t@echo $(firstword $(MAKEFILE_LIST))\n")]);
    let outcome = folder.run("gram with -- make -s && echo STALE >> s.c && gram with -- make -s -B");
    assert_eq!((outcome.stderr.as_str(), outcome.stdout.as_str()), ("", "Makefile\nMakefile\n"));
    assert!(folder.read("s.c").contains("gramkit") && !folder.read("s.c").contains("STALE"));
}

#[test]
fn check_warns_of_that_trap_unless_the_makefile_cancels_the_rule() {
    for (name, text) in [("s.l", ECHO), ("s.y", "%%\ns: 'a';\n")] {
        let rule = format!("%.c: %.{}\n", &name[2..]);
        let own_rule = format!("{rule}\tgenerate $<\n");
        for (makefile, warns) in [
            ("", true),
            (&own_rule, true),
            (&rule, false),
            (".SUFFIXES:\n", false),
            ("MAKEFLAGS += -r\n", false),
        ] {
            let folder = workbench(&[(name, text), ("s.c", MAIN), ("Makefile", makefile)]);
            let messages = folder.run(&format!("gram check {name}")).stderr;
            assert_eq!(messages.contains("make may overwrite s.c"), warns, "{name} {makefile}");
        }
    }
}

#[test]
fn a_cleaned_cache_is_filled_again() {
    let folder = workbench(&[("s.l", "%%\n")]);
    let build = "gram with -- sh -c 'flex s.l && ${CC:-cc} lex.yy.c -lfl'";
    folder
        .run(&format!(
            "export XDG_CACHE_HOME=$PWD/cache; {build} && rm cache/*/*/bin/* cache/*/*/lib/* && {build}"
        ))
        .output();
    assert_has(&folder.read("lex.yy.c"), &["gramkit"]);
}

#[test]
#[cfg(unix)]
fn with_no_home_there_is_one_folder_and_only_the_users_own_will_do() {
    let folder = workbench(&[("tmp/other", "")]);
    let line = "unset HOME XDG_CACHE_HOME XDG_RUNTIME_DIR; TMPDIR=$PWD/tmp gram with -- true";
    // The compiler of macOS keeps a cache among the temporary files.
    assert_eq!(folder.run(&format!("{line}; {line}; ls tmp | grep -cv ^xcrun_db")).output().trim(), "2");
    assert_has(
        &folder.run(&format!("chmod 777 tmp/gramkit-*; {line}")).stderr,
        &["not a folder of your own"],
    );
}

#[test]
#[cfg(unix)]
fn no_c_compiler_is_needed_until_something_is_compiled() {
    let folder = workbench(&[]);
    let bare = "unset CC; PATH=$(dirname \"$(command -v gram)\"); gram";
    let outcome = folder.run(&format!("{bare} with -- bison -d calc.y"));
    assert_eq!((outcome.status, outcome.stderr.as_str()), (0, ""));
    assert_has(
        &folder.run(&format!("{bare} scan calc.l --run")).stderr,
        &["no C compiler was found", "install"],
    );
    assert_has(&folder.run(&format!("{bare} with -- make")).stderr, &["cannot run make", "install"]);
    assert_has(&folder.run(&format!("{bare} scan calc.l --program x")).stderr, &["no shell was found"]);
}

#[test]
#[cfg(target_os = "linux")]
fn the_library_may_stand_before_the_program() {
    for (epilogue, printed) in [("", "a"), ("int main(void) { yylex(); return puts(\"!\") < 0; }", "a!\n")] {
        let folder = workbench(&[("s.l", &format!("%%\n%%\n{epilogue}\n"))]);
        let outcome = folder.run_with("gram with -- sh -c 'flex s.l && cc -lfl lex.yy.c' && ./a.out", "a");
        assert_eq!(outcome.output(), printed);
    }
}

#[test]
#[cfg(unix)]
fn a_compiler_like_microsofts_gets_its_options_and_its_errors_are_placed() {
    let folder = workbench(&[(
        "cl",
        "#!/bin/sh\necho \"$@\" > options; echo 'calc.l(8): error C2065: no such name'; exit 2\n",
    )]);
    let outcome = folder.run("chmod +x cl; CC=./cl CXX=./cl gram scan calc.l --run");
    assert_has(&outcome.stderr, &["error: no such name", "calc.l:8:1"]);
    assert_has(&folder.read("options"), &["-nologo", "-Fo"]);
    // This one gets as far as linking.
    folder.write("cl", "#!/bin/sh\necho \"$@\" >> options\n");
    folder.run("chmod +x cl; CC=./cl CXX=./cl gram scan calc.l --run");
    assert_has(&folder.read("options"), &["-Fe"]);
}

#[test]
fn a_copy_under_a_name_from_windows_is_that_tool() {
    let folder = workbench(&[]);
    for (name, version) in [("win_flex.exe", "flex 2.6.4"), ("WIN_BISON.EXE", "bison (GNU Bison)")] {
        let outcome = folder.run(&format!("cp \"$(command -v gram)\" {name} && ./{name} --version"));
        assert_has(&outcome.output(), &[version]);
    }
}
