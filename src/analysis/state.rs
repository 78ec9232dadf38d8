//! The abstract state: any numeric domain, with memory wrapped around it.
//!
//! What a cell may hold is kept apart from the numeric state, in [`State::contents`], so nothing
//! ever relates two reads of a summary. While a name stands for at most one object, its fields are
//! dimensions of the numeric state as well, and can be related to variables. The dimension of an
//! array variable is the array's length.
//!
//! Source: Chase, Wegman and Zadeck, "Analysis of pointers and structures", 1990; Gopan, DiMaio,
//! Dor, Reps and Sagiv, "Numeric domains with summarized dimensions", 2004.

use std::collections::BTreeSet;

use super::memory::layout::NameId;
use crate::domains::{Numeric, StateDomain};
use crate::expr::{Expr, Var};
use crate::lattice::{Lattice, Thresholds, pointwise_leq, pointwise_upper};
use crate::persistent::Map;

/// In each map, a missing key has the least value.
#[derive(Clone, Debug)]
pub struct State {
    /// The whole state is ⊥ when this is.
    pub numbers: Numeric,
    pub counts: Map<NameId, Count>,
    /// For each pointer or array, in a variable or a field.
    pub targets: Map<Var, Targets>,
    /// For each integer cell, a state of the scratch dimension alone.
    pub contents: Map<Var, Contents>,
}

/// How many objects a name may stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Count {
    AtMostOne,
    Many,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Target {
    Object(NameId),
    Null,
}

pub type Targets = BTreeSet<Target>;

#[derive(Clone, Debug)]
pub struct Contents(pub Numeric);

/// Only copies are equal: this is for skipping what two maps share.
impl PartialEq for Contents {
    fn eq(&self, other: &Contents) -> bool {
        self.0.is_copy_of(&other.0)
    }
}

impl Target {
    pub fn name(self) -> Option<NameId> {
        if let Target::Object(name) = self { Some(name) } else { None }
    }
}

impl State {
    pub fn new(numbers: Numeric) -> State {
        let (counts, targets) = (Map::new(), Map::new());
        State { numbers, counts, targets, contents: Map::new() }
    }

    pub fn make_bottom(&mut self) {
        self.numbers.assume(&Expr::FALSE);
    }

    pub fn is_many(&self, name: NameId) -> bool {
        self.counts.get(&name) == Some(&Count::Many)
    }

    /// Where a variable, or the literal `null`, may point.
    pub fn targets_of(&self, reference: Option<Var>) -> Targets {
        match reference {
            Some(var) => self.targets.get(&var).cloned().unwrap_or_default(),
            None => [Target::Null].into(),
        }
    }

    /// The names that `var` may point to and that exist.
    pub fn objects_of(&self, var: Var) -> Vec<NameId> {
        let names = self.targets.get(&var).into_iter().flatten().filter_map(|target| target.name());
        names.filter(|name| self.counts.get(name).is_some()).collect()
    }

    /// An upper bound of two states, by `bound` on the numeric parts.
    pub fn upper_bound(
        &self,
        other: &State,
        bound: impl Fn(&Numeric, &Numeric) -> Numeric,
    ) -> State {
        if self.is_bottom() || other.is_bottom() {
            return if self.is_bottom() { other.clone() } else { self.clone() };
        }
        State {
            numbers: bound(&self.numbers, &other.numbers),
            counts: pointwise_upper(&self.counts, &other.counts, |a, b| *a.max(b)),
            targets: pointwise_upper(&self.targets, &other.targets, |a, b| a | b),
            contents: pointwise_upper(&self.contents, &other.contents, |a, b| {
                Contents(bound(&a.0, &b.0))
            }),
        }
    }

    fn lower_bound(&self, other: &State, bound: impl Fn(&Numeric, &Numeric) -> Numeric) -> State {
        if self.is_bottom() || other.is_bottom() {
            return if self.is_bottom() { self.clone() } else { other.clone() };
        }
        State {
            numbers: bound(&self.numbers, &other.numbers),
            counts: self.counts.merge(&other.counts, |_, a, b| Some(*a?.min(b?))),
            targets: self.targets.merge(&other.targets, |_, a, b| Some(a? & b?)),
            contents: self
                .contents
                .merge(&other.contents, |_, a, b| Some(Contents(bound(&a?.0, &b?.0)))),
        }
    }
}

impl Lattice for State {
    fn is_bottom(&self) -> bool {
        self.numbers.is_bottom()
    }

    fn leq(&self, other: &State) -> bool {
        self.is_bottom()
            || (self.numbers.is_copy_of(&other.numbers) || self.numbers.leq(&other.numbers))
                && pointwise_leq(&self.counts, &other.counts, Count::le)
                && pointwise_leq(&self.targets, &other.targets, Targets::is_subset)
                && pointwise_leq(&self.contents, &other.contents, |a, b| a.0.leq(&b.0))
    }

    fn join(&self, other: &State) -> State {
        self.upper_bound(other, Numeric::join)
    }

    fn meet(&self, other: &State) -> State {
        self.lower_bound(other, Numeric::meet)
    }

    fn widen(&self, next: &State, thresholds: &Thresholds) -> State {
        self.upper_bound(next, |old, next| old.widen(next, thresholds))
    }

    fn narrow(&self, next: &State) -> State {
        self.lower_bound(next, Numeric::narrow)
    }
}
