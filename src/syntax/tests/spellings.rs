use super::{canonical, table};
use crate::syntax::{is_unfinished, parse_expression};

#[test]
fn simple_statements() {
    let rows = [
        ("x := 1; x <- 2; x ← 3; x<-1", "x = 1; x = 2; x = 3; x = 1;"),
        (
            "x += 1; x -= y - 1; x *= 2; x /= 3; x %= 4",
            "x = x + 1; x = x - (y - 1); x = x * 2; x = x / 3; x = x % 4;",
        ),
        (
            "x &= 1; x |= 2; x ^= 3; x <<= 4; x >>= 5",
            "x = x & 1; x = x | 2; x = x ^ 3; x = x << 4; x = x >> 5;",
        ),
        ("x++; x--; ++x; --x; (*p)++", "x = x + 1; x = x - 1; x = x + 1; x = x - 1; *p = *p + 1;"),
        ("a[f()] += 2; a[input()]++", "a[f()] += 2; a[input()] += 1;"),
        ("skip;; input x; input a[0], y", "skip; skip; x = input(); a[0] = input(); y = input();"),
        ("assume x = 1; assert (x) > 0; print x", "assume(x == 1); assert(x > 0); print(x);"),
        ("goto 3; break; continue; return; return 1", "goto 3; break; continue; return; return 1;"),
        ("x = /* a */ 1 // b\n/* c\n */ y = 2", "x = 1; y = 2;"),
        ("größe = 0x1F; len = len(a); iffy = done", "größe = 31; len = len(a); iffy = done;"),
    ];
    table(&rows, canonical);
}

#[test]
fn declarations_and_definitions() {
    let rows = [
        ("int x := 1, y, a[20], b[]", "int x = 1, y, a[20], b[];"),
        ("int[] a = new int[3]; int[]* p", "int a[3]; int[]* p;"),
        ("T* p, q; T *r, **s; struct T* t", "T* p, T* q; T* r, T** s; T* t;"),
        ("int** q; int *p, x", "int** q; int* p, int x;"),
        ("struct T { int v, a[]; T* next };", "struct T { int v; int a[]; T* next; }"),
        ("p = newObject T; p.f = NULL; (*q)->f = &x", "p = new T; p->f = null; (*q)->f = &x;"),
        ("(f(x))->g = 1; f(x)->g = new T()", "f(x)->g = 1; f(x)->g = new T;"),
        ("f(n, m)\n{ return n } f(1, 2)", "f(n, m) { return n; } f(1, 2);"),
        (
            "void g(void) {}; T* h(T* p, int a[]) {} int[] k() {}",
            "void g() { } T* h(T* p, int a[]) { } int[] k() { }",
        ),
    ];
    table(&rows, canonical);
}

#[test]
fn branches_and_loops() {
    let rows = [
        ("if c then x = 1 else x = 2; y = 3", "if (c) { x = 1; } else { x = 2; } y = 3;"),
        (
            "if c then x = 1; y = 2 else skip; skip endif",
            "if (c) { x = 1; y = 2; } else { skip; skip; }",
        ),
        ("if (a) if (b) x = 1; else x = 2;", "if (a) { if (b) { x = 1; } else { x = 2; } }"),
        ("if (a) {} else if (b) {} else {}", "if (a) { } else if (b) { }"),
        ("if0 e - 1 then skip", "if (e - 1 == 0) { skip; }"),
        ("if (a) * b > 0 then skip", "if (a * b > 0) { skip; }"),
        ("if (a) *p = 0", "if (a) { *p = 0; }"),
        ("if (a) (x = 1; y = 2); z = 3", "if (a) { x = 1; y = 2; } z = 3;"),
        ("if (a) do x++; while (b);", "if (a) { do { x = x + 1; } while (b); }"),
        ("while (a) do x++; while (b) skip", "while (a) { x = x + 1; } while (b) { skip; }"),
        ("while c do x++; y++ od; z++", "while (c) { x = x + 1; y = y + 1; } z = z + 1;"),
        ("while not done do done := 1; od = 2 done", "while (!done) { done = 1; od = 2; }"),
        ("while c do skip od\n*p = 1", "while (c) { skip; } *p = 1;"),
        (
            "for (int i = 0, j; ; i++, j--);",
            "for (int i = 0, j; true; i = i + 1, j = j - 1) { skip; }",
        ),
        ("for (;;) {}", "for (; true;) { }"),
    ];
    table(&rows, canonical);
}

#[test]
fn labels() {
    let rows = [
        ("L: x = 1; 3 : y = 2; M: N: skip; 4:", "L: x = 1; 3: y = 2; M: skip; N: skip; 4: skip;"),
        ("while (c) { done: }", "while (c) { done: skip; }"),
        ("[x := 0]1; while [x > 0]^2 do [skip]³", "1: x = 0; 2: while (x > 0) { 3: skip; }"),
        ("L: if [c]^{2} then M: { }", "L: skip; 2: if (c) { M: { } }"),
    ];
    table(&rows, canonical);
}

#[test]
fn line_breaks() {
    let rows = [
        ("x = 1\n+ 2\n* y\n- 3", "x = 1 + 2 * y - 3;"),
        ("x = y\n++z\n--z", "x = y; z = z + 1; z = z - 1;"),
        ("x = y\n(z = 1)\nx = y\n[z = 1]2", "x = y; { z = 1; } x = y; 2: z = 1;"),
        ("x = y\n*p = 1\n**q += 2", "x = y; *p = 1; **q = **q + 2;"),
        ("x = (f\n(1) + a\n[2])", "x = f(1) + a[2];"),
        ("return\nx = 1", "return; x = 1;"),
        ("int x\n(x = 1)", "int x; { x = 1; }"),
    ];
    table(&rows, canonical);
}

#[test]
fn expressions() {
    let rows = [
        ("1 − 2 × 3 - (4 - 5)", "1 - 2 * 3 - (4 - 5)"),
        (
            "a = b ∧ c ≠ d ∨ e <> f and g ≤ h or i ≥ j",
            "a == b && c != d || e != f && g <= h || i >= j",
        ),
        ("not a < b and ¬ c = d", "!(a < b) && !(c == d)"),
        ("!a < b", "!a < b"),
        ("-(!a) + 1", "-!a + 1"),
        ("x<-1", "x < -1"),
        ("-(5) - -5 + - -x + x--1", "-(5) - -5 + -(-x) + x - -1"),
        ("a | b ^ c & d == e << 1 + ~f", "a | (b ^ (c & (d == e << (1 + ~f))))"),
        ("a ? b : c ? d : e", "a ? b : c ? d : e"),
        ("(a ? b : c) ? (x = 1) ? 1 : 2 : e", "(a ? b : c) ? x == 1 ? 1 : 2 : e"),
        ("a < b == c", "(a < b) == c"),
        ("a / *p & &x == *q->f[0]", "(a / *p) & (&x == *q->f[0])"),
    ];
    table(&rows, |text| {
        let expr = parse_expression(text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(canonical(&format!("assume({text})")), format!("assume({expr});"));
        expr.to_string()
    });
}

#[test]
fn unfinished_text_is_told_from_wrong_text() {
    for text in ["while (x) {", "x = 1 +\n", "if c then", "/* note", "f(n) {\n x = (1"] {
        assert!(is_unfinished(text), "{text}");
    }
    for text in ["x = 1", "x = ;", "}", ""] {
        assert!(!is_unfinished(text), "{text}");
    }
}
