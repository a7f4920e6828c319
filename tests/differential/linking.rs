//! Holds `-S` and `-c` to the System V ABI, with programs that are part ours and part C.
#![cfg(all(target_arch = "x86_64", target_os = "linux"))]

use fastrand::Rng;

use crate::generator::{Program, WRAPPING, generate, source};
use crate::support::{Outcome, Sandbox};
use crate::{engines, seeds};

/// C's half of the library, which ends the program if it is called with a misaligned stack.
const LIBRARY: &str = r#"int printf(const char *, ...);
#define CHECK_STACK if ((long)__builtin_frame_address(0) % 16) __builtin_trap();
int printInt(int n) { CHECK_STACK return printf("%d", n); }
int printStr(char *s);
"#;

/// Deals the functions out between a nanoC file and a C file. nanoC has no `extern`, so it gets the globals.
fn split(text: &str, random: &mut Rng) -> (String, String) {
    let (mut ours, mut theirs) = (String::new(), LIBRARY.to_owned());
    let mut is_ours: bool = true;
    for line in text.lines() {
        let is_outer: bool = !line.starts_with([' ', '}']);
        if is_outer && line.ends_with(';') {
            ours += &format!("{line}\n");
            theirs += &format!("extern {};\n", line.split([';', '=']).next().unwrap());
            continue;
        }
        if is_outer {
            is_ours = random.bool();
            *(if is_ours { &mut theirs } else { &mut ours }) += &line.replace(" {", ";\n");
        }
        let check: &str = if is_outer && !is_ours { " CHECK_STACK" } else { "" };
        *(if is_ours { &mut ours } else { &mut theirs }) += &format!("{line}{check}\n");
    }
    (ours, theirs)
}

/// Builds `ours.nc` in each way, links it with `others`, and expects this output.
#[track_caller]
fn assert_links(sandbox: &Sandbox, others: &str, wanted: &str) {
    for level in ["-O0", "-O1", "-O2", "-O2 -g"] {
        for (option, file) in [("-c", "ours.o"), ("-S", "ours.s")] {
            let line = format!("nanoc {level} {option} ours.nc && cc {file} {others} -o both && ./both");
            assert_eq!(engines::difference(&sandbox.run(&line), 0, wanted), None, "{line}");
        }
    }
}

#[test]
fn a_program_that_is_split_with_c_prints_the_same() {
    // A twelfth of the seeds, since each is built in eight ways.
    for batch in seeds().step_by(12).collect::<Vec<u64>>().chunks(10) {
        let sandbox = Sandbox::new();
        let programs: Vec<Program> = batch.iter().map(|&seed| generate(seed, WRAPPING)).collect();
        let whole: String = source(&programs);
        let wanted: Outcome = engines::as_c(&sandbox, &whole);
        let (ours, theirs) = split(&whole, &mut Rng::with_seed(batch[0]));
        sandbox.write("ours.nc", ours).write("half.c", theirs);
        let compiled: Outcome = sandbox.run("cc -O2 -w -fwrapv -fsigned-char -c half.c");
        assert_eq!((wanted.status, compiled.status), (0, 0), "{}", compiled.stderr);
        assert_links(&sandbox, "half.o", &wanted.stdout);
    }
}

#[test]
fn the_bits_above_an_argument_or_a_result_are_ignored() {
    let ours = "int table[4]; int one(); char minus();
        int pick(int i, char c, int d, int e, int f, int g, char h) { table[i] = c + h; return table[one()]; }
        int last() { return minus(); }";
    // C calls with wider types than the functions have, which leaves other bits above each value.
    let theirs = r#"int printf(const char *, ...); int pick(long, long, int, int, int, int, long); int last(void);
        long one(void) { return 0x7700000001; } long minus(void) { return 0x1234fe; }
        int main(void) { printf("%d %d", pick(0x5500000001, 0x4403, 0, 0, 0, 0, 0x33ff), last()); }"#;
    assert_links(Sandbox::new().write("ours.nc", ours).write("half.c", theirs), "half.c", "2 -2");
}

#[test]
fn c_may_change_any_global_in_any_call() {
    let ours = "int count; int *where(); void bump();
        int main() { int *p = where(); int seen;
            count = 1; bump(); seen = count; *p = 5; seen = seen * 10 + count;
            printInt(0); printInt(seen * 10 + count); return 0; }";
    let theirs = r#"int printf(const char *, ...); extern int count;
        int *where(void) { return &count; } void bump(void) { count++; }
        int printInt(int n) { count++; return printf("%d;", n); }"#;
    assert_links(Sandbox::new().write("ours.nc", ours).write("half.c", theirs), "half.c", "0;256;");
}

#[test]
fn a_program_may_use_the_names_that_the_library_needs() {
    let ours = r#"int stdin = 4; char *word = "is "; int *at = &stdin; int printf(int n) { return n + *at; }
        int main() { printStr(word); printInt(printf(3)); return 0; }"#;
    assert_links(Sandbox::new().write("ours.nc", ours), "", "is 7");
}

#[test]
fn the_other_read_int_gives_way_to_the_students() {
    let sandbox = Sandbox::new();
    sandbox.write("p.nc", "int main() { int e; int n = readInt(&e); printInt(n + e); return 0; }");
    sandbox.write("lib.c", "int readInt(int *e) { *e = 0; return 77; }");
    let line = "nanoc -O2 -c p.nc --read-int returns-value && cc p.o && ./a.out && cc p.o lib.c && ./a.out";
    assert_eq!(sandbox.run_with(line, "12").stdout, "1277");
}

#[test]
fn the_other_compilers_link_too() {
    let sandbox = Sandbox::new();
    sandbox.write("p.cm", "int a[2]; void main(void) { int i; i = input(); output(i); a[0 - i] = 1; }");
    sandbox.write("half.cm", "int twice(int n) { return n + n; }");
    sandbox.write("half.c", "int twice(int); int main(void) { return twice(21); }");
    let bits = crate::support::root().join("tests/languages/bits/ok/every_form.bits");
    sandbox.write("p.bits", std::fs::read(bits).unwrap());
    for (option, file) in [("-c", "p.o"), ("-S", "p.s")] {
        for (compiler, source) in [("cminus", "p.cm"), ("bitsc", "p.bits")] {
            let wanted: Outcome = sandbox.run_with(&format!("{compiler} {source} --run"), "3, x 4 5");
            let line = format!("{compiler} {option} -g {source} && cc {file} && ./a.out");
            let linked: Outcome = sandbox.run_with(&line, "3, x 4 5");
            assert!(!wanted.stdout.is_empty());
            assert_eq!(engines::difference(&linked, wanted.status, &wanted.stdout), None, "{line}");
        }
        let line = format!("cminus {option} half.cm -o {file} && cc {file} half.c && ./a.out");
        assert_eq!(sandbox.run(&line).status, 42, "{line}");
    }
}

/// Walks the stack as an exception does, and counts the walks that reach `enter`, and the registers that are right there.
const UNWINDER: &str = r#"#include <stdio.h>
#include <unwind.h>
int outer(int);
static const int saved[6] = {3, 6, 12, 13, 14, 15};
static int frames, intact;
int enter(void);
extern char entered[];
/* Calls `outer` with each register that it must preserve set to the register's own number. */
__asm__(".text; enter: .cfi_startproc\n push %rbx; push %rbp; push %r12; push %r13; push %r14; push %r15; push %rax\n"
    ".cfi_def_cfa_offset 64\n mov $3, %ebx; mov $6, %ebp; mov $12, %r12d; mov $13, %r13d; mov $14, %r14d; mov $15, %r15d\n"
    "mov $2, %edi; call outer\n entered: pop %rcx; pop %r15; pop %r14; pop %r13; pop %r12; pop %rbp; pop %rbx; ret\n"
    ".cfi_endproc");
static _Unwind_Reason_Code visit(struct _Unwind_Context *frame, void *unused) {
    if (_Unwind_GetIP(frame) != (_Unwind_Ptr)entered) return _URC_NO_REASON;
    frames++;
    for (int i = 0; i < 6; i++) intact += _Unwind_GetGR(frame, saved[i]) == saved[i];
    return _URC_END_OF_STACK;
}
int report(int n) { _Unwind_Backtrace(visit, 0); return n; }
/* The library's `readInt` calls this. */
int scan(const char *format, int *n) __asm__("scanf");
int scan(const char *format, int *n) { return *n = report(1); }
int main(void) { enter(); printf("%d %d", frames, intact); }
"#;

#[test]
fn an_unwinder_gets_through_every_frame_and_finds_the_saved_registers() {
    let ours = "int report(int n);
        int many(int a, int b, int c, int d, int e, int f, int g) {
            int big[300]; if (a > 9) return b;
            big[a] = report(g); readInt(&big[b]); return big[1] + a * b + c * d + e * f + g; }
        int outer(int n) {
            int a = report(n); int b = report(a); int c = report(b); int d = report(c); int e = report(d);
            if (n == 0) return report(e);
            return many(a, b, c, d, e, 1, 2) + outer(n - 1) * a * b * c * d * e; }";
    // `outer` runs three times with five calls, twice with two more in `many`, and once with one more.
    let wanted = format!("{} {}", 20, 20 * 6);
    assert_links(Sandbox::new().write("ours.nc", ours).write("half.c", UNWINDER), "half.c", &wanted);
}
