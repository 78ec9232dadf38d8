//! What can be seen of a run, in terms that owe nothing to the machine.

use std::collections::BTreeMap;

use indexmap::IndexSet;

use crate::cfg::{CheckKind, Init};
use crate::concrete::Witness;
use crate::int::Int;
use crate::syntax::{FieldId, PointId, Sort};

/// What a cell holds. A reference is the number of a block.
#[derive(Clone, Debug, PartialEq)]
pub enum Datum {
    Arbitrary,
    Int(Int),
    Null,
    Block(usize),
}

/// Which cell of a block.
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
    /// The reference interpreter follows no run further than this.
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

/// What a cell holds before it is first assigned.
pub fn unassigned(sort: Sort, init: Init) -> Datum {
    match sort {
        Sort::Int if init == Init::Zero => Datum::Int(Int::ZERO),
        Sort::Int => Datum::Arbitrary,
        _ => Datum::Null,
    }
}
