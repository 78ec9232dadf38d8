//! Which group each variable is in.

use std::rc::Rc;

use crate::domains::relational::frame::Frame;
use crate::domains::relational::shape::Dense;
use crate::expr::Var;
use crate::persistent::Map;

#[derive(Clone, Debug)]
pub struct Groups<S: Dense> {
    /// The group of each variable that is not free.
    pub(super) groups: Map<Var, Group<S>>,
    pub(super) coarse: bool,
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
        self.groups.get(&var).map(|group| &*group.0)
    }

    /// Each group once.
    pub fn all(&self) -> impl Iterator<Item = &S> {
        let groups = self.groups.iter().map(|(var, group)| (var, &*group.0));
        groups.filter(|(var, shape)| shape.frame()[0] == **var).map(|(_, shape)| shape)
    }

    /// The groups of `vars`, each once.
    pub(super) fn touched(&self, vars: impl IntoIterator<Item = Var>) -> Vec<&S> {
        let mut shapes: Vec<&S> = vars.into_iter().filter_map(|var| self.group(var)).collect();
        shapes.sort_unstable_by_key(|shape| shape.frame()[0]);
        shapes.dedup_by_key(|shape| shape.frame()[0]);
        shapes
    }

    /// `vars` and every variable that is related to one of them.
    pub(super) fn closure(&self, vars: &Frame) -> Frame {
        vars.with(
            self.touched(vars.iter().copied())
                .iter()
                .flat_map(|shape| shape.frame().iter().copied()),
        )
    }

    /// The groups that make up `frame`, as one shape.
    pub(super) fn merged(&self, frame: &Frame) -> S {
        product(&self.touched(frame.iter().copied()))
    }

    /// Puts `parts` in the place of the groups that make up `frame`.
    pub(super) fn replace(&mut self, frame: &Frame, parts: Vec<S>) {
        for var in frame.iter().filter(|&&var| !parts.iter().any(|part| part.mentions(var))) {
            self.groups.remove(var);
        }
        for part in parts {
            let group = Group(Rc::new(part));
            group.0.frame().iter().for_each(|&var| self.groups.insert(var, group.clone()));
        }
    }

    pub(super) fn store(&mut self, frame: &Frame, shape: S) {
        self.coarse |= shape.is_coarse();
        self.replace(frame, shape.split());
    }

    pub(super) fn project(&mut self, mut shape: S, keep: &dyn Fn(Var) -> bool) {
        let frame = shape.frame().clone();
        shape.retain(keep);
        self.store(&frame, shape);
    }
}

pub(super) fn product<S: Dense>(parts: &[&S]) -> S {
    match parts {
        [] => S::top(),
        [only] => S::clone(only),
        _ => S::product(parts),
    }
}
