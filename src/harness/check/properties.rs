//! The properties that the result of an analysis must have, each tested on one program.

use super::blame::{blame, blame_update};
use super::traces::steps_of;
use super::{
    Evidence, Findings, PointReport, Property, Violation, reported, verdicts, verification,
};
use crate::analysis::dataflow::FactSet;
use crate::analysis::{Analysis, Fact, Invariant, Options, Outcome, Refusal};
use crate::cfg::Cfg;
use crate::concrete::{Collection, End, SearchMode};
use crate::domains::StateDomain;
use crate::lattice::Lattice;
use crate::lattice::solver::{Operator, Stop};
use crate::syntax::PointId;

/// The states that are tested between two looks at the interrupt.
const BATCH: u64 = 128;
/// The most steps of a run that are walked to find the step at fault.
const MAX_BLAME_STEPS: u64 = 20_000;

/// α(collected) ⊑ result: the soundness of an analysis at one point.
///
/// `collected` is α of the states that reach the point, the least invariant that covers them all.
/// The result covers them exactly if it lies above that.
pub fn alpha_is_below(collected: &Invariant, result: &Invariant) -> bool {
    collected.leq(result)
}

pub fn check(
    analysis: &Analysis,
    evidence: &Evidence,
    mut options: Options,
) -> Result<Findings, Refusal> {
    options.record = true;
    options.starts = evidence.collection.options().from.clone();
    let outcome = analysis.run(&evidence.cfg, &options)?;
    let mut check = Examination {
        outcome: &outcome,
        evidence,
        options: &options,
        findings: Findings::default(),
    };
    match outcome.stop() {
        Stop::Interrupted => check.findings.interrupted = true,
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
            if check.findings.violations.is_empty() {
                check.findings.violations.extend(check.look_closer());
            }
        }
    }
    check.findings.violations.sort_by_key(|violation| violation.property);
    if let Some(first) = check.findings.violations.first_mut().filter(|it| it.blame.is_none()) {
        let walk = |witness| blame(&outcome, witness, MAX_BLAME_STEPS, &options.interrupt);
        first.blame = first.witness().and_then(walk).map(Box::new);
    }
    check.findings.interrupted |= options.interrupt.is_due();
    Ok(check.findings)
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

struct Examination<'a> {
    outcome: &'a Outcome,
    evidence: &'a Evidence,
    options: &'a Options,
    findings: Findings,
}

impl Examination<'_> {
    fn fail(&mut self, violation: Violation) {
        self.findings.violations.push(violation);
    }

    /// Membership and abstraction: at each point, every collected state is in γ(result), and
    /// α(collected) ⊑ result.
    fn states(&mut self) {
        let Examination { outcome, evidence, .. } = *self;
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
                self.findings.score.states += 1;
                if self.findings.score.states.is_multiple_of(BATCH)
                    && self.options.interrupt.is_due()
                {
                    return;
                }
            }
            self.compare(point, best.finish(), escape);
            if self.options.interrupt.is_due() {
                return;
            }
        }
    }

    /// The tests that are only worth their time once the invariants have passed.
    fn look_closer(&self) -> Option<Violation> {
        let Examination { outcome, evidence, options, .. } = *self;
        let (analysis, points) = (outcome.analysis(), evidence.cfg.program.point_ids());
        if analysis.tracks_definitions() {
            return evidence.traces().find_map(|run| reported::unassigned_reads(outcome, &run));
        }
        if !analysis.is_numeric() && !analysis.is_about_pointers() {
            return None;
        }
        let results = points.zip(&self.findings.points).take_while(|_| !options.interrupt.is_due());
        let results =
            Vec::from_iter(results.filter_map(|(point, said)| Some((point, said.result()?))));
        let wrong = results.iter().find_map(|(point, it)| reported::at_point(evidence, *point, it));
        if wrong.is_some() || !evidence.is_thorough() || options.interrupt.is_due() {
            return wrong;
        }
        let bounds = evidence.collection.options();
        let may_miss = bounds.search == SearchMode::Mixed && !evidence.collection.is_complete();
        let claims = || results.iter().map(|(point, it)| (*point, it.condition())).collect();
        may_miss
            .then(|| self.first_escape(&evidence.aimed_at(claims())))
            .flatten()
            .or_else(|| self.lost_on_the_way())
            .or_else(|| reported::after_statements(outcome, evidence.short_run()?))
            .or_else(|| reported::preconditions(evidence, outcome, options))
    }

    fn first_escape(&self, collection: &Collection) -> Option<Violation> {
        let cfg = &self.evidence.cfg;
        let (mut reader, mut membership) = (collection.reader(cfg), self.outcome.membership());
        let at = |point| collection.at(point).iter().map(move |&id| (point, id));
        cfg.program.point_ids().flat_map(at).find_map(|(point, id)| {
            let state = reader.read(id);
            let part = membership.covers(&self.outcome.snapshot(state)).err()?;
            let violation = Violation::new(Property::Membership, part.to_string()).at(point);
            Some(violation.shown_by(state.clone(), collection.witness(cfg, id)))
        })
    }

    /// A step that loses the state of a run, although a later join happens to bring it back.
    fn lost_on_the_way(&self) -> Option<Violation> {
        let run = self.evidence.short_run()?;
        let blame = blame(self.outcome, &run.witness, run.steps, &self.options.interrupt)?;
        let point = self.evidence.cfg.node(blame.lost.as_ref()?.state.node).statement;
        let violation =
            Violation::new(Property::Membership, "a step on the way here loses the state of a run");
        Some(Violation {
            blame: Some(blame.into()),
            ..violation.at(point).on_run(run.witness.clone())
        })
    }

    /// The same for facts about a run's past or future, such as that a variable is live.
    fn traces(&mut self) {
        let (cfg, outcome) = (&self.evidence.cfg, self.outcome);
        let mut seen = vec![(None::<FactSet>, None); cfg.program.points.len()];
        for run in self.evidence.traces() {
            self.findings.score.states += run.trace.len() as u64;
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
        let is_least =
            self.outcome.domain().claims().best_abstraction && !best.numbers().over_budget();
        let is_below = !is_least || alpha_is_below(&best, &result);
        let exact = escape.is_none() && is_below && result.is_as_precise_as(&best);
        if !is_below {
            let message = format!("α(collected) is {best}, and the invariant is {result}");
            self.fail(Violation::new(Property::Abstraction, message).at(point));
        }
        self.findings.violations.extend(escape.map(|violation| violation.at(point)));
        self.findings.score.points += 1;
        self.findings.score.exact += u64::from(exact);
        self.findings.points.push(PointReport::Ours { result, best, exact });
    }

    /// Post-fixpoint: no equation yields more than the result.
    fn equations(&mut self) {
        if let Some(point) = self.outcome.unsatisfied() {
            let message =
                format!("more flows into this point than {} covers", self.outcome.at(point));
            self.fail(Violation::new(Property::PostFixpoint, message).at(point));
        }
    }

    /// Termination: the solver gave up before the iterates were stable.
    fn unstable(&mut self) {
        let solution = self.outcome.solution();
        let message = "the iterates did not stabilise within the limit on iterations";
        let mut violation = Violation::new(Property::Widening, message);
        let mut latest = solution.updates.iter().rev();
        let widened = latest
            .clone()
            .take(solution.values.len())
            .find(|it| solution.is_widening_point[it.unknown]);
        if let Some(update) = widened.or(latest.next()) {
            violation.point = Some(self.outcome.statement_of(update.unknown));
            violation.blame = blame_update(self.outcome, update, [].into_iter()).map(Box::new);
        }
        self.fail(violation);
    }

    /// Widening: each ∇ covers both of its operands, and no point is widened too often.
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
            let Evidence { cfg, collection, .. } = self.evidence;
            let mut reader = collection.reader(cfg);
            let states = collection.at(point).iter().take(1_000).map(|&id| reader.read(id).clone());
            let blame = blame_update(outcome, step, states).map(Box::new);
            self.fail(Violation { blame, ..Violation::new(Property::Widening, message).at(point) });
        }
        let (longest, bound) =
            (solution.longest_widening, widening_bound(&self.evidence.cfg, self.options));
        self.findings.score.longest_widening = longest;
        if longest > bound {
            let message =
                format!("one point was widened {longest} times, and the bound is {bound}");
            self.fail(Violation::new(Property::Widening, message));
        }
    }

    /// Verdicts: no run contradicts one, and no failing run is lost by narrowing the inputs.
    fn verdicts(&mut self) {
        let Examination { outcome, evidence, options, .. } = *self;
        self.findings.verdicts = outcome.checks();
        self.findings.violations.extend(verdicts::check(evidence, &self.findings.verdicts));
        if outcome.analysis().is_numeric() && self.findings.violations.is_empty() {
            self.findings.violations.extend(verification::check_focus(evidence, outcome, options));
        }
    }
}
