//! The programs of a campaign: generated ones, extreme ones, and mutants of earlier ones.
//!
//! As in coverage-guided fuzzing, a program that shows something new is kept, and later programs
//! are made by changing it. For a replay by seed, program `n` must not depend on the threads, the
//! shard or the analyses under test. So novelty is judged by one fixed analysis, the programs are
//! made strictly in order, and all is forgotten at the start of each epoch, which bounds the work
//! of making any one of them again.

mod extremes;
mod mutate;
mod novelty;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashSet;

use crate::generate::{Feature, Features, generate};
use crate::harness::check::panics;
use crate::interrupt::Interrupt;
use crate::random::Rng;
use crate::syntax::Tree;

const EPOCH: u64 = 2_048;
/// The percentages of programs that are extreme, that are mutants, and that get a false assertion.
const EXTREME: u32 = 6;
const MUTANTS: u32 = 25;
const ASSERTED: u32 = 12;

#[derive(Clone)]
pub struct Candidate {
    pub tree: Tree,
    /// Whether it is extreme or shows something new, and so deserves more states.
    pub is_notable: bool,
}

/// The programs of one seed, by number from 1 on.
pub struct Programs {
    seed: u64,
    features: Features,
    /// The latest few epochs, since threads may be on either side of a boundary.
    epochs: Mutex<BTreeMap<u64, Arc<Mutex<Epoch>>>>,
}

#[derive(Default)]
struct Epoch {
    made: Vec<Candidate>,
    /// The places in `made` of those that showed something new.
    kept: Vec<usize>,
    seen: FxHashSet<u64>,
}

impl Programs {
    pub fn new(seed: u64, features: Features) -> Programs {
        Programs { seed, features, epochs: Mutex::default() }
    }

    /// `None` if the interrupt came first.
    pub fn get(&self, number: u64, interrupt: &Interrupt) -> Option<Candidate> {
        let (index, place) = (number / EPOCH, (number % EPOCH) as usize);
        let epoch = {
            let mut epochs = self.epochs.lock().unwrap_or_else(PoisonError::into_inner);
            epochs.retain(|&other, _| other + 2 > index);
            epochs.entry(index).or_default().clone()
        };
        let mut epoch = epoch.lock().unwrap_or_else(PoisonError::into_inner);
        while epoch.made.len() <= place && !interrupt.is_due() {
            let number = index * EPOCH + epoch.made.len() as u64;
            epoch.make_next(&mut Rng::new(self.seed, number), self.features);
        }
        epoch.made.get(place).cloned()
    }
}

impl Epoch {
    fn make_next(&mut self, rng: &mut Rng, features: Features) {
        // Whether a changed program reads an unassigned variable does not show in its form.
        let may_vary = features.has(Feature::Uninitialized);
        let is_allowed = |tree: &Tree| may_vary && features.admit(tree);
        let extreme =
            rng.chance(EXTREME).then(|| extremes::program(rng)).flatten().filter(is_allowed);
        let is_extreme = extreme.is_some();
        let tree = extreme
            .or_else(|| rng.chance(MUTANTS).then(|| self.mutant(rng))?.filter(is_allowed))
            .unwrap_or_else(|| generate(rng, features));
        // A panic is left for the trial to find and to report.
        let events = panics::catch(|| novelty::events(&tree)).unwrap_or_default();
        let known = self.seen.len();
        self.seen.extend(events);
        let is_new = self.seen.len() > known;
        if is_new {
            self.kept.push(self.made.len());
        }
        let asserted = rng
            .chance(ASSERTED)
            .then(|| panics::catch(|| mutate::with_false_assertion(rng, &tree)).ok()?);
        let tree = asserted.flatten().filter(|tree| features.admit(tree)).unwrap_or(tree);
        self.made.push(Candidate { tree, is_notable: is_extreme || is_new });
    }

    /// What was kept later showed something rarer, so it is picked more often.
    fn mutant(&self, rng: &mut Rng) -> Option<Tree> {
        let count = Some(self.kept.len()).filter(|&count| count > 0)?;
        let [parent, donor] = [(); 2].map(|()| self.kept[rng.below(count).max(rng.below(count))]);
        mutate::mutant(rng, &self.made[parent].tree, &self.made[donor].tree)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(programs: &Programs, number: u64) -> String {
        programs.get(number, &Interrupt::default()).unwrap().tree.to_string()
    }

    #[test]
    fn a_program_does_not_depend_on_which_were_asked_for_before() {
        let (in_order, alone) = (Programs::new(5, Features::ALL), Programs::new(5, Features::ALL));
        let all = Vec::from_iter((1..=60).map(|number| text(&in_order, number)));
        text(&alone, 9 * EPOCH + 2);
        assert_eq!([text(&alone, 60), text(&alone, 7)], [all[59].as_str(), &all[6]]);
    }

    #[test]
    fn novelty_wears_off_and_programs_keep_to_their_features() {
        let features: Features = "basic,input,assert".parse().unwrap();
        let programs = Programs::new(1, features);
        let made =
            Vec::from_iter((1..=600).filter_map(|it| programs.get(it, &Interrupt::default())));
        assert!(made.iter().all(|it| features.admit(&it.tree)));
        let notable = |part: &[Candidate]| part.iter().filter(|it| it.is_notable).count();
        let (early, late) = (notable(&made[..100]), notable(&made[500..]));
        assert!(0 < late && 2 * late < early, "{early}, then {late}");
    }
}
