//! Small nanoC programs for what an optimiser is apt to get wrong, and for each mismatch once found.

use crate::engines::assert_all_give;

/// Runs `definitions` and then `body`, in which `show(n)` prints a number and a space, and `read()`
/// gives a number from the input, which no pass can foresee.
#[track_caller]
fn check(definitions: &str, body: &str, input: &str, status: i32, stdout: &str) {
    let source: String = format!(
        "void show(int n) {{ printInt(n); printStr(\" \"); }}
        int read() {{ int n = 0; readInt(&n); return n; }}
        {definitions}
        int main() {{ {body} return 0; }}"
    );
    assert_all_give("nanoc", &source, input, status, stdout);
}

#[test]
fn an_unused_division_still_faults() {
    for division in ["1 / read()", "1 % read()", "0 / read()", "0 * (1 / read())", "1 / 0", "n / n", "n % n"]
    {
        check("", &format!("int n = read(); show(1); int unused = {division}; show(2);"), "0 0", 70, "1 ");
    }
}

#[test]
fn the_least_int_over_minus_one_faults() {
    for division in ["n / -1", "n % -1", "n / read()", "-2147483648 / -1", "-2147483648 % read()"] {
        check("", &format!("int n = read(); show(1); n = {division}; show(2);"), "-2147483648 -1", 70, "1 ");
    }
}

#[test]
fn a_division_is_not_hoisted_over_its_guard_or_over_output() {
    let body = "int zero = read(); int i;
        for (i = 0; i < zero; i = i + 1) show(1 / zero);
        for (i = 0; i < 2; i = i + 1) show(zero ? 1 / zero : 7);
        for (i = 0; i < 2; i = i + 1) { show(8); show(1 / zero); }";
    check("", body, "0", 70, "7 7 8 ");
}

#[test]
fn a_load_is_not_hoisted_over_its_guard() {
    let sum =
        "int sum(int *p, int n) { int i; int s = 0; for (i = 0; i < n; i = i + 1) s = s + *p; return s; }
        int first(int *p) { return p ? *p : 4; }
        int *nowhere; int few[2];";
    let body = "show(sum(nowhere, read())); show(first(nowhere)); int far = read(); int i;
        for (i = 0; i < 2; i = i + 1) if (far < 2) show(few[far]);";
    check(sum, body, "0 400000000", 0, "0 4 ");
}

#[test]
fn operands_and_arguments_go_left_to_right() {
    let definitions = "int g; int bump() { g = g + 1; return g; }
        int set(int *p) { *p = 9; return 1; }
        int pair(int a, int b) { return a * 10 + b; }
        int down(int n) { if (n == 0) return 0; g = g + 1; return down(n - 1) + g; }";
    let body = "int x = 1; int a[3];
        show(g + bump()); show(pair(g, bump())); show(x + set(&x)); show(pair(x, x = 2));
        a[1] = 0; a[2] = 0; x = 1; a[x] = x = 2; show(a[1]); show(down(2));";
    check(definitions, body, "", 0, "1 12 2 92 2 8 ");
}

#[test]
fn a_pointer_aliases_however_it_was_made() {
    let definitions = "int g[4]; int h; int *to_h = &h; int *same(int *p) { return p; }";
    let body = "int a[4]; int i = read();
        a[1] = 1; *(i + a) = 2; show(a[1]);
        g[1] = 1; *(&g[3] - 2 * i) = 3; show(g[1]);
        h = 1; *to_h = 4; show(h);
        a[1] = 1; *same(&a[i]) = 5; show(a[1]);
        a[1] = 1; readInt(&a[i]); show(a[1]);
        void *any = &a[1]; char *bytes = any; a[1] = 0; bytes[1] = 1; show(a[1]);";
    check(definitions, body, "1 6", 0, "2 3 4 5 6 256 ");
}

#[test]
fn a_walking_pointer_sees_every_store() {
    let body = "int a[4]; int *p; int sum = 0; a[0] = 1;
        for (p = a; p < &a[3]; p = p + 1) { p[1] = *p * 2; a[0] = a[0] + 1; sum = sum + a[0]; }
        show(sum); show(p[-1]); show(p - a);";
    check("", body, "", 0, "9 4 3 ");
}

#[test]
fn a_tail_call_keeps_the_frame_that_it_points_into() {
    let definitions =
        "int walk(int *outer, int n) { int own = n; if (n == 0) return *outer; return walk(&own, n - 1); }";
    check(definitions, "int x = 7; show(walk(&x, read()));", "3", 0, "1 ");
}

#[test]
fn a_char_wraps_in_counters_results_and_pending_sums() {
    let definitions = "char triple(int n) { if (n == 0) return 1; return 3 * triple(n - 1); }
        char cut(int n) { return n; } int widen(int n) { return cut(n); }";
    let body =
        "char c; for (c = 126; c != -126; c = c + 1) show(c * 3); show(triple(read())); show(widen(read()));";
    check(definitions, body, "5 200", 0, "378 381 -384 -381 -13 -56 ");
}

#[test]
fn an_index_wraps_before_it_is_widened() {
    let body = "int a[4]; int big = read(); a[1] = 5; a[2] = 6;
        show(a[big + big + 3]); show(a[big - 2147483645]); show(big + 1 > big);";
    check("", body, "2147483647", 0, "5 6 0 ");
}

#[test]
fn a_factor_that_wraps_to_the_size_of_an_element_is_no_scaling() {
    let source = "int a[100];
        int main() {
            int i; int j = 0; int total = 0; int n; int step;
            for (i = 0; i < 100; i = i + 1) a[i] = i;
            readInt(&n); readInt(&step);
            for (i = 0; i < n; i = i + 1) {
                int k = j * 268435456;
                total = total * 3 + a[(k + k) + (k + k) + j];
                j = j + step;
            }
            printInt(total);
            return 0;
        }";
    assert_all_give("nanoc", source, "5 -1073741823", 0, "58");
}
