use serde_json::json;

use crate::common::{run, run_on};

const COUNT: &str = "i = 0;\nwhile (i < 10) {\n    i = i + 1;\n}\nassert(i == 10);\n";
const POINTERS: &str = "A: p = new T;\nq = p;\nif (input() > 0) B: r = new T; else r = p;\n";

#[test]
fn the_invariants_stand_beside_the_source() {
    let expected = "\
<stdin>: interval analysis

1 │ i = 0;               1  ⊤
2 │ while (i < 10) {   ∇ 2  0 ≤ i ≤ 10
3 │     i = i + 1;       3  0 ≤ i ≤ 9
4 │ }
5 │ assert(i == 10);     4  i = 10
  │                   exit  i = 10

Beside a line: its point (∇ a widening point) and what holds just before it.

line  check   code             verdict
────  ──────  ───────────────  ────────
   5  assert  assert(i == 10)  ✓ proved
";
    assert_eq!(run_on("analyze -", COUNT).exits(0).stdout, expected);
}

#[test]
fn each_verdict_is_named_and_none_is_a_finding() {
    let program = "x = 1 / n;\nassert(1 < 2);\nassert(false);\nassert(x > 0);\n";
    run_on("analyze -", program)
        .exits(0)
        .says("4 checks: 1 proved, 1 unreachable, 1 may fail, 1 always fails.");
    let expected = json!([
        {"kind": "division", "line": 1, "status": "may-fail"},
        {"kind": "assert", "line": 2, "status": "proved"},
        {"kind": "assert", "line": 3, "status": "may-fail", "always": true},
        {"kind": "assert", "line": 4, "status": "unreachable"},
    ]);
    assert_eq!(run_on("analyze - --format json", program).json()["checks"], expected);
}

#[test]
fn the_iterates_mark_each_change_and_each_widening() {
    run_on("analyze - --iterates", COUNT)
        .says("2 ⊤ [0, 0] * ⊥")
        .says("4 ⊤ [0, +∞] ∇ [0, 0]")
        .says("6 ⊤ [0, 10] Δ");
    let many_points = "skip;\n".repeat(20) + COUNT;
    run_on("analyze - --view iterates", many_points).says("0 all ⊥").says("24 22 i ≥ 0 ∇");
    let json = run_on("analyze - --iterates --strategy kleene --format json", COUNT).json();
    assert_eq!(
        json["iterates"][1],
        json!({"1": "true", "2": "false", "3": "false", "4": "false", "exit": "false"})
    );
}

#[test]
fn values_that_did_not_stabilise_are_marked_as_no_invariant() {
    let (line, endless) = (
        "analyze - --widening none --max-iterations 100 --iterates",
        "x = 0; while (true) x++; assert(false);",
    );
    let output = run_on(line, endless)
        .exits(3)
        .says("No invariant")
        .says("--max-iterations")
        .says("(--all lists them)");
    assert!(!output.stdout.contains("unreachable"));
    assert_eq!(run_on(&format!("{line} --format json"), endless).exits(3).json()["stable"], false);
    for format in ["smt2", "svg"] {
        assert_eq!(run_on(&format!("{line} --format {format}"), endless).exits(3).stdout, "");
    }
}

#[test]
fn several_domains_stand_side_by_side() {
    run_on("analyze - -d sign -d interval,live", COUNT)
        .says("∇ 2 while (i < 10) i ≥ 0 0 ≤ i ≤ 10 {i}")
        .says("? may fail ✓ proved");
    let json = run_on("analyze - -d sign,live --format json", COUNT).json();
    assert_eq!(json["results"][1]["points"][1]["live"], json!(["i"]));
}

#[test]
fn entry_and_exit_values_and_equations() {
    run_on("analyze - --view entry-exit", COUNT)
        .says("0 ≤ i ≤ 10 to 3: 0 ≤ i ≤ 9 to 4: i = 10")
        .says("0 ≤ i ≤ 9 1 ≤ i ≤ 10");
    run_on("analyze - --view equations", COUNT).says("X(2) = ⟦i = 0⟧ X(1) ⊔ ⟦i = i + 1⟧ X(3)");
    run_on("analyze - --view equations -d live", COUNT)
        .says("X(2) = ⟦i < 10⟧ X(3) ⊔ ⟦i >= 10⟧ X(4)");
}

#[test]
fn aliases_and_unassigned_reads_are_reported() {
    run_on("analyze - -d points-to", POINTERS)
        .says("May alias at exit: (p, q), (p, r), (q, r) Must alias at exit: (p, q)");
    let json = run_on("analyze - --format json", POINTERS).json();
    let exit = json["points"].as_array().unwrap().last().unwrap();
    assert_eq!(
        (&exit["points_to"]["r"], &exit["must_alias"]),
        (&json!(["A", "B"]), &json!([["p", "q"]]))
    );
    run_on("analyze - -d defined", "if (input() > 0) x = 1;\ny = x;")
        .says("Line 2: x may be used before it is assigned");
}

#[test]
fn a_large_program_shows_what_each_statement_touches_and_says_so() {
    for size in [30, 800] {
        let program: String = (0..size).map(|n| format!("v{n} = {n};\n")).collect();
        let brief = run_on("analyze -", &program).says("--all shows every one").stdout;
        let last = brief.lines().find(|line| line.contains("exit")).unwrap();
        assert!(last.contains(&format!("v{} ", size - 1)) && !last.contains("v0"), "{last}");
    }
    let program: String = (0..30).map(|n| format!("v{n} = {n};\n")).collect();
    run_on("analyze - --all", &program).says("exit v0 = 0, v1 = 1,");
    run_on("analyze - --only v3,v1", &program).says("exit v1 = 1, v3 = 3");
    run_on("analyze - --only w", &program).exits(2).complains("no variable `w`");
}

#[test]
fn thresholds_may_be_negative() {
    run_on("analyze - --thresholds -7,3 --narrow 0", "x = 0; while (x > -5) x--;")
        .says("-7 ≤ x ≤ 0");
}

#[test]
fn what_cannot_be_done_is_refused_with_a_reason() {
    run("analyze count -d intervals").exits(2).complains("did you mean `interval`");
    run_on("analyze - --strategy structural", "L: x = 1;\ngoto L;")
        .exits(2)
        .complains("<stdin>:2:1");
    run_on("analyze - --format smt2", POINTERS).exits(2).complains("pointers or arrays");
    run_on("analyze - --format smt2", "int f() { return 1; }\nx = f();")
        .exits(2)
        .complains("calls functions");
    run("analyze count --format smt2 -d live").exits(2).complains("numeric");
}

#[test]
fn domains_lists_every_analysis() {
    let json = run("domains --format json").json();
    let numeric = |name: &str| {
        json["domains"].as_array().unwrap().iter().find(|one| one["name"] == name).unwrap()["numeric"].clone()
    };
    assert_eq!(["polyhedra", "live"].map(numeric), [true, false]);
}

#[test]
fn an_address_names_its_own_variable_and_what_that_points_to() {
    let program = "void set(int** a) { int* p = null; A: skip; }
                   int main() { int v = 1; int* p = &v; set(&p); B: skip; }";
    let report = run_on("analyze - -d points-to --format json", program).exits(0).json();
    let at = |label: &str| {
        let points = report["points"].as_array().unwrap();
        points.iter().find(|point| point["name"] == label).unwrap()["points_to"].clone()
    };
    assert_eq!(at("A"), serde_json::json!({"a": ["&main::p"], "p": ["null"], "main::p": ["&v"]}));
    assert_eq!(at("B"), serde_json::json!({"p": ["&v"]}));
}

#[test]
fn a_product_leaves_out_a_side_that_the_other_implies() {
    let program = "i = 0; j = 0; while (i < 10) { i++; j += 2; }";
    let output = run_on("analyze - -d polyhedra+octagon", program).exits(0);
    assert!(output.stdout.contains("0 ≤ i ≤ 10, j = 2i\n"), "{}", output.stdout);
}

#[test]
fn a_large_function_shows_the_variables_near_each_point() {
    let locals = String::from_iter((0..800).map(|k| format!("int v{k} = {k};\n")));
    let program = format!("x = 1;\nvoid f() {{\n{locals}int x = x + v7;\nprint(v9);\n}}\nf();\n");
    let output = run_on("analyze -", program).exits(0).says("v798 ∈ [798, 798]");
    let line = output.stdout.lines().find(|line| line.contains("print(v9)")).unwrap();
    assert!(line.contains("v9 ∈ [9, 9]") && !line.contains("x ∈ [1, 1]"), "{line}");
}

#[test]
fn csv_holds_the_invariants_and_at_chooses_points() {
    run("analyze count --format csv")
        .exits(0)
        .says("exit,,i = 10")
        .says("assert(i == 10),✓ proved");
    let json = run("analyze count --at exit --at 2 --format json").json();
    assert_eq!(json["points"].as_array().map(Vec::len), Some(2));
    run("analyze count --at 9").exits(2).complains("there is no point `9`");
}

#[test]
fn kill_and_gen_sets_and_preconditions_are_shown() {
    run("analyze reuse -d very-busy --view kill-gen")
        .says("C width = width - 1 {width * height, width - 1} {width - 1}");
    let json = run("analyze reuse -d live --view kill-gen --format json").json();
    assert_eq!([&json["points"][0]["kill"][0], &json["points"][0]["gen"][0]], ["area", "width"]);
    run_on("analyze - --view preconditions", "y = x + 2; assert(y < 7);")
        .says("1 y = x + 2 ⊤ x ≥ 5");
}

#[test]
fn clamped_intervals_need_no_widening() {
    run_on("analyze - --clamp=-2..5 --widening none", "y = 100; z = 0; while (input()) z++;")
        .exits(0)
        .says("exit y = 100, z ≥ 0");
    run("analyze count -d sign --clamp=0..1").exits(2).complains("--clamp is for `interval`");
}

#[test]
fn a_plot_of_a_cut_collection_says_so_in_every_format() {
    for format in ["text", "svg", "tikz"] {
        let plot =
            |states| run(&format!("draw plot count --max-states {states} --format {format}"));
        plot(5).says("(not complete)");
        assert!(!plot(500).stdout.contains("not complete"));
    }
}
