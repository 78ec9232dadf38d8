use std::sync::Arc;

use super::Verdict::{AlwaysFails, MayFail, Proved, Unreachable};
use super::*;
use crate::cfg::{Cfg, CheckKind, Init};
use crate::lattice::solver::Strategy;
use crate::syntax::parse;

fn analyse(name: &str, options: &Options, text: &str) -> Outcome {
    let cfg = Arc::new(Cfg::lower(Arc::new(parse(text).expect("a valid program")), Init::Any));
    let outcome = name.parse::<Analysis>().expect("a name").run(&cfg, options).expect("no goto");
    assert!(outcome.is_stable() && outcome.unsatisfied().is_none(), "{text}");
    outcome
}

fn verdicts(kind: CheckKind, outcome: &Outcome) -> Vec<Verdict> {
    let of_kind =
        outcome.checks().into_iter().filter(|(id, _)| outcome.cfg().check(*id).kind == kind);
    of_kind.map(|(_, verdict)| verdict).collect()
}

fn asserts_with(name: &str, options: Options, text: &str) -> Vec<Verdict> {
    verdicts(CheckKind::Assert, &analyse(name, &options, text))
}

fn asserts(name: &str, text: &str) -> Vec<Verdict> {
    asserts_with(name, Options::default(), text)
}

fn at(name: &str, options: Options, point: &str, text: &str) -> Invariant {
    let outcome = analyse(name, &options, text);
    outcome.at(outcome.cfg().program.point_named(point).expect("a point"))
}

#[test]
fn each_check_gets_one_of_four_verdicts() {
    let text = "x = input(0, 5); assert(x < 6); if (x > 5) assert(0); assert(x); assert(!x);";
    assert_eq!(asserts("interval", text), [Proved, Unreachable, MayFail, AlwaysFails]);
}

#[test]
fn a_loop_does_not_lose_what_it_leaves_alone() {
    let text = "for (i = 0; i < 10; i++) for (j = 0; j < 5; j++) skip;
                for (k = 0; k < 3; k++) skip; assert(i == 10 && k == 3);";
    assert_eq!(asserts("interval", text), [Proved]);
}

#[test]
fn forty_nested_loops_take_few_updates() {
    let text =
        String::from_iter((0..40).map(|n| format!("for (i{n} = 0; i{n} < 9; i{n}++) "))) + ";";
    for strategy in Strategy::ALL {
        let outcome =
            analyse("interval", &Options { strategy, record: true, ..Options::default() }, &text);
        assert!(outcome.solution().updates.len() < 20_000, "{strategy:?}");
    }
}

#[test]
fn a_way_out_shows_its_own_pointers_beside_its_facts() {
    let outcome = analyse("defined", &Options::default(), "p = &x; if (input()) p = &y; skip;");
    let point = outcome.cfg().program.point_named("3").expect("a point");
    assert_eq!(outcome.after(point)[0].points_to(), [("p".into(), vec!["&y".into()])]);
}

#[test]
fn helper_nodes_add_no_round() {
    let rounds = |text| {
        let options = Options { strategy: Strategy::Kleene, ..Options::default() };
        analyse("sign", &options, text).solution().rounds
    };
    assert_eq!(rounds("x = z && input() || input(); y = 1;"), rounds("x = z && v || w; y = 1;"));
}

#[test]
fn unrolling_keeps_the_first_turn_apart() {
    let text = "i = 0; while (i < 5) { last = i; i++; } assert(last >= 0);";
    assert_eq!(asserts("interval", text), [MayFail]);
    assert_eq!(
        asserts_with("interval", Options { unroll: 1, ..Options::default() }, text),
        [Proved]
    );
}

#[test]
fn a_store_is_strong_only_to_one_object() {
    let once = "p = new T; p->v = 1; p->v = 2; assert(p->v == 2);";
    assert_eq!(asserts("constant", once), [Proved]);
    assert_eq!(asserts("constant", &format!("while (input()) {{ {once} }}")), [MayFail]);
}

#[test]
fn a_single_field_is_related_to_variables_and_a_summary_is_not() {
    assert_eq!(asserts("octagon", "p = new T; p->v = x; assert(p->v == x);"), [Proved]);
    assert_eq!(asserts("octagon", "int a[2]; assert(a[0] == a[1]);"), [MayFail]);
}

#[test]
fn a_guard_on_a_single_field_refines_it() {
    let text = "p = new T; if (input()) p->next = new U; if (p->next) p->next->v = 1;";
    assert_eq!(
        verdicts(CheckKind::Null, &analyse("points-to", &Options::default(), text)),
        [Proved; 4]
    );
    assert_eq!(asserts("interval", "p = new T; if (p->v > 0) assert(p->v >= 1);"), [Proved]);
}

#[test]
fn an_index_is_related_to_the_length_even_across_a_call() {
    let text = "void clear(int b[], int m) { for (int i = 0; i < m; i++) b[i] = 0; }
                assume(n >= 0); a = new int[n]; clear(a, n);";
    assert_eq!(
        verdicts(CheckKind::Bounds, &analyse("octagon", &Options::default(), text)),
        [Proved; 2]
    );
}

#[test]
fn andersen_merges_what_flow_keeps_apart() {
    let text = "p = &x; q = p; p = &y;";
    let pointers = |flow_insensitive| {
        at("points-to", Options { flow_insensitive, ..Options::default() }, "exit", text)
            .to_string()
    };
    assert_eq!(pointers(false), "p → {&y}, q → {&x}");
    assert_eq!(pointers(true), "p → {&x, &y, null}, q → {&x, &y, null}");
}

#[test]
fn pointers_must_alias_only_through_one_object() {
    let must = |text| {
        Vec::from_iter(
            at("points-to", Options::default(), "exit", text).aliases().iter().map(|a| a.must),
        )
    };
    assert_eq!(must("p = new T; q = p;"), [true]);
    assert_eq!(must("do p = new T; while (input()); q = p;"), [false]);
}

#[test]
fn a_result_is_related_to_the_arguments_through_recursion() {
    let text = "int add(int a, int b) { if (a <= 0) return b; return add(a - 1, b + 1); }
                int main() { int x = input(0, 99), y; int s = add(x, y); assert(s == x + y); }";
    assert_eq!(asserts("polyhedra", text), [Proved]);
}

#[test]
fn a_global_after_a_call_is_related_to_its_value_before() {
    let text = "void tick() { g = g + 1; } old = g; tick(); tick(); assert(g == old + 2);";
    assert_eq!(
        asserts_with("affine", Options { context: 0, ..Options::default() }, text),
        [Proved]
    );
}

#[test]
fn call_strings_keep_callers_apart() {
    let text = "int next(int n) { return n + 1; } a = next(1); b = next(2); assert(a == 2);";
    for (context, verdict) in [(0, MayFail), (1, Proved)] {
        assert_eq!(
            asserts_with("constant", Options { context, ..Options::default() }, text),
            [verdict]
        );
    }
}

#[test]
fn a_condition_that_a_helper_tests_holds_after_it() {
    let text = "void require(int c) { if (!c) assume(false); } require(x > 3); assert(x >= 4);";
    assert_eq!(asserts("interval", text), [Proved]);
}

#[test]
fn a_local_whose_address_does_not_escape_is_single_in_every_call() {
    let text = "void set(int* p) { *p = 7; } int get() { int x = 0; set(&x); return x; }
                a = get(); b = get(); assert(b == 7);";
    assert_eq!(asserts("constant", text), [Proved]);
}

#[test]
fn a_backward_pass_proves_what_a_join_has_lost() {
    let text = "if (flag > 0) x = 1; else x = -1; if (flag > 0) assert(x == 1);";
    assert_eq!(asserts("interval", text), [MayFail]);
    assert_eq!(
        asserts_with("interval", Options { backward: 1, ..Options::default() }, text),
        [Proved]
    );
}

#[test]
fn widening_keeps_a_guard_that_still_holds() {
    let text = "i = 0; while (input()) if (i < 40) i++; assert(i <= 40);";
    assert_eq!(asserts("interval", text), [MayFail]);
    let options = Options { widening: Widening::Guards, ..Options::default() };
    assert_eq!(asserts_with("interval", options, text), [Proved]);
}

#[test]
fn the_data_flow_analyses_give_the_textbook_sets() {
    let text = "1: x = 1; 2: if (c) 3: y = x; 4: p = &x; 5: *p = y; 6: print(x);";
    let say = |name, point| at(name, Options::default(), point, text).to_string();
    assert_eq!(say("reaching-defs", "6"), "x ← {5}, c ← {?}, y ← {?, 3}, p ← {4}");
    assert_eq!(say("defined", "4"), "x assigned, c unassigned, y maybe unassigned, p unassigned");
    assert_eq!(say("live", "2"), "{x, c, y}");
    let outcome = analyse("defined", &Options::default(), text);
    let reads =
        outcome.unassigned_reads().iter().map(|read| (outcome.cfg().name(read.var), read.always));
    assert!(reads.eq([("c".into(), true), ("y".into(), false)]));
}

#[test]
fn a_name_that_is_nearly_right_gets_a_suggestion() {
    let error = |name: &str| name.parse::<Analysis>().expect_err("no such analysis").to_string();
    assert_eq!(
        error("intervals+sign"),
        "there is no analysis `intervals`; did you mean `interval`?"
    );
    assert_eq!(error("sign+live"), "`live` is not numeric, so it cannot be part of a product");
}

#[test]
fn a_product_knows_a_remainder_from_a_sign_and_a_class() {
    let text = "assume(y % 2 != 0); if (y > 0) assert(y % 2 == 1); else assert(y % 2 == -1);";
    assert_eq!(asserts("interval+congruence", text), [Proved; 2]);
}

/// The facts at each point, which a `|` parts.
fn facts(name: &str, text: &str) -> String {
    let outcome = analyse(name, &Options::default(), text);
    let points = outcome.cfg().program.point_ids();
    Vec::from_iter(points.map(|point| outcome.at(point).facts().join(", "))).join(" | ")
}

#[test]
fn an_expression_is_available_until_its_variables_may_change() {
    let text = "s = w * h; while (n < w * h) { w = w - 1; s = w * h; }";
    assert_eq!(facts("available", text), " | w * h | w * h |  | w * h");
    let store = "p = &a; q = &b; x = a + 1; y = b * 2; *p = 1;";
    assert!(facts("available", store).ends_with("a + 1, b * 2 | b * 2"));
    let skipped = "x = c && a + b; if (c && a - b) skip;";
    assert_eq!(facts("available", skipped), " |  | a - b | ");
}

#[test]
fn an_expression_is_very_busy_if_every_path_computes_it_first() {
    let text = "if (k) { u = p - q; v = p * 2; } else { v = p - q; p = 0; u = p * 2; }";
    assert_eq!(facts("very-busy", text), "p - q | p * 2, p - q | p * 2 | p - q |  | p * 2 | ");
    assert_eq!(facts("very-busy", "L: x = input(); y = x + 1; goto L;"), " | x + 1 |  | ");
}

#[test]
fn a_call_kills_and_generates_what_its_function_does() {
    let text = "void f() { g = h * 2; } int main() { int a; print(a + g); print(a + h); f(); }";
    let outcome = analyse("available", &Options::default(), &format!("int g, h; {text} "));
    assert_eq!(outcome.at(outcome.cfg().program.exit()).facts(), ["a + h", "h * 2"]);
    // The inner call computes its own n + 1, which says nothing of the caller's.
    let recursive = "void f(int n) { if (n) { f(n - 1); after: skip; } print(n + 1); } f(2);";
    assert_eq!(at("available", Options::default(), "after", recursive).facts(), ["n - 1"]);
}

#[test]
fn a_statement_has_the_textbook_kill_and_gen_sets() {
    let sets = |name, point| {
        let outcome = analyse(name, &Options::default(), "x = a + b; a = a + 1; x = a * x;");
        let point = outcome.cfg().program.point_named(point).expect("a point");
        outcome.kill_and_gen(point).expect("a dataflow analysis").map(|set| set.join(" "))
    };
    assert_eq!(sets("reaching-defs", "1"), ["(x, ?) (x, 1) (x, 3)", "(x, 1)"]);
    assert_eq!(sets("live", "3"), ["x", "x a"]);
    assert_eq!(sets("available", "2"), ["a * x a + 1 a + b", ""]);
    assert_eq!(sets("very-busy", "2"), ["a * x a + 1 a + b", "a + 1"]);
}

#[test]
fn unification_merges_what_inclusion_keeps_apart() {
    let graph = |unify, text| {
        let options = Options { unify, flow_insensitive: true, ..Options::default() };
        at("points-to", options, "exit", text).to_string().replace(", null", "")
    };
    let text = "p = &a; q = &b; r = &c; p = q;";
    assert_eq!(graph(false, text), "p → {&a, &b}, q → {&b}, r → {&c}");
    assert_eq!(graph(true, text), "p → {&a, &b}, q → {&a, &b}, r → {&c}");
    // Both stores go through one temporary, which must not mix them up.
    for unify in [false, true] {
        let stores = graph(unify, "p = &x; q = &y; *p = &a; *q = &b;");
        assert_eq!(stores, "p → {&x}, x → {&a}, q → {&y}, y → {&b}");
    }
}

#[test]
fn a_precondition_says_from_which_states_a_check_can_fail() {
    let outcome = analyse("interval", &Options::default(), "y = x + 2; assert(y < 7);");
    let found = outcome.preconditions(&Options::default()).expect("stable");
    assert_eq!(found[0].condition_text(), "x >= 5");
    assert!(found[2].is_bottom());
}
