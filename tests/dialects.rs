//! The courses' notations, through the binary.

mod common;

use common::{Folder, run_on};

/// The examples of docs/dialects.md, each under the name that its dialect's files have.
fn examples() -> Folder {
    let blocks = include_str!("../docs/dialects.md").split("```text\n").skip(1);
    let folder = Folder::new();
    for (name, block) in ["a.tip", "b.txt", "c.c", "d.gcl"].into_iter().zip(blocks) {
        folder.write(&format!("course/{name}"), block.split("```").next().unwrap());
    }
    folder.write("course/notes.txt", "Hand in by Friday.");
    folder
}

#[test]
fn a_folder_is_read_with_no_flag() {
    let output = examples().run("verify course --format json").exits(1);
    let results = output.json()["results"].as_array().unwrap().clone();
    let verdicts = Vec::from_iter(results.iter().map(|result| result["verdict"].as_str().unwrap()));
    assert_eq!([verdicts[0], verdicts[2], verdicts[3]], ["unsafe", "safe", "safe"]);
    assert_eq!(verdicts.len(), 4);
    output.complains("b.txt is read as interproc").complains("c.c is read as mini-c");
    examples().run("check course -d interval").exits(0);
}

#[test]
fn results_are_in_the_words_of_the_file() {
    let folder = examples();
    let table = folder.run("analyze course/b.txt -d interval --view table").exits(0);
    table.says("half = n /_i,-oo 2").says("(h, r) = split(n)").says("fail");
    let sets = run_on("analyze - --dialect gcl -d live --view kill-gen", "x := y ^ n").exits(0);
    sets.says("x := y ^ n {x} {");
    // A power is a loop with no point in it.
    let power = "n := 40; x := 3 ^ n; y := 0";
    run_on("analyze - --dialect gcl --view entry-exit", power).exits(0).says("x := 3 ^ n");
    run_on("check - --dialect gcl -d interval,available", power).exits(0);
    let huge =
        "n := 100000000001; a := 1 ^ n; b := (0 - 1) ^ n; c := (0 - 1) ^ (n + 1); d := 0 ^ n";
    run_on("run - --dialect gcl", huge).exits(0).says("a = 1, b = -1, c = 1, d = 0");
    let trace = folder.run("run course/a.tip --input 4 --trace").exits(0);
    assert!(!trace.stdout.contains("record_"), "{}", trace.stdout);
    folder.run("convert course/d.gcl --to dot").exits(0).says("a := a - b");
    let analysis = folder.run("analyze course/c.c -d interval").exits(0);
    assert!(!analysis.stdout.contains("overflow"), "{}", analysis.stdout);
}

#[test]
fn the_flag_names_the_dialect() {
    let value = |flag| {
        run_on(&format!("run - --format json {flag}"), "x := 2 ^ 3").json()["state"]["x"].clone()
    };
    assert_eq!([value(""), value("--dialect gcl")], ["1", "8"]);
    run_on("run - --dialect tip", "x := 1").exits(2).complains("expected `(`, found `:=`");
}

#[test]
fn each_dialect_is_written() {
    let convert = |to| run_on(&format!("convert - --to {to}"), "x = 0; while (x <= 8) x += 2");
    convert("tip").says("main() { var x; x = 0; while ((x > 8) == 0) { x = x + 2; } return 0; }");
    convert("interproc").says("var x:int; begin x = 0; while x <= 8 do x = x + 2; done; end");
    convert("mini-c").says("{ int x; x = 0; while (x <= 8) { x = x + 2; } }");
    convert("gcl").says("x := 0; do x <= 8 -> x := x + 2 od");
    run_on("convert - --to gcl", "print(1)").exits(2).complains("no way to write `print`");
}

#[test]
fn a_text_with_too_many_tokens_is_refused() {
    run_on("convert -", "x++;".repeat(800_000)).exits(2).complains("limit of 4194304 tokens");
}
