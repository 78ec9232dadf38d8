//! How the sides of a product sharpen each other, by local iteration (Granger, 1992).
//!
//! They share three kinds of fact: the range of a variable, its residue class, and linear
//! constraints. So no code knows which two domains it joins.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::domains::cases::Wrap;
use crate::domains::value::{Congruence, Interval, ValueDomain};
use crate::domains::{Domain, Numeric, StateDomain};
use crate::expr::linear::Constraint;
use crate::expr::{BinaryOp, CompareOp, Expr, Var};
use crate::int::Int;
use crate::lattice::Lattice;

/// Two sides can go on sharpening each other for ever, and each round gains less than the last.
const ROUNDS: usize = 3;

/// The reduction between the sides of one product.
#[derive(Clone, Copy, Debug)]
pub struct Reduction {
    /// Whether each side can keep `x ≤ y`. One that cannot learns as much from the ranges.
    keeps_order: [bool; 2],
}

impl Reduction {
    pub fn between(domains: [&Domain; 2]) -> Reduction {
        let keeps_order = |domain: &Domain| {
            let mut state = domain.top();
            state.assume(&Expr::from(Var(0)).compare(CompareOp::Le, Var(1).into()));
            !domain.top().leq(&state)
        };
        Reduction { keeps_order: domains.map(keeps_order) }
    }

    /// Lets each side learn what the other knows of `vars`, and of the variables related to them.
    pub fn reduce(self, sides: &mut [Numeric; 2], mut vars: Vec<Var>) {
        for _ in 0..ROUNDS {
            if sides.iter().any(Numeric::is_bottom) {
                return;
            }
            let related = [0, 1].map(|from| self.share_relations(sides, from, &vars));
            let mut reached = [&vars[..], &related[0], &related[1]].concat();
            reached.sort_unstable();
            reached.dedup();
            // A class that has just come through one equality may go on through the next.
            reached.retain(|&var| {
                share_values(sides, var) || !vars.contains(&var) && has_stride(sides, var)
            });
            vars = reached;
            if vars.is_empty() {
                return;
            }
        }
    }

    /// Tells the other side how the side `from` relates `vars`. Returns the variables involved.
    fn share_relations(self, sides: &mut [Numeric; 2], from: usize, vars: &[Var]) -> Vec<Var> {
        let relations: IndexSet<Expr, FxBuildHasher> =
            vars.iter().flat_map(|&var| sides[from].relations(var)).collect();
        if relations.is_empty() {
            return Vec::new();
        }
        let to = 1 - from;
        let is_wanted = |relation: &&Expr| {
            self.keeps_order[to] || matches!(relation, Expr::Compare(CompareOp::Eq, ..))
        };
        sides[to].assume(&Expr::all(relations.iter().filter(is_wanted).cloned()));
        for relation in &relations {
            if let Some(sharper) = rounded_to_class(relation, &sides[to]) {
                sides[from].assume(&sharper);
            }
        }
        Expr::all(relations).vars()
    }
}

fn has_stride(sides: &[Numeric; 2], var: Var) -> bool {
    sides.iter().any(|side| side.congruence(var).parts().is_some_and(|(step, _)| *step > Int::ONE))
}

/// Gives both sides the range and the class of `var`. Returns whether either learnt from them.
pub fn share_values(sides: &mut [Numeric; 2], var: Var) -> bool {
    let known = |side: &Numeric| (side.range(&var.into()), side.congruence(var));
    let before = sides.each_ref().map(known);
    let both = before[0].0.meet(&before[1].0).reduce(&before[0].1.meet(&before[1].1));
    let mut learnt = false;
    for (side, before) in sides.iter_mut().zip(before) {
        if before != both {
            side.restrict(var, &both.0, &both.1);
            learnt |= known(side) != before;
        }
    }
    learnt
}

/// A sharper inequality, given the classes in `state`: of even `i` and `n`, `i ≤ n + 1` is `i ≤ n`.
fn rounded_to_class(relation: &Expr, state: &Numeric) -> Option<Expr> {
    let form = Constraint::of(relation).filter(|constraint| !constraint.is_equality)?.form;
    let mut class = Congruence::of(&form.constant);
    for (var, a) in form.terms() {
        let term = Congruence::binary(BinaryOp::Mul, &Congruence::of(a), &state.congruence(*var));
        class = Some(Congruence::binary(BinaryOp::Add, &class, &term))
            .filter(|sum| *sum != Congruence::TOP)?;
    }
    let (range, _) = Interval::new(None, Some(Int::ZERO)).reduce(&class);
    let high = range.high().filter(|high| high.is_negative())?;
    Some(Constraint::at_most_zero(form.offset(&-high)).to_expr())
}

/// `expr` with each `e & (2ⁿ - 1)` that wraps a known number of times made linear, and each
/// `x % m` that is known made constant; `None` if it has neither.
///
/// One side may know the range of an operand while only the other knows its relations or its class.
pub fn simplified(expr: &Expr, state: &impl StateDomain) -> Option<Expr> {
    let operands: Vec<Option<Expr>> = match expr {
        Expr::Const(_) | Expr::Var(_) => return None,
        _ => expr.operands().map(|operand| simplified(operand, state)).collect(),
    };
    let inner = operands.iter().any(Option::is_some).then(|| {
        let mut operands = operands.into_iter();
        expr.map_operands(&mut |old| operands.next().flatten().unwrap_or_else(|| old.clone()))
    });
    let whole = inner.as_ref().unwrap_or(expr);
    without_mask(whole, state).or_else(|| known_remainder(whole, state)).or(inner)
}

/// The class fixes a remainder only up to its sign, which is that of the dividend.
fn known_remainder(expr: &Expr, state: &impl StateDomain) -> Option<Expr> {
    let Expr::Binary(BinaryOp::Rem, dividend, divisor) = expr else { return None };
    let (&Expr::Var(var), divisor) = (&**dividend, divisor.as_const()?) else { return None };
    let range = Interval::binary(BinaryOp::Rem, &state.range(dividend), &Interval::of(divisor));
    let class = Congruence::binary(BinaryOp::Rem, &state.congruence(var), &Congruence::of(divisor));
    range.reduce(&class).0.as_constant().cloned().map(Expr::Const)
}

fn without_mask(expr: &Expr, state: &impl StateDomain) -> Option<Expr> {
    let wrap = Wrap::of(expr, &|value| state.range(value))?;
    (wrap.fewest == wrap.most).then(|| wrap.unwound(&wrap.most))
}
