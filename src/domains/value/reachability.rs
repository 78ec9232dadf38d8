//! The smallest domain: whether a point may be reached at all.

use super::{Interval, Lifted};
use crate::domains::{Claims, Domain, StateDomain};
use crate::expr::{Expr, Var};
use crate::int::Int;
use crate::lattice::Lattice;

/// Every state, or none.
#[derive(Clone, Debug)]
struct Reachable(bool);

pub fn reachability() -> Domain {
    Domain::new("reachability", Claims::ALL, || Reachable(true))
        .with_summary("whether a point may be reached at all")
}

impl Lattice for Reachable {
    fn is_bottom(&self) -> bool {
        !self.0
    }

    fn leq(&self, other: &Self) -> bool {
        self.0 <= other.0
    }

    fn join(&self, other: &Self) -> Self {
        Reachable(self.0 || other.0)
    }

    fn meet(&self, other: &Self) -> Self {
        Reachable(self.0 && other.0)
    }
}

impl StateDomain for Reachable {
    fn assign(&mut self, _: Var, _: &Expr) {}

    /// Nothing is known of the variables, so only a condition that is false by itself blocks.
    fn assume(&mut self, condition: &Expr) {
        let mut anything = Lifted::<Interval, Interval>::top();
        anything.assume(condition);
        self.0 &= !anything.is_bottom();
    }

    fn forget(&mut self, _: Var) {}

    fn variables(&self) -> Vec<Var> {
        Vec::new()
    }

    fn contains(&self, _: &dyn Fn(Var) -> Int) -> bool {
        self.0
    }

    fn condition(&self) -> Expr {
        Expr::Const(self.0.into())
    }

    fn alpha(&self, _: &[Var], rows: &[&[Option<Int>]]) -> Self {
        Reachable(!rows.is_empty())
    }

    fn range(&self, _: &Expr) -> Interval {
        if self.0 { Interval::TOP } else { Interval::BOTTOM }
    }
}
