//! Reading files and `convert`, through the binary.

mod common;

use common::{Folder, run_on};
use serde_json::json;

const PROGRAM: &str = "x ← 0\nwhile x ≠ 2 ∧ ¬y do x++\n";

#[test]
fn each_notation_is_written() {
    let convert = |flags: &str| run_on(&format!("convert - {flags}"), PROGRAM).exits(0);
    assert_eq!(convert("").stdout, "x = 0;\nwhile (x != 2 && !y) {\n  x = x + 1;\n}\n");
    convert("--to while --labels")
        .says("L1: x := 0; L2: while x != 2 and not y do L3: x := x + 1; od;");
    convert("--to c").says("int main(void) { x = 0; while ((x != 2) && (!y)) {");
    convert("--to c --verifier").says("y = arbitrary();");
    assert!(!convert("--to plain-c").says("x = x + 1;").stdout.contains("#define"));
    convert("--to dot").says("digraph");
    convert("--to svg").says("</svg>");
    convert("--format markdown").says("```");
    assert_eq!(convert("--format json").json()["program"], convert("").stdout);
    let first = json!({
        "kind": "assign", "point": "1", "line": 1,
        "target": {"kind": "var", "name": "x", "id": 0}, "value": {"kind": "int", "value": "0"},
    });
    assert_eq!(convert("--to json").json()["body"][0], first);
}

#[test]
fn an_error_shows_the_file_the_line_and_a_caret() {
    let folder = Folder::new();
    folder.write("a.imp", "x = 1;\r\ny = (x + 2;\r\n");
    let wanted = "\
error: expected `)`, found `;`
 --> a.imp:2:11
  |
2 | y = (x + 2;
  |     -     ^
  |     |
  |     this is still open
";
    assert_eq!(folder.run("convert a.imp").exits(2).stderr.trim_end(), wanted.trim_end());
}

#[test]
fn c_is_read_as_its_manual_shows() {
    let manual = include_str!("../docs/c.md");
    let block = |fence| manual.split(fence).nth(1).unwrap().split("```").next().unwrap();
    let folder = Folder::new();
    folder.write("a.c", block("```c\n"));
    assert_eq!(folder.run("convert a.c").exits(0).stdout, block("```text\n"));
}

#[test]
fn the_data_model_sets_the_width_of_long() {
    let folder = Folder::new();
    folder.write("a.c", "int main() { return sizeof(long); }");
    folder.run("convert a.c").says("return 4;");
    folder.run("convert a.c --data-model lp64").says("return 8;");
}

#[test]
fn a_missing_preprocessor_is_named() {
    let folder = Folder::new();
    let file = folder.write("a.c", "#define N 1\nint main() { return N; }");
    let mut command = common::command();
    common::Output::of(command.arg("convert").arg(file).env("PATH", folder.path()), b"")
        .exits(2)
        .complains("needs a C preprocessor, and `cc` was not found");
}
