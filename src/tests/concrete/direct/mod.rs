//! A direct evaluator of the tree, written from the language's definition alone.
//!
//! It shares neither the graph nor the states with the machine, so a fault in lowering, which the
//! machine and every analysis would have in common, shows as a difference between the two.

mod expressions;
mod statements;

use std::collections::{BTreeMap, HashMap};

use indexmap::IndexSet;

use crate::cfg::{CheckKind, Init};
use crate::concrete::{Choice, Script, Witness};
use crate::expr::Var;
use crate::int::Int;
use crate::syntax::{FieldId, Owner, PointId, Program, Sort};

#[derive(Clone, Debug, PartialEq)]
pub enum Datum {
    Arbitrary,
    Int(Int),
    Null,
    Block(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Key {
    Variable,
    Field(FieldId),
    Element(Int),
    Length,
}

/// A variable, a record or an array. A cell that holds what it started with is not listed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Block {
    pub cells: BTreeMap<Key, Datum>,
    pub assigned: Option<PointId>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Stop {
    Finished,
    Failed(CheckKind, PointId),
    Blocked,
    Limit,
}

/// A point, the depth of calls, and the blocks that its variables reach, in order of appearance.
pub type Observation = (PointId, usize, Vec<Block>);

/// All that can be seen of a run.
#[derive(Debug, PartialEq)]
pub struct Behaviour {
    pub trace: Vec<Observation>,
    pub choices: Witness,
    pub output: Vec<Int>,
    pub stop: Stop,
}

type Result<T> = std::result::Result<T, Stop>;

struct Evaluator<'a> {
    program: &'a Program,
    init: Init,
    script: Script<'a>,
    max_steps: usize,
    memory: Vec<Block>,
    /// The block of each variable. One that is not listed gets a new block when it is next used.
    globals: HashMap<Var, usize>,
    locals: HashMap<Var, usize>,
    depth: usize,
    statement: PointId,
    seen: Behaviour,
}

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
        memory: Vec::new(),
        globals: HashMap::new(),
        locals: HashMap::new(),
        depth: 0,
        statement: PointId::new(0),
        seen: Behaviour { trace: Vec::new(), choices, output: Vec::new(), stop: Stop::Finished },
    };
    for (var, value) in &given.set {
        let block = evaluator.variable(*var);
        evaluator.set(block, Key::Variable, Sort::Int, Datum::Int(value.clone()));
    }
    let stop = evaluator.whole_program().err().unwrap_or(Stop::Finished);
    Behaviour { stop, ..evaluator.seen }
}

/// The blocks that `roots` reach, with each numbered by where it first appears.
pub fn reachable(roots: Vec<usize>, block: impl Fn(usize) -> Block) -> Vec<Block> {
    let mut met: IndexSet<usize> = roots.into_iter().collect();
    let mut blocks = Vec::new();
    while let Some(&next) = met.get_index(blocks.len()) {
        let mut renamed = block(next);
        for datum in renamed.cells.values_mut() {
            if let Datum::Block(target) = datum {
                *target = met.insert_full(*target).0;
            }
        }
        blocks.push(renamed);
    }
    blocks
}

pub fn unassigned(sort: Sort, init: Init) -> Datum {
    match sort {
        Sort::Int if init == Init::Zero => Datum::Int(Int::ZERO),
        Sort::Int => Datum::Arbitrary,
        _ => Datum::Null,
    }
}

impl Evaluator<'_> {
    fn visit(&mut self, point: PointId) -> Result<()> {
        self.statement = point;
        let roots = self.program.visible(point).into_iter().map(|var| self.variable(var)).collect();
        let blocks = reachable(roots, |block| self.memory[block].clone());
        self.seen.trace.push((point, self.depth, blocks));
        let may_go_on = point == self.program.exit() || self.seen.trace.len() <= self.max_steps;
        if may_go_on { Ok(()) } else { Err(Stop::Limit) }
    }

    fn allocate(&mut self) -> usize {
        self.memory.push(Block::default());
        self.memory.len() - 1
    }

    fn variable(&mut self, var: Var) -> usize {
        let is_global = self.program.variable(var).owner == Owner::Global;
        let scope = if is_global { &mut self.globals } else { &mut self.locals };
        let block = *scope.entry(var).or_insert(self.memory.len());
        if block == self.memory.len() { self.allocate() } else { block }
    }

    fn set(&mut self, block: usize, key: Key, sort: Sort, datum: Datum) {
        let cells = &mut self.memory[block].cells;
        if datum == unassigned(sort, self.init) {
            cells.remove(&key)
        } else {
            cells.insert(key, datum)
        };
    }

    fn write(&mut self, (block, key): (usize, Key), sort: Sort, datum: Datum) {
        if key == Key::Variable {
            self.memory[block].assigned = Some(self.statement);
        }
        self.set(block, key, sort, datum);
    }

    fn read(&mut self, (block, key): (usize, Key), sort: Sort) -> Datum {
        let held = self.memory[block].cells.get(&key).cloned();
        let datum = self.fixed(held.unwrap_or_else(|| unassigned(sort, self.init)));
        self.set(block, key, sort, datum.clone());
        datum
    }

    fn fixed(&mut self, datum: Datum) -> Datum {
        if datum == Datum::Arbitrary { self.choose(Choice::Arbitrary(None)) } else { datum }
    }

    fn choose(&mut self, choice: Choice) -> Datum {
        let answer = self.script.answer(&choice).expect("the given inputs are in range");
        self.seen.choices.record(&choice, answer.clone());
        Datum::Int(answer)
    }

    fn check(&self, kind: CheckKind, holds: bool) -> Result<()> {
        if holds { Ok(()) } else { Err(Stop::Failed(kind, self.statement)) }
    }
}
