//! Wrong assignments, guards and reductions.

use super::wrapper::overwrite;
use crate::domains::value::{Congruence, Interval, ValueDomain};
use crate::domains::{Numeric, StateDomain};
use crate::expr::{BinaryOp, CompareOp, Expr, Var};
use crate::int::Int;
use crate::lattice::Lattice;

pub(super) fn assume(state: &mut Numeric, a: &Expr, op: CompareOp, b: &Expr) {
    state.assume(&a.clone().compare(op, b.clone()));
}

pub fn backward_rem(state: &mut Numeric, a: &Expr, op: CompareOp, b: &Expr) {
    assume(state, a, op, b);
    for side in [a, b].into_iter().filter(|side| matches!(side, Expr::Binary(BinaryOp::Rem, ..))) {
        assume(state, side, CompareOp::Ge, &0.into());
        assume(state, a, op, b);
    }
}

pub fn not_equal_range(state: &mut Numeric, a: &Expr, op: CompareOp, b: &Expr) {
    assume(state, a, op, b);
    if op == CompareOp::Ne {
        let outside = !&state.range(b).condition(a);
        state.assume(&if outside == Expr::FALSE { Expr::TRUE } else { outside });
    }
}

pub fn negation_strict(state: &mut Numeric, a: &Expr, op: CompareOp, b: &Expr) {
    assume(state, a, if op == CompareOp::Ge { CompareOp::Gt } else { op }, b);
}

pub fn or_is_and(state: &mut Numeric, condition: &Expr) {
    match condition {
        Expr::Or(parts) => state.assume(&Expr::And(parts.clone())),
        _ => state.assume(condition),
    }
}

/// Meets what was known of each variable with what the guard says, as `r + m·(u·s - r)/g` where
/// `r + m·u·(s - r)/g` is right.
pub fn congruence_meet(state: &mut Numeric, condition: &Expr) {
    let before = state.clone();
    state.assume(condition);
    for var in condition.vars() {
        let mut alone = before.clone();
        alone.forget(var);
        alone.assume(condition);
        let (known, said) = (before.congruence(var), alone.congruence(var));
        let right = known.meet(&said);
        if let (Some((m, r)), Some((n, s)), Some((modulus, _))) =
            (known.parts(), said.parts(), right.parts())
            && right != known
            && right != said
        {
            let g = m.gcd(n);
            let times_u =
                Congruence::new(m.clone(), 0).meet(&Congruence::new(n.clone(), g.clone()));
            let m_u = times_u.parts().map_or(Int::ZERO, |(_, m_u)| m_u.clone());
            let wrong = Congruence::new(modulus.clone(), r + (m_u * s - m * r).div_floor(&g));
            overwrite(state, var, &Interval::TOP, &wrong);
        }
    }
}

pub fn reduce_upper_bound(state: &mut Numeric, var: Var) {
    let (range, class) = (state.range(&var.into()), state.congruence(var));
    if let (Some(high), Some((modulus, residue))) = (range.high(), class.parts())
        && !modulus.is_zero()
    {
        let lowered =
            Interval::new(range.low().cloned(), Some(high - (residue - high).modulo(modulus)));
        state.restrict(var, &lowered, &class);
    }
}

/// Spells "odd" as `x % 2 == 1`, which C's remainder makes false of negative numbers.
pub fn odd_is_one(state: &Numeric) -> Expr {
    let spell = |part: &Expr| match part {
        Expr::Compare(CompareOp::Ne, remainder, _) => {
            Expr::Compare(CompareOp::Eq, remainder.clone(), Expr::TRUE.into())
        }
        _ => part.clone(),
    };
    Expr::all(state.condition().conjuncts().iter().map(spell))
}

pub fn long_sum_truncated(state: &mut Numeric, var: Var, value: &Expr) {
    let vars = value.vars();
    let has_room = |other: &Var| vars.iter().take(8).any(|kept| kept == other);
    state
        .assign(var, &value.substitute(&mut |it| if has_room(&it) { it.into() } else { 0.into() }));
}

pub fn bits_rem_is_mask(state: &mut Numeric, var: Var, value: &Expr) {
    fn masked(expr: &Expr) -> Expr {
        if let Expr::Binary(BinaryOp::Rem, dividend, divisor) = expr
            && let Some(mask) = divisor.as_const().map(|divisor| divisor - Int::ONE)
            && crate::expr::linear::period_of_mask(&mask).is_some()
        {
            return masked(dividend).binary(BinaryOp::BitAnd, mask.into());
        }
        expr.map_operands(&mut masked)
    }
    state.assign(var, &masked(value));
}
