//! Widening up to the program's guards: a comparison that the program tests, and that holds both
//! before and after a turn of a loop, is kept even where widening would drop it.
//!
//! Source: Halbwachs, Proy and Roumanoff, "Verification of real-time systems using linear relation
//! analysis", 1997.

use indexmap::IndexSet;

use crate::cfg::{Action, Cfg, Exit, Operand, RoutineId, Test};
use crate::domains::{Numeric, StateDomain};
use crate::expr::{CompareOp, Expr};
use crate::lattice::Lattice;

/// Putting a guard back may let a closure restore a dropped bound, so from this many widenings
/// on, the plain one has the last word and the sequence stabilises.
const LIMITED_WIDENINGS: usize = 12;

/// The most comparisons taken from one routine.
const MAX_COMPARISONS: usize = 48;

/// For each routine, the two sides of each comparison that it makes.
#[derive(Default)]
pub struct Guards(Vec<IndexSet<(Expr, Expr)>>);

impl Guards {
    pub fn of(cfg: &Cfg) -> Guards {
        let mut guards = vec![IndexSet::new(); cfg.routines.len()];
        for node in &cfg.nodes {
            let mut gather = |condition| gather(cfg, condition, &mut guards[node.routine.index()]);
            for action in &node.actions {
                if let Action::Check(_, Test::Int(condition)) = action {
                    gather(condition);
                }
            }
            match &node.exit {
                Exit::Branch { test: Test::Int(condition), .. } => gather(condition),
                Exit::Call(call) => {
                    for arg in &cfg.call(*call).args {
                        if let Operand::Int(value) = arg {
                            gather(value);
                        }
                    }
                }
                _ => {}
            }
        }
        Guards(guards)
    }

    /// Puts back into `widened`, the `count`th at its point, the guards that both `arguments` meet.
    pub fn limit(
        &self,
        routine: RoutineId,
        count: usize,
        widened: &mut Numeric,
        arguments: [&Numeric; 2],
    ) {
        let Some(comparisons) = self.0.get(routine.index()).filter(|_| count <= LIMITED_WIDENINGS)
        else {
            return;
        };
        for (low, high) in comparisons.iter().flat_map(|(a, b)| [(a, b), (b, a)]) {
            // A loop that tests `i <= n` leaves with `i <= n + 1`.
            let mut guards = [-1, 0, 1]
                .into_iter()
                .map(|slack| low.clone().compare(CompareOp::Le, high.clone() + Expr::from(slack)));
            let Some(guard) = guards.find(|guard| arguments.iter().all(|a| a.entails(guard)))
            else {
                continue;
            };
            let mut limited = widened.clone();
            limited.assume(&guard);
            if arguments.iter().all(|argument| argument.leq(&limited)) {
                *widened = limited;
            }
        }
    }
}

fn gather(cfg: &Cfg, condition: &Expr, comparisons: &mut IndexSet<(Expr, Expr)>) {
    match condition {
        Expr::Compare(_, left, right) if comparisons.len() < MAX_COMPARISONS => {
            if !condition.vars().into_iter().any(|var| cfg.is_temporary(var)) {
                comparisons.insert(((**left).clone(), (**right).clone()));
            }
        }
        _ => condition.operands().for_each(|operand| gather(cfg, operand, comparisons)),
    }
}
