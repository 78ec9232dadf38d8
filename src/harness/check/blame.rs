//! Which step of an analysis lost a reachable state.
//!
//! Soundness follows by induction along a run: if a state is in γ before a step, its successor is in
//! γ after the abstract step. So where a state escapes, walking its run beside the result finds a
//! first step that breaks the induction, and that step is at fault whatever the others do.

use itertools::Itertools;

use crate::analysis::{Fact, Outcome, Probe};
use crate::cfg::{Action, Cfg, Exit, Operand};
use crate::concrete::{Choice, End, Limits, Machine, ProgramState, Script, Witness, World};
use crate::domains::StateDomain;
use crate::expr::{Expr, Var};
use crate::int::Int;
use crate::interrupt::Interrupt;
use crate::lattice::solver::{Operator, Update};
use crate::state::State;
use crate::syntax::tree::{Stmt, StmtKind};
use crate::syntax::{PointId, Tree, walk};

/// The step of an analysis that is at fault: the first that lost a reachable state.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Blame {
    /// Which kind of step it is.
    pub step: AbstractStep,
    /// The line of its statement, counted from 1.
    pub line: u32,
    /// That statement, without the statements inside it.
    pub code: String,
    /// The abstract values that the step was given.
    pub operands: Vec<String>,
    /// The abstract value that it made of them.
    pub result: String,
    /// The state that it dropped. A widening can also be wrong by never stabilising, or by
    /// dropping states that were not collected.
    pub lost: Option<ProgramState>,
    /// All this in a sentence, such as `[-1, 0] * [0, 1] gave [0, 0], but -1 * 1 = -1`.
    pub explanation: String,
}

/// A kind of step of an analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AbstractStep {
    /// Making the initial state.
    Start,
    /// An assignment to a variable.
    Assign,
    /// A guard: a branch, an `assume` or a check.
    Assume,
    /// An `input`.
    Input,
    /// A variable entering or leaving its scope.
    Scope,
    /// Making a record or an array.
    Allocate,
    /// Reading memory.
    Load,
    /// Writing memory.
    Store,
    /// Entering a function.
    Call,
    /// Coming back from a function.
    Return,
    /// A join.
    Join,
    /// A widening.
    Widen,
    /// A narrowing.
    Narrow,
    /// A decision of the solver: where to widen, or when to stop.
    Solver,
}

impl AbstractStep {
    /// The name that JSON uses.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    fn of(action: &Action) -> AbstractStep {
        match action {
            Action::Assume(_) | Action::Check(..) => AbstractStep::Assume,
            Action::Input(..) => AbstractStep::Input,
            Action::Declare(_) | Action::Discard(_) => AbstractStep::Scope,
            Action::NewRecord(..) | Action::NewArray(..) => AbstractStep::Allocate,
            Action::Load(..) | Action::Length(..) => AbstractStep::Load,
            Action::Store(..) => AbstractStep::Store,
            _ => AbstractStep::Assign,
        }
    }
}

/// Walks at most `max_steps` of the run of `witness` beside a result. The solver's updates must
/// have been recorded.
pub(crate) fn blame(
    outcome: &Outcome,
    witness: &Witness,
    max_steps: u64,
    interrupt: &Interrupt,
) -> Option<Blame> {
    let cfg = outcome.cfg();
    let watcher = Watcher { script: Script::new(witness, 0), states: Vec::new() };
    let limits = Limits { bits: 1 << 12, ..Limits::RUN };
    let mut machine = Machine::new(cfg, limits, State::initial(cfg, &witness.set), watcher);
    let (mut probe, mut before) = (outcome.probe(0)?, machine.state.clone());
    if !probe.covers(&before) {
        return Some(describe(outcome, AbstractStep::Start, &[], &probe, &before));
    }
    // The locations of the calls that have not returned.
    let mut callers = Vec::new();
    for _ in (0..=max_steps).take_while(|_| !interrupt.is_due()) {
        let result = machine.step();
        for (mut state, action) in std::mem::take(&mut machine.world.states) {
            // An analysis forgets the objects that nothing can reach.
            state.collect_garbage();
            let next = match action {
                Some(index) => perform(outcome, &probe, index, [&before, &state]),
                None => arrive(outcome, &probe, &mut callers, &state)?,
            };
            match next {
                Ok(next) => (probe, before) = (next, state),
                Err(blame) => return Some(*blame),
            }
        }
        result.ok()?;
    }
    None
}

/// The abstract state after a step, or the blame if that does not cover the concrete one.
type Followed<'a> = Result<Probe<'a>, Box<Blame>>;

/// Action `index` of the node that `probe` is at, which takes the first state to the second.
fn perform<'a>(
    outcome: &'a Outcome,
    probe: &Probe<'a>,
    index: usize,
    [before, after]: [&State; 2],
) -> Followed<'a> {
    let action = &outcome.cfg().node(after.node).actions[index];
    let next = probe.after(action);
    if next.covers(after) {
        return Ok(next);
    }
    let mut blame = describe(outcome, AbstractStep::of(action), &[probe], &next, after);
    if let Action::Assign(var, Operand::Int(value)) = action {
        let value_of = |it| {
            before
                .integer(outcome.cfg(), it)
                .or(after.integer(outcome.cfg(), it).filter(|_| it != *var))
        };
        name_the_operator(&mut blame, probe, *var, value, &|it| value_of(it).cloned());
    }
    Err(blame.into())
}

/// The way out of the node that `probe` is at, and into that of `state`. `None` if the analysis
/// has no such way, which is no step to blame.
fn arrive<'a>(
    outcome: &'a Outcome,
    probe: &Probe<'a>,
    callers: &mut Vec<usize>,
    state: &State,
) -> Option<Followed<'a>> {
    let node = outcome.cfg().node(outcome.node_of(probe.location()));
    let caller = callers.pop_if(|_| matches!(node.exit, Exit::Return));
    callers.extend(matches!(node.exit, Exit::Call(_)).then_some(probe.location()));
    let flows = probe.outflows(state.node, caller);
    let result = outcome.probe(flows.first()?.location())?;
    if !flows.iter().any(|flow| flow.covers(state)) {
        let (step, from) = match (&node.exit, caller) {
            (Exit::Call(_), _) => (AbstractStep::Call, vec![probe.clone()]),
            (_, Some(call)) => (AbstractStep::Return, vec![outcome.probe(call)?, probe.clone()]),
            (Exit::Branch { .. }, _) => (AbstractStep::Assume, vec![probe.clone()]),
            _ => (AbstractStep::Scope, vec![probe.clone()]),
        };
        return Some(Err(describe(
            outcome,
            step,
            &from.iter().collect_vec(),
            flows.first()?,
            state,
        )
        .into()));
    }
    Some(if result.covers(state) {
        Ok(result)
    } else {
        Err(blame_the_solver(outcome, &result, state)?.into())
    })
}

/// `state` flows into a location whose `result` leaves it out. So a join, a widening or a narrowing
/// dropped it, or else the solver stopped too soon.
fn blame_the_solver(outcome: &Outcome, result: &Probe, state: &State) -> Option<Blame> {
    let mut flows = result.inflows().into_iter();
    let mut joined = flows.next()?;
    for flow in flows {
        let next = joined.join(&flow);
        if (joined.covers(state) || flow.covers(state)) && !next.covers(state) {
            return Some(describe(outcome, AbstractStep::Join, &[&joined, &flow], &next, state));
        }
        joined = next;
    }
    let updates = outcome.solution().updates.iter().filter(|it| it.unknown == result.location());
    let at_fault = updates.rev().find_map(|update| {
        let [old, incoming, new] =
            [&update.old, &update.incoming, &update.new].map(|it| result.holding(it));
        let (old, incoming, new) = (old?, incoming?, new.filter(|new| !new.covers(state))?);
        let step = match (update.operator, old.covers(state), incoming.covers(state)) {
            (Operator::Widen, true, _) | (Operator::Widen, _, true) => AbstractStep::Widen,
            (Operator::Join, true, _) | (Operator::Join, _, true) => AbstractStep::Join,
            (Operator::Narrow, true, true) => AbstractStep::Narrow,
            _ => return None,
        };
        Some(describe(outcome, step, &[&old, &incoming], &new, state))
    });
    at_fault.or_else(|| Some(describe(outcome, AbstractStep::Solver, &[&joined], result, state)))
}

/// Blames one update of the solver, with the first of `states` that it dropped, if there is one.
pub(super) fn blame_update(
    outcome: &Outcome,
    update: &Update<Fact>,
    mut states: impl Iterator<Item = State>,
) -> Option<Blame> {
    let place = outcome.probe(update.unknown)?;
    let (old, incoming) = (place.holding(&update.old)?, place.holding(&update.incoming)?);
    let new = place.holding(&update.new)?;
    let lost = states.find(|it| (old.covers(it) || incoming.covers(it)) && !new.covers(it));
    if update.operator == Operator::Widen {
        return Some(describe(
            outcome,
            AbstractStep::Widen,
            &[&old, &incoming],
            &new,
            lost.as_ref(),
        ));
    }
    let mut blame = describe(outcome, AbstractStep::Solver, &[&old], &new, None);
    blame.explanation = format!(
        "the solver was still going from {} to {} without widening",
        blame.operands[0], blame.result
    );
    Some(blame)
}

fn describe<'s>(
    outcome: &Outcome,
    step: AbstractStep,
    given: &[&Probe],
    made: &Probe,
    lost: impl Into<Option<&'s State>>,
) -> Blame {
    let cfg = outcome.cfg();
    let point_of = |probe: &Probe| outcome.statement_of(probe.location());
    let show = |probe: &Probe| outcome.view(point_of(probe), [&probe.fact()]).to_string();
    let (operands, result) = (given.iter().map(|it| show(it)).collect_vec(), show(made));
    let what = match (step, &operands[..]) {
        (AbstractStep::Join, [a, b]) => format!("({a}) ⊔ ({b}) gave {result}"),
        (AbstractStep::Widen, [a, b]) => format!("({a}) ∇ ({b}) gave {result}"),
        (AbstractStep::Narrow, [a, b]) => format!("({a}) Δ ({b}) gave {result}"),
        (AbstractStep::Solver, [a]) => {
            format!("the equation gives {a}, and the solver stopped at {result}")
        }
        (_, [call, exit]) => {
            format!("from {call} at the call and {exit} at the callee's end it gave {result}")
        }
        (_, [a]) => format!("from {a} it gave {result}"),
        _ => format!("the analysis starts from {result}"),
    };
    let lost = lost.into().map(|state| ProgramState::new(cfg, state));
    let explanation = match lost.as_ref().map(ToString::to_string) {
        Some(values) if !values.is_empty() && !cfg.uses_memory() => {
            format!("{what}, which leaves out {values}")
        }
        Some(_) => format!("{what}, which leaves out the state of the run"),
        None => what,
    };
    let point = point_of(given.first().unwrap_or(&made));
    let (line, code) = (cfg.program.point(point).span.line, code_at(cfg, point));
    Blame { step, line, code, operands, result, lost, explanation }
}

/// Looks for the innermost operator in `var = expr` whose abstract result leaves out its value.
fn name_the_operator(
    blame: &mut Blame,
    probe: &Probe,
    var: Var,
    expr: &Expr,
    value_of: &dyn Fn(Var) -> Option<Int>,
) -> Option<()> {
    if expr
        .operands()
        .any(|operand| name_the_operator(blame, probe, var, operand, value_of).is_some())
    {
        return Some(());
    }
    // Each part is assigned to `var`, since that is all that a domain can be asked to do with it.
    let evaluate = |part: &Expr| {
        let is_known = part.vars().into_iter().all(|it| value_of(it).is_some());
        let value =
            part.evaluate(&|it| value_of(it).unwrap_or_default()).ok().filter(|_| is_known)?;
        let mut numbers = probe.numbers().clone();
        numbers.assign(var, part);
        numbers.retain(&|other| other == var);
        Some((numbers.describe_var(var), numbers.contains(&|_| value.clone()), value))
    };
    let (result, _, value) = evaluate(expr).filter(|(_, is_covered, _)| !is_covered)?;
    let (operands, values): (Vec<_>, Vec<_>) = expr
        .operands()
        .map(|it| evaluate(it).map(|(shown, _, value)| (shown, value.to_string())))
        .collect::<Option<_>>()?;
    let applied = |operands: &[String]| match expr {
        Expr::Unary(op, _) => Some(format!("{}({})", op.symbol(), operands[0])),
        Expr::Binary(op, ..) => Some(operands.join(&format!(" {} ", op.symbol()))),
        _ => None,
    };
    blame.explanation =
        format!("{} gave {result}, but {} = {value}", applied(&operands)?, applied(&values)?);
    (blame.operands, blame.result) = (operands, result);
    Some(())
}

/// The statement at a point as the printer writes it, or the line with its test.
fn code_at(cfg: &Cfg, point: PointId) -> String {
    let mut found = None;
    walk::statements(&cfg.program.tree, &mut |stmt| {
        if stmt.point == Some(point) {
            found = Some(Stmt { label: None, ..stmt.clone() });
        }
    });
    let Some(stmt) = found else { return "exit".into() };
    let ends_with_its_test = matches!(stmt.kind, StmtKind::DoWhile { .. });
    let text = Tree { body: vec![stmt], ..Tree::default() }.to_string();
    let line = if ends_with_its_test { text.lines().last() } else { text.lines().next() };
    line.unwrap_or_default().trim_matches([' ', '{', '}', ';']).into()
}

/// Keeps the state after each action, with the action's place in its node, and at each node.
struct Watcher<'a> {
    script: Script<'a>,
    states: Vec<(State, Option<usize>)>,
}

impl World for Watcher<'_> {
    fn choose(&mut self, choice: Choice) -> Result<Int, End> {
        self.script.answer(&choice).or(Err(End::Blocked))
    }

    fn observe(&mut self, state: &State, action: Option<usize>) {
        self.states.push((state.clone(), action));
    }
}
