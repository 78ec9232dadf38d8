//! The teaching properties. Each function finishes a draft and verifies the property on the result
//! by running the analyses, or gives `None`.

use itertools::Itertools;

use super::draft::Draft;
use super::setup::{Setup, Solved};
use super::stories::Rule;
use crate::analysis::Verdict;
use crate::cfg::CheckId;
use crate::concrete::{CollectOptions, Witness};
use crate::course::grade::{Mark, Runs, Valuation, valuation};
use crate::domains::StateDomain;
use crate::expr::{CompareOp, Expr, Var};
use crate::harness::faults::Fault;
use crate::lattice::solver::Operator;
use crate::logic::implication::{Implication, implies};
use crate::random::Rng;
use crate::syntax::PointId;

/// What fits on a page and in a quarter of an hour.
const MAX_POINTS: usize = 8;
const ROUNDS: std::ops::RangeInclusive<usize> = 3..=6;
/// Far more rounds than a loop with constants below 100 takes, if it settles at all.
pub const PATIENCE: usize = 300;
/// The rounds of an endless iteration that a student works out.
const FIRST_ROUNDS: usize = 4;
const LONGEST_ASSERTION: usize = 28;
const REFUTING_STATES: usize = 5_000;

/// What an exercise shows, with the results that verify it.
pub enum Lesson {
    Iterates(Solved),
    /// `plain` has only the first rounds.
    Divergence {
        plain: Solved,
        widened: Solved,
        head: PointId,
        growing: Var,
    },
    Contrast(Contrast),
    Pointers {
        sensitive: Solved,
        insensitive: Solved,
    },
    Fault(Refuted),
    Dataflow(Solved),
    Unification {
        inclusion: Solved,
        unification: Solved,
    },
}

/// A check that one analysis proves and another cannot.
pub struct Contrast {
    pub weak: Solved,
    pub strong: Solved,
    pub check: CheckId,
    /// The point before the statement that makes the check.
    pub point: PointId,
    /// A state that the weak one allows at the check, and that fails it.
    pub spurious: Valuation,
}

pub struct Refuted {
    pub rule: &'static Rule,
    pub faulty: Solved,
    pub sound: Solved,
    /// The first point whose invariant a run escapes, with the state and the run.
    pub point: PointId,
    pub state: Valuation,
    pub run: Witness,
}

type Finished = Option<(Draft, Lesson)>;

/// The draft with a `print` at its end that leaves nothing dead.
fn with_output(draft: &Draft) -> Option<Draft> {
    let print = |var| draft.followed_by(&format!("print({});", draft.original.name(var)));
    let candidates = draft.unused().into_iter().rev().chain([Var::new(0)]);
    candidates.filter_map(print).find(|longer| longer.unused().is_empty())
}

pub fn iterates(draft: &Draft, setup: &Setup) -> Finished {
    let draft = with_output(draft)?;
    let program = draft.program();
    let fits = draft.size() <= MAX_POINTS && program.variables.len() <= 2;
    let solved = setup.solve(&draft).filter(|_| fits)?;
    let says_something = solved.outcome.at(program.exit()).condition() != Expr::TRUE;
    let takes_work = ROUNDS.contains(&solved.outcome.solution().rounds);
    (says_something && takes_work).then_some((draft, Lesson::Iterates(solved)))
}

pub fn divergence(draft: &Draft, setup: &Setup) -> Finished {
    let draft = with_output(draft).filter(|it| it.size() <= MAX_POINTS)?;
    let widened = setup.solve(&draft).filter(|_| draft.program().variables.len() <= 2)?;
    let head = draft.program().point_ids().find(|&it| widened.outcome.is_widening_point(it))?;
    let is_unbounded = |var: Var| {
        let limit = widened.outcome.at(head).numbers().range(&var.into());
        limit.low().is_none() || limit.high().is_none()
    };
    // The long iteration below is only worth running if widening gives up some bound.
    let vars = draft.program().visible_integers(head);
    (vars.iter().any(|&var| is_unbounded(var)) && draft.is_presentable()).then_some(())?;
    let plain = setup.clone().without_widening(PATIENCE).attempt(&draft)?;
    let mut updates = plain.outcome.solution().updates.iter().rev();
    let last = updates.find(|update| plain.outcome.point_of(update.unknown) == Some(head))?;
    let [old, new] = [&last.old, &last.new].map(|fact| plain.outcome.view(head, [fact]));
    // A bound that still moves, and that widening too gives up.
    let grows = |&var: &Var| {
        old.describe_var(var) != new.describe_var(var)
            && is_unbounded(var)
            && first_values(&plain, head, var).iter().all_unique()
    };
    let growing = vars.into_iter().find(grows)?;
    let diverges = !plain.outcome.is_stable() && last.operator != Operator::Widen;
    let plain = setup.clone().without_widening(FIRST_ROUNDS).attempt(&draft)?;
    diverges.then_some((draft, Lesson::Divergence { plain, widened, head, growing }))
}

/// The start of the chain of values that `var` takes at `head`.
pub fn first_values(solved: &Solved, head: PointId, var: Var) -> Vec<String> {
    let at_head = solved.outcome.iterates().skip(1).flatten().filter(|(it, _)| it.point() == head);
    at_head.take(FIRST_ROUNDS).map(|(value, _)| value.describe_var(var)).collect()
}

/// Ends the draft in a check that `strong` proves and `weak` cannot.
pub fn contrast(draft: &Draft, weak: &Setup, strong: &Setup, rng: &mut Rng) -> Finished {
    let end = draft.end();
    let [vague, sharp] =
        [weak, strong].map(|it| Some(it.solve(draft)?.outcome.at(end).condition()));
    let (vague, sharp) = (vague?, sharp?);
    let separates = |(goal, _): &(Expr, String)| {
        matches!(implies(&vague, goal), Implication::Refuted(_))
            && implies(&sharp, goal) == Implication::Proved
    };
    let (goal, statement) = rng.choose(goals(draft, &sharp).into_iter().filter(separates))?;
    let mut draft = draft.followed_by(&statement)?;
    if !draft.unused().is_empty() {
        // Beside a check that is about the domain, another result would only distract.
        draft = with_output(&draft).filter(|_| weak.analysis.name() == strong.analysis.name())?;
    }
    let (weak, strong) = (weak.solve(&draft)?, strong.solve(&draft)?);
    let (check, verdict) = weak.outcome.checks().into_iter().rfind(|it| !it.1.is_safe())?;
    // TIP asserts by `if (…) error`, which fails if it is reached, and is safe only if it is not.
    let is_guarded = draft.cfg.check(check).point > end;
    let is_proved = |(it, verdict): &(CheckId, Verdict)| {
        *verdict == Verdict::Proved || is_guarded && *it == check && verdict.is_safe()
    };
    let all_proved = strong.outcome.checks().iter().all(is_proved);
    let allowed = weak.outcome.at(end).condition();
    let Implication::Refuted(model) = implies(&allowed, &goal) else { return None };
    let is_ours = is_guarded || draft.cfg.check(check).point == end && verdict == Verdict::MayFail;
    let contrast = Contrast { weak, strong, check, point: end, spurious: valuation(&model, &goal) };
    (is_ours && all_proved).then_some((draft, Lesson::Contrast(contrast)))
}

/// A check that takes a relation to prove, in a program whose table of iterates fits on a page.
pub fn relational(draft: &Draft, setup: &Setup, rng: &mut Rng) -> Finished {
    contrast(draft, &Setup::named("interval"), setup, rng).filter(|(draft, lesson)| {
        let Lesson::Contrast(Contrast { strong, .. }) = lesson else { return false };
        draft.size() <= MAX_POINTS && ROUNDS.contains(&strong.outcome.solution().rounds)
    })
}

/// A program whose facts change along the way, and meet where its paths do.
pub fn dataflow(draft: &Draft, setup: &Setup) -> Finished {
    let solved = setup.solve(draft)?;
    let (outcome, points) = (&solved.outcome, || draft.program().point_ids());
    let sets = Vec::from_iter(points().map(|point| outcome.at(point).facts()));
    let is_killed = |fact: &String| {
        points()
            .any(|point| outcome.kill_and_gen(point).is_some_and(|[kill, _]| kill.contains(fact)))
    };
    let varies = sets.iter().unique().count() >= 4 && sets.iter().any(|set| set.len() >= 2);
    (varies && sets.iter().flatten().any(is_killed))
        .then(|| (draft.clone(), Lesson::Dataflow(solved)))
}

/// A program in which unification merges some sets that inclusion keeps apart, but not all.
pub fn unification(draft: &Draft) -> Finished {
    let [inclusion, unification] = both_graphs(draft)?;
    let [sharp, vague] = [&inclusion, &unification].map(targets);
    let teaches =
        sharp != vague && !vague.iter().all_equal() && sharp.iter().all(|it| !it.is_empty());
    teaches.then(|| (draft.clone(), Lesson::Unification { inclusion, unification }))
}

fn both_graphs(draft: &Draft) -> Option<[Solved; 2]> {
    let setup = Setup::named("points-to");
    let inclusion = setup.clone().flow_insensitive().titled("Andersen").solve(draft)?;
    Some([inclusion, setup.unifying().titled("Steensgaard").solve(draft)?])
}

/// The objects that each pointer may refer to at the exit.
fn targets(solved: &Solved) -> Vec<Vec<String>> {
    let edges = solved.outcome.at(solved.outcome.cfg().program.exit()).points_to().into_iter();
    edges.map(|(_, all)| all.into_iter().filter(|it| it != "null").collect()).collect()
}

/// The statements at which unification gets further ahead of inclusion, going from the top.
pub fn merging_statements(draft: &Draft) -> Vec<PointId> {
    let surplus = |count: usize| {
        let graphs = both_graphs(&draft.without_assignments(&|number| number >= count)?)?;
        let [sharp, vague] = graphs.each_ref().map(|it| targets(it).concat().len());
        vague.checked_sub(sharp)
    };
    let points = draft.assignment_points().into_iter().enumerate();
    points
        .filter(|&(number, _)| surplus(number + 1) > surplus(number))
        .map(|(_, point)| point)
        .collect()
}

/// Conditions that a check could need, each with the statement that makes that check.
fn goals(draft: &Draft, known: &Expr) -> Vec<(Expr, String)> {
    let names = |var| draft.cfg.name(var);
    let assertions = known.conjuncts().iter().filter_map(|fact| {
        let text = fact.to_condition(&names);
        (text.len() <= LONGEST_ASSERTION).then(|| (fact.clone(), format!("assert({text});")))
    });
    let divisions = known.vars().into_iter().map(|var| {
        (
            Expr::from(var).compare(CompareOp::Ne, Expr::FALSE),
            format!("print(60 / {});", names(var)),
        )
    });
    assertions.chain(divisions).collect()
}

/// A program on which following the order of statements pays, and some pointer has a choice.
pub fn pointers(draft: &Draft) -> Finished {
    let setup = Setup::named("points-to");
    let (sensitive, insensitive) = (
        setup.clone().titled("flow-sensitive").solve(draft)?,
        setup.flow_insensitive().titled("Andersen").solve(draft)?,
    );
    let [sharp, vague] = [&sensitive, &insensitive].map(targets);
    let teaches =
        sharp.iter().any(|it| it.len() > 1) && sharp.concat().len() < vague.concat().len();
    let is_safe = sensitive.outcome.checks().iter().all(|(_, verdict)| verdict.is_safe());
    (teaches && is_safe && each_assignment_shows(draft)?)
        .then(|| (draft.clone(), Lesson::Pointers { sensitive, insensitive }))
}

/// Whether the result at the exit is another without any one assignment.
fn each_assignment_shows(draft: &Draft) -> Option<bool> {
    let setup = Setup::named("set");
    let result =
        |draft: &Draft| Some(setup.solve(draft)?.outcome.at(draft.program().exit()).to_string());
    let without = |dropped| result(&draft.without_assignments(&|number| Some(number) == dropped)?);
    let whole = without(None)?;
    Some(
        (0..draft.assignment_points().len())
            .all(|number| without(Some(number)).as_ref() != Some(&whole)),
    )
}

pub fn fault(draft: &Draft, rule: &'static Rule) -> Finished {
    let (draft, fault) = (with_output(draft)?, Fault::named(rule.fault)?);
    let faulty = Setup::of(&fault.analysis()).titled("claimed").solve(&draft)?;
    let setup = Setup::named(fault.base()).titled("with the right rule");
    let sound = setup.solve(&draft)?;
    let runs = Runs::new(&draft.cfg, CollectOptions::with_max_states(REFUTING_STATES));
    // A claim that a point is never reached would give the game away.
    if draft.program().point_ids().any(|point| faulty.outcome.at(point).is_bottom()) {
        return None;
    }
    let (point, state, run) = draft.program().point_ids().find_map(|point| {
        let [expected, claimed] = [&sound, &faulty].map(|it| it.outcome.at(point).condition());
        match runs.judge(point, &expected, &claimed) {
            Mark::Refuted { state, run } => Some((point, state, run)),
            _ => None,
        }
    })?;
    Some((draft, Lesson::Fault(Refuted { rule, faulty, sound, point, state, run })))
}
