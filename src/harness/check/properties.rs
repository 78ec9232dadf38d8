//! The five properties, for an analysis of our own.

use super::traces::steps_of;
use super::{
    Evidence, Findings as Report, PointReport, Property, Violation, verdicts, verification,
};
use crate::analysis::dataflow::FactSet;
use crate::analysis::{Analysis, Fact, Invariant, Options, Outcome, Refusal};
use crate::cfg::Cfg;
use crate::concrete::End;
use crate::domains::StateDomain;
use crate::lattice::Lattice;
use crate::lattice::solver::{Operator, Stop};
use crate::syntax::PointId;

pub fn check(
    analysis: &Analysis,
    evidence: &Evidence,
    mut options: Options,
) -> Result<Report, Refusal> {
    options.record = true;
    options.starts = evidence.collection.options().from.clone();
    let outcome = analysis.run(&evidence.cfg, &options)?;
    let mut check =
        Check { outcome: &outcome, evidence, options: &options, report: Report::default() };
    match outcome.stop() {
        Stop::Interrupted => check.report.interrupted = true,
        Stop::IterationLimit => check.unstable(),
        Stop::Stable => {
            if analysis.needs_traces() {
                check.traces()
            } else {
                check.states()
            }
            check.equations();
            check.widenings();
            check.verdicts();
        }
    }
    check.report.violations.sort_by_key(|violation| violation.property);
    Ok(check.report)
}

/// The most times that one point may be widened in one sequence. A relational domain has a few
/// bounds for each pair of variables, and each may stop once at each threshold.
fn widening_bound(cfg: &Cfg, options: &Options) -> usize {
    let thresholds = options.thresholds_among(&cfg.constants).map_or(0, |all| all.values().len());
    let dimensions = cfg.vars.len() + cfg.sites.len() * (cfg.program.fields.len() + 2);
    (thresholds + 8)
        .saturating_mul((dimensions + 2).pow(2))
        .saturating_mul(options.partition.max(1))
}

struct Check<'a> {
    outcome: &'a Outcome,
    evidence: &'a Evidence,
    options: &'a Options,
    report: Report,
}

impl Check<'_> {
    fn fail(&mut self, violation: Violation) {
        self.report.violations.push(violation);
    }

    /// Properties 1 and 2, at each point.
    fn states(&mut self) {
        let Check { outcome, evidence, .. } = *self;
        let collection = match outcome.analysis().tracks_definitions() {
            true => evidence.with_definitions(),
            false => &evidence.collection,
        };
        let (mut reader, mut membership) = (collection.reader(&evidence.cfg), outcome.membership());
        for point in evidence.cfg.program.point_ids() {
            let (mut best, mut escape) =
                (outcome.abstraction(point, collection.at(point).len()), None);
            for &id in collection.at(point) {
                let state = reader.read(id);
                let snapshot = outcome.snapshot(state);
                best.add(&snapshot);
                if escape.is_none()
                    && let Err(part) = membership.covers(&snapshot)
                {
                    let violation = Violation::new(Property::Membership, part.to_string());
                    escape = Some(
                        violation.shown_by(state.clone(), collection.witness(&evidence.cfg, id)),
                    );
                }
            }
            self.report.score.states += collection.at(point).len() as u64;
            self.compare(point, best.finish(), escape);
            if collection.at(point).len() > 100 && self.options.interrupt.is_due() {
                self.report.interrupted = true;
                return;
            }
        }
    }

    /// Properties 1 and 2 for facts about a run's past or future, such as that a variable is live.
    fn traces(&mut self) {
        let (cfg, outcome) = (&self.evidence.cfg, self.outcome);
        let mut seen = vec![(None::<FactSet>, None); cfg.program.points.len()];
        for run in self.evidence.traces() {
            self.report.score.states += run.trace.len() as u64;
            let on_run = outcome.facts_on_run(&steps_of(&run), run.end == End::Finished);
            for (step, facts) in run.trace.iter().zip(on_run.unwrap_or_default()) {
                let (all, escape) = &mut seen[step.point.index()];
                if all.as_ref().is_some_and(|all| facts.leq(all)) {
                    continue;
                }
                if let Some(message) = outcome.contradiction(step.point, &facts) {
                    let violation = Violation::new(Property::Membership, message);
                    escape
                        .get_or_insert(violation.shown_by(step.state.clone(), run.witness.clone()));
                }
                *all = Some(all.as_ref().map_or(facts.clone(), |all| all.join(&facts)));
            }
        }
        for (point, (all, escape)) in cfg.program.point_ids().zip(seen) {
            let best = all.map_or_else(|| outcome.bottom(), Fact::Set);
            self.compare(point, outcome.view(point, [&best]), escape);
        }
    }

    fn compare(&mut self, point: PointId, best: Invariant, escape: Option<Violation>) {
        let result = self.outcome.at(point);
        // Where α is not the least value that covers a set, a sound result may lie beside it.
        let owed = self.outcome.domain().claims().best_abstraction && !best.numbers().over_budget();
        let is_below = !owed || best.leq(&result);
        let exact = escape.is_none() && is_below && result.is_as_precise_as(&best);
        if !is_below {
            let message = format!("α(collected) is {best}, and the invariant is {result}");
            self.fail(Violation::new(Property::Abstraction, message).at(point));
        }
        self.report.violations.extend(escape.map(|violation| violation.at(point)));
        self.report.score.points += 1;
        self.report.score.exact += u64::from(exact);
        self.report.points.push(PointReport::Ours { result, best, exact });
    }

    /// Property 3.
    fn equations(&mut self) {
        if let Some(point) = self.outcome.unsatisfied() {
            let message =
                format!("more flows into this point than {} covers", self.outcome.at(point));
            self.fail(Violation::new(Property::PostFixpoint, message).at(point));
        }
    }

    /// Property 4, where the solver gave up.
    fn unstable(&mut self) {
        let solution = self.outcome.solution();
        let message = "the iterates did not stabilise within the limit on iterations";
        let mut violation = Violation::new(Property::Widening, message);
        let latest = solution.updates.iter().rev().map(|update| update.unknown);
        let culprit = latest.clone().find(|&unknown| solution.is_widening_point[unknown]);
        violation.point = culprit.or(latest.clone().next()).map(|u| self.outcome.statement_of(u));
        self.fail(violation);
    }

    /// Property 4.
    fn widenings(&mut self) {
        let (outcome, solution) = (self.outcome, self.outcome.solution());
        let mut steps = solution.updates.iter().filter(|update| update.operator == Operator::Widen);
        if let Some(step) =
            steps.find(|step| !step.old.leq(&step.new) || !step.incoming.leq(&step.new))
        {
            let point = outcome.statement_of(step.unknown);
            let [old, incoming, new] =
                [&step.old, &step.incoming, &step.new].map(|it| outcome.view(point, [it]));
            let message = format!("({old}) ∇ ({incoming}) gave {new}, which does not cover both");
            self.fail(Violation::new(Property::Widening, message).at(point));
        }
        let (longest, bound) =
            (solution.longest_widening, widening_bound(&self.evidence.cfg, self.options));
        self.report.score.longest_widening = longest;
        if longest > bound {
            let message =
                format!("one point was widened {longest} times, and the bound is {bound}");
            self.fail(Violation::new(Property::Widening, message));
        }
    }

    /// Verdicts: no run contradicts one, and no failing run is lost by narrowing the inputs.
    fn verdicts(&mut self) {
        let Check { outcome, evidence, options, .. } = *self;
        self.report.verdicts = outcome.checks();
        self.report.violations.extend(verdicts::check(evidence, &self.report.verdicts));
        if outcome.analysis().is_numeric() && self.report.violations.is_empty() {
            self.report.violations.extend(verification::check_focus(evidence, outcome, options));
        }
    }
}
