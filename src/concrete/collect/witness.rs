//! For each collected state, a run that comes to it.

use super::codec::Decoder;
use super::collection::Moment;
use super::split::splitting_machine;
use super::{Collection, Failure, StateId};
use crate::cfg::Cfg;
use crate::concrete::Witness;

impl Collection {
    /// The initial values and the choices of a run that comes to `state`.
    ///
    /// The choices of a single step are found again, which costs less than keeping them all.
    pub fn witness(&self, cfg: &Cfg, state: StateId) -> Witness {
        let (path, store) = (self.path_to(state), &self.store);
        let root = self.roots.iter().find(|(root, _)| *root == path[0]);
        let set = root.and_then(|&(_, index)| self.options.from.get(index)).cloned();
        let mut witness = Witness { set: set.unwrap_or_default(), ..Witness::default() };
        let mut machine = splitting_machine(cfg, &self.options);
        let (mut encoder, mut decoder) = (store.encoder(), Decoder::default());
        for step in path.windows(2) {
            if let Some(moment) = self.moment(step[1]) {
                witness.append(self.answers_until(moment));
                continue;
            }
            loop {
                store.decode(cfg, step[0], &mut decoder, &mut machine.state);
                let arrived = machine.step().is_ok() && {
                    encoder.encode(&machine.state);
                    encoder.code == store.code(step[1])
                };
                if arrived || !machine.world.turn() {
                    break;
                }
            }
            machine.world.take_answers(&mut witness);
        }
        witness
    }

    /// The initial values and the choices of a run that ends in `failure`.
    pub fn failure_witness(&self, cfg: &Cfg, failure: &Failure) -> Witness {
        let mut witness = self.witness(cfg, failure.from);
        witness.append(failure.last_choices.clone());
        witness
    }

    /// The steps after which the run of [`Collection::witness`] is at `state`.
    pub fn depth(&self, cfg: &Cfg, state: StateId) -> u64 {
        // Going to the first point, if the entry is not one, counts as no step.
        let hidden = cfg.node(cfg.entry()).point.is_none();
        self.steps_from_root(state).saturating_sub(hidden.into())
    }

    pub(super) fn steps_from_root(&self, state: StateId) -> u64 {
        self.path_to(state)[1..].iter().map(|&id| self.steps_from_parent(id)).sum()
    }

    /// The collected states through which the search first came to `state`, from an initial one on.
    pub fn path_to(&self, state: StateId) -> Vec<StateId> {
        let backwards = std::iter::successors(Some(state), |&id| self.store.parent(id));
        let mut path: Vec<StateId> = backwards.collect();
        path.reverse();
        path
    }

    pub(super) fn answers_until(&self, moment: &Moment) -> Witness {
        let (run, [inputs, arbitrary]) = (&self.runs[moment.run], moment.answered);
        let (input, arbitrary) = (run.input[..inputs].into(), run.arbitrary[..arbitrary].into());
        Witness { input, arbitrary, ..Witness::default() }
    }
}
