//! The machine against the reference interpreter, at every step.

use std::sync::Arc;

use super::lowered;
use crate::cfg::{Cfg, Init};
use crate::concrete::Witness;
use crate::concrete::agreement::compare_run;
use crate::concrete::reference::Stop;
use crate::generate::{Features, generate};
use crate::random::Rng;
use crate::syntax::Program;
use crate::testing::seeds;

pub fn agree(cfg: &Cfg, given: &Witness, seed: u64) -> Stop {
    match compare_run(cfg, given, seed, 150) {
        Ok(behaviour) => behaviour.stop,
        Err(difference) => panic!("{difference:?}, {:?}:\n{}", cfg.init, cfg.program.tree),
    }
}

pub fn generated(number: u64) -> Cfg {
    let program = Program::check(generate(&mut Rng::new(1, number), Features::ALL)).unwrap();
    Cfg::lower(Arc::new(program), if number.is_multiple_of(4) { Init::Zero } else { Init::Any })
}

#[test]
fn on_generated_programs() {
    let programs = seeds(1_000).end;
    let finishes =
        |number: &u64| agree(&generated(*number), &Witness::default(), *number) == Stop::Finished;
    let finished = (0..programs).filter(finishes).count() as u64;
    assert!(finished > programs / 3 && finished < programs, "{finished} runs finished");
}

#[test]
fn a_graph_of_another_program_is_noticed() {
    let pairs = [
        ("x = 1; y = 2;", "x = 1; y = 3;", "another state"),
        ("if (x == x)\nskip;", "if (x != x)\nskip;", "goes to line"),
        ("print(1);", "print(2);", "prints other values"),
        ("assert(true);", "assert(false);", "ends otherwise"),
        ("assume(false);", "assume(true);", "goes on"),
        ("print(0 * input());", "print(0);", "reads other inputs"),
    ];
    for (text, other, wanted) in pairs {
        let mut cfg = lowered(other);
        cfg.program = lowered(text).program;
        let message = compare_run(&cfg, &Witness::default(), 0, 10).unwrap_err().message;
        assert!(message.contains(wanted), "{text}: {message}");
    }
}

#[test]
fn deep_recursion_stops_the_reference_and_is_no_disagreement() {
    let cfg = lowered("int f(int n) { return f(n + 1); } x = f(0);");
    assert_eq!(compare_run(&cfg, &Witness::default(), 0, 100_000).unwrap().stop, Stop::Limit);
}
