//! The interpreter's state: an environment from variables to blocks, and a store of blocks.

use std::collections::HashMap;
use std::sync::Arc;

use super::behaviour::{Behaviour, Block, Datum, Key, Stop, reachable, unassigned};
use crate::cfg::{CheckKind, Init};
use crate::concrete::{Choice, Script, Witness};
use crate::expr::Var;
use crate::syntax::tree::Role;
use crate::syntax::{Owner, PointId, Program, Sort};

/// Statements, expressions and calls are followed this deep, since they nest on the host's stack.
const MAX_NESTING: usize = 200;
/// The most work on one run: its statements, and the blocks and cells of its observations.
const MAX_WORK: usize = 200_000;

pub type Result<T> = std::result::Result<T, Stop>;

pub struct Evaluator<'a> {
    pub program: &'a Program,
    pub init: Init,
    script: Script<'a>,
    pub memory: Vec<Block>,
    /// The block of each variable. One that is not listed gets a new block when it is next used.
    globals: HashMap<Var, usize>,
    pub locals: HashMap<Var, usize>,
    /// The calls that are open.
    pub depth: usize,
    pub statement: PointId,
    pub role: Option<Arc<Role>>,
    pub seen: Behaviour,
    max_steps: usize,
    nesting: usize,
    work: usize,
}

/// Runs `program` with the given answers and then with the seed's, for at most `max_steps` steps.
pub fn evaluate(
    program: &Program,
    init: Init,
    given: &Witness,
    seed: u64,
    max_steps: usize,
) -> Behaviour {
    let choices = Witness { set: given.set.clone(), ..Witness::default() };
    let mut evaluator = Evaluator {
        program,
        init,
        script: Script::new(given, seed),
        max_steps,
        nesting: 0,
        work: 0,
        memory: Vec::new(),
        globals: HashMap::new(),
        locals: HashMap::new(),
        depth: 0,
        statement: PointId::new(0),
        role: None,
        seen: Behaviour { trace: Vec::new(), choices, output: Vec::new(), stop: Stop::Finished },
    };
    for (var, value) in &given.set {
        let block = evaluator.variable(*var);
        evaluator.set(block, Key::Variable, Sort::Int, Datum::Int(value.clone()));
    }
    let stop = evaluator.whole_program().err().unwrap_or(Stop::Finished);
    Behaviour { stop, ..evaluator.seen }
}

impl Evaluator<'_> {
    /// Records the state at a point.
    pub fn visit(&mut self, point: PointId) -> Result<()> {
        self.statement = point;
        let roots = self.program.visible(point).into_iter().map(|var| self.variable(var)).collect();
        let blocks = reachable(roots, |block| self.memory[block].clone());
        let size = blocks.iter().map(|block| 1 + block.cells.len()).sum::<usize>();
        self.seen.trace.push((point, self.depth, blocks));
        let has_room = self.seen.trace.len() <= self.max_steps || point == self.program.exit();
        if has_room { self.spend(size) } else { Err(Stop::Limit) }
    }

    pub fn spend(&mut self, work: usize) -> Result<()> {
        self.work += work;
        if self.work <= MAX_WORK { Ok(()) } else { Err(Stop::Limit) }
    }

    /// Evaluates a part of what is being evaluated.
    pub fn nested<T>(&mut self, part: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.nesting += 1;
        let result = if self.nesting <= MAX_NESTING { part(self) } else { Err(Stop::Limit) };
        self.nesting -= 1;
        result
    }

    pub fn allocate(&mut self) -> usize {
        self.memory.push(Block::default());
        self.memory.len() - 1
    }

    pub fn variable(&mut self, var: Var) -> usize {
        let is_global = self.program.variable(var).owner == Owner::Global;
        let scope = if is_global { &mut self.globals } else { &mut self.locals };
        let block = *scope.entry(var).or_insert(self.memory.len());
        if block == self.memory.len() { self.allocate() } else { block }
    }

    pub fn set(&mut self, block: usize, key: Key, sort: Sort, datum: Datum) {
        let cells = &mut self.memory[block].cells;
        if datum == unassigned(sort, self.init) {
            cells.remove(&key)
        } else {
            cells.insert(key, datum)
        };
    }

    pub fn write(&mut self, (block, key): (usize, Key), sort: Sort, datum: Datum) {
        if key == Key::Variable {
            self.memory[block].assigned = Some(self.statement);
        }
        self.set(block, key, sort, datum);
    }

    pub fn read(&mut self, (block, key): (usize, Key), sort: Sort) -> Result<Datum> {
        let held = self.memory[block].cells.get(&key).cloned();
        let datum = self.fixed(held.unwrap_or_else(|| unassigned(sort, self.init)))?;
        self.set(block, key, sort, datum.clone());
        Ok(datum)
    }

    /// An arbitrary integer gets its value when it is first read.
    pub fn fixed(&mut self, datum: Datum) -> Result<Datum> {
        if datum == Datum::Arbitrary { self.choose(Choice::Arbitrary(None)) } else { Ok(datum) }
    }

    pub fn choose(&mut self, choice: Choice) -> Result<Datum> {
        let answer = self.script.answer(&choice).or(Err(Stop::Blocked))?;
        self.seen.choices.record(&choice, answer.clone());
        Ok(Datum::Int(answer))
    }

    pub fn check(&self, kind: CheckKind, holds: bool) -> Result<()> {
        if holds { Ok(()) } else { Err(self.failure(kind)) }
    }

    /// In a translation from C, a statement's role says how a failure is reported.
    pub fn failure(&self, kind: CheckKind) -> Stop {
        match self.role.as_deref() {
            Some(Role::Generated) => Stop::Blocked,
            Some(&Role::Requires(fault)) if kind == CheckKind::Assert => {
                Stop::Failed(fault.into(), self.statement)
            }
            _ => Stop::Failed(kind, self.statement),
        }
    }
}
