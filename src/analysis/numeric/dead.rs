//! A second try for the checks that a size budget may have left open: the same analysis, with each
//! variable forgotten where it is dead.
//!
//! Dead variables stay related to the live ones, so in a long program they fill a relational
//! domain's budget. The first run keeps them all the same, since people read what holds of them.

use crate::analysis::dataflow::{Definition, FactSet, FactTable, Live};
use crate::analysis::options::Options;
use crate::analysis::semantics::Semantics;
use crate::analysis::state::State;
use crate::analysis::verdict::{self, Occurrence, Verdict};
use crate::cfg::CheckId;
use crate::domains::StateDomain;
use crate::expr::Var;
use crate::lattice::Thresholds;
use crate::lattice::solver::{self, Descent, Graph, Stop, System};

/// Improves the verdicts in `judged`, and gives the checks whose verdicts it improved.
pub fn prove(
    semantics: &Semantics,
    invariants: &[State],
    judged: &mut [(Occurrence, Verdict)],
    options: &Options,
) -> Vec<CheckId> {
    let is_goal = |check| options.goals.as_ref().is_none_or(|goals| goals.contains(&check));
    let is_open =
        |(at, verdict): &(Occurrence, Verdict)| *verdict == Verdict::MayFail && is_goal(at.check);
    if !judged.iter().any(is_open) || !invariants.iter().any(|state| state.numbers.over_budget()) {
        return Vec::new();
    }
    let table = FactTable::new(Definition::of::<Live>(), semantics, invariants);
    // Forgetting is sound whatever these sets are, so they need not have stabilised.
    let live = solver::solve(&table.equations(semantics), &options.for_pointers()).values;
    let solver_options =
        solver::Options { record: false, ..options.solver_among(&semantics.cfg.constants) };
    let second = solver::solve(&LiveOnly { semantics, table, live }, &solver_options);
    if second.stop != Stop::Stable {
        return Vec::new();
    }
    let mut improved = Vec::new();
    for ((at, old), (_, new)) in
        judged.iter_mut().zip(verdict::judge_all(semantics, &second.values))
    {
        if *old == Verdict::MayFail && new.is_safe() {
            *old = new;
            improved.push(at.check);
        }
    }
    improved
}

/// The equations of `semantics`, each followed by a projection on the live variables.
struct LiveOnly<'a> {
    semantics: &'a Semantics,
    table: FactTable,
    /// For each location.
    live: Vec<FactSet>,
}

impl LiveOnly<'_> {
    /// A parameter stays, since it relates a function's result to its caller.
    fn is_needed(&self, location: usize, var: Var) -> bool {
        let cfg = &self.semantics.cfg;
        var.index() >= cfg.program.variables.len()
            || cfg.var(var).address_taken
            || cfg.routine(self.semantics.node_at(location).routine).params.contains(&var)
            || self.table.facts_of(var).iter().any(|&fact| self.live[location].contains(fact))
    }
}

impl System for LiveOnly<'_> {
    type Value = State;

    fn evaluate(&self, location: usize, values: &[State]) -> State {
        let mut state = self.semantics.evaluate(location, values);
        state.numbers.retain(&|var| self.is_needed(location, var));
        state
    }

    fn influences(&self) -> &Graph {
        self.semantics.influences()
    }

    fn bottom(&self) -> State {
        self.semantics.bottom()
    }

    fn is_auxiliary(&self, location: usize) -> bool {
        self.semantics.is_auxiliary(location)
    }

    fn widens_at(&self, head: usize) -> bool {
        self.semantics.widens_at(head)
    }

    fn widen(
        &self,
        location: usize,
        count: usize,
        old: &State,
        incoming: &State,
        thresholds: &Thresholds,
    ) -> State {
        self.semantics.widen(location, count, old, incoming, thresholds)
    }

    fn descends(&self, step: &Descent) -> bool {
        self.semantics.descends(step)
    }
}

#[cfg(test)]
mod tests {
    use crate::analysis::{Analysis, Options, Verdict};
    use crate::program::Program;

    fn verdicts(domain: &str, text: &str) -> (Vec<Verdict>, Vec<String>) {
        let (program, analysis) =
            (Program::parse(text).unwrap(), domain.parse::<Analysis>().unwrap());
        let outcome = analysis.run(&program.0, &Options::default()).unwrap();
        (outcome.checks().into_iter().map(|(_, verdict)| verdict).collect(), outcome.notes())
    }

    #[test]
    fn dead_variables_past_the_budget_cost_no_proof() {
        let copies = String::from_iter((0..130).map(|k| format!("d{k} = n + {k};")));
        let text =
            format!("n = input(1, 9); {copies} m = n + 1; assert(m > n); assert(m > 2 * n);");
        let (verdicts, notes) = verdicts("zone", &text);
        assert_eq!(verdicts, [Verdict::Proved, Verdict::MayFail]);
        assert!(notes[1].contains("dead variables"), "{notes:?}");
    }

    #[test]
    fn polyhedra_keep_an_ordering_through_five_nested_loops() {
        let nest = |body: String, k: usize| {
            let bound = k.checked_sub(1).map_or("n".into(), |outer| format!("i{outer}"));
            format!("for (i{k} = 0; i{k} < {bound}; i{k}++) {{ {body} }}")
        };
        let loops = (0..5).rev().fold("last = i4;".into(), nest);
        let text = format!("n = input(1, 1000); last = 0; {loops} assert(last <= n);");
        let (verdicts, notes) = verdicts("polyhedra", &text);
        assert!(verdicts == [Verdict::Proved] && notes.len() < 2, "{verdicts:?} {notes:?}");
    }
}
