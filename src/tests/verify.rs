use std::sync::Arc;
use std::time::Duration;

use crate::analysis::{Analysis, Options};
use crate::cfg::Init;
use crate::cfg::{Cfg, CheckKind};
use crate::concrete::CollectOptions;
use crate::concrete::{self, End, RunOptions};
use crate::generate::{Features, generate};
use crate::interrupt::Interrupt;
use crate::random::Rng;
use crate::syntax::{Program, parse};
use crate::verify::*;

fn lower(program: Program) -> Arc<Cfg> {
    Arc::new(Cfg::lower(Arc::new(program), Init::Any))
}

/// The answer, whose witness, if it has one, has been replayed.
fn answer(cfg: &Arc<Cfg>, timeout: Duration) -> Answer {
    let task = Task {
        checks: CheckKind::ALL.to_vec(),
        timeout,
        only: None,
        interrupt: Interrupt::default(),
    };
    let answer = verify(cfg, &task).expect("the portfolio refuses nothing").answer;
    if let Answer::Unsafe { check, witness, .. } = &answer {
        let options = RunOptions { given: witness.clone(), seed: 99, ..RunOptions::default() };
        let end = concrete::run(cfg, &options).map(|run| run.end);
        assert_eq!(end, Ok(End::Failed(*check)), "{}", cfg.program.tree);
    }
    answer
}

fn settle(text: &str) -> Answer {
    answer(&lower(parse(text).expect("a valid program")), Duration::from_secs(600))
}

#[test]
fn a_backward_pass_leads_the_search_to_a_needle() {
    let text = "x = input(0, 1000000000); y = input(0, 1000000000);
                if (3 * x == 1234569 && y == x + 77777) assert(false);";
    let Answer::Unsafe { witness, .. } = settle(text) else { panic!("not refuted") };
    assert_eq!(witness.input, [411_523, 489_300].map(crate::int::Int::from));
}

#[test]
fn a_wide_input_with_few_relevant_values_is_searched_exhaustively() {
    let text = "n = input(-2000000000, 2000000000); assume(0 <= n && n <= 20); s = 0;
                for (i = 1; i <= n; i++) s = s + i; assert(2 * s == n * (n + 1));";
    let Answer::Safe(proofs) = settle(text) else { panic!("not proved") };
    assert!(matches!(proofs[..], [.., Proof::Runs { focused: true, .. }]), "{proofs:?}");
}

#[test]
fn no_generated_program_with_a_failing_run_is_called_safe() {
    let (mut safe, mut refuted) = (0, 0);
    for number in crate::testing::seeds(150) {
        let tree = generate(&mut Rng::new(8, number), Features::ALL);
        let cfg = lower(Program::check(tree).expect("a valid program"));
        let mut options = CollectOptions::with_max_states(2000);
        options.limits.bits = 1024;
        let fails = !concrete::collect(&cfg, &options).failures.is_empty();
        match answer(&cfg, Duration::from_millis(300)) {
            Answer::Safe(proofs) => {
                assert!(!fails, "{proofs:?} proved\n{}", cfg.program.tree);
                safe += 1;
            }
            Answer::Unsafe { .. } => refuted += 1,
            Answer::Unknown(_) => {}
        }
    }
    assert!(safe > 0 && refuted > 0);
}

/// The cheap stages settle nearly every generated program, so the focus is tested by itself.
#[test]
fn focusing_loses_no_failure() {
    let mut narrowed = 0;
    for (number, name) in (0..400).zip(["interval", "octagon", "polyhedra"].iter().cycle()) {
        let cfg = lower(
            Program::check(generate(&mut Rng::new(9, number), Features::ALL)).expect("valid"),
        );
        let failures = |cfg: &Cfg| {
            let collection = concrete::collect(cfg, &CollectOptions::with_max_states(1000));
            let checks = Vec::from_iter(collection.failures.iter().map(|failure| failure.check));
            (checks, collection.is_complete())
        };
        let ((goals, _), options) = (failures(&cfg), Options::default());
        let outcome = name.parse::<Analysis>().expect("a name").run(&cfg, &options).expect("wto");
        let inputs = outcome.necessary_inputs(&goals, &options);
        if let Some(focused) = inputs.and_then(|inputs| focus::narrow_inputs(&cfg, inputs)) {
            let (kept, complete) = failures(&focused);
            assert!(
                !complete || goals.iter().all(|goal| kept.contains(goal)),
                "{}",
                cfg.program.tree
            );
            narrowed += usize::from(complete);
        }
    }
    assert!(narrowed > 5, "{narrowed}");
}
