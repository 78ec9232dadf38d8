//! Marking a condition on the integers by its meaning.
//!
//! It is held against the collected states, which can refute it, and against the result of the
//! analysis, which it should equal. It is right only if each is proved to imply the other.

use std::cell::{OnceCell, RefCell};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::mark::{Basis, Mark, Valuation};
use crate::cfg::Cfg;
use crate::concrete::{CollectOptions, Collection, SearchMode, collect};
use crate::expr::Expr;
use crate::harness::check::refute::{Refutation, refute};
use crate::logic::implication::{Implication, Model, implies};
use crate::syntax::PointId;

/// The states of the second collection, whose runs are steered to make an answer false.
const AIMED_STATES: usize = 50_000;
/// The distinct states with arbitrary integers on which an answer is decided, at most.
const DECIDED_STATES: usize = 1_000;

/// The runs of a program, which are collected when an answer first needs them.
pub struct Runs {
    cfg: Arc<Cfg>,
    options: CollectOptions,
    collection: OnceCell<Collection>,
    /// A class gives the same few answers many times.
    marked: RefCell<FxHashMap<(PointId, [Expr; 2]), Mark>>,
}

impl Runs {
    pub fn new(cfg: &Arc<Cfg>, options: CollectOptions) -> Runs {
        Runs { cfg: cfg.clone(), options, collection: OnceCell::new(), marked: RefCell::default() }
    }

    pub fn collection(&self) -> &Collection {
        self.collection.get_or_init(|| collect(&self.cfg, &self.options))
    }

    /// The mark of `answer` at a point where the analysis says `expected`.
    pub fn judge(&self, point: PointId, expected: &Expr, answer: &Expr) -> Mark {
        let mut marked = self.marked.borrow_mut();
        let mark = marked.entry((point, [expected.clone(), answer.clone()]));
        mark.or_insert_with(|| self.judge_afresh(point, expected, answer)).clone()
    }

    fn judge_afresh(&self, point: PointId, expected: &Expr, answer: &Expr) -> Mark {
        let cfg = &self.cfg;
        if let Some(refutation) = refute(cfg, self.collection(), point, answer) {
            return wrong(cfg, self.collection(), point, &refutation);
        }
        let shown = |model| valuation(&model, &expected.clone().and(answer.clone()));
        match implies(expected, answer) {
            Implication::Proved => match implies(answer, expected) {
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
        let cfg = &self.cfg;
        let is_decided = decide_arbitrary(cfg, self.collection(), point, answer)?;
        if self.collection().is_complete() {
            return Ok(if is_decided { Basis::Proof } else { Basis::Search });
        }
        let options = self.collection().options();
        let aimed = CollectOptions {
            claims: vec![(point, answer.clone())],
            search: SearchMode::Mixed,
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
    Mark::Refuted { state, run: refutation.witness(cfg, collection) }
}

/// The mark of an answer that is right only if it holds of the same states as `expected`.
pub fn exactly(expected: &Expr, answer: &Expr) -> Mark {
    match (implies(expected, answer), implies(answer, expected)) {
        (Implication::Proved, Implication::Proved) => Mark::Right,
        (Implication::Refuted(_), _) | (_, Implication::Refuted(_)) => Mark::WRONG,
        _ => Mark::Undecided,
    }
}
