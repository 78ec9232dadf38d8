//! The machine against the direct evaluator, at every step.

use std::sync::Arc;

use super::direct::{self, Behaviour, Block, Datum, Key, Observation, Stop};
use crate::cfg::{Cfg, Init};
use crate::concrete::{End, Limits, RunOptions, Step, Witness, run};
use crate::generate::{Features, generate};
use crate::random::Rng;
use crate::state::{Cell, Object, ObjectId, Slot, Value};
use crate::syntax::{Program, Sort};
use crate::testing::seeds;

const MAX_STEPS: usize = 150;

/// Holds one run of the machine, on words and in general, against the evaluator.
pub fn agree(cfg: &Cfg, given: &Witness, seed: u64) -> Stop {
    let wanted = direct::evaluate(&cfg.program, cfg.init, given, seed, MAX_STEPS);
    let limits = Limits { steps: MAX_STEPS as u64, ..Limits::RUN };
    let given = given.clone();
    let options =
        RunOptions { given, seed, limits, record: true, definitions: true, ..<_>::default() };
    let quick = run(cfg, &options).unwrap();
    let traced = run(cfg, &RunOptions { trace: true, ..options }).unwrap();
    let context = || format!("seed {seed}, {:?}:\n{}", cfg.init, cfg.program.tree);
    assert!(
        (quick.end, &quick.state, &quick.output) == (traced.end, &traced.state, &traced.output),
        "tracing changes the run; {}",
        context()
    );
    let stop = match traced.end {
        End::Finished => Stop::Finished,
        End::Failed(check) => Stop::Failed(cfg.check(check).kind, cfg.check(check).point),
        End::Blocked => Stop::Blocked,
        End::Limit(_) => Stop::Limit,
    };
    let trace = traced.trace.iter().map(|step| observe(cfg, step)).collect();
    let got = Behaviour { trace, choices: traced.witness, output: traced.output, stop };
    for (number, (got, wanted)) in got.trace.iter().zip(&wanted.trace).enumerate() {
        assert_eq!(got, wanted, "after {number} steps; {}", context());
    }
    assert_eq!(got, wanted, "{}", context());
    got.stop
}

/// A state of the machine, in the evaluator's terms.
fn observe(cfg: &Cfg, Step { point, state, .. }: &Step) -> Observation {
    let vars = cfg.program.visible(*point);
    let number = |object: ObjectId| vars.len() + object.0 as usize;
    let entry = |key: Key, sort: Sort, value: &Value| {
        let datum = match value {
            Value::Any => Datum::Arbitrary,
            Value::Int(value) => Datum::Int(value.clone()),
            Value::Null => Datum::Null,
            Value::Reference(object) => Datum::Block(number(*object)),
        };
        (datum != direct::unassigned(sort, cfg.init)).then_some((key, datum))
    };
    let variable = |var, cell: &Cell| Block {
        cells: entry(Key::Variable, cfg.var(var).sort, &cell.value).into_iter().collect(),
        assigned: cell.assigned,
    };
    let block = |index: usize| {
        if let Some(&var) = vars.get(index) {
            return variable(var, state.cell(cfg, var).expect("a visible variable exists"));
        }
        let cells = match state.heap.get(ObjectId((index - vars.len()) as u64)) {
            Object::Variable { var, cell } => return variable(*var, cell),
            Object::Record { fields, .. } => {
                let sort = |field: crate::syntax::FieldId| cfg.program.fields[field.index()].sort;
                fields.iter().map(|(f, it)| entry(Key::Field(*f), sort(*f), it).unwrap()).collect()
            }
            Object::Array { length, elements, .. } => {
                let elements = elements.iter().map(|(i, it)| (Key::Element(i.clone()), it));
                let cells = elements.chain([(Key::Length, length)]);
                cells.map(|(key, value)| (key, Datum::Int(value.clone()))).collect()
            }
        };
        Block { cells, assigned: None }
    };
    let root = |(index, &var)| match state.slot(cfg, var) {
        Slot::Boxed(object) => number(*object),
        _ => index,
    };
    let roots = vars.iter().enumerate().map(root).collect();
    (*point, state.stack.depth(), direct::reachable(roots, block))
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
