//! The result of an analysis, and the questions that can be put to it.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use super::dataflow::{Dataflow, FactId, FactSet, FactTable, RunStep, UnassignedRead};
use super::instance::{Fact, Instance};
use super::invariant::Invariant;
use super::meaning::abstraction::Abstraction;
use super::meaning::membership::Membership;
use super::meaning::snapshot::Snapshot;
use super::numeric::backward::{self, Necessary};
use super::numeric::dead;
use super::options::Options;
use super::pointers::inclusions;
use super::probe::Probe;
use super::registry::Analysis;
use super::semantics::Semantics;
use super::state::State;
use super::trail::Trail;
use super::value::Value;
use super::verdict::{self, Occurrence, Verdict};
use crate::cfg::{Cfg, CheckId, NodeId, Start};
use crate::domains::{Domain, Numeric, StateDomain};
use crate::expr::Expr;
use crate::lattice::Lattice;
use crate::lattice::solver::{self, Operator, Solution, Stop, Strategy, Update};
use crate::syntax::tree::StmtKind;
use crate::syntax::{PointId, Span};

pub struct Outcome {
    analysis: Analysis,
    domain: Domain,
    instance: Rc<Instance>,
    /// Its unknowns are the locations of the supergraph.
    solution: Solution<Fact>,
    /// For each point, its unknowns.
    unknowns: Vec<smallvec::SmallVec<[usize; 2]>>,
    verdicts: Vec<Verdict>,
    /// Where checks may fail.
    open: Vec<Occurrence>,
    proved_backward: Vec<CheckId>,
    /// The checks that were proved only once dead variables were forgotten.
    proved_without_dead: Vec<CheckId>,
    unassigned_reads: Vec<UnassignedRead>,
}

/// How one row of the table of iterates differs from the row before.
pub type Iterate = Vec<(Invariant, Operator)>;

/// Why an analysis cannot take a program.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "the structural strategy follows the nesting of statements, which `goto` ignores; \
     use `--strategy wto`"
)]
pub struct Refusal {
    /// The `goto`.
    pub span: Span,
}

impl Analysis {
    pub(crate) fn run(&self, cfg: &Arc<Cfg>, options: &Options) -> Result<Outcome, Refusal> {
        if options.strategy == Strategy::Structural
            && let Some(span) = first_goto(cfg)
        {
            return Err(Refusal { span });
        }
        Ok(Outcome::compute(self, self.domain(options), cfg, options))
    }
}

fn first_goto(cfg: &Cfg) -> Option<Span> {
    let tree = &cfg.program.tree;
    let mut found = None;
    tree.body.iter().chain(tree.functions.iter().flat_map(|function| &function.body)).any(|stmt| {
        stmt.any(&mut |stmt| {
            found = matches!(stmt.kind, StmtKind::Goto(_)).then_some(stmt.span);
            found.is_some()
        })
    });
    found
}

impl Outcome {
    fn compute(analysis: &Analysis, domain: Domain, cfg: &Arc<Cfg>, options: &Options) -> Outcome {
        let semantics = Semantics::new(cfg, analysis.subject, &domain, options);
        let solver_options = options.solver_among(&cfg.constants);
        let forward = match analysis.facts {
            Some(_) => solver::solve(&semantics, &options.for_pointers()),
            None => solver::solve(&semantics, &solver_options),
        };
        let mut verdicts = vec![Verdict::MayFail; cfg.checks.len()];
        let (mut judged, mut proved_backward, mut unassigned_reads) = (vec![], vec![], vec![]);
        let mut proved_without_dead = Vec::new();
        if forward.stop == Stop::Stable {
            judged = verdict::judge_all(&semantics, &forward.values);
            proved_without_dead = dead::prove(&semantics, &forward.values, &mut judged, options);
            proved_backward = backward::prove(&semantics, &forward.values, &mut judged, options);
            verdicts = verdict::by_check(cfg.checks.len(), &judged);
        }
        judged.retain(|(_, verdict)| !verdict.is_safe());
        let open = judged.into_iter().map(|(occurrence, _)| occurrence).collect();
        let facts = analysis.facts.map(|it| FactTable::new(it, &semantics, &forward.values));
        let (solution, pointers) = match &facts {
            None => (forward.map(Fact::State), Vec::new()),
            Some(table) => {
                let mut sets = solver::solve(&table.equations(&semantics), &solver_options);
                sets.stop = if forward.stop == Stop::Stable { sets.stop } else { forward.stop };
                if sets.stop == Stop::Stable {
                    unassigned_reads = table.unassigned_reads(&semantics, &sets.values);
                }
                (sets.map(Fact::Set), forward.map(Fact::State).values)
            }
        };
        let mut unknowns = vec![smallvec::SmallVec::new(); cfg.program.points.len()];
        for (unknown, location) in semantics.graph.locations.iter().enumerate() {
            if let Some(point) = cfg.node(location.node).point {
                unknowns[point.index()].push(unknown);
            }
        }
        let (analysis, instance) =
            (analysis.clone(), Rc::new(Instance { semantics, facts, pointers }));
        Outcome {
            analysis,
            domain,
            instance,
            solution,
            unknowns,
            verdicts,
            open,
            proved_backward,
            proved_without_dead,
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
        &self.semantics().cfg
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
        let graph = &self.semantics().graph;
        let mut notes = Vec::new();
        if graph.cut_back {
            let (unroll, context, heap) =
                (graph.detail.unroll, graph.detail.context, graph.detail.heap.name());
            let loops = if unroll > 0 { ", for inner loops only" } else { "" };
            notes.push(format!(
                "contexts and unrolling would need more than {} copies of points, so this is the \
                 result of --context {context} --heap {heap} --unroll {unroll}{loops}",
                super::calls::supergraph::MAX_EXTRA_LOCATIONS
            ));
        }
        if self.states().any(|state| state.numbers.over_budget()) {
            notes
                .push("a state outgrew its size budget, so the result is sound but coarser".into());
        }
        if !self.proved_without_dead.is_empty() {
            notes.push(
                "some checks were proved by a second run that forgets dead variables, so the \
                 invariants here do not show those proofs"
                    .into(),
            );
        }
        notes
    }

    fn semantics(&self) -> &Semantics {
        &self.instance.semantics
    }

    /// The state at each location.
    fn states(&self) -> impl Iterator<Item = &State> {
        self.solution.values.iter().chain(&self.instance.pointers).filter_map(Fact::state)
    }

    /// The invariant at a point, over all its contexts and unrolled turns.
    pub fn at(&self, point: PointId) -> Invariant {
        self.view(point, self.unknowns_of(point).iter().map(|&unknown| self.value(unknown)))
    }

    /// As [`Outcome::at`], but only for looking up single variables that the point shows. Its cost
    /// does not grow with the number of the others.
    pub fn lookup_at(&self, point: PointId) -> Invariant {
        let facts = self.unknowns_of(point).iter().map(|&unknown| self.value(unknown));
        Invariant::unrestricted(&self.instance, point, self.unknowns_of(point), facts)
    }

    /// The numeric state of each copy of a node, over all variables, hidden ones too.
    pub fn numbers_at(&self, node: NodeId) -> impl Iterator<Item = &Numeric> {
        let state =
            |copy: usize| self.instance.pointers.get(copy).unwrap_or(self.value(copy)).state();
        self.semantics().graph.locations_of(node).filter_map(state).map(|state| &state.numbers)
    }

    /// The join of some of the solver's values, as `point` shows it.
    pub fn view<'a>(&self, point: PointId, facts: impl IntoIterator<Item = &'a Fact>) -> Invariant {
        Invariant::new(&self.instance, point, self.unknowns_of(point), facts)
    }

    /// What holds just after the statement at `point`, on the way out to each next point.
    pub fn after(&self, point: PointId) -> Vec<Invariant> {
        let Outcome { instance, solution, .. } = self;
        let arrivals = instance.after(&solution.values, self.unknowns_of(point));
        if instance.facts.is_none() || instance.is_backward() {
            return arrivals.into_iter().map(|(next, value)| self.view(next, [&value])).collect();
        }
        let pointers = instance.after(&instance.pointers, self.unknowns_of(point));
        let both = |((next, facts), pointers): ((PointId, Fact), Fact)| {
            let state = instance.shown(next, pointers.state()?);
            Some(Invariant::of(instance, next, state, facts.set().cloned()))
        };
        arrivals.into_iter().zip(pointers.into_values()).filter_map(both).collect()
    }

    /// The right-hand side of the equation of `point`, if each point had the value that `at` gives.
    pub fn evaluate(&self, point: PointId, at: &dyn Fn(PointId) -> Invariant) -> Invariant {
        let given = |unknown| self.point_of(unknown).map(|point| at(point).value());
        let unknowns = 0..self.solution.values.len();
        let mut values =
            Vec::from_iter(unknowns.clone().map(|it| given(it).unwrap_or(self.instance.bottom())));
        // Unless helpers form a loop, as many passes as there are helpers settle them all.
        let helpers = Vec::from_iter(unknowns.filter(|&unknown| self.point_of(unknown).is_none()));
        for &helper in helpers.iter().cycle().take(helpers.len().pow(2)) {
            values[helper] = self.instance.right_side(helper, |source| &values[source]);
        }
        let side = |&unknown: &usize| self.instance.right_side(unknown, |source| &values[source]);
        self.view(point, &Vec::from_iter(self.unknowns_of(point).iter().map(side)))
    }

    /// What the domain makes of `condition` at `point`.
    pub fn assuming(&self, point: PointId, condition: &Expr) -> Invariant {
        let mut state = State::new(self.semantics().top.clone());
        state.numbers.assume(condition);
        Invariant::of(&self.instance, point, state, None)
    }

    /// For each point, the states there from which a check may fail later; `None` if the backward
    /// pass does not end. In a function, that is a check which fails before it returns.
    pub fn preconditions(&self, options: &Options) -> Option<Vec<Invariant>> {
        let invariants = Vec::from_iter(self.states().cloned());
        self.is_stable().then_some(())?;
        let found = backward::preconditions(self.semantics(), &invariants, &self.open, options)?;
        let at = |point| {
            let copies = self.unknowns_of(point).iter().map(|&it| State::new(found[it].clone()));
            let shown = copies.map(|state| self.instance.shown(point, &state));
            let state = shown.fold(self.semantics().bottom.clone(), |all, one| all.join(&one));
            Invariant::of(&self.instance, point, state, None)
        };
        Some(self.cfg().program.point_ids().map(at).collect())
    }

    pub fn verdict(&self, check: CheckId) -> Verdict {
        self.verdicts[check.index()]
    }

    /// Whether the proof of a check needed a backward pass or a second run, so that the invariants
    /// alone do not show it.
    pub fn is_proved_backward(&self, check: CheckId) -> bool {
        self.proved_backward.contains(&check) || self.proved_without_dead.contains(&check)
    }

    /// What must hold after each `input` for one of `goals` to fail, if a backward pass can tell.
    pub fn necessary_inputs(&self, goals: &[CheckId], options: &Options) -> Option<Vec<Necessary>> {
        let open = Vec::from_iter(self.open.iter().copied().filter(|at| goals.contains(&at.check)));
        let invariants = Vec::from_iter(self.states().cloned());
        (self.is_stable() && !invariants.is_empty() && !open.is_empty()).then_some(())?;
        backward::necessary_inputs(self.semantics(), &invariants, &open, options)
    }

    /// Every check with its verdict, in source order.
    pub fn checks(&self) -> Vec<(CheckId, Verdict)> {
        let mut checks: Vec<_> =
            (0..).map(CheckId::new).zip(self.verdicts.iter().copied()).collect();
        checks.sort_by_key(|&(id, _)| (self.cfg().check(id).span.line, self.cfg().check(id).point));
        checks
    }

    /// For an analysis that tracks definitions.
    pub fn unassigned_reads(&self) -> &[UnassignedRead] {
        &self.unassigned_reads
    }

    /// The statement of an equation, or of an inclusion between pointers, that the result does not
    /// satisfy. All are evaluated afresh.
    pub fn unsatisfied(&self) -> Option<PointId> {
        let values = &self.solution.values;
        let holds = |&unknown: &usize| {
            self.instance.right_side(unknown, |it| &values[it]).leq(&values[unknown])
        };
        let unknown = (0..values.len()).find(|unknown| !holds(unknown));
        unknown.or_else(|| inclusions::unmet(self.semantics())).map(|it| self.statement_of(it))
    }

    /// A concrete state in this analysis's terms, for [`Self::membership`] and [`Self::abstraction`].
    /// It must have no garbage, since an analysis forgets the objects that nothing can reach.
    pub fn snapshot<'a>(&'a self, state: &'a crate::state::State) -> Snapshot<'a> {
        Snapshot::new(self.semantics(), state)
    }

    /// The test of concrete states against this result. If the analysis tracks definitions, so
    /// must the states.
    pub fn membership(&self) -> Membership<'_> {
        let membership = Membership::new(self.semantics(), self.states().collect());
        let sets = self.solution.values.iter().filter_map(Fact::set).collect();
        match &self.instance.facts {
            Some(table) => membership.with_facts(table, sets),
            None => membership,
        }
    }

    /// The name under which the invariants know a concrete object.
    pub fn object_name(&self, object: &crate::state::Object) -> Option<String> {
        Some(self.semantics().layout.describe(self.cfg(), self.semantics().name_of(object)?))
    }

    /// α of the concrete states that will be added: so many `states`, all at `point`.
    pub fn abstraction(&self, point: PointId, states: usize) -> Abstraction {
        Abstraction::new(&self.instance, point, states)
    }

    /// The result at an unknown, to take single steps from; `None` for a dataflow analysis.
    pub fn probe(&self, unknown: usize) -> Option<Probe<'_>> {
        Probe::new(self.semantics(), &self.solution.values, unknown)
    }

    /// The abstract state of a run that is at the entry, with these initial values.
    pub fn trail(&self, start: &Start) -> Trail {
        Trail::new(&self.instance, self.semantics().start_from(std::slice::from_ref(start)))
    }

    /// The value at each point of a run that takes `path`, were that the only path.
    pub fn along(&self, path: &[NodeId]) -> Vec<Value> {
        Value::along(&self.instance, path)
    }

    /// The solver's own result, with its record if [`Options::record`] was set.
    pub fn solution(&self) -> &Solution<Fact> {
        &self.solution
    }

    /// The least value of the solver.
    pub fn bottom(&self) -> Fact {
        self.instance.bottom()
    }

    pub fn value(&self, unknown: usize) -> &Fact {
        &self.solution.values[unknown]
    }

    pub fn unknowns_of(&self, point: PointId) -> &[usize] {
        &self.unknowns[point.index()]
    }

    pub fn node_of(&self, unknown: usize) -> NodeId {
        self.semantics().graph.locations[unknown].node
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
        self.semantics()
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

/// The questions for a dataflow analysis. Another analysis has no facts, and gives `None`.
impl Outcome {
    /// The names of the facts that the statement at `point` kills, and of those that it generates.
    pub fn kill_and_gen(&self, point: PointId) -> Option<[Vec<String>; 2]> {
        let table = self.instance.facts.as_ref()?;
        let arrivals = self.instance.after(&self.solution.values, self.unknowns_of(point));
        let near = Vec::from_iter(arrivals.into_keys().chain([point]));
        let is_visible =
            |var| near.iter().any(|&it| self.cfg().visible(it).binary_search(&var).is_ok());
        let sets = table.kill_and_gen(self.semantics(), self.unknowns_of(point));
        Some(sets.map(|set| {
            table.restrict(&set, is_visible).iter().map(|it| table.rules.name(it)).collect()
        }))
    }

    /// The invariant that has exactly the facts of these names; `None` if one names no fact.
    pub fn with_facts(&self, point: PointId, names: &[String]) -> Option<Invariant> {
        let table = self.instance.facts.as_ref()?;
        let named = |fact: &FactId| names.contains(&table.rules.name(*fact));
        let state = State::new(self.semantics().top.clone());
        let set = table.set_of(table.all().filter(named));
        let all = Vec::from_iter(set.iter().map(|fact| table.rules.name(fact)));
        names
            .iter()
            .all(|name| all.contains(name))
            .then(|| Invariant::of(&self.instance, point, state, Some(set)))
    }

    /// For each step of a run, the facts that hold there.
    pub fn facts_on_run(&self, steps: &[RunStep], is_finished: bool) -> Option<Vec<FactSet>> {
        Some(self.instance.facts.as_ref()?.on_run(steps, is_finished))
    }

    /// In words, how the facts that were `seen` at `point` contradict the result.
    pub fn contradiction(&self, point: PointId, seen: &FactSet) -> Option<String> {
        let table = self.instance.facts.as_ref()?;
        let copies = self.unknowns_of(point).iter().filter_map(|&it| self.value(it).set().cloned());
        table.contradiction(point, &copies.fold(table.bottom(), |all, one| all.join(&one)), seen)
    }
}
