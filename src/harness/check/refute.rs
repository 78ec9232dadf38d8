//! Looks among the collected states for one in which a claimed condition is false.

use crate::cfg::Cfg;
use crate::concrete::{Collection, StateId, Witness};
use crate::expr::{Expr, NoResult, Var};
use crate::int::Int;
use crate::syntax::PointId;

/// The most combinations of values that are tried for the arbitrary integers of one state.
const MAX_COMBINATIONS: usize = 256;

/// A reachable state that a condition leaves out.
#[derive(Clone, Debug)]
pub struct Refutation {
    pub state: StateId,
    /// The values that were given to the condition's variables that are still arbitrary there.
    pub chosen: Vec<(Var, Int)>,
}

/// The first collected state at `point`, so one with a shortest run, in which `condition` is false
/// or has no value.
pub fn refute(
    cfg: &Cfg,
    collection: &Collection,
    point: PointId,
    condition: &Expr,
) -> Option<Refutation> {
    let (vars, mut trials) = (condition.vars(), trial_values(condition));
    // Runs that are held to machine words say nothing of larger values.
    trials.retain(|value| collection.options().limits.bits > 63 || value.to_i64().is_some());
    let mut reader = collection.reader(cfg);
    collection.at(point).iter().find_map(|&id| {
        let state = reader.read(id);
        let open: Vec<Var> =
            vars.iter().copied().filter(|&var| state.integer(cfg, var).is_none()).collect();
        let refutes = |values: &Vec<&Int>| {
            let value_of = |var| match open.binary_search(&var) {
                Ok(position) => values[position].clone(),
                Err(_) => state.integer(cfg, var).cloned().unwrap_or_default(),
            };
            !matches!(condition.holds(&value_of), Ok(true) | Err(NoResult::TooLarge))
        };
        let values = combinations(open.len(), &trials).find(refutes)?;
        let chosen = open.iter().copied().zip(values.into_iter().cloned()).collect();
        Some(Refutation { state: id, chosen })
    })
}

impl Refutation {
    /// A run that comes to the state, with the chosen values where a run can set them.
    pub fn witness(&self, cfg: &Cfg, collection: &Collection) -> Witness {
        let mut witness = collection.witness(cfg, self.state);
        let settable = self.chosen.iter().filter(|(var, _)| cfg.inputs.contains(var));
        witness.set.extend(settable.cloned());
        witness
    }
}

/// Small values, those around the condition's constants, and huge ones.
fn trial_values(condition: &Expr) -> Vec<Int> {
    let mut centres = vec![Int::ZERO];
    let mut pending = vec![condition];
    while let Some(expr) = pending.pop() {
        centres.extend(expr.as_const().cloned());
        pending.extend(expr.operands());
    }
    centres.push(Int::power_of_two(200));
    let around = centres.iter().flat_map(|centre| [0, 1, -1].map(|by| centre + Int::from(by)));
    let values: indexmap::IndexSet<Int> =
        around.flat_map(|value| [value.clone(), -value]).collect();
    values.into_iter().collect()
}

/// Ways to give `count` variables values from `trials`: first all the same, then one that differs
/// from the others, then the rest in order as far as the budget goes.
fn combinations(count: usize, trials: &[Int]) -> impl Iterator<Item = Vec<&Int>> {
    let alike = trials.iter().take(if count == 0 { 1 } else { usize::MAX });
    let one_differs = (0..count).filter(move |_| count > 1).flat_map(move |odd| {
        trials.iter().map(move |value| {
            (0..count).map(|at| if at == odd { value } else { &trials[0] }).collect()
        })
    });
    let in_order = (0..if count > 1 { MAX_COMBINATIONS } else { 0 }).map(move |number| {
        let digits = std::iter::successors(Some(number), |rest| Some(rest / trials.len()));
        digits.take(count).map(|digit| &trials[digit % trials.len()]).collect()
    });
    alike.map(move |value| vec![value; count]).chain(one_differs).chain(in_order)
}
