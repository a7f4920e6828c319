//! C-Minus and BITS at every level, with the checks that each language adds.

use crate::engines::assert_all_give;

#[test]
fn cminus_sorts_through_an_array_parameter() {
    let source = "
        void sort(int a[], int n) {
            int i; int j; int kept;
            i = 1;
            while (i < n) {
                j = i;
                while (j > 0) {
                    if (a[j] < a[j - 1]) { kept = a[j]; a[j] = a[j - 1]; a[j - 1] = kept; }
                    j = j - 1;
                }
                i = i + 1;
            }
        }
        void main(void) {
            int a[4]; int i;
            i = 0;
            while (i < 4) { a[i] = input(); i = i + 1; }
            sort(a, 4);
            while (i > 0) output(a[i = i - 1] / 7);
        }";
    assert_all_give("cminus", source, "70 -2147483648 2147483647 -15", 0, "306783378\n10\n-2\n-306783378\n");
}

#[test]
fn cminus_evaluates_left_to_right() {
    let source = "
        int g;
        int bump(void) { g = g + 10; return g; }
        int pair(int a, int b) { return a * 1000 + b; }
        void main(void) {
            int x;
            x = 1;
            output(x + (x = 5) + x);
            output(g + bump() + g);
            output(pair(g, bump()));
        }";
    assert_all_give("cminus", source, "", 0, "11\n20\n10020\n");
}

#[test]
fn cminus_faults_on_a_negative_subscript_even_if_the_value_is_unused() {
    let source = "
        int a[3];
        void main(void) {
            int i; int unused;
            i = 2;
            while (i > 0 - 5) { unused = a[i]; output(i); i = i - 1; }
        }";
    assert_all_give("cminus", source, "", 70, "2\n1\n0\n");
}

#[test]
fn cminus_faults_when_input_runs_out() {
    assert_all_give("cminus", "void main(void) { output(input()); input(); output(2); }", "1", 70, "1\n");
}

fn bits(statements: &str) -> String {
    let declarations = "(i, int); (n, int); (sum, int); (a[3], int); (c, char);";
    format!("begin program:\nbegin VarDecl:\n{declarations}\nend VarDecl\n{statements}\nend program\n")
}

#[test]
fn bits_reads_limit_and_step_on_every_pass() {
    let source: String = bits(
        r#"scan("@", n);
        sum := (0, 10);
        c := 'x';
        for i := (1, 2) to n inc i do begin sum += i * (11, 8); n -= (1, 10); end;
        print("@ @ @ @", i, n, sum % (111, 2), c);"#,
    );
    assert_all_give("bitsc", &source, "19", 0, "16 15 2 x\n");
}

#[test]
fn bits_faults_past_either_end_of_an_array() {
    let walk =
        |header: &str| bits(&format!(r#"for i := {header} (1, 10) do begin a[i] := i; print("@", i); end;"#));
    assert_all_give("bitsc", &walk("(1, 10) to (9, 10) inc"), "", 70, "1\n2\n3\n");
    assert_all_give("bitsc", &walk("(3, 10) to (0, 10) dec"), "", 70, "3\n2\n1\n");
}

#[test]
fn bits_faults_on_an_unused_division() {
    let source: String = bits(r#"scan("@", n); print("before"); sum := (1, 10) / n; print("after");"#);
    assert_all_give("bitsc", &source, "0", 70, "before\n");
}
