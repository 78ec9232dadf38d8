//! At each point, the sampled states in which some quantity was least or greatest.
//!
//! An invariant is most likely to be wrong at its edge. So these states are kept, and later runs go
//! on from them. The quantities are the variables, and the two sides' difference in each
//! comparison of a claim.

use std::rc::Rc;

use super::answers::Comparison;
use crate::cfg::Cfg;
use crate::concrete::CollectOptions;
use crate::concrete::collect::collection::Moment;
use crate::expr::{BinaryOp, CompareOp, Expr};
use crate::int::Int;
use crate::state::{Slot, State};
use crate::syntax::{PointId, Sort};

/// The most variables, and the most comparisons, that are followed at one point.
const MAX_QUANTITIES: usize = 24;
/// The bytes that the states which hold records may take, roughly.
const MAX_BYTES: usize = 128 << 20;

pub type Holder = Rc<(State, Moment)>;

pub struct Records {
    at_point: Vec<Vec<Quantity>>,
    /// The quantities that have had a value: each by its point, and its place there.
    known: Vec<(PointId, usize)>,
}

struct Quantity {
    value: Expr,
    /// If it comes from a claim, how the claim compares it with zero.
    claimed: Option<CompareOp>,
    /// The least and the greatest.
    extremes: Option<[(Int, Holder); 2]>,
}

impl Records {
    pub fn new(cfg: &Cfg, options: &CollectOptions) -> Records {
        let bytes_each = 4 * cfg.program.points.len() * (cfg.vars.len() + 8) * size_of::<Slot>();
        let most = MAX_QUANTITIES.min(MAX_BYTES / bytes_each);
        let variables = |point| {
            let visible = if most > 0 { cfg.visible(point) } else { &[] };
            let integers = visible.iter().filter(|&&var| cfg.var(var).sort == Sort::Int);
            let quantity = |&var| Quantity { value: Expr::Var(var), claimed: None, extremes: None };
            integers.take(most).map(quantity).collect()
        };
        let mut at_point: Vec<Vec<_>> = cfg.program.point_ids().map(variables).collect();
        for (point, claim) in &options.claims {
            let (quantities, mut parts) = (&mut at_point[point.index()], vec![claim]);
            while let Some(part) = parts.pop().filter(|_| quantities.len() < 2 * most) {
                if let Expr::Compare(op, left, right) = part {
                    let value = Expr::Binary(BinaryOp::Sub, left.clone(), right.clone());
                    quantities.push(Quantity { value, claimed: Some(*op), extremes: None });
                } else {
                    parts.extend(part.operands());
                }
            }
        }
        Records { at_point, known: Vec::new() }
    }

    /// The most states that can hold a record.
    pub fn capacity(&self) -> usize {
        self.at_point.iter().map(|quantities| 2 * quantities.len()).sum()
    }

    /// Measures a state at `point`. Each comparison of a claim is also added to `comparisons`.
    pub fn note(
        &mut self,
        cfg: &Cfg,
        point: PointId,
        state: &State,
        now: Moment,
        comparisons: &mut Vec<Comparison>,
    ) {
        let mut holder = None;
        let mut hold = || holder.get_or_insert_with(|| Rc::new((state.clone(), now))).clone();
        for (place, quantity) in self.at_point[point.index()].iter_mut().enumerate() {
            let Some(value) = value_in(cfg, state, &quantity.value) else { continue };
            if let Some(op) = quantity.claimed {
                let test = std::ptr::from_ref(&quantity.value).addr();
                comparisons.push((test, op.holds(&value, &Int::ZERO), value.clone()));
            }
            match &mut quantity.extremes {
                Some([least, _]) if value < least.0 => *least = (value, hold()),
                Some([_, greatest]) if value > greatest.0 => *greatest = (value, hold()),
                Some(_) => {}
                None => {
                    quantity.extremes = Some([(value.clone(), hold()), (value, hold())]);
                    self.known.push((point, place));
                }
            }
        }
    }

    pub fn len(&self) -> usize {
        2 * self.known.len()
    }

    /// The state that holds record `number`, and whether that is of a claim.
    pub fn holder(&self, number: usize) -> Option<(Holder, bool)> {
        let &(point, place) = self.known.get(number / 2)?;
        let quantity = &self.at_point[point.index()][place];
        Some((quantity.extremes.as_ref()?[number % 2].1.clone(), quantity.claimed.is_some()))
    }
}

/// `None` if a variable of `expr` is still arbitrary.
fn value_in(cfg: &Cfg, state: &State, expr: &Expr) -> Option<Int> {
    if let Expr::Var(var) = expr {
        return state.integer(cfg, *var).cloned();
    }
    let mut is_known = true;
    expr.for_each_var(&mut |var| is_known &= state.integer(cfg, var).is_some());
    let value_of = |var| state.integer(cfg, var).cloned().unwrap_or_default();
    is_known.then(|| expr.evaluate(&value_of).ok())?
}
