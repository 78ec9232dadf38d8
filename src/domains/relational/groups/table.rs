//! Which group each variable is in.

use std::cell::Cell;
use std::rc::Rc;

use smallvec::SmallVec;

use crate::domains::relational::frame::Frame;
use crate::domains::relational::shape::Dense;
use crate::domains::value::Interval;
use crate::expr::Var;
use crate::expr::linear::Constraint;
use crate::persistent::Map;

/// So few variables may be related, however large their numbers are.
pub(super) const ALWAYS_RELATED: usize = 8;

/// About the word operations after which one operation on a state only keeps bounds. So it ends
/// soon, however many groups, cases and constraints it has, and a deadline can be kept.
const MAX_WORK: usize = 200_000_000;

/// Some groups of one state.
pub(super) type Parts<'a, S> = SmallVec<[&'a S; 4]>;

#[derive(Clone, Debug)]
pub struct Groups<S: Dense> {
    /// Each group, under its first variable.
    pub(super) groups: Map<Var, Group<S>>,
    /// For each later variable of a group, the first. Most operations leave this as it is.
    pub(super) firsts: Map<Var, Var>,
    pub(super) coarse: bool,
    /// The work of the current operation. The cases of an operation are copies, and share it.
    pub(super) work: Rc<Cell<usize>>,
}

/// Equal only to its own copies, so that two states find what they share without reading it.
#[derive(Clone, Debug)]
pub(super) struct Group<S>(pub Rc<S>);

impl<S> PartialEq for Group<S> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl<S: Dense> Groups<S> {
    pub(super) fn group(&self, var: Var) -> Option<&S> {
        let group = self.groups.get(&var).or_else(|| self.groups.get(self.firsts.get(&var)?))?;
        Some(&group.0)
    }

    /// Each group once.
    pub fn all(&self) -> impl Iterator<Item = &S> {
        self.groups.iter().map(|(_, group)| &*group.0)
    }

    /// The groups of `vars`, each once.
    pub(super) fn touched(&self, vars: impl IntoIterator<Item = Var>) -> Parts<'_, S> {
        let mut shapes = Parts::<S>::new();
        for var in vars {
            if !shapes.last().is_some_and(|last| last.mentions(var)) {
                shapes.extend(self.group(var));
            }
        }
        shapes.sort_unstable_by_key(|shape| shape.frame()[0]);
        shapes.dedup_by_key(|shape| shape.frame()[0]);
        shapes
    }

    /// `vars` and every variable that is related to one of them.
    pub(super) fn closure(&self, vars: &Frame) -> Frame {
        self.touched(vars.iter().copied())
            .iter()
            .fold(vars.clone(), |all, shape| all.union(shape.frame()))
    }

    pub(super) fn charge(&self, shape: &S) {
        self.work.set(self.work.get().saturating_add(shape.work()));
    }

    pub(super) fn is_out_of_work(&self) -> bool {
        self.work.get() > MAX_WORK
    }

    /// Whether the variables of `frame` may be in one group, with numbers of so many `bits` added.
    pub(super) fn can_relate(&self, frame: &Frame, bits: u64) -> bool {
        let sizes = || self.touched(frame.iter().copied()).into_iter().map(S::number_size);
        frame.len() <= ALWAYS_RELATED || frame.len() <= S::max_vars(sizes().fold(bits, u64::max))
    }

    /// The groups that make up `frame`, as one shape.
    pub(super) fn merged(&self, frame: &Frame) -> S {
        product(&self.touched(frame.iter().copied()))
    }

    /// Puts `parts` in the place of the groups that make up `frame`.
    pub(super) fn replace(&mut self, frame: &Frame, parts: Vec<S>) {
        let is_in_place = |part: &S| {
            let old = part.frame().first().and_then(|first| self.groups.get(first));
            part.frame() == frame && old.is_some_and(|old| old.0.frame() == frame)
        };
        if !matches!(&parts[..], [only] if is_in_place(only)) {
            self.regroup(frame, &parts);
        }
        for part in parts {
            if let Some(&first) = part.frame().first() {
                self.groups.insert(first, Group(Rc::new(part)));
            }
        }
    }

    /// Shares a group of another state, in the place of the groups that make up its frame.
    pub(super) fn adopt(&mut self, group: &Group<S>) {
        self.regroup(group.0.frame(), std::slice::from_ref(&*group.0));
        self.groups.insert(group.0.frame()[0], group.clone());
    }

    fn regroup(&mut self, frame: &Frame, parts: &[S]) {
        for var in frame.iter().filter(|&&var| !parts.iter().any(|part| part.mentions(var))) {
            self.groups.remove(var);
            self.firsts.remove(var);
        }
        for (first, later) in parts.iter().filter_map(|part| part.frame().split_first()) {
            self.firsts.remove(first);
            for var in later {
                if self.firsts.get(var) != Some(first) {
                    self.groups.remove(var);
                    self.firsts.insert(*var, *first);
                }
            }
        }
    }

    /// Puts `shape`, split into its factors, in the place of the groups that make up `frame`.
    pub(super) fn store(&mut self, frame: &Frame, shape: S) {
        self.coarse |= shape.is_coarse();
        self.charge(&shape);
        let size = shape.frame().len();
        if size <= ALWAYS_RELATED || size <= S::max_vars(shape.number_size()) {
            return self.replace(frame, shape.split());
        }
        self.store_bounds(frame, shape.frame(), |var| shape.range(&var.into()));
    }

    /// Puts only a range for each of `vars` in the place of the groups that make up `frame`.
    pub(super) fn store_bounds(
        &mut self,
        frame: &Frame,
        vars: &Frame,
        range: impl Fn(Var) -> Interval,
    ) {
        self.coarse = true;
        self.replace(frame, Vec::new());
        for &var in vars.iter() {
            let mut alone = S::top();
            // An empty range leaves the variable free, which covers it.
            if alone.constrain(&Constraint::within(&var.into(), &range(var))).is_ok() {
                self.replace(&Frame::default(), alone.split());
            }
        }
    }

    /// As [`Groups::store`], for a group whose variables are related as they were before.
    pub(super) fn store_alike(&mut self, frame: &Frame, shape: S) {
        if shape.is_coarse() || shape.number_size() > 0 {
            return self.store(frame, shape);
        }
        self.replace(frame, vec![shape]);
    }

    /// Replaces the group `shape` by its projection on the variables that `keep` accepts.
    pub(super) fn project(&mut self, shape: &S, keep: &dyn Fn(Var) -> bool) {
        if shape.frame().iter().all(|&var| keep(var)) {
            return;
        }
        match shape.frame().filter(keep) {
            kept if kept.is_empty() => self.replace(shape.frame(), Vec::new()),
            kept if self.is_out_of_work() => {
                self.store_bounds(shape.frame(), &kept, |var| shape.range(&var.into()))
            }
            kept => self.store(shape.frame(), shape.projected(&kept)),
        }
    }
}

pub(super) fn product<S: Dense>(parts: &[&S]) -> S {
    match parts {
        [] => S::top(),
        [only] => S::clone(only),
        _ => S::product(parts),
    }
}
