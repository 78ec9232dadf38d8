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
