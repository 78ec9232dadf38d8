//! γ of a value, as a list with gaps: `{…, -2, 0, 2, …}`.

use crate::domains::StateDomain;
use crate::domains::value::Scalar;
use crate::expr::{CompareOp, Expr};
use crate::int::Int;

/// A finite set with fewer members than this is listed whole.
const WHOLE: usize = 24;
/// How many members are listed at each end of a larger set.
const AT_AN_END: usize = 3;
/// How far to look for the next member.
const SEARCHED: usize = 1000;

#[derive(Clone, Debug)]
pub struct Members {
    pub of: Scalar,
    /// Ascending; `None` stands for members that are left out.
    pub listed: Vec<Option<Int>>,
}

impl Members {
    pub(super) fn of(value: Scalar) -> Members {
        let state = value.state();
        let (range, class) = state.range(&Scalar::SUBJECT).reduce(&state.congruence(Scalar::VAR));
        let Some((modulus, residue)) = class.parts() else {
            return Members { of: value, listed: Vec::new() };
        };
        let up = modulus.max(&Int::ONE).clone();
        let run = |from: &Int, step: &Int, count: usize| -> Vec<Int> {
            let candidates = std::iter::successors(Some(from.clone()), |n| Some(n + step));
            candidates.take(SEARCHED).filter(|n| value.contains(n)).take(count).collect()
        };
        let (upward, downward) =
            (|from: &Int| run(from, &up, AT_AN_END), |from: &Int| run(from, &-&up, AT_AN_END));
        let mut members = match (range.low(), range.high()) {
            (Some(low), Some(high)) => match run(low, &up, WHOLE) {
                all if all.len() < WHOLE => all,
                _ => [upward(low), downward(high)].concat(),
            },
            (Some(low), None) => upward(low),
            (None, Some(high)) => downward(high),
            (None, None) => [downward(&(residue - &up)), upward(residue)].concat(),
        };
        members.extend(named_in(&value.condition()).into_iter().filter(|n| value.contains(n)));
        members.sort_unstable();
        members.dedup();
        let mut listed = Vec::from_iter(range.low().is_none().then_some(None));
        for (at, member) in members.iter().enumerate() {
            listed.push(Some(member.clone()));
            if run(&(member + &up), &up, 1)
                .first()
                .is_some_and(|next| members.get(at + 1) != Some(next))
            {
                listed.push(None);
            }
        }
        Members { of: value, listed }
    }
}

/// The integers that a condition names outright, which may lie too far apart to search for.
fn named_in(condition: &Expr) -> Vec<Int> {
    match condition {
        Expr::Compare(CompareOp::Eq, subject, value) if **subject == Scalar::SUBJECT => {
            value.as_const().into_iter().cloned().collect()
        }
        _ => condition.operands().flat_map(named_in).collect(),
    }
}
