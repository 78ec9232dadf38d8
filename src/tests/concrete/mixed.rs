//! The mixed search: what it reaches on a small budget, and that all it holds is real.

use super::agreement::generated;
use super::{lowered, var};
use crate::cfg::Cfg;
use crate::concrete::agreement::compare_witness;
use crate::concrete::{CollectOptions, Collection, End, Limit, RunOptions, collect, run};
use crate::expr::{BinaryOp, CompareOp, Expr};
use crate::interrupt::Interrupt;
use crate::testing::seeds;

/// The values of `name` at the label `L`, for each of some seeds.
fn values_at_label(text: &str, name: &str, states: usize) -> Vec<Vec<i64>> {
    let cfg = lowered(text);
    let values = |seed| {
        let collection = collect(&cfg, &CollectOptions { seed, ..CollectOptions::mixed(states) });
        assert!(collection.state_count() <= states);
        values_in(&cfg, &collection, name)
    };
    (0..4).map(values).collect()
}

fn values_in(cfg: &Cfg, collection: &Collection, name: &str) -> Vec<i64> {
    let (mut reader, var) = (collection.reader(cfg), var(cfg, name));
    let states = collection.at(cfg.program.point_named("L").unwrap()).iter();
    states.filter_map(|&id| reader.read(id).integer(cfg, var)?.to_i64()).collect()
}

#[test]
fn it_is_exhaustive_when_the_budget_allows() {
    let cfg = lowered("n = input(0, 9); while (n > 0) n--;");
    let states = collect(&cfg, &CollectOptions::default()).state_count();
    let mixed = collect(&cfg, &CollectOptions::mixed(states));
    assert!(mixed.is_complete() && mixed.state_count() == states);
    assert_eq!(collect(&cfg, &CollectOptions::mixed(states - 1)).cut_by, [Limit::States]);
}

#[test]
fn wide_inputs_inside_a_loop_leave_states_for_its_head() {
    let text = "y = 0; L: while (input(0, 1) == 0) { x = input(-128, 128); d = input(0, 16);
                if (x - y > d) y = y + d; else if (y - x > d) y = y - d; else y = x; }";
    for values in values_at_label(text, "y", 3_000) {
        assert!(
            values.len() > 100 && values.contains(&128) && values.contains(&-128),
            "{values:?}"
        );
    }
}

#[test]
fn a_long_loop_is_followed_to_its_end() {
    for values in
        values_at_label("n = input(0, 5000); i = 0; while (i < n) i++; L: skip;", "i", 3_000)
    {
        assert!(values.contains(&5000), "{values:?}");
    }
}

#[test]
fn narrow_guards_are_flipped() {
    let guards = [
        "x = input(); if (x == 70001) L: skip;",
        "x = input(); if (7 * x + 5 == 864197) L: skip;",
        "x = input(0, 1000000000); y = input(0, 1000000000);
         if (3 * x == 1234569 && y == x + 77777) L: skip;",
        "int x; if (x / 10 - 4000 == 321) L: skip;",
    ];
    for text in guards {
        assert!(values_at_label(text, "x", 3_000).iter().all(|it| !it.is_empty()), "{text}");
    }
}

#[test]
fn a_claim_draws_runs_to_the_one_state_that_breaks_it() {
    let cfg = lowered("x = input(); y = 3 * x; L: skip;");
    let [x, y] = ["x", "y"].map(|name| Expr::Var(var(&cfg, name)));
    let claim = x.binary(BinaryOp::Add, y).compare(CompareOp::Ne, 493_828.into());
    let claims = vec![(cfg.program.point_named("L").unwrap(), claim)];
    let plain = CollectOptions::mixed(500);
    assert!(!values_in(&cfg, &collect(&cfg, &plain), "x").contains(&123_457));
    let aimed = collect(&cfg, &CollectOptions { claims, ..plain });
    assert!(values_in(&cfg, &aimed, "x").contains(&123_457));
}

#[test]
fn every_state_has_a_witness_and_no_failure_of_the_broad_search_is_lost() {
    let mut cut = 0;
    for number in seeds(150) {
        let cfg = generated(number);
        let mut options =
            CollectOptions { definitions: number % 3 == 0, ..CollectOptions::mixed(60) };
        options.limits.bits = 256;
        let mixed = collect(&cfg, &options);
        cut += usize::from(!mixed.is_complete());
        let counts =
            |it: &Collection| Vec::from_iter(cfg.program.point_ids().map(|p| it.at(p).len()));
        assert_eq!(counts(&mixed), counts(&collect(&cfg, &options)));
        for point in cfg.program.point_ids() {
            for &state in mixed.at(point).iter().rev().take(2) {
                let steps = mixed.depth(&cfg, state) as usize;
                let compared = compare_witness(&cfg, &mixed, state, steps.min(200));
                assert!(compared.is_ok(), "{compared:?}:\n{}", cfg.program.tree);
            }
        }
        for failure in &mixed.failures {
            let given = mixed.failure_witness(&cfg, failure);
            let run = run(&cfg, &RunOptions { given, ..RunOptions::default() }).unwrap();
            assert_eq!(run.end, End::Failed(failure.check), "{}", cfg.program.tree);
        }
        let broad = collect(&cfg, &CollectOptions { search: <_>::default(), ..options });
        assert!(
            broad.failures.iter().all(|it| mixed.failures.iter().any(|own| own.check == it.check))
        );
    }
    assert!(cut > 50, "only {cut} collections were cut");
}

#[test]
fn a_deadline_holds_in_every_phase() {
    let cfg = lowered("while (true) { x = input(0, 99999); y = y + x; }");
    let options = CollectOptions::mixed(3_000);
    let is_cut_after = |polls| {
        let interrupt = Interrupt::after_polls(polls);
        let collection = collect(&cfg, &CollectOptions { interrupt, ..options.clone() });
        (collection.cut_by.contains(&Limit::Interrupt), collection.sampled_count())
    };
    let sampled = [0, 2, 4, 10, 20].map(is_cut_after);
    assert!(sampled.iter().all(|(is_cut, _)| *is_cut) && sampled.is_sorted(), "{sampled:?}");
    assert!(sampled[0].1 == 0 && sampled[4].1 > 0 && !is_cut_after(10_000).0, "{sampled:?}");
}
