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

use super::layout::NameId;
use crate::domains::{Numeric, StateDomain};
use crate::expr::{Expr, Var};
use crate::lattice::{Lattice, Thresholds};
use crate::persistent::Map;
use crate::syntax::PointId;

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
    /// For each variable, if the analysis tracks them.
    pub definitions: Map<Var, Definitions>,
}

/// How many objects a name may stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Count {
    AtMostOne,
    Many,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Target {
    Object(NameId),
    Null,
}

pub type Targets = BTreeSet<Target>;

/// Where a variable may have got its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Definition {
    Unassigned,
    /// At some point: all that the `defined` analysis tells.
    Assigned,
    At(PointId),
}

pub type Definitions = BTreeSet<Definition>;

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
        State { numbers, counts, targets, contents: Map::new(), definitions: Map::new() }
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
            counts: union(&self.counts, &other.counts, |a, b| *a.max(b)),
            targets: union(&self.targets, &other.targets, |a, b| a | b),
            contents: union(&self.contents, &other.contents, |a, b| Contents(bound(&a.0, &b.0))),
            definitions: union(&self.definitions, &other.definitions, |a, b| a | b),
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
            definitions: self.definitions.merge(&other.definitions, |_, a, b| Some(a? & b?)),
        }
    }
}

/// The pointwise upper bound of two maps in which a missing key has the least value.
pub fn union<K: Ord + Clone, V: Clone + PartialEq>(
    left: &Map<K, V>,
    right: &Map<K, V>,
    bound: impl Fn(&V, &V) -> V,
) -> Map<K, V> {
    left.merge(right, |_, a, b| a.zip(b).map(|(a, b)| bound(a, b)).or_else(|| a.or(b).cloned()))
}

/// The pointwise order on such maps.
pub fn below<K: Ord + Clone, V: Clone + PartialEq>(
    left: &Map<K, V>,
    right: &Map<K, V>,
    leq: impl Fn(&V, &V) -> bool,
) -> bool {
    left.is_empty()
        || left.diff(right).all(|(_, a, b)| a.is_none_or(|a| b.is_some_and(|b| leq(a, b))))
}

impl Lattice for State {
    fn is_bottom(&self) -> bool {
        self.numbers.is_bottom()
    }

    fn leq(&self, other: &State) -> bool {
        self.is_bottom()
            || (self.numbers.is_copy_of(&other.numbers) || self.numbers.leq(&other.numbers))
                && below(&self.counts, &other.counts, Count::le)
                && below(&self.targets, &other.targets, Targets::is_subset)
                && below(&self.contents, &other.contents, |a, b| a.0.leq(&b.0))
                && below(&self.definitions, &other.definitions, Definitions::is_subset)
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
