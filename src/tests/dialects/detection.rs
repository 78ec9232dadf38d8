use crate::dialects::{ReadOptions, read};

/// The dialect, with `?` after one that was detected, and then any error.
fn found(path: &str, text: &str) -> String {
    let options = ReadOptions { path: Some(path.into()), ..ReadOptions::default() };
    let reading = read(text.as_bytes(), &options);
    let error = reading.program.err().map(|error| format!(" {}", error.message()));
    let mark = if reading.is_detected { "?" } else { "" };
    format!("{}{mark}{}", reading.dialect, error.unwrap_or_default())
}

#[test]
fn the_name_of_a_file_comes_first_and_then_its_text() {
    let rows = [
        ("a.gcl", "x := 2 ^ 3", "gcl"),
        ("A.GCL", "skip", "gcl"),
        ("-", "x := 2 ^ 3", "imp"),
        ("-", "do x > 0 -> x := x - 1 od", "gcl?"),
        ("a.txt", "var x:int; begin x = 1; end", "interproc?"),
        ("a", "main() { var x; return x; }", "tip?"),
        ("a.tip", "main() { x = 1; return x; }", "imp?"),
        ("a.c", "int main() { return 0; }", "c"),
        ("a.c", "{ int x; x = 1; }", "mini-c?"),
        ("a.c", "void main() { int x = rand(0, 1); }", "mini-c?"),
        ("-", "{ int x; x = 1; }", "imp"),
        ("-", "{ int x; x = rand(0, 1); }", "mini-c?"),
        ("a.imp", "{ int x; x = rand(0, 1); }", "imp"),
        ("-", "int main() { unsigned x = 1; return 0; }", "c?"),
    ];
    for (path, text, wanted) in rows {
        assert_eq!(found(path, text), wanted, "{path}: {text}");
    }
}

#[test]
fn an_error_is_that_of_the_reader_that_got_furthest() {
    let rows = [
        ("-", "x := 1; if x > 0 -> y := fi", "gcl? expected an expression, found `fi`"),
        ("a.txt", "var x:int; begin y = 1; end", "interproc? `y` is not declared"),
        ("a.c", "{ int x; x = 1 }", "mini-c? expected `;`, found `}`"),
        ("a.c", "{ x = 1; }", "mini-c? `x` is not declared"),
        ("-", "main() { x = f(1); return x; }", "imp there is no function `f`"),
        ("-", "x := y = 0", "imp an assignment is not an expression, as in `x = y = 0`"),
        ("a.tip", "main() { var x; y = 1; return 0; }", "tip `y` is not declared"),
    ];
    for (path, text, wanted) in rows {
        assert_eq!(found(path, text), wanted, "{path}: {text}");
    }
    assert!(found("a.c", "int main() { return y; }").starts_with("c "));
}
