//! Collections, against sets worked out from the definition and against single runs.

use super::agreement::generated;
use super::{integers, lowered, var};
use crate::cfg::{Cfg, CheckKind};
use crate::concrete::{
    CollectOptions, Collection, End, Ending, Limit, Limits, RunOptions, Samples, StepsToExit,
    collect, run, run_with,
};
use crate::int::Int;
use crate::state::State;
use crate::views::states::{Numbering, Snapshot};

fn collected(text: &str, options: &CollectOptions) -> (Cfg, Collection) {
    let cfg = lowered(text);
    let collection = collect(&cfg, options);
    (cfg, collection)
}

fn small(text: &str) -> (Cfg, Collection) {
    collected(text, &CollectOptions::with_max_states(2_000))
}

fn shown(cfg: &Cfg, state: &State) -> String {
    let vars = cfg.program.visible(cfg.node(state.node).statement);
    Snapshot::of(cfg, state, &vars, Numbering::ByAppearance).text(cfg, &vars)
}

fn at((cfg, collection): &(Cfg, Collection), label: &str) -> Vec<String> {
    let mut reader = collection.reader(cfg);
    let states = collection.at(cfg.program.point_named(label).unwrap());
    states.iter().map(|&id| shown(cfg, reader.read(id))).collect()
}

#[test]
fn an_arbitrary_integer_splits_only_when_read() {
    let options = CollectOptions { window: (0.into(), 1.into()), ..CollectOptions::default() };
    let unread = collected("int a, b, c; a = 1;", &options);
    assert!(unread.1.is_complete());
    assert_eq!(at(&unread, "exit"), ["a = 1, b = any, c = any"]);
    let read = collected("int a, b, c; a = b;", &options);
    assert_eq!(read.1.cut_by, [Limit::Window]);
    assert_eq!(at(&read, "exit"), ["a = 0, b = 0, c = any", "a = 1, b = 1, c = any"]);
}

#[test]
fn integers_of_every_size_come_back_as_they_went_in() {
    let edges = ["-33", "-32", "215", "216", "9223372036854775807", "-9223372036854775808"];
    for value in edges.into_iter().chain(["9223372036854775808", "-99999999999999999999999"]) {
        assert_eq!(at(&small(&format!("x = {value};")), "exit"), [format!("x = {value}")]);
    }
}

#[test]
fn heaps_are_compared_up_to_renaming_and_garbage() {
    let forgetful =
        small("L: while (true) { q = p; p = new T; p->next = q; if (q) q->next = null; }");
    assert!(forgetful.1.is_complete());
    assert_eq!(at(&forgetful, "L").len(), 3);
    let sharing = small("p = new T; q = new T; if (input(0, 1)) q = p;");
    assert_eq!(at(&sharing, "exit").len(), 2);
}

#[test]
fn a_collection_that_just_fits_is_complete() {
    let within = |states| {
        collected("for (i = 0; i < 2; i++) skip;", &CollectOptions::with_max_states(states)).1
    };
    assert_eq!((within(6).state_count(), within(6).cut_by), (6, vec![]));
    assert_eq!((within(5).state_count(), within(5).cut_by), (5, vec![Limit::States]));
}

#[test]
fn each_bound_says_that_it_cut() {
    let options = CollectOptions::with_max_states(2_000);
    let shallow =
        CollectOptions { limits: Limits { stack: 20, ..options.limits }, ..options.clone() };
    let cases = [
        ("x = input(0, 99999999999);", &options, Limit::States),
        ("x = input(0, 99999999999) % 2;", &options, Limit::Steps),
        ("x = 2; while (true) x = x * x;", &options, Limit::Bits),
        ("f() { f(); } main() { f(); }", &shallow, Limit::Stack),
        ("while (true) { q = new T; q->next = p; p = q; }", &options, Limit::Memory),
    ];
    for (text, options, wanted) in cases {
        let roomy = Limits { steps: 100_000, ..options.limits };
        let limits = if wanted == Limit::Memory { roomy } else { options.limits };
        let cut_by = collected(text, &CollectOptions { limits, ..options.clone() }).1.cut_by;
        assert_eq!(cut_by, [wanted], "{text}");
    }
}

#[test]
fn a_wide_input_starves_no_other_branch() {
    let text = "if (input(0, 1)) { for (y = 0; y < 5; y++) skip; L: skip; }
                else x = input(0, 99999999999);";
    assert_eq!(at(&small(text), "L"), ["y = 5, x = any"]);
}

#[test]
fn a_wide_input_can_be_sampled() {
    let samples = Some(Samples { whole_up_to: 8, values: integers(&[500, 5000]) });
    let options = CollectOptions { samples, window: (0.into(), 1.into()), ..<_>::default() };
    let wide = collected("x = input(-100, 1000);", &options);
    assert_eq!(wide.1.cut_by, [Limit::Samples]);
    assert_eq!(at(&wide, "exit"), [0, 1, -99, -100, 500, 999, 1000].map(|x| format!("x = {x}")));
    assert!(collected("x = input(1, 8);", &options).1.is_complete());
}

#[test]
fn the_search_can_stop_at_a_failure_of_one_kind() {
    let text = "x = input(0, 99); y = 1 / x; assert(x != 40); while (true) x++;";
    let options = CollectOptions { stop_at: vec![CheckKind::Assert], ..CollectOptions::default() };
    let (cfg, collection) = collected(text, &options);
    assert_eq!(collection.cut_by, [Limit::Failure]);
    let inputs = collection.failures.iter().map(|it| collection.failure_witness(&cfg, it).input);
    assert_eq!(inputs.collect::<Vec<_>>(), [integers(&[0]), integers(&[40])]);
}

#[test]
fn steps_to_the_exit_are_counted_over_all_runs() {
    let steps = |text| {
        let (cfg, collection) = small(text);
        collection.steps_to_exit(&cfg).map(|StepsToExit { fewest, most }| (fewest, most))
    };
    assert_eq!(steps("n = input(0, 40); while (n > 0) n--;"), Some((2, Some(82))));
    assert_eq!(steps("for (n = input(1, 2); n > 0; n--) skip;"), Some((3, Some(5))));
    assert_eq!(steps("while (input(0, 1)) skip;"), Some((1, None)));
    assert_eq!(steps("if (input(0, 1)) while (true) skip;"), Some((1, Some(1))));
    assert_eq!(steps("while (true) skip;"), None);
}

#[test]
fn rounds_are_distances_even_where_a_wide_choice_waited() {
    let (cfg, collection) = small("1: x = input(0, 99); 2: while (x < 99) 3: x++;");
    let rounds = collection.rounds(&cfg);
    let head = collection.at(cfg.program.point_named("2").unwrap());
    assert_eq!(head.iter().map(|id| rounds[id.index()]).collect::<Vec<_>>(), [2; 100]);
}

#[test]
fn traces_end_in_every_way() {
    let text = "x = input(0, 3); assume(x != 0); assert(x != 1); while (x == 2) skip;";
    let (cfg, collection) = small(text);
    let traces: Vec<_> = collection.traces(&cfg).map(|it| (it.states.len(), it.ending)).collect();
    let failed = End::Failed(collection.failures[0].check);
    let [blocked, failed, finished] = [End::Blocked, failed, End::Finished].map(Ending::End);
    assert_eq!(traces, [(2, blocked), (3, failed), (6, Ending::Repeats(3)), (5, finished)]);
}

#[test]
fn extremes_cover_every_point() {
    let (cfg, collection) = small("x = input(-4, 2); x = x * x;");
    let [(x, seen)] = &collection.extremes(&cfg)[..] else { panic!("one variable") };
    assert_eq!((*x, seen.arbitrary), (var(&cfg, "x"), true));
    assert_eq!(seen.range, Some((Int::from(-4), Int::from(16))));
}

#[test]
fn definitions_keep_states_apart_only_when_asked() {
    let text = "p = &x; if (input(0, 1)) x = 1; else *p = 1;";
    let exits = |definitions| {
        at(&collected(text, &CollectOptions { definitions, ..<_>::default() }), "exit").len()
    };
    assert_eq!([exits(false), exits(true)], [1, 2]);
}

/// Nothing is collected that no run reaches, and nothing that a run reaches is left out.
#[test]
fn generated_collections_hold_exactly_the_states_of_runs() {
    let options = CollectOptions {
        window: (Int::from(-1), Int::ONE),
        ..CollectOptions::with_max_states(150)
    };
    let mut uncut = 0;
    for number in 0..250 {
        let cfg = generated(number);
        let collection = collect(&cfg, &options);
        replays_witnesses(&cfg, &collection);
        if collection.cut_by.iter().all(|&limit| limit == Limit::Window) {
            uncut += 1;
            holds_a_run(&cfg, &collection, number);
        }
    }
    assert!(uncut > 100, "only {uncut} collections were not cut");
}

fn replays_witnesses(cfg: &Cfg, collection: &Collection) {
    let mut reader = collection.reader(cfg);
    let hidden = usize::from(cfg.node(cfg.entry()).point.is_none());
    for &id in cfg.program.point_ids().filter_map(|point| collection.at(point).last()) {
        let steps = (collection.path_to(id).len() - 1 - hidden) as u64;
        let (given, limits) = (collection.witness(cfg, id), Limits { steps, ..Limits::RUN });
        let run = run(cfg, &RunOptions { given, limits, ..RunOptions::default() }).unwrap();
        let [got, wanted] = [&run.state, reader.read(id)].map(|it| (it.node, shown(cfg, it)));
        assert_eq!(got, wanted, "{}", cfg.program.tree);
    }
    for failure in &collection.failures {
        let given = collection.failure_witness(cfg, failure);
        let run = run(cfg, &RunOptions { given, ..RunOptions::default() }).unwrap();
        assert_eq!(run.end, End::Failed(failure.check), "{}", cfg.program.tree);
    }
}

fn holds_a_run(cfg: &Cfg, collection: &Collection, seed: u64) {
    let mut random = <rand::rngs::Xoshiro256PlusPlus as rand::SeedableRng>::seed_from_u64(seed);
    let window = crate::concrete::Choice::Input(Some(collection.options().window.clone()));
    let limits = Limits { steps: 60, ..Limits::RUN };
    let options = RunOptions { trace: true, limits, ..RunOptions::default() };
    let run = run_with(cfg, &options, &mut |choice| {
        Some(if choice.range().is_some() { choice } else { &window }.draw(&mut random))
    });
    let mut reader = collection.reader(cfg);
    for step in &run.trace {
        let wanted = shown(cfg, &step.state);
        let is_held =
            collection.at(step.point).iter().any(|&id| shown(cfg, reader.read(id)) == wanted);
        assert!(is_held, "{wanted} is missing from:\n{}", cfg.program.tree);
    }
    if let End::Failed(check) = run.end {
        assert!(collection.failures.iter().any(|failure| failure.check == check));
    }
}
