use super::{endings, read};
use crate::concrete::Interpreter;
use crate::dialects::Dialect;
use crate::syntax::tests::table;

#[test]
fn guarded_commands() {
    let rows = [
        ("x := 1; if x > 0 -> x := 2 [] x < 0 -> x := 3 [] true -> x := 4 fi", "x = 2 | x = 4"),
        ("x := 1; if x < 0 -> skip [] x > 1 -> skip fi", ""),
        ("x := 0; do x < 2 -> x := x + 1 [] x < 1 -> x := 7 od", "x = 2 | x = 7"),
        ("x := 0; do true -> x := x + 1; if x = 3 -> break [] x < 3 -> skip fi od", "x = 3"),
        ("x := 3; if !x = 8 & !x > 3 -> x := 0 fi", "x = 0"),
        ("x := 2 ^ 3 ^ 2 - 3 * 3 ^ 2 + -2 ^ 2 + 7 ^ 0", "x = 490"),
        ("n := 3; n := (n + 2) ^ n", "n = 125"),
        ("n := 0; do 3 ^ n < 50 -> n := n + 1 od", "n = 4"),
        ("n := -1;\nn := 3 ^ n", "Bounds fails on line 2"),
        ("x := 0; if x != 0 && 1 / x > 0 -> skip [] true -> skip fi", "x = 0"),
        ("x := 0; if x != 0 & 1 / x > 0 -> skip fi", "Division fails on line 1"),
        ("x := 0; if 1 / (x + 1) = 1 | 1 / x > 0 -> skip fi", "Division fails on line 1"),
        ("x := 1; if 1 / x = 0 | 2 / x = 2 -> x := 5 fi", "x = 5"),
        ("x := A[-1]", "Bounds fails on line 1"),
    ];
    table(&rows, |text| endings(Dialect::Gcl, text));
}

#[test]
fn interproc_divides_as_its_suffix_says() {
    for (a, b) in itertools::iproduct!(-5..=5, [-3, -2, 2, 3]) {
        let exact = f64::from(a) / f64::from(b);
        let ways = [
            ("_i,0", vec![exact.trunc()]),
            ("_i,-oo", vec![exact.floor()]),
            ("_i,+oo", vec![exact.ceil()]),
            ("_i", vec![exact.floor(), exact.ceil()]),
        ];
        for (suffix, results) in ways {
            let text = format!("var x:int; begin x = {a}; x = x /{suffix} {b}; end");
            let wanted = results.iter().map(|&result| format!("x = {}", result as i32));
            let wanted = Vec::from_iter(std::collections::BTreeSet::from_iter(wanted));
            assert_eq!(endings(Dialect::Interproc, &text), wanted.join(" | "), "{text}");
        }
    }
}

#[test]
fn interproc() {
    let swap = "proc swap(a:int, b:int) returns (c:int, d:int) begin c = b; d = a; end";
    let swaps = format!("{swap} var a:int, b:int; begin a = 1; b = 2; (a, b) = swap(a, b); end");
    let rows = [
        (&*swaps, "a = 2, b = 1"),
        (
            "proc f(n:int) returns (a:int, b:int) var m:int;
             begin if n == 0 then a = 0; b = 1; else m = n - 1; (b, a) = f(m); b = a + b; endif; end
             var x:int, y:int; begin x = 6; (x, y) = f(x); end",
            "x = 8, y = 13",
        ),
        ("var x:int; begin x = 0; if brandom then x = 1; halt; endif; x = 2; end", "x = 1 | x = 2"),
        ("proc main() returns () begin halt; end begin () = main(); fail; end", ""),
        ("var continue:int; begin /* a /* b */ c */ continue = 6 / 3; end", "continue = 2"),
        (
            "var x:int; begin x = 1; if not x == 2 and x > 0 then\nfail; endif; end",
            "Assert fails on line 2",
        ),
    ];
    table(&rows, |text| endings(Dialect::Interproc, text));
}

#[test]
fn mini_c() {
    let rows = [
        ("{ int x; int y; y = rand(-1, 0); }", "x = 0, y = -1 | x = 0, y = 0"),
        ("{ int x; while (x < 2) { int y; assert(y == 0); y = 5; x = x + 1; } }", "x = 2"),
        ("{ int x; x = 0b11 + 0o10 + 0x1_0 + 010; if (!x < 3) halt; x = 0; }", "x = 37"),
        ("int g; void main() { int i; for (i = 0; i < 3; i++) g += i; }", "g = 3, i = 3"),
        ("void main() { int x; again: x++; if (x < 3) goto again; }", "x = 3"),
        ("int f(int n) { return n % 3; } void main() { int x = f(8); }", "x = 2"),
        ("{ int x; if (brand) x = 1; }", "x = 0 | x = 1"),
    ];
    table(&rows, |text| endings(Dialect::MiniC, text));
}

#[test]
fn tip_prints() {
    let rows = [
        ("output 9 - 3 - 2; output 12 / 3 / 2; output 1 + 2 > 2;", "4 2 1"),
        ("a = alloc 1; b = alloc 1; *a = 5; output *b; output a == b;", "1 0"),
        ("a = 0; b = null; while (2 > a) { c = b; b = alloc a; a = a + 1; } output *c + *b;", "1"),
        ("a = {f: 1, g: 2}; b = a; b.f = 7; output a.f; output b.f; output b.g;", "1 7 2"),
        ("a = alloc {f: 1, g: 2}; b = *a; (*a).g = 5; output *a.g; output b.g;", "5 2"),
        ("a = {r: {f: 1}}; b = a.r; b.f = 2; output a.r.f;", "1"),
        ("output input - *(alloc input) - input;", "-4"),
        ("a = {f: input, g: *(alloc input), h: input}; output a.f; output a.h;", "1 3"),
        ("a = 1; output a + *(alloc bump(&a));", "3"),
        ("a = 0; while (3 > *(alloc a)) a = a + 1; output a;", "3"),
        ("a = alloc null; *a = a; output **a == a;", "1"),
        ("a = bump; output a == bump; output a == main;", "1 0"),
    ];
    table(&rows, |body| {
        let bump = "bump(p) { *p = *p + 1; return *p; }";
        let program =
            read(Dialect::Tip, &format!("{bump} main() {{ var a, b, c; {body} return 0; }}"));
        let run = Interpreter::new(&program).inputs([1, 2, 3]).run().unwrap();
        itertools::join(run.output, " ")
    });
}

#[test]
fn tip_fails() {
    let rows = [
        ("main() {\nerror 1; return 0; }", "Assert fails on line 2"),
        ("main() { error 1 / 0; return 0; }", "Division fails on line 1"),
        ("main() { var r; r = {f: 1};\nreturn r.g; }", "Null fails on line 2"),
        ("main() { var r, p; p = null;\nr = {f: *p}; return 0; }", "Null fails on line 2"),
        ("apply(f) { return f(1); } main() { var x; x = 1; return x; }", "x = 1"),
    ];
    table(&rows, |text| endings(Dialect::Tip, text));
}

#[test]
fn spellings_that_imp_takes_from_other_courses() {
    let rows = [
        ("x = 0; if (* && !?) x = 1", "x = 0 | x = 1"),
        ("x := 0; while * do x := 1 od", "x = 0 | x = 1"),
        ("x = (*) ? [1, 2] : rand(5, 5)", "x = 1 | x = 2 | x = 5"),
        ("x := *\ny := 1; assume x = 2", "x = 2, y = 1"),
        ("x := [-oo; +oo]; assume x = 2", "x = 2"),
        ("rand(a, b) { return a + b; } x = rand(1, 2)", "x = 3"),
        ("s := 0; for i := 3 downto 1 do s := s * 10 + i od", "s = 321, i = 0"),
        ("x = 0; while (x + 1) < 3 { x++ } if x = 2 { x = 5 } else { x = 6 }", "x = 5"),
        ("mod(n) { mod = n } x = 7 mod 4\nmod(1)", "mod = 1, x = 3"),
        ("int x; { auto p = new int, q = new int; *p = 1; *q = 2; x = *p }", "x = 1"),
    ];
    table(&rows, |text| endings(Dialect::Imp, text));
}
