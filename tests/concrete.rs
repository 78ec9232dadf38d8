//! The `run` and `collect` commands.

mod common;

use common::run_on;
use serde_json::{Value, json};

const BRANCH: &str = "1: if (x > 0) 2: y = -3; else 3: skip;";
const FROM: &str = "--from x=0,y=0 --from x=2,y=0";

fn collected(flags: &str, program: &str) -> Value {
    run_on(&format!("collect - --format json {flags}"), program).exits(0).json()
}

#[test]
fn a_run_takes_its_choices_from_the_flags() {
    let program = "print(n + input(-5, 5)); y = z;";
    let report =
        run_on("run - --set n=10 --input -4 --arbitrary -7 --format json", program).exits(0).json();
    assert_eq!(report["outcome"], "finished");
    assert_eq!(report["output"], json!(["6"]));
    assert_eq!(report["state"], json!({"n": "10", "y": "-7", "z": "-7"}));
    assert_eq!(report["steps"], 2);
    assert_eq!(
        report["witness"],
        json!({"set": {"n": "10"}, "input": ["-4"], "arbitrary": ["-7"]})
    );
}

#[test]
fn each_ending_has_its_exit_status() {
    let failed = run_on("run - --format json", "x = 0;\ny = 1 / x;").exits(1).json();
    assert_eq!(failed["failure"], json!({"kind": "division", "line": 2}));
    assert_eq!(failed["state"], json!({"x": "0", "y": "any"}));
    run_on("run -", "assume(false);").exits(0).says("Blocked at line 1");
    run_on("run - --max-steps 50", "while (true) skip;").exits(3).says("50 steps (--max-steps)");
    run_on("run - --max-bits 99", "x = 1 << 200;")
        .exits(3)
        .says("99 bits in an integer (--max-bits)");
}

#[test]
fn a_failure_in_a_call_shows_the_stack_and_the_heap() {
    let program =
        "int at(int a[], int i) {\n    return a[i];\n}\nb = new int[2];\nb[0] = 9;\nx = at(b, 2);";
    let output =
        run_on("run -", program).exits(1).says("Failed at line 2: the index is out of bounds");
    output.says("int[2] {0: 9}").says("1 at 2 a = #1, i = 2 0 top level 6");
}

#[test]
fn a_trace_has_a_row_for_each_state() {
    run_on("run - --trace", "x = 1;\nx = x + 1;").says("0 1 1 any 1 2 2 1 * 2 exit 2 2 *");
    let report = run_on("run - --trace --format json", "x = 1;").json();
    assert_eq!(report["trace"][1], json!({"point": "exit", "state": {"x": "1"}}));
}

#[test]
fn wrong_flags_are_named() {
    let program = "main() { count = input(0, 3); p = null; { int t; } }";
    let refusals = [
        ("run - --input 4", "outside input(0, 3)"),
        ("run - --set cuont=1", "no variable `cuont`; try count"),
        ("run - --set p=1", "not an integer"),
        ("run - --set t=1", "does not exist when the run starts"),
        ("run - --set count=1,count=2", "two values"),
        ("run - --set count", "a name, `=` and an integer"),
        ("collect - --window 3..1", "it is empty"),
        ("collect - --from count=x", "`x` is not an integer"),
    ];
    for (line, hint) in refusals {
        run_on(line, program).exits(2).complains(hint);
    }
}

#[test]
fn each_level_of_abstraction_has_its_view() {
    let exit_states = json!([{"x": "0", "y": "0"}, {"x": "2", "y": "-3"}]);
    let states = collected(FROM, BRANCH);
    assert_eq!((&states["complete"], &states["state_count"]), (&json!(true), &json!(6)));
    assert_eq!(states["points"][3]["states"], exit_states);
    assert_eq!(states["steps_to_exit"], json!({"fewest": 2, "most": 2}));
    assert_eq!(
        states["variables"][1],
        json!({"name": "y", "least": "-3", "greatest": "0", "any": false})
    );

    let view = |name: &str| collected(&format!("{FROM} --view {name}"), BRANCH);
    assert_eq!(view("values")["points"][3]["values"], json!({"x": ["0", "2"], "y": ["-3", "0"]}));
    assert_eq!(view("post")["points"], json!([states["points"][3]]));
    assert_eq!(view("summary")["points"][0], json!({"name": "1", "line": 1, "state_count": 2}));
    let traces = view("traces");
    assert_eq!(traces["traces"][1][1], json!({"point": "2", "state": {"x": "2", "y": "0"}}));
    assert_eq!(traces["trace_outcomes"], json!(["finished", "finished"]));

    let iterates = &collected(&format!("{FROM} --iterates"), BRANCH)["iterates"];
    assert_eq!((&iterates[0], &iterates[3]), (&json!({}), &json!({"exit": exit_states})));
}

#[test]
fn a_cut_collection_names_its_bounds_and_still_succeeds() {
    let program = "x = input(); while (true) x++;";
    assert_eq!(collected("--max-states 40", program)["cut_by"], json!(["states", "window"]));
    let output = run_on("collect - --max-states 40 --window=0..0 --show 2", program).exits(0);
    output
        .says("18 more states at 2")
        .says("40 states (--max-states) and by the window 0..0 (--window)");
}

#[test]
fn a_collected_failure_replays_under_run() {
    let program = "x = input(-9, 9); assert(x + y != 11 || n == 0);";
    let output = run_on("collect - --from n=1", program).exits(0);
    output.says("run it with --set n=1 --input 8 --arbitrary 3");
    run_on("run - --set n=1 --input 8 --arbitrary 3", program).exits(1);
}

#[test]
fn a_heap_is_listed_beside_its_state() {
    let exit = &collected("--view post", "A: p = new T; p->next = p; q = &n;")["points"][0];
    assert_eq!(exit["states"], json!([{"p": "#1", "q": "&n", "n": "any"}]));
    assert_eq!(
        exit["heaps"],
        json!([{"#1": {"site": "A", "type": "T", "fields": {"next": "#1"}}}])
    );
}

#[test]
fn values_are_written_as_ranges_in_every_format() {
    let program = "my_var = input(0, 9); if (my_var == 5) my_var = 20;";
    run_on("collect - --view values", program).says("{0..4, 6..9, 20}");
    run_on("collect - --view values --format markdown", program).says("| point | line |");
    run_on("collect - --view values --format latex", program).says(r"my\symbol{95}var");
}
