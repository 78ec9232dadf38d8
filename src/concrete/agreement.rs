//! The machine, its fast paths and a collection, each held against the reference interpreter.

use super::machine::compile;
use super::reference::{self, Behaviour, Block, Datum, Key, Observation, Stop};
use super::{Choice, Collection, End, Limits, Machine, Script, StateId, Witness, World};
use crate::cfg::Cfg;
use crate::int::Int;
use crate::state::{Cell, Object, ObjectId, Slot, State, Value};
use crate::syntax::{FieldId, PointId, Sort};

/// The lengths of the stretches that the bytecode is asked for in turn, so that it starts and
/// stops in all kinds of places.
const STRETCHES: [u64; 5] = [7, 1, 50, 2, 3];

/// The first place at which a run differs from the reference interpreter's.
#[derive(Clone, Debug)]
pub struct Disagreement {
    /// The last point at which the two agreed.
    pub point: PointId,
    pub message: String,
    pub witness: Witness,
}

/// A way to run the machine.
#[derive(Clone, Copy, PartialEq)]
enum Engine {
    General,
    /// Expressions are tried on machine words first.
    Words,
    Bytecode,
}

/// Makes one run in each way, for at most `max_steps` steps, and gives the reference's behaviour.
pub fn compare_run(
    cfg: &Cfg,
    given: &Witness,
    seed: u64,
    max_steps: usize,
) -> Result<Behaviour, Disagreement> {
    let wanted = reference::evaluate(&cfg.program, cfg.init, given, seed, max_steps);
    follow::<true>(cfg, Engine::General, &wanted)?;
    follow::<false>(cfg, Engine::Words, &wanted)?;
    follow::<false>(cfg, Engine::Bytecode, &wanted)?;
    Ok(wanted)
}

/// As [`compare_run`] for the witness of a collected state, which must come to that very state.
pub fn compare_witness(
    cfg: &Cfg,
    collection: &Collection,
    state: StateId,
    max_steps: usize,
) -> Result<(), Disagreement> {
    let (depth, witness) = (collection.depth(cfg, state) as usize, collection.witness(cfg, state));
    let wanted = compare_run(cfg, &witness, 0, max_steps)?;
    let collected = observe(cfg, collection.reader(cfg).read(state));
    match wanted.trace.get(depth) {
        Some(seen) if is_same(seen, &collected, collection.options().definitions) => Ok(()),
        None if wanted.stop == Stop::Limit => Ok(()),
        _ => {
            let message = "a collected state is not the one that its witness comes to".into();
            Err(Disagreement { point: collected.0, message, witness })
        }
    }
}

/// Gives the reference's answers again, and keeps what the machine asks and prints.
struct Replay<'a, const WATCHES: bool> {
    script: Script<'a>,
    asked: Witness,
    output: Vec<Int>,
}

impl<const WATCHES: bool> World for Replay<'_, WATCHES> {
    const WATCHES: bool = WATCHES;

    fn choose(&mut self, choice: Choice) -> Result<Int, End> {
        let answer = self.script.answer(&choice).or(Err(End::Blocked))?;
        self.asked.record(&choice, answer.clone());
        Ok(answer)
    }

    fn print(&mut self, value: Int) -> Result<(), End> {
        self.output.push(value);
        Ok(())
    }
}

/// Steps the machine along the reference's trace.
fn follow<const WATCHES: bool>(
    cfg: &Cfg,
    engine: Engine,
    wanted: &Behaviour,
) -> Result<(), Disagreement> {
    let differs = |step: usize, how: String| {
        let who = match engine {
            Engine::General => "the machine",
            Engine::Words => "the machine's arithmetic on words",
            Engine::Bytecode => "the bytecode",
        };
        let point = wanted.trace.get(step).map_or(PointId::new(0), |seen| seen.0);
        let message = format!("from here {who} {how}");
        Err(Disagreement { point, message, witness: wanted.choices.clone() })
    };
    let script = Script::new(&wanted.choices, 0);
    let world = Replay::<WATCHES> { script, asked: Witness::default(), output: Vec::new() };
    let mut machine =
        Machine::new(cfg, Limits::RUN, State::initial(cfg, &wanted.choices.set), world);
    machine.tracks_definitions = engine != Engine::Bytecode;
    let mut code = (engine == Engine::Bytecode).then(|| compile(cfg));
    let (mut result, mut step, mut agreed) = (machine.start(), 0, 0);
    let mut stretches = STRETCHES.into_iter().cycle();
    let is_cut = wanted.stop == Stop::Limit;
    while result.is_ok() {
        let got = observe(cfg, &machine.state);
        let line = |point| cfg.program.point(point).span.line;
        match wanted.trace.get(step) {
            Some(seen) if is_same(seen, &got, machine.tracks_definitions) => agreed = step,
            Some(seen) if seen.0 == got.0 => {
                return differs(
                    agreed,
                    "computes another state than the reference interpreter".into(),
                );
            }
            Some(seen) => {
                let (got, seen) = (line(got.0), line(seen.0));
                return differs(
                    agreed,
                    format!("goes to line {got}, and the reference interpreter to line {seen}"),
                );
            }
            None if is_cut => return Ok(()),
            None => return differs(agreed, "goes on, and the reference interpreter stops".into()),
        }
        let left = (wanted.trace.len() - 1 - step) as u64;
        if is_cut && left == 0 {
            return Ok(());
        }
        let mut taken = 0;
        if let (Some(code), Some(fuel)) = (&mut code, stretches.next()) {
            result = machine.run_bytecode(code, fuel.min(left), &mut taken);
        }
        if taken == 0 && result.is_ok() {
            result = if machine.is_finished() { Err(End::Finished) } else { machine.step() };
            taken = 1;
        }
        step += taken as usize;
    }
    let stop = match result {
        Ok(()) | Err(End::Finished) => Stop::Finished,
        Err(End::Failed(check)) => Stop::Failed(cfg.check(check).kind, cfg.check(check).point),
        Err(End::Blocked) => Stop::Blocked,
        Err(End::Limit(_)) => Stop::Limit,
    };
    let Replay { asked, output, .. } = &machine.world;
    let how = match () {
        () if is_cut && wanted.trace.is_empty() => return Ok(()),
        () if stop != wanted.stop || step != wanted.trace.len() => "ends otherwise",
        () if asked.lengths() != wanted.choices.lengths() => "reads other inputs",
        () if *output != wanted.output => "prints other values",
        () => return Ok(()),
    };
    differs(agreed, format!("{how} than the reference interpreter"))
}

fn is_same(seen: &Observation, got: &Observation, with_definitions: bool) -> bool {
    let same = |(a, b): (&Block, &Block)| a.cells == b.cells && (!with_definitions || a == b);
    (seen.0, seen.1, seen.2.len()) == (got.0, got.1, got.2.len())
        && seen.2.iter().zip(&got.2).all(same)
}

/// A state of the machine, in the reference interpreter's terms.
fn observe(cfg: &Cfg, state: &State) -> Observation {
    let point = cfg.node(state.node).statement;
    let vars = cfg.visible(point);
    let number = |object: ObjectId| vars.len() + object.0 as usize;
    let entry = |key: Key, sort: Sort, value: &Value| {
        let datum = match value {
            Value::Any => Datum::Arbitrary,
            Value::Int(value) => Datum::Int(value.clone()),
            Value::Null => Datum::Null,
            Value::Reference(object) => Datum::Block(number(*object)),
        };
        (datum != reference::unassigned(sort, cfg.init)).then_some((key, datum))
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
                let sort = |field: FieldId| cfg.program.fields[field.index()].sort;
                fields.iter().filter_map(|(f, it)| entry(Key::Field(*f), sort(*f), it)).collect()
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
    (point, state.stack.depth(), reference::reachable(roots, block))
}
