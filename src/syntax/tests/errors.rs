use super::{on_large_stack, program, table};
use crate::syntax::{Diagnostic, parse};

fn error(text: &str) -> String {
    let describe = |error: Diagnostic| {
        assert!(error.render("test", text).starts_with("error: "));
        format!("{}.{} {}", error.span().line, error.span().column, error.message())
    };
    parse(text).map_or_else(describe, |_| "accepted".into())
}

#[test]
fn syntax_errors_say_what_was_expected() {
    let rows = [
        ("x = ;", "1.5 expected an expression, found `;`"),
        ("x = 1 +\n\n", "1.8 expected an expression, found the end of the text"),
        ("x = (1 + 2;", "1.11 expected `)`, found `;`"),
        ("x = a[1;", "1.8 expected `]`, found `;`"),
        ("x = 1 y = 2", "1.7 expected `;`, found `y`"),
        ("x == 1", "1.3 expected `=`, found `==`"),
        ("x = c ? 1;", "1.10 expected `:`, found `;`"),
        ("while (x) {\n  x = 1;\n", "2.9 expected a statement or `}`, found the end of the text"),
        ("x = 1; }", "1.8 expected a statement, found `}`"),
        ("if x > 0 y = 1", "1.10 expected `then`, found `y`"),
        ("while x > 0 y = 1", "1.13 expected `do`, found `y`"),
        ("if (c) x = 1; y = 2; else z = 3", "1.22 expected a statement, found `else`"),
        (
            "if a then while b do skip od",
            "1.29 expected a statement or `fi`, found the end of the text",
        ),
        ("do x++; y++;", "1.9 expected `while`, found `y`"),
        ("for (i = 0, i < 9) {}", "1.15 expected `=`, found `<`"),
        ("int 3;", "1.5 expected a name, found `3`"),
        ("int while;", "1.5 expected a name, found `while`"),
        ("int f(int n);", "1.13 expected `{`, found `;`"),
        ("goto;", "1.5 expected a label, found `;`"),
        ("[x := 1];", "1.9 expected a label, found `;`"),
        ("x = 1.5", "1.7 expected a name, found `5`"),
        ("x = y++;", "1.6 expected `;`, found `++`"),
        ("x = 1 /* note", "1.7 this comment is never closed"),
        ("x = \u{1}", "1.5 expected an expression, found the character U+0001"),
    ];
    table(&rows, error);
}

#[test]
fn what_would_be_misread_is_refused() {
    let rows = [
        ("assume(a < b < c)", "1.8 comparisons cannot be chained, as in `a < b < c`"),
        ("x = y = 0", "1.7 an assignment is not an expression, as in `x = y = 0`"),
        ("x = y = 0 && z", "1.7 an assignment is not an expression, as in `x = y = 0`"),
        ("if ((x = f()) != 0) skip", "1.8 an assignment is not an expression, as in `x = y = 0`"),
        ("x = --y", "1.5 an assignment is not an expression, as in `x = y = 0`"),
        ("*p++", "1.1 in C this would move the pointer, and there is no pointer arithmetic"),
        ("x = 2y", "1.5 a name cannot follow a number directly"),
        ("x = 2(y)", "1.5 only a function's name can be called"),
        ("float x;", "1.1 `float` is not a type or a keyword"),
        ("p = &a[0]", "1.5 `&` applies to variables only"),
        ("int* a[3]", "1.6 an array can hold only integers"),
        ("int a[3] = b", "1.10 an array with a size cannot also be given a value"),
        ("struct T { int v = 1; }", "1.20 a field has no initial value or size"),
        ("x = input(1)", "1.5 write `input()`, or `input(lo, hi)` with both ends"),
        ("x = len(a, b)", "1.5 `len` takes one array"),
        ("len(a) {}", "1.1 `len` is built in, and cannot be defined"),
        ("assume(x ∈ [0, 1])", "1.10 expected `)`, found `∈`"),
    ];
    table(&rows, error);
}

#[test]
fn meaningless_programs_are_refused() {
    let rows = [
        ("goto L", "1.6 there is no label `L`"),
        ("L: f(); f() { goto L }", "1.20 there is no label `L`"),
        ("L: skip; L: skip", "1.10 the label `L` is used twice"),
        ("exit: skip", "1.1 the label `exit` is reserved"),
        ("break", "1.1 `break` is not inside a loop"),
        ("while (c) f(); f() { continue }", "1.22 `continue` is not inside a loop"),
        ("f(1)", "1.1 there is no function `f`"),
        ("f(n) {} f(1, 2)", "1.9 `f` takes 1 argument, but is given 2"),
        ("f() {} f() {}", "1.8 the function `f` is defined twice"),
        ("f(n) { int n }", "1.12 `n` is declared twice in one block"),
        ("void f() { return 1 }", "1.12 a `void` function cannot return a value"),
        ("void f() {} x = f()", "1.17 this call has no value"),
        ("f() {} f() = 1", "1.8 this cannot be assigned to"),
        (
            "for (print(1);;) {}",
            "1.6 the header of a `for` holds only declarations, assignments and calls",
        ),
        ("x = 1; x = null", "1.8 type clash between an integer and a pointer"),
        ("p = new T; x = p + 1", "1.16 type clash between a pointer to a record and an integer"),
        (
            "p = &x; *p = new T; x = 1",
            "1.21 type clash between a pointer to a record and an integer",
        ),
        (
            "p = &x; p->f = 1",
            "1.9 type clash between a pointer to a variable and a pointer to a record",
        ),
        ("int a[3]; x = *a", "1.16 type clash between an array and a pointer to a variable"),
        ("p->f = 1; q->f = q", "1.11 type clash between an integer and a pointer to a record"),
        ("f(x) { return x } f(1); f(null)", "1.27 type clash between a pointer and an integer"),
    ];
    table(&rows, error);
}

#[test]
fn a_clash_points_at_both_uses() {
    let text = "x = 1;\ny = 2;\nx = new T;\n";
    let wanted = "\
error: type clash between an integer and a pointer to a record
 --> a.imp:3:1
  |
1 | x = 1;
  | ----- an integer here
2 | y = 2;
3 | x = new T;
  | ^^^^^^^^^ a pointer to a record here
  |
  = help: each variable, field and function result has one type";
    assert_eq!(parse(text).unwrap_err().render("a.imp", text), wanted);
}

#[test]
fn likely_slips_are_warned_of() {
    let laid_out = "line 3: this statement is laid out as part of the body above, but is not in it";
    let rows = [
        ("while (c)\n  x++;\n  y++;", laid_out),
        ("1: if c then\n2:   x++\n3:   y++", laid_out),
        ("if (a) x++;\nelse if (b) x--;\n  y++;", laid_out),
        ("\n\nif (a) x++; y++;", laid_out),
        ("if (c) x++;\nL: y++;\nif (c)\n  x++;\ny++;", ""),
        ("if (a) {} else if (b) {}\n  y++;", ""),
        ("x = 1; f() { f() }", "line 1: the function `f` is never called"),
        ("f() {} f(); x = f", "line 1: `f` is a variable here, not a call"),
        ("x = a < b == c", "line 1: this compares the 0 or 1 of another comparison"),
        ("x = 010", "line 1: this is the decimal number 10, not octal"),
        ("// nothing", "the program is empty"),
    ];
    table(&rows, |text| program(text).warnings.iter().map(ToString::to_string).collect());
}

/// Each way of nesting, `depth` levels deep.
fn nested(depth: usize) -> Vec<String> {
    let around = |open: &str, core, close: &str| open.repeat(depth) + core + &close.repeat(depth);
    let values = [
        around("(", "1", ")"),
        around("-", "1", ""),
        around("1+", "1", ""),
        around("c?1:", "1", ""),
    ];
    let statements =
        [around("{", ";", "}"), around("if(c);else ", ";", ""), around("while c do ", ";", "od ")];
    values.map(|value| format!("x = {value}")).into_iter().chain(statements).collect()
}

#[test]
fn deep_programs_are_read_and_printed() {
    on_large_stack(|| {
        for text in nested(2_000) {
            let tree = program(&text).tree;
            assert!(program(&tree.to_string()).tree == tree, "{}", &text[..20]);
        }
    });
}

#[test]
fn past_a_limit_the_message_names_its_flag() {
    on_large_stack(|| {
        let help = |text: &str| parse(text).map(drop).unwrap_err().render("a.imp", text);
        nested(5_100).iter().for_each(|text| assert!(help(text).contains("--max-depth")));
        assert!(help(&format!("x = {}", "9".repeat(10_001))).contains("--max-digits"));
    });
}

#[test]
fn an_error_inside_many_levels_takes_no_exponential_time() {
    on_large_stack(|| {
        for open in
            ["(", "while (c) do ", "if (a) if (b) skip else ", "if (c) {", "f(n)\n{", "x = (x = "]
        {
            assert!(parse(&(open.repeat(60) + "$ od")).is_err());
        }
    });
}
