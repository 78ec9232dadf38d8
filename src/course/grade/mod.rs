//! Marking a claimed invariant by its meaning.
//!
//! An answer is held against the collected states, which can refute it, and against the result of
//! the analysis, which it should equal. It is right only if each is proved to imply the other.

mod sheet;

use rustc_hash::{FxHashMap, FxHashSet};

pub use sheet::{Answer, Sheet};

use crate::analysis::Outcome;
use crate::cfg::Cfg;
use crate::concrete::{CollectOptions, Collection, Samples, Witness, collect};
use crate::expr::{Expr, Var};
use crate::harness::check::refute::{Refutation, refute};
use crate::int::Int;
use crate::logic::implication::{Implication, Model, constants, implies};
use crate::syntax::PointId;

/// The states of the second collection, which tries the inputs that an answer's constants suggest.
const AIMED_STATES: usize = 50_000;
/// The distinct states with arbitrary integers on which an answer is decided, at most.
const DECIDED_STATES: usize = 1_000;

/// The variables that matter to a mark, with their values.
pub type Valuation = Vec<(Var, Int)>;

#[derive(Clone, Debug)]
pub enum Mark {
    Right,
    /// Sound, but it also allows this state, which the analysis rules out.
    Coarser(Valuation),
    /// True of every collected state, but false of one that the analysis allows.
    Tighter {
        left_out: Valuation,
        basis: Basis,
    },
    /// A run comes to a state in which it is false.
    Wrong {
        state: Valuation,
        run: Witness,
    },
    /// No collected state refutes it, but it could be neither proved equal nor told apart.
    Undecided,
    Unreadable,
}

/// What the claim that no run refutes an answer rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    /// Every state of every run.
    Proof,
    /// Some runs only.
    CutCollection,
    /// Every run, but only some values of the integers that are still arbitrary.
    Search,
}

/// What the sheets for one program are marked against.
pub struct Key {
    pub outcome: Outcome,
    pub collection: Collection,
    /// A class gives the same few answers many times.
    marked: FxHashMap<(PointId, Expr), Mark>,
}

impl Key {
    /// `outcome` must be stable.
    pub fn new(outcome: Outcome, options: &CollectOptions) -> Key {
        Key { collection: collect(outcome.cfg(), options), outcome, marked: FxHashMap::default() }
    }

    pub fn mark(&mut self, point: PointId, answer: &Answer) -> Mark {
        let Answer::Condition(condition) = answer else { return Mark::Unreadable };
        let question = (point, condition.clone());
        let mark =
            self.marked.get(&question).cloned().unwrap_or_else(|| self.judge(point, condition));
        self.marked.insert(question, mark.clone());
        mark
    }

    fn judge(&self, point: PointId, answer: &Expr) -> Mark {
        let cfg = self.outcome.cfg();
        if let Some(refutation) = refute(cfg, &self.collection, point, answer) {
            return wrong(cfg, &self.collection, point, &refutation);
        }
        let expected = self.outcome.at(point).condition();
        let shown = |model| valuation(&model, &expected.clone().and(answer.clone()));
        match implies(&expected, answer) {
            Implication::Proved => match implies(answer, &expected) {
                Implication::Proved => Mark::Right,
                Implication::Refuted(extra) => Mark::Coarser(shown(extra)),
                Implication::Open => Mark::Undecided,
            },
            unsure => match (self.look_harder(point, answer), unsure) {
                (Err(wrong), _) => wrong,
                (Ok(basis), Implication::Refuted(state)) => {
                    Mark::Tighter { left_out: shown(state), basis }
                }
                _ => Mark::Undecided,
            },
        }
    }

    /// Tries again to refute an answer that the analysis does not vouch for.
    fn look_harder(&self, point: PointId, answer: &Expr) -> Result<Basis, Mark> {
        let cfg = self.outcome.cfg();
        let is_decided = decide_arbitrary(cfg, &self.collection, point, answer)?;
        if self.collection.is_complete() {
            return Ok(if is_decided { Basis::Proof } else { Basis::Search });
        }
        let centres = [constants(answer), cfg.constants.clone()].concat();
        let around = centres.iter().flat_map(|centre| [-1, 0, 1].map(|by| centre + Int::from(by)));
        let values = around.flat_map(|value| [-&value, value]).collect();
        let options = self.collection.options();
        let aimed = CollectOptions {
            samples: Some(Samples { whole_up_to: 16, values }),
            max_states: options.max_states.min(AIMED_STATES),
            ..options.clone()
        };
        let aimed = collect(cfg, &aimed);
        let refutation = refute(cfg, &aimed, point, answer);
        refutation.map_or(Ok(Basis::CutCollection), |it| Err(wrong(cfg, &aimed, point, &it)))
    }
}

/// Whether `answer` is proved for every value of the integers that are still arbitrary in the
/// collected states, of which `refute` tries only some.
fn decide_arbitrary(
    cfg: &Cfg,
    collection: &Collection,
    point: PointId,
    answer: &Expr,
) -> Result<bool, Mark> {
    let (vars, mut reader) = (answer.vars(), collection.reader(cfg));
    let (mut seen, mut is_decided) = (FxHashSet::default(), true);
    for &id in collection.at(point) {
        let state = reader.read(id);
        if vars.iter().all(|&var| state.integer(cfg, var).is_some()) {
            continue;
        }
        let known = |var| state.integer(cfg, var).cloned().map_or(Expr::Var(var), Expr::Const);
        let rest = answer.substitute(&mut { known });
        if seen.len() == DECIDED_STATES {
            return Ok(false);
        }
        match seen.insert(rest.clone()).then(|| implies(&Expr::TRUE, &rest)) {
            Some(Implication::Refuted(model)) => {
                let chosen = valuation(&model, &rest);
                return Err(wrong(cfg, collection, point, &Refutation { state: id, chosen }));
            }
            Some(Implication::Open) => is_decided = false,
            _ => {}
        }
    }
    Ok(is_decided)
}

/// The values that `model` gives to the variables of `condition`.
pub fn valuation(model: &Model, condition: &Expr) -> Valuation {
    let value = |var| (var, model.get(&var).cloned().unwrap_or_default());
    condition.vars().into_iter().map(value).collect()
}

fn wrong(cfg: &Cfg, collection: &Collection, point: PointId, refutation: &Refutation) -> Mark {
    let mut reader = collection.reader(cfg);
    let state = reader.read(refutation.state);
    let value = |var| {
        let chosen = refutation.chosen.iter().find(|(other, _)| *other == var).map(|(_, it)| it);
        Some((var, state.integer(cfg, var).or(chosen)?.clone()))
    };
    let state = cfg.program.visible_integers(point).into_iter().filter_map(value).collect();
    Mark::Wrong { state, run: refutation.witness(cfg, collection) }
}

impl Mark {
    /// The names that tables and JSON use, best first.
    pub const NAMES: [&str; 6] =
        ["right", "coarser", "tighter", "wrong", "undecided", "unreadable"];

    pub fn name(&self) -> &'static str {
        match self {
            Mark::Right => "right",
            Mark::Coarser(_) => "coarser",
            Mark::Tighter { .. } => "tighter",
            Mark::Wrong { .. } => "wrong",
            Mark::Undecided => "undecided",
            Mark::Unreadable => "unreadable",
        }
    }

    pub fn basis(&self) -> Basis {
        match self {
            Mark::Tighter { basis, .. } => *basis,
            Mark::Undecided => Basis::Search,
            _ => Basis::Proof,
        }
    }
}

impl Basis {
    pub fn name(self) -> &'static str {
        match self {
            Basis::Proof => "proof",
            Basis::CutCollection => "cut-collection",
            Basis::Search => "search",
        }
    }
}
