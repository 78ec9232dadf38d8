//! `calc`, `solve`, `laws` and `faults`, as a user runs them.

mod common;

use common::{run, run_on};
use serde_json::json;

#[test]
fn the_calculator_gives_the_textbooks_values() {
    let cases = [
        ("interval", "[-2, 3] * [-4, 5]", "[-12, 15]"),
        ("interval", "[1,2] widen [0,2]", "[-∞, 2]"),
        ("interval", "[0, +∞] Δ [0, 10] ⊓ [−inf, 7]", "[0, 7]"),
        ("interval", "[-6, 9] / [-3, -2]", "[-4, 3]"),
        ("interval", "[1, 2] join [4, 5] leq [0, 5]", "true"),
        ("interval", "gamma [1, 500]", "{1, 2, 3, …, 498, 499, 500}"),
        ("interval --thresholds 3,100", "fold [0, 0], [0, 1], [0, 4]", "[0, 100]"),
        ("interval --widening thresholds", "[0, 1] widen [0, 2] meet [0, 9]", "[0, 2]"),
        ("sign", "alpha {-2, 2}", "{−, +}"),
        ("sign", "alpha {-2, 2} via interval", "{−, 0, +}"),
        ("sign", "- * -", "{+}"),
        ("sign-split", "<0 + -3", "<0"),
        ("sign-parity", "αγ{(0, odd), (−, even)}", "{(−, even)}"),
        ("parity", "odd * odd + even", "odd"),
        ("congruence", "2 mod 5 meet 7Z + 3", "17 mod 35"),
        ("set", "gamma {1, 100000, 5..6}", "{1, 5, 6, 100000}"),
        ("bits", "…0?1? & 6", "…0?10"),
        ("constant", "top * 0", "0"),
    ];
    for (domain, term, value) in cases {
        let answer = run(&format!("calc --format json -d {domain} '{term}'")).exits(0).json();
        assert_eq!(answer["value"], value, "{term}");
    }
}

#[test]
fn the_calculator_shows_the_shape_of_a_domain() {
    let table = run("calc -d sign 'table -' --format json").json();
    assert_eq!(table["results"][2], json!(["{+}", "{+}", "{−, 0, +}"]));
    run("calc -d sign hasse")
        .says("{−, 0}      {−, +}      {0, +}\n")
        .says("|     X           X     |");
    let hasse = run("calc -d sign-parity hasse --format json").json();
    assert_eq!(hasse["covers"].as_array().map(Vec::len), Some(80));
    run("calc -d sign connection").says("A Galois insertion");
    run("calc -d sign-parity connection").says("α(γ({(−, even), (0, odd)})) = {(−, even)}");
    run("calc -d sign+parity --no-reduce connection").says("α(γ(({0}, ⊤))) = ({0}, even)");
}

#[test]
fn the_calculator_says_what_is_wrong() {
    run("calc '3 jion 4'").exits(2).complains("did you mean `join`?");
    run("calc '[3, 1]'").exits(2).complains("this range is empty");
    run("calc 'gamma 1 + 1'").exits(2).complains("put `alpha` before it");
    run("calc -d live 1").exits(2).complains("not a domain of numbers");
    run(&format!("calc '{}'", "(".repeat(20_000))).exits(2).complains("--max-depth");
    run(&format!("calc '1{}'", "+1".repeat(10_000))).exits(2).complains("--max-depth");
}

#[test]
fn the_calculator_computes_with_states() {
    let cases = [
        ("octagon", "{x = 0, y = 0} join {x = 2, y = 2}", "0 <= x <= 2, y = x"),
        ("interval", "{x = 0, y = 0} join {x = 2, y = 2}", "x in [0, 2], y ∈ [0, 2]"),
        ("zone", "x - y <= 1 && y <= 3 meet x >= 4", "x = 4, y = 3"),
        ("polyhedra", "{x = 0, y = 0} widen {0 <= x <= 1, y = 2x}", "x >= 0, y = 2 * x"),
        ("polyhedra", "{0 <= x <= 1} assign y := 3x + 1 forget x", "1 <= y <= 4"),
        ("octagon", "{x <= y} assign x = x + 1 assume y < 5", "x <= y + 1, y <= 4"),
        ("octagon", "{x >= 0} narrow {0 <= x <= 9}", "0 <= x <= 9"),
        ("octagon", "{y in [0, 1], x = y} via interval", "0 <= x <= 1, 0 <= y <= 1"),
        ("congruence", "x ≡ 1 (mod 4) join x is odd", "x in odd"),
        ("octagon", "{x < y, y < x}", "x < x"),
    ];
    for (domain, term, expected) in cases {
        let value = |term| run(&format!("calc --format json -d {domain} '{term}'")).exits(0).json();
        let found = value(term);
        assert_eq!(found["invariant"], value(expected)["invariant"], "{term}");
        // What is printed can be typed again.
        let again = format!("({}) geq ({term})", found["value"].as_str().unwrap());
        assert_eq!(value(&again)["holds"], true, "{again}");
    }
    run("calc -d zone '{x = 1, y = 2} join {x = 2, y = 3}'").says("y = x + 1");
    run("calc -d zone '{x <= y, y <= 3} leq {x <= 3}'").says("true");
    run("calc -d interval '{x <= y, y <= 3} geq {x <= 4}'").says("false");
    run("calc -d zone '{x < 3} == {x <= 2}'").says("true");
    run("calc -d zone 'fold {i = 0, j = 0}, {0 <= i <= 1, j = i}'").says("i ≥ 0");
    run("calc -d zone 'x = 0, y = 0 join x = 1, y = 1'").exits(2).complains("in braces");
    run("calc -d zone '{x <= 1} [x := 2]'").exits(2).complains("assign x := x + 1");
}

#[test]
fn the_calculator_shows_matrices_and_generators() {
    let form = |line: &str| {
        run(&format!("calc --format json -d {line}")).json()["representations"][0].take()
    };
    let zone = form("zone 'matrix {x - y <= 1, y <= 3}'");
    assert_eq!(zone["nodes"], json!(["0", "x", "y"]));
    assert_eq!(zone["before"][1], json!([null, "0", "1"]));
    assert_eq!(zone["closed"][1], json!(["4", "0", "1"]));
    // x + y ≤ 3 and x − y ≤ 0 give 2x ≤ 3, which the integers tighten to 2x ≤ 2.
    assert_eq!(form("octagon 'matrix x + y <= 3, x <= y'")["closed"][0][1], "2");
    let cone = form("polyhedra 'generators {x >= 0, 2x <= y}'");
    assert_eq!(cone["vertices"], json!([["0", "0"]]));
    assert!(cone["rays"].as_array().unwrap().contains(&json!(["1", "2"])));
    run("calc -d zone 'matrix {x < y, y < x}'").says("contradict");
    let program = "x = input(0, 5); y = x + 2;";
    run_on("analyze - -d zone --view matrix --at exit", program).says("y 7 * 2 0");
    run_on("analyze - -d polyhedra --view generators", program).says("vertex 0 2 vertex 5 7");
    run_on("analyze - --view matrix", program).says("has no matrix");
    run("calc 'matrix {x < y}'").exits(2).complains("choose `zone`");
}

#[test]
fn a_constraint_may_have_comments_and_break_inside_brackets() {
    let text = "in >= {a, # first\r\n b} // both\r\n\r\nassign >= (in\n \\ {a}) # not a\n";
    run_on("solve -", text).exits(0).says("in = {a, b} assign = {b}");
    run_on("solve -", "x >= y or\ny >= top").exits(2).complains("expected a value");
}

#[test]
fn a_boolean_system_is_solved_by_kleene_iteration() {
    let solved = run_on("solve - --format json", "x ⊒ y ∨ z\ny ⊒ x ∧ y ∧ z\nz ⊒ ⊤").exits(0).json();
    let column = |n: usize| {
        ["x", "y", "z"].map(|name| solved["iterates"][n][name].as_str().unwrap()).concat()
    };
    assert_eq!([0, 1, 2, 3].map(column), ["⊥⊥⊥", "⊥⊥⊤", "⊤⊥⊤", "⊤⊥⊤"]);
    assert_eq!((&solved["numbers"], &solved["least"]), (&json!([0, 1, 2, 3]), &json!(true)));
}

#[test]
fn systems_range_over_sets_and_value_domains() {
    let sets =
        run_on("solve - --format json", "a >= {x, y + 1} union b\nb >= a \\ {x}\n{2} leq b").json();
    assert_eq!(sets["solution"], json!({"a": "{2, x, y+1}", "b": "{2, y+1}"}));
    let counter = "i >= 0; i >= (i meet [-inf, 9]) + 1";
    run_on("solve -", counter)
        .exits(0)
        .says("[0, +∞]")
        .says("i = [0, 10]")
        .says("may not be the least");
    run_on("solve - --widening none", counter).exits(0).says("The least solution");
    run_on("solve -", "lattice parity\nn = 0\nn = n + 2").says("n = even");
    run_on("solve -", "x >= not x").says("may not be the least");
}

#[test]
fn a_system_that_does_not_settle_or_is_wrong_says_so() {
    let endless = run_on("solve - --widening none --max-iterations 40", "x >= 0 join x + 1");
    endless.exits(3).says("did not settle").says("[0, 39]").complains("--max-iterations");
    run_on("solve -", "live >= lve").exits(2).complains("did you mean `live`?");
    run_on("solve - -d bool", "x >= x + 1").exits(2).complains("no meaning for Booleans");
    run_on("solve -", "// nothing").exits(2).complains("no constraints");
}

#[test]
fn a_large_system_gets_a_short_answer_or_a_refusal() {
    let chain = |count: usize, bound: fn(usize) -> String| -> String {
        (0..count).map(|k| format!("x{} >= x{k} or {}\n", k + 1, bound(k))).collect::<String>()
            + "x0 >= top"
    };
    run_on("solve -", chain(300, |_| "bot".into()))
        .exits(0)
        .says("101 more unknowns")
        .says("x300 = ⊤");
    run_on("solve - --iterates", chain(1100, |_| "bot".into()))
        .exits(2)
        .complains("too many to show");
    run_on("solve -", chain(1500, |k| format!("{{a{k}}}"))).exits(2).complains("limit of 8 MiB");
    let long = format!("x >= 0 join x{}+ 1", " ".repeat(50_000));
    let output = run_on("solve - --widening none --format json", long).exits(3).json();
    assert!(
        output["stable"] == false && output["numbers"][12].as_u64().is_some_and(|last| last < 300)
    );
}

#[test]
fn laws_hold_of_a_sound_domain_and_not_of_a_faulty_one() {
    run("laws -d parity --cases 20")
        .exits(0)
        .says("all 4 values")
        .says("No claimed law was broken");
    run("laws -d parity --cases 49").exits(0).says("outgrows a word not tried");
    run("laws -d live --cases 5").exits(0).says("along each run holds");
    run("laws -d sign --partition 2 --cases 0").exits(0).says("sign --partition 2");
    run("laws --fault sign-division --cases 0")
        .exits(1)
        .says("{+} / {+} gives {+}, which misses 0");
    run("laws --fault array-first-store").exits(2).complains("fuzz --fault");
}

#[test]
fn a_fault_is_listed_and_measured() {
    run("faults").exits(0).says("widen-is-join");
    let table = run("faults --measure --seeds 2 --seconds 600 mul-two-corners --format json")
        .exits(0)
        .json();
    assert!(table["faults"][0]["seeds"][1]["size"].as_u64().is_some_and(|size| size <= 6));
}

/// Each of these programs was written to show one kind of fault.
#[test]
fn the_planted_faults_spring_their_traps() {
    let traps = [
        "array-first-store",
        "backward-rem",
        "bound-min-i64",
        "close-after-widen",
        "congruence-meet",
        "congruence-rem-sign",
        "div-negative-divisor",
        "goto-no-widening-point",
        "mul-infinity-zero",
        "narrowing-never-stops",
        "not-equal-range",
        "octagon-translate",
        "recursion-entry-context",
        "reduce-upper-bound",
        "rem-euclidean",
        "self-referential-assign",
    ];
    let others = [
        ("mul-corners", "mul-two-corners"),
        ("summary-pointer-equality", "summary-pointer-equality --unroll 1"),
        ("widen-precondition", "widen-precondition --strategy worklist"),
    ];
    for (trap, fault) in traps.map(|name| (name, name)).into_iter().chain(others) {
        let limits = "--max-states 2000 --max-iterations 300";
        run(&format!("check corpus/traps/{trap}.imp --fault {fault} {limits}")).exits(1);
    }
}
