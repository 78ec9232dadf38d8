use super::{import, imported};
use crate::dialects::c::DataModel;
use crate::syntax::tests::{on_large_stack, table};

fn refusal(text: &str) -> String {
    let error = import(text, DataModel::Ilp32).map(drop).expect_err(text);
    assert!(error.render("a.c", text).starts_with("error: "));
    error.to_string().replace(" is not supported", "")
}

#[test]
fn what_is_not_read_is_refused_by_name_and_line() {
    let rows = [
        ("float f; f++;", "floating point (`float`)"),
        ("int x = 1.5; x++;", "floating point (a `float` or `double` constant)"),
        ("int x = __VERIFIER_nondet_float();", "floating point (a `float` or `double` input)"),
        ("int x = (double)1; x++;", "floating point (`double`)"),
        ("union { int a; } u; u.a = 1;", "a `union`"),
        ("struct { int a : 2; } s; s.a = 1;", "a bit-field"),
        ("struct { int a; double d; } s = {1, 2.5}; s.a = s.d;", "floating point (`double`)"),
        ("struct s *p; p->a;", "this `struct` is not defined"),
        ("struct { int a; } s; s.b;", "this `struct` has no member `b`"),
        ("int x; char *p = (char *)&x;", "a cast between pointers to different types"),
        ("int x; void *v = &x; short *p = v; *p;", "a cast between pointers to different types"),
        ("int *p; p = 4;", "an integer used as a pointer"),
        ("int *p; (long)p;", "a pointer used as an integer"),
        ("int (*f)(void); f();", "a function pointer"),
        ("printf(\"%f\", 1);", "floating point (`%f`)"),
        ("printf(\"%d\");", "the format needs more arguments than are given"),
        ("char c; scanf(\"%d\", &c);", "a conversion whose target is of another size"),
        (
            "int *a[2]; memset(a, 1, sizeof a);",
            "a `memset` of pointers or `struct`s to anything but 0",
        ),
        ("int a; short b; memcpy(&a, &b, 2);", "a copy between objects of different types"),
        (
            "int f(int *); f(0);",
            "a call to `f`, which has no body and takes or gives more than integers,",
        ),
        ("rand(1, 6);", "a call to the unknown function `rand`"),
        ("unsigned __int128 x; x++;", "`__int128`"),
        ("goto L; if (1.5) { L: ; }", "floating point (a `float` or `double` constant)"),
        ("unknown_helper();", "a call to the unknown function `unknown_helper`"),
        ("main();", "a call to `main`"),
        ("__asm__(\"nop\");", "`asm`"),
        ("int x __attribute__((mode(QI))); x++;", "the attribute `mode`"),
        ("y = 1;", "`y` is not declared"),
        ("extern int e; e++;", "`e` is `extern`, and is not defined in this file"),
        ("break;", "`break` is not inside a loop, or would leave a `({ … })`"),
        ("int f(unsigned x __attribute__((mode(QI)))); f(1);", "the attribute `mode`"),
        ("int f(int n, int a[n++]); f(1, 0);", "a call or an assignment in a parameter's length"),
        (
            "int x = 18446744073709551616;",
            "this constant is too large for any type that it may have",
        ),
        ("int x = 1 int y;", "this is not valid C: expected `;`, found `int`"),
    ];
    table(&rows, |body| refusal(&format!("int main() {{\n{body}\n}}")).replacen("line 2: ", "", 1));
}

#[test]
fn a_file_as_a_whole_may_be_refused() {
    let rows = [
        ("int x;", "there is no function `main`"),
        ("int main() {", "line 1: the C text ends too soon"),
        (
            "__attribute__((constructor)) void f() {} int main() {}",
            "line 1: the attribute `constructor`",
        ),
        (
            "void f() __attribute__((constructor)); void f() {} int main() {}",
            "line 1: the attribute `constructor`",
        ),
        (
            "void f(int a) {} int main() { f(); }",
            "line 1: the number of arguments of `f` is 1, not 0",
        ),
        (
            "int f() { return 1; } int g = f(); int main() {}",
            "line 1: expected a constant, with no variable and no overflow in it",
        ),
    ];
    table(&rows, refusal);
}

#[test]
fn what_no_run_can_reach_is_not_refused() {
    let before =
        "const int LOUD = 0; double half(int n) { return n / 2.0; } void show() { half(1); }";
    for body in ["if (LOUD) show();", "while (0) show();", "return 0; show();", "exit(0); half(2);"]
    {
        imported(&format!("{before} int main() {{ {body} }}"), DataModel::Ilp32);
    }
    let reached = format!("{before} int main() {{ goto L; return 0; L: show(); }}");
    assert_eq!(refusal(&reached), "line 1: floating point (`double`)");
}

#[test]
fn a_certain_overflow_is_warned_of() {
    let program = imported("int main() { int x = 2147483647 + 1; }", DataModel::Ilp32);
    assert_eq!(
        program.warnings[0].to_string(),
        "line 1: this always overflows, so no run goes past it"
    );
}

#[test]
fn deep_c_is_read_up_to_the_limit() {
    on_large_stack(|| {
        let shapes = [("(", ")"), ("- ", ""), ("x + ", ""), ("x = ", "")];
        let statements = [("if (x) x = 1, x = 2; else ", ""), ("while (x) {", "}"), ("{", "}")];
        for (open, close) in shapes.into_iter().chain(statements) {
            let end = if open.contains([';', '{']) { ["x;", ""] } else { ["x", ";"] };
            let text = |n| {
                format!(
                    "int x; int main() {{ {}{}{}{} }}",
                    open.repeat(n),
                    end[0],
                    close.repeat(n),
                    end[1]
                )
            };
            imported(&text(2_000), DataModel::Ilp32);
            assert!(refusal(&text(6_000)).contains("nested deeper"), "{open}");
        }
    });
}

#[test]
fn what_would_make_the_parser_backtrack_without_end_is_refused() {
    let shapes = ["sizeof(int[", "--", "++ ", "--*", "-- sizeof ", "(T[", "--(T)"];
    let texts = shapes.map(|shape| format!("int x = {}@", shape.repeat(60)));
    for text in texts.into_iter().chain([format!("T y{}@", "(T".repeat(60))]) {
        let refusal = refusal(&format!("typedef int T; {text}"));
        assert!(refusal.contains("nests more than 8"), "{text}: {refusal}");
    }
}

#[test]
fn increments_and_casts_side_by_side_are_not_nested() {
    let each = |part: &str| Vec::from_iter((0..30).map(|n| part.replace('#', &n.to_string())));
    let terms = ["(x#)++", "--x#", "(T)(T)x#", "x# - -x#"].map(|term| each(term).join(" + ") + ";");
    let text =
        format!("typedef int T; int main() {{ T {}; {} }}", each("x#").join(", "), terms.concat());
    imported(&text, DataModel::Ilp32);
}
