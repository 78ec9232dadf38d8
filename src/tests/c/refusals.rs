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
        ("float f;", "floating point (`float`)"),
        ("int x = 1.5;", "floating point (a `float` or `double` constant)"),
        ("int x = __VERIFIER_nondet_float();", "floating point (a `float` or `double` input)"),
        ("int x = (double)1;", "floating point (`double`)"),
        ("union { int a; } u;", "a `union`"),
        ("struct s *p;", "a `struct`"),
        ("int a[2], *p = a; p++;", "pointer arithmetic, or a pointer used as an integer,"),
        ("int a[2]; *(a + 1) = 0;", "pointer arithmetic, or a pointer used as an integer,"),
        ("int a[2], *p = &a[1];", "pointer arithmetic (the address of an element)"),
        ("int *p, *q; p < q;", "pointer arithmetic (an ordering of pointers)"),
        ("int x; char *p = (char *)&x;", "a cast between pointers to different types"),
        ("int *p = 4;", "an integer used as a pointer"),
        ("void *p;", "a `void *` pointer"),
        ("int a[2][2];", "an array of more than one dimension"),
        ("int *a[2];", "an array of pointers"),
        ("int **p = malloc(8);", "an array of pointers"),
        ("int (*f)(void);", "a function pointer"),
        ("printf(\"%d\", 1);", "a call to the unknown function `printf`"),
        ("unknown_helper();", "a call to the unknown function `unknown_helper`"),
        ("main();", "a call to `main`"),
        ("__asm__(\"nop\");", "`asm`"),
        ("int x __attribute__((mode(QI)));", "the attribute `mode`"),
        ("int x = 'ab';", "a character constant of more than one byte"),
        ("goto L; int a[2]; L: a[0] = 1;", "a jump to here past the declaration of `a`"),
        ("y = 1;", "`y` is not declared"),
        ("extern int e; e++;", "`e` is `extern`, and is not defined in this file"),
        ("break;", "`break` is not inside a loop, or would leave a `({ … })`"),
        (
            "int *p = 0; L: ; int x = 1; if (!p) { p = &x; goto L; }",
            "a jump back past the declaration of `x`",
        ),
        (
            "int *p = 0; L: ; int a[1] = {1}; if (!p) { p = a; goto L; }",
            "a jump back past the declaration of `a`",
        ),
        (
            "int k = 0; A: if (k) goto B; int x = 5; k = 1; goto A; B: k = x;",
            "a jump back past the declaration of `x`",
        ),
        ("int f(unsigned x __attribute__((mode(QI))));", "the attribute `mode`"),
        ("int f(int n, int a[n++]);", "a call or an assignment in a parameter's length"),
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
