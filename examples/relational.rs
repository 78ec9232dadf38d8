//! A relational domain, written outside the crate: strict upper bounds, `x < y`, as in the
//! pentagons of Logozzo and Fähndrich (2008).
//!
//! `cargo test --example relational` checks its laws and fuzzes it. Take the `forget` out of
//! `assign` to see a shrunk counterexample.

use std::collections::BTreeSet;

use soundcheck::expr::Linear;
use soundcheck::{Claims, CompareOp, Domain, DomainTest, Expr, Int, Lattice, StateDomain, Var};

/// Each pair `(x, y)` says `x < y`, and the set is transitively closed. `None` is ⊥.
#[derive(Clone, Debug)]
struct Less(Option<BTreeSet<(Var, Var)>>);

impl Less {
    fn pairs(&self) -> impl Iterator<Item = (Var, Var)> {
        self.0.iter().flatten().copied()
    }

    fn below(&self, var: Var) -> Vec<Var> {
        self.pairs().filter(|pair| pair.1 == var).map(|pair| pair.0).collect()
    }

    fn above(&self, var: Var) -> Vec<Var> {
        self.pairs().filter(|pair| pair.0 == var).map(|pair| pair.1).collect()
    }

    /// Adds `x < y` and all that follows from it.
    fn add(&mut self, x: Var, y: Var) {
        let (lower, upper) = ([self.below(x), vec![x]].concat(), [self.above(y), vec![y]].concat());
        if lower.contains(&y) {
            self.0 = None;
        } else if let Some(pairs) = &mut self.0 {
            pairs.extend(lower.iter().flat_map(|&a| upper.iter().map(move |&b| (a, b))));
        }
    }
}

/// The variable and the constant of `x + c`, however it is written.
fn as_offset(expr: &Expr) -> Option<(Var, Int)> {
    let form = Linear::of(expr)?;
    let [(var, coefficient)] = form.terms() else { return None };
    (*coefficient == Int::ONE).then(|| (*var, form.constant.clone()))
}

/// There are finitely many pairs, so the default widening and narrowing will do.
impl Lattice for Less {
    fn is_bottom(&self) -> bool {
        self.0.is_none()
    }
    fn leq(&self, other: &Self) -> bool {
        self.0.as_ref().is_none_or(|own| other.0.as_ref().is_some_and(|it| it.is_subset(own)))
    }
    fn join(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Some(a), Some(b)) => Less(Some(a & b)),
            (a, b) => Less(a.clone().or(b.clone())),
        }
    }
    fn meet(&self, other: &Self) -> Self {
        let mut both = if other.is_bottom() { Less(None) } else { self.clone() };
        other.pairs().for_each(|(x, y)| both.add(x, y));
        both
    }
}

impl StateDomain for Less {
    fn assign(&mut self, var: Var, value: &Expr) {
        let before = self.clone();
        self.forget(var);
        let Some((source, offset)) = as_offset(value) else { return };
        let itself = (!offset.is_zero()).then_some(source);
        if !offset.is_positive() {
            let upper = before.above(source).into_iter().chain(itself);
            upper.filter(|&y| y != var).for_each(|y| self.add(var, y));
        }
        if !offset.is_negative() {
            let lower = before.below(source).into_iter().chain(itself);
            lower.filter(|&x| x != var).for_each(|x| self.add(x, var));
        }
    }

    fn assume(&mut self, condition: &Expr) {
        match condition {
            Expr::Const(value) if value.is_zero() => self.0 = None,
            Expr::And(parts) => parts.iter().for_each(|part| self.assume(part)),
            Expr::Compare(op, a, b) => {
                let (Some((x, c)), Some((y, d))) = (as_offset(a), as_offset(b)) else { return };
                // The comparison is `x - y op d - c`. It may rule out every `x ≥ y`, or `x ≤ y`.
                for (op, x, y, gap) in [(*op, x, y, &d - &c), (op.flipped(), y, x, &c - &d)] {
                    let is_tight = op == CompareOp::Lt && gap.is_zero();
                    let bounds = matches!(op, CompareOp::Lt | CompareOp::Le | CompareOp::Eq);
                    if bounds && (gap.is_negative() || is_tight) {
                        self.add(x, y);
                    } else if bounds && gap.is_zero() && self.below(x).contains(&y) {
                        self.0 = None;
                    }
                }
            }
            _ => {}
        }
    }

    fn forget(&mut self, var: Var) {
        self.0.iter_mut().for_each(|pairs| pairs.retain(|&(x, y)| x != var && y != var));
    }

    fn variables(&self) -> Vec<Var> {
        BTreeSet::from_iter(self.pairs().flat_map(|(x, y)| [x, y])).into_iter().collect()
    }

    fn contains(&self, state: &dyn Fn(Var) -> Int) -> bool {
        !self.is_bottom() && self.pairs().all(|(x, y)| state(x) < state(y))
    }

    fn condition(&self) -> Expr {
        let facts = self.pairs().map(|(x, y)| Expr::from(x).compare(CompareOp::Lt, y.into()));
        if self.is_bottom() { Expr::FALSE } else { Expr::all(facts) }
    }
}

fn domain() -> Domain {
    // The default α assigns constants, which relate nothing here, so it is not the best one.
    let mut claims = Claims::NONE;
    claims.lattice = true;
    Domain::new("less", claims, || Less(Some(BTreeSet::new())))
}

fn main() {
    DomainTest::new(domain()).programs(10_000).assert_sound();
    println!("`less` keeps its laws, and is sound on 10,000 programs");
}

#[test]
fn strict_upper_bounds_are_sound() {
    DomainTest::new(domain()).programs(300).assert_sound();
}

#[test]
fn an_index_stays_below_its_bound_as_it_falls() {
    let [i, j, n] = [0, 1, 2].map(Var::new);
    let mut state = domain().top();
    state.assume(&Expr::from(i).compare(CompareOp::Lt, n.into()));
    state.assign(j, &(Expr::from(i) - 1.into()));
    state.assume(&Expr::from(j).compare(CompareOp::Ge, n.into()));
    assert!(state.is_bottom());
}
