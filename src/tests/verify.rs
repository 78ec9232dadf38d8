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
use crate::verify::portfolio::Stage;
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

/// Programs with a failing run that is long, or that needs one value of a wide input.
const UNSAFE: [&str; 9] = [
    "for (i = 0; i < 70000; i++) skip; assert(i != 70000);",
    "x = input(0, 2000000000); assert(x != 2000000000);",
    "x = input(-2000000000, 5); assert(x != -2000000000);",
    "x = input(); assert(x * x != 1522756);",
    "x = input(0, 9); y = input(0, 1000000); assume(3 * y <= 1000 + x); assert(y != 336);",
    "n = 0; while (input(0, 1)) n++; assert(n != 90);",
    "int n; a = new int[100]; if (n >= 0 && n <= 100) a[n] = 1;",
    "x = 2; for (i = 0; i < 20; i++) x = x * x; assert(x < 0);",
    "int f(int n) { if (n == 0) return 0; return f(n - 1) + 1; } assert(f(3000) != 3000);",
];

/// Programs whose runs only come near to failing.
const SAFE: [&str; 3] = [
    "x = input(0, 2000000000); assert(x <= 2000000000);",
    "x = input(0, 50); y = input(x, 50); assert(x <= y); z = 1 / (y - x + 1);",
    "n = 0; while (input(0, 1)) n = (n + 2) % 10; assert(n != 5);",
];

/// The answer of some stages alone. The injected deadline ends those that would take long.
fn answer_by(stages: Vec<Stage>, text: &str) -> Answer {
    let (checks, interrupt) = (CheckKind::ALL.to_vec(), Interrupt::after_polls(60));
    let task = Task { checks, timeout: Duration::MAX, only: None, interrupt };
    verify_by(&lower(parse(text).expect("a valid program")), &task, stages)
}

#[test]
fn no_stage_by_itself_contradicts_a_known_answer() {
    let stage = |number| Vec::from_iter(portfolio::stages().into_iter().nth(number));
    for number in 0..portfolio::stages().len() {
        for text in UNSAFE {
            let answer = answer_by(stage(number), text);
            assert!(!matches!(answer, Answer::Safe(_)), "stage {number} on {text}: {answer:?}");
        }
        for text in SAFE {
            let answer = answer_by(stage(number), text);
            assert!(!matches!(answer, Answer::Unsafe { .. }), "stage {number} on {text}");
        }
    }
}

#[test]
fn narrowed_inputs_keep_the_one_failing_run() {
    for name in ["interval", "octagon", "polyhedra"] {
        let stages = || {
            let search = Stage::Search(Search::EveryRun { steps: 100_000 });
            vec![Stage::Focus(name, Options::default()), search]
        };
        for text in [UNSAFE[1], UNSAFE[2], UNSAFE[4]] {
            let answer = answer_by(stages(), text);
            assert!(!matches!(answer, Answer::Safe(_)), "{name} on {text}: {answer:?}");
        }
        assert!(matches!(answer_by(stages(), UNSAFE[1]), Answer::Unsafe { .. }), "{name}");
    }
}

#[test]
fn each_search_settles_what_it_is_for() {
    let by = |search, text| answer_by(vec![Stage::Search(search)], text);
    let every_run = Search::EveryRun { steps: 500_000 };
    assert!(matches!(by(every_run, UNSAFE[0]), Answer::Unsafe { steps: 140_002, .. }));
    let Answer::Safe(proofs) = by(every_run, "x = input(1, 4); y = input(x, 4); assert(y > 0);")
    else {
        panic!("not proved")
    };
    assert!(matches!(proofs[..], [Proof::Runs { count: 10, .. }]), "{proofs:?}");
    assert!(matches!(by(Search::Collection { states: 100 }, SAFE[2]), Answer::Safe(_)));
    let random = Search::RandomRuns { steps: 30_000, steps_each: 5_000 };
    assert!(matches!(
        by(random, "x = input(0, 2000000000); assert(x < 1000);"),
        Answer::Unsafe { .. }
    ));
}
