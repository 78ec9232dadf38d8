//! The result of an analysis, and the questions that can be put to it.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use super::abstraction::Abstraction;
use super::backward::{self, Necessary};
use super::forward::Semantics;
use super::invariant::{Fact, Invariant};
use super::live::{Live, Liveness};
use super::membership::Membership;
use super::snapshot::Snapshot;
use super::state::State;
use super::trail::Trail;
use super::value::Value;
use super::verdict::{self, Occurrence, UnassignedRead, Verdict};
use super::{Analysis, Kind, Options};
use crate::cfg::{Cfg, CheckId, NodeId, Start};
use crate::domains::{Domain, Numeric, StateDomain};
use crate::expr::Var;
use crate::lattice::solver::{self, Operator, Solution, Stop, Update};
use crate::syntax::PointId;

pub struct Outcome {
    analysis: Analysis,
    domain: Domain,
    semantics: Rc<Semantics>,
    /// Its unknowns are the locations of the supergraph.
    solution: Solution<Fact>,
    /// For each point, its unknowns.
    unknowns: Vec<smallvec::SmallVec<[usize; 2]>>,
    verdicts: Vec<Verdict>,
    /// Where checks may fail.
    open: Vec<Occurrence>,
    proved_backward: Vec<CheckId>,
    unassigned_reads: Vec<UnassignedRead>,
}

/// How one row of the table of iterates differs from the row before.
pub type Iterate = Vec<(Invariant, Operator)>;

impl Outcome {
    pub(super) fn compute(
        analysis: &Analysis,
        domain: Domain,
        cfg: &Arc<Cfg>,
        options: &Options,
    ) -> Outcome {
        let semantics = Semantics::new(cfg, analysis.kind(), &domain, options);
        let solver_options = options.solver_among(&cfg.constants);
        let forward = solver::solve(&semantics, &solver_options);
        let mut verdicts = vec![Verdict::MayFail; cfg.checks.len()];
        let (mut judged, mut proved_backward, mut unassigned_reads) = (vec![], vec![], vec![]);
        if forward.stop == Stop::Stable {
            judged = verdict::judge_all(&semantics, &forward.values);
            proved_backward = backward::prove(&semantics, &forward.values, &mut judged, options);
            verdicts = verdict::by_check(cfg.checks.len(), &judged);
            unassigned_reads = verdict::unassigned_reads(&semantics, &forward.values);
        }
        judged.retain(|(_, verdict)| !verdict.is_safe());
        let open = judged.into_iter().map(|(occurrence, _)| occurrence).collect();
        let solution = match analysis.kind() {
            Kind::Live => {
                solver::solve(&Liveness::new(&semantics), &solver_options).map(Fact::Live)
            }
            _ => forward.map(Fact::State),
        };
        let mut unknowns = vec![smallvec::SmallVec::new(); cfg.program.points.len()];
        for (unknown, location) in semantics.graph.locations.iter().enumerate() {
            if let Some(point) = cfg.node(location.node).point {
                unknowns[point.index()].push(unknown);
            }
        }
        let (analysis, semantics) = (analysis.clone(), Rc::new(semantics));
        Outcome {
            analysis,
            domain,
            semantics,
            solution,
            unknowns,
            verdicts,
            open,
            proved_backward,
            unassigned_reads,
        }
    }

    pub fn analysis(&self) -> &Analysis {
        &self.analysis
    }

    /// The numeric domain as the options made it: a direct product, or with disjunctions.
    pub fn domain(&self) -> &Domain {
        &self.domain
    }

    pub fn cfg(&self) -> &Arc<Cfg> {
        &self.semantics.cfg
    }

    pub fn stop(&self) -> Stop {
        self.solution.stop
    }

    /// Whether the solver reached a post-fixpoint. If not, its values are no invariants.
    pub fn is_stable(&self) -> bool {
        self.stop() == Stop::Stable
    }

    /// Where a budget made the result coarser than was asked for.
    pub fn notes(&self) -> Vec<String> {
        let graph = &self.semantics.graph;
        let mut notes = Vec::new();
        if graph.cut_back {
            let (unroll, context, heap) =
                (graph.detail.unroll, graph.detail.context, graph.detail.heap.name());
            let loops = if unroll > 0 { ", for inner loops only" } else { "" };
            notes.push(format!(
                "contexts and unrolling would need more than {} copies of points, so this is the \
                 result of --context {context} --heap {heap} --unroll {unroll}{loops}",
                super::supergraph::MAX_EXTRA_LOCATIONS
            ));
        }
        if self.states().any(|state| state.numbers.over_budget()) {
            notes
                .push("a state outgrew its size budget, so the result is sound but coarser".into());
        }
        notes
    }

    fn states(&self) -> impl Iterator<Item = &State> {
        self.solution.values.iter().filter_map(Fact::state)
    }

    /// The invariant at a point, over all its contexts and unrolled turns.
    pub fn at(&self, point: PointId) -> Invariant {
        self.view(point, self.unknowns_of(point).iter().map(|&unknown| self.value(unknown)))
    }

    /// As [`Outcome::at`], but only for looking up single variables that the point shows. Its cost
    /// does not grow with the number of the others.
    pub fn lookup_at(&self, point: PointId) -> Invariant {
        let facts = self.unknowns_of(point).iter().map(|&unknown| self.value(unknown));
        Invariant::unrestricted(&self.semantics, point, facts)
    }

    /// The numeric state of each copy of a node, over all variables, hidden ones too.
    pub fn numbers_at(&self, node: NodeId) -> impl Iterator<Item = &Numeric> {
        let copies = &self.solution.values[self.semantics.graph.locations_of(node)];
        copies.iter().filter_map(Fact::state).map(|state| &state.numbers)
    }

    /// The join of some of the solver's values, as `point` shows it.
    pub fn view<'a>(&self, point: PointId, facts: impl IntoIterator<Item = &'a Fact>) -> Invariant {
        Invariant::new(&self.semantics, point, facts)
    }

    /// What holds just after the statement at `point`, on the way out to each next point.
    pub fn after(&self, point: PointId) -> Vec<Invariant> {
        super::exits::after(&self.semantics, &self.solution.values, self.unknowns_of(point))
            .into_iter()
            .map(|(next, fact)| self.view(next, [&fact]))
            .collect()
    }

    pub fn verdict(&self, check: CheckId) -> Verdict {
        self.verdicts[check.index()]
    }

    /// Whether the proof of a check needed a backward pass, so that the invariants alone do not show it.
    pub fn is_proved_backward(&self, check: CheckId) -> bool {
        self.proved_backward.contains(&check)
    }

    /// What must hold after each `input` for one of `goals` to fail, if a backward pass can tell.
    pub fn necessary_inputs(&self, goals: &[CheckId], options: &Options) -> Option<Vec<Necessary>> {
        let open = Vec::from_iter(self.open.iter().copied().filter(|at| goals.contains(&at.check)));
        let invariants = Vec::from_iter(self.states().cloned());
        (self.is_stable() && !invariants.is_empty() && !open.is_empty()).then_some(())?;
        backward::necessary_inputs(&self.semantics, &invariants, &open, options)
    }

    /// Every check with its verdict, in source order.
    pub fn checks(&self) -> Vec<(CheckId, Verdict)> {
        let mut checks: Vec<_> =
            (0..).map(CheckId::new).zip(self.verdicts.iter().copied()).collect();
        checks.sort_by_key(|&(id, _)| (self.cfg().check(id).span.line, self.cfg().check(id).point));
        checks
    }

    /// For `defined` and `reaching-defs`.
    pub fn unassigned_reads(&self) -> &[UnassignedRead] {
        &self.unassigned_reads
    }

    /// The statement of an equation that the result does not satisfy, found by evaluating all afresh.
    pub fn unsatisfied(&self) -> Option<PointId> {
        let live =
            |fact: &Fact| if let Fact::Live(live) = fact { Some(live.clone()) } else { None };
        let unknown = match self.analysis.kind() {
            Kind::Live => {
                let values: Vec<Live> = self.solution.values.iter().filter_map(live).collect();
                solver::unsatisfied(&Liveness::new(&self.semantics), &values)
            }
            _ => solver::unsatisfied(&*self.semantics, &Vec::from_iter(self.states().cloned())),
        };
        unknown.map(|unknown| self.statement_of(unknown))
    }

    /// A concrete state in this analysis's terms, for [`Self::membership`] and [`Self::abstraction`].
    /// It must have no garbage, since an analysis forgets the objects that nothing can reach.
    pub fn snapshot<'a>(&'a self, state: &'a crate::state::State) -> Snapshot<'a> {
        Snapshot::new(&self.semantics, state)
    }

    /// The test of concrete states against this result. For `live` it passes every state. For
    /// `defined` and `reaching-defs` the states must track definitions.
    pub fn membership(&self) -> Membership<'_> {
        Membership::new(&self.semantics, self.states().collect())
    }

    /// The name under which the invariants know a concrete object.
    pub fn object_name(&self, object: &crate::state::Object) -> Option<String> {
        Some(self.semantics.layout.describe(self.cfg(), self.semantics.name_of(object)?))
    }

    /// α of the concrete states that will be added: so many `states`, all at `point`.
    pub fn abstraction(&self, point: PointId, states: usize) -> Abstraction {
        Abstraction::new(&self.semantics, point, states)
    }

    /// For `live`: the invariant that says that exactly `vars` are live.
    pub fn live_exactly(&self, point: PointId, vars: impl IntoIterator<Item = Var>) -> Invariant {
        self.view(point, [&Fact::Live(vars.into_iter().collect())])
    }

    /// The abstract state of a run that is at the entry, with these initial values.
    pub fn trail(&self, start: &Start) -> Trail {
        Trail::new(&self.semantics, self.semantics.start_from(std::slice::from_ref(start)))
    }

    /// The value at each point of a run that takes `path`, were that the only path.
    pub fn along(&self, path: &[NodeId]) -> Vec<Value> {
        Value::along(&self.semantics, path)
    }

    /// The solver's own result, with its record if [`Options::record`] was set.
    pub fn solution(&self) -> &Solution<Fact> {
        &self.solution
    }

    pub fn value(&self, unknown: usize) -> &Fact {
        &self.solution.values[unknown]
    }

    pub fn unknowns_of(&self, point: PointId) -> &[usize] {
        &self.unknowns[point.index()]
    }

    pub fn node_of(&self, unknown: usize) -> NodeId {
        self.semantics.graph.locations[unknown].node
    }

    /// The point that an unknown stands for; `None` for a helper, which is never shown.
    pub fn point_of(&self, unknown: usize) -> Option<PointId> {
        self.cfg().node(self.node_of(unknown)).point
    }

    pub fn statement_of(&self, unknown: usize) -> PointId {
        self.cfg().node(self.node_of(unknown)).statement
    }

    /// The points of the calls in an unknown's context, outermost first.
    pub fn context_of(&self, unknown: usize) -> Vec<String> {
        self.semantics
            .graph
            .context_of(unknown)
            .calls()
            .map(|call| self.cfg().call_name(call))
            .collect()
    }

    pub fn is_widening_point(&self, point: PointId) -> bool {
        self.unknowns_of(point).iter().any(|&unknown| self.solution.is_widening_point[unknown])
    }

    /// The rows of the table of iterates, from the record. Row 0 lists every point.
    pub fn iterates(&self) -> impl Iterator<Item = Iterate> {
        let mut values: Vec<Option<&Fact>> = vec![None; self.solution.values.len()];
        let mut updates = self.solution.updates.iter().peekable();
        (0..=self.solution.rounds).map(move |round| {
            let everything = self.cfg().program.point_ids().filter(|_| round == 0);
            let mut changed =
                BTreeMap::from_iter(everything.map(|point| (point, Operator::Evaluate)));
            while let Some(Update { unknown, operator, new, .. }) =
                updates.next_if(|u| u.round <= round)
            {
                values[*unknown] = Some(new);
                if let Some(point) = self.point_of(*unknown) {
                    changed
                        .entry(point)
                        .and_modify(|o| *o = (*o).max(*operator))
                        .or_insert(*operator);
                }
            }
            let now =
                |point| self.view(point, self.unknowns_of(point).iter().filter_map(|&u| values[u]));
            changed.into_iter().map(|(point, operator)| (now(point), operator)).collect()
        })
    }
}
