use crate::dialects::Dialect::{self, *};
use crate::dialects::{ReadOptions, read};
use crate::syntax::Limits;
use crate::syntax::tests::{on_large_stack, table};

fn refusal(dialect: Dialect, text: &str) -> String {
    dialect.parse(text).map_or_else(|error| error.message().to_owned(), |_| "read".to_owned())
}

#[test]
fn tip() {
    let rows = [
        ("x = main; x = x();", "functions as values are not supported: this calls one"),
        ("x = {f: 1}; output x == x;", "comparing whole records is not supported"),
        ("x = {f: 1}; x = {g: 1};", "type clash between records with different fields"),
        ("x = {f: 1, f: 2};", "the field `f` is given twice"),
        ("x = 1; x = null;", "type clash between an integer and a pointer"),
        ("y = 1;", "`y` is not declared"),
        ("main = 1;", "this cannot be assigned to"),
        ("x = 1", "expected `;`, found `return`"),
        ("/* x", "this comment is never closed"),
    ];
    table(&rows, |body| refusal(Tip, &format!("main() {{ var x; {body} return 0; }}")));
}

#[test]
fn interproc() {
    let rows = [
        ("x = x / 2;", "a plain `/` divides over the reals, and reals are not supported"),
        ("x = 0.5;", "`0.5` is a real, and reals are not supported"),
        ("x = sqrt x;", "`sqrt` gives a real, and reals are not supported"),
        ("x = x +_f 1;", "`+_f` rounds to a floating-point number, and reals are not supported"),
        ("x = x /_i,n 2;", "rounding to the nearest integer is not supported"),
        ("(x, x) = f();", "`f` has 1 result, not 2"),
        ("y = 1;", "`y` is not declared"),
        ("assume x;", "expected a condition, found an integer"),
        ("if x > 0 skip;", "expected `then`, found `skip`"),
    ];
    let start = "proc f() returns (r:int) begin skip; end var x:int; begin";
    table(&rows, |body| refusal(Interproc, &format!("{start} {body} end")));
    let real = refusal(Interproc, "var z:real; begin skip; end");
    assert_eq!(real, "`z` is a real, and reals are not supported");
}

#[test]
fn mini_c_and_guarded_commands() {
    let rows = [
        ("{ { int x; } x = 1; }", "`x` is not declared"),
        ("{ int x; x = 0b12; }", "this is not a number"),
        ("{ int x; x = rand(1); }", "expected `,`, found `)`"),
    ];
    table(&rows, |text| refusal(MiniC, text));
    let rows = [
        ("x := y = 0", "expected an integer, found a condition"),
        ("if 0 < x < 3 -> skip fi", "comparisons cannot be chained, as in `a < b < c`"),
        ("if x > 0 skip fi", "expected `->`, found `skip`"),
        ("x = 1", "expected `:=`, found `=`"),
        (
            "if x != 0 && (1 / x) ^ n > 0 -> skip fi",
            "a power whose operands can fail is not read after `&&` or `||`",
        ),
    ];
    table(&rows, |text| refusal(Gcl, text));
}

#[test]
fn a_writer_names_what_its_dialect_cannot_say() {
    let rows = [
        (Gcl, "x = 1; print(x)", "`print`"),
        (Gcl, "x = input()", "`input()` here"),
        (Gcl, "f() {} f()", "functions"),
        (
            Gcl,
            "while (x) { int y; x = y }",
            "a variable such as `y` that is arbitrary anew on each turn",
        ),
        (MiniC, "if (input(0, 1)) x = 1; y = x", "the arbitrary value that `x` may have here"),
        (MiniC, "x = 1 << 2", "`<<`"),
        (Interproc, "f() { g = 1 } f()", "a global in a function"),
        (Interproc, "x = input(0, x)", "a choice between these bounds"),
        (Interproc, "p = &x", "pointers"),
        (Tip, "assume(x > 0)", "`assume`"),
        (Tip, "y = x != 0 && 1 / x", "an operand that is evaluated only if needed"),
        (Tip, "while (x) break", "`break`"),
    ];
    for (dialect, text, what) in rows {
        let error = dialect.write(&Imp.parse(text).unwrap()).unwrap_err();
        assert_eq!(error.message(), format!("this notation has no way to write {what}"));
    }
}

#[test]
fn deep_nesting_and_exponential_growth_are_refused() {
    on_large_stack(|| {
        let nest =
            |open: &str, inside, close: &str| open.repeat(6000) + inside + &close.repeat(6000);
        let sums = [nest("(", "1", ")"), nest("- ", "x", ""), nest("", "1", "+1")];
        let frames = [
            (Tip, "main() { var x; x = EXPR; return 0; }"),
            (Interproc, "var x:int; begin x = EXPR; end"),
            (MiniC, "{ int x; x = EXPR; }"),
            (Gcl, "x := EXPR"),
        ];
        let mut texts = Vec::from_iter(
            itertools::iproduct!(frames, &sums)
                .map(|((dialect, frame), sum)| (dialect, frame.replace("EXPR", sum))),
        );
        let in_tip = [nest("*", "x", ""), nest("alloc ", "x", ""), nest("", "x", ".f")];
        texts.extend(in_tip.map(|expr| (Tip, frames[0].1.replace("EXPR", &expr))));
        texts.push((Gcl, nest("if true -> ", "skip", " fi")));
        texts.push((MiniC, nest("{", "", "}")));
        for (dialect, text) in texts {
            let error = refusal(dialect, &text);
            assert!(error.contains("nested deeper"), "{dialect}: {error} for {}", &text[..40]);
        }
        let squares = format!("x := {}x{}", "(".repeat(40), "^2)".repeat(40));
        assert_eq!(refusal(Gcl, &squares), "the translation of this program would be too large");
    });
}

#[test]
fn a_long_program_is_not_a_deep_one() {
    let limits = Limits { depth: 10, ..Limits::DEFAULT };
    let programs = [
        (Tip, format!("main() {{ var r; {} return 0; }}", "r = {f: 1}; r.f = r.f;".repeat(20))),
        (Interproc, format!("var x:int; begin {} end", "x = -(x + 1);".repeat(20))),
        (MiniC, format!("{{ int x; {} }}", "if (x < 1) x = rand(0, 1);".repeat(20))),
        (Gcl, "if A[0] > 0 -> A[x] := A[1] fi;".repeat(20)),
    ];
    for (dialect, text) in programs {
        let options = ReadOptions { dialect: Some(dialect), limits, ..ReadOptions::default() };
        assert_eq!(read(text.as_bytes(), &options).program.err(), None, "{dialect}");
    }
}
