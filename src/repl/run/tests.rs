//! The run of a session on generated programs, with statements typed into it on the way.

use std::rc::Rc;
use std::sync::Arc;

use super::{Results, Run, TypedStatement};
use crate::analysis::Analysis;
use crate::cfg::{Cfg, Init};
use crate::generate::{Features, generate};
use crate::interrupt::Interrupt;
use crate::random::Rng;
use crate::repl::Setup;
use crate::syntax::{self, Program};
use crate::views::states::{Numbering, Snapshot};

fn start(program: Program, setup: &Setup) -> (Rc<Results>, Run) {
    let cfg = Cfg::lower(Arc::new(program), Init::Any);
    let results = Rc::new(Results::new(cfg, setup, &Interrupt::default()));
    let mut run = Run::new(&results, setup, Vec::new(), Vec::new()).unwrap();
    go_on(&mut run, 0);
    (results, run)
}

/// False if the run ended first.
fn go_on(run: &mut Run, moves: u64) -> bool {
    let target = run.now().moves + moves;
    let ask = &mut |_: &_, offered| Some(offered);
    run.advance(ask, &Interrupt::default(), &mut |now, _| now == target).halt.is_none()
}

/// The point and its variables, in terms that typing a statement does not renumber.
fn seen(run: &Run) -> String {
    let (cfg, point) = (run.graph.cfg(), run.statement());
    let mut vars = cfg.program.visible_integers(point);
    vars.sort_by_key(|&var| cfg.name(var));
    let state = Snapshot::of(cfg, &run.now().state, &vars, Numbering::ByAge);
    format!("{}: {}", cfg.program.point(point).name, state.text(cfg, &vars))
}

#[test]
fn each_step_of_an_untouched_run_is_in_gamma() {
    let analyses = ["interval", "points-to", "defined", "reaching-defs", "octagon"];
    for number in 0..300 {
        let tree = generate(&mut Rng::new(3, number), Features::ALL);
        let (_, mut run) = start(Program::check(tree.clone()).unwrap(), &Setup::default());
        let analysis = analyses[number as usize % analyses.len()].parse().unwrap();
        while run.now().moves < 40 && go_on(&mut run, 1) {
            let covered = run.is_covered(&analysis, &Interrupt::default()).unwrap();
            assert_eq!(covered, [true; 2], "{analysis:?} at {} of:\n{tree}", seen(&run));
        }
    }
}

#[test]
fn the_path_covers_the_run_through_typed_statements_and_back() {
    let analyses =
        ["interval", "zone", "reaching-defs"].map(|name| name.parse::<Analysis>().unwrap());
    let mut typed_in = 0;
    for number in 0..150 {
        let (mut rng, setup) = (Rng::new(2, number), Setup { seed: number, ..Setup::default() });
        let (results, mut run) =
            start(Program::check(generate(&mut rng, Features::ALL)).unwrap(), &setup);
        let analysis = &analyses[number as usize % analyses.len()];
        while run.typed.len() < 3 && go_on(&mut run, rng.pick(&[0, 1, 2, 5])) {
            let (cfg, here) = (run.graph.cfg(), run.statement());
            let vars = cfg.program.visible_integers(here);
            let (Some(point), false) = (run.graph.origin(here), vars.is_empty()) else { break };
            let (x, y) = (cfg.name(rng.pick(&vars)), cfg.name(rng.pick(&vars)));
            let text =
                format!("for (int k0 = 0; k0 < 2; k0++) if ({x} > {y}) {x} = {y} - 7; else {y}++;");
            let (after, tree, before) =
                (run.now().moves, syntax::parse_tree(&text).unwrap(), seen(&run));
            let typed = [&run.typed[..], &[TypedStatement { after, point, tree }]].concat();
            run = run.replayed(&results, &setup, typed, after).unwrap();
            let context = format!("{text} after {after} moves of:\n{}", results.cfg.program.tree);
            assert_eq!(seen(&run), before, "{context}");
            assert!(
                go_on(&mut run, 1) && run.graph.origin(run.statement()) == Some(point),
                "{context}"
            );
            let changed = seen(&run);
            for moves in [0, 1, 3] {
                go_on(&mut run, moves);
                let [_, by_path] = run.is_covered(analysis, &Interrupt::default()).unwrap();
                assert!(by_path, "{analysis:?} at {}; {context}", seen(&run));
            }
            run.go_to(after + 1);
            assert_eq!(seen(&run), changed, "{context}");
            typed_in += 1;
        }
    }
    assert!(typed_in > 150, "only {typed_in} statements were typed");
}

#[test]
fn going_back_is_exact_after_many_steps() {
    let text =
        "a = new int[7]; while (true) { i = input(0, 6); a[i] = a[i] + s; s = (s + i) % 99; }";
    let (_, mut run) = start(syntax::parse(text).unwrap(), &Setup::default());
    let mut marks = Vec::new();
    for moves in [1, 15, 1, 5_000, 94_982, 1] {
        marks.push((run.now().moves, run.now().state.clone()));
        assert!(go_on(&mut run, moves));
    }
    assert_eq!(run.steps(), 100_000);
    for (moves, wanted) in marks.into_iter().rev() {
        run.go_to(moves);
        assert_eq!(run.now().state, wanted, "after {moves} steps");
    }
}
