//! The tests that have always gone one way, and how near each came to going the other.
//!
//! The distance between the two sides of a test tells a search which way to move an input
//! (Korel, "Automated software test data generation", 1990).

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::answers::Comparison;
use crate::concrete::collect::collection::Moment;
use crate::int::Int;

/// A distance between the sides of a test, and the end of the step that evaluated it.
pub type Approach = (Int, Moment);

#[derive(Default)]
pub struct Guards {
    /// By the address of the test's expression, in the order in which they were met.
    all: IndexMap<usize, Guard, FxBuildHasher>,
    /// Where the last look for one to flip ended.
    cursor: usize,
}

#[derive(Default)]
struct Guard {
    /// Whether it was seen false, and true.
    seen: [bool; 2],
    tries: u64,
    nearest: Option<Approach>,
    nearest_in_latest_run: Option<Approach>,
}

impl Guards {
    /// Only a run from an initial state has every answer that the test may depend on.
    pub fn note(&mut self, (test, holds, distance): Comparison, now: Moment, is_whole_run: bool) {
        let guard = self.all.entry(test).or_default();
        guard.seen[usize::from(holds)] = true;
        if guard.seen == [true; 2] || !is_whole_run || now.answered == [0; 2] {
            return;
        }
        guard.nearest_in_latest_run.take_if(|(_, then)| then.run != now.run);
        for nearest in [&mut guard.nearest, &mut guard.nearest_in_latest_run] {
            if nearest.as_ref().is_none_or(|(least, _)| distance.abs() < least.abs()) {
                *nearest = Some((distance.clone(), now));
            }
        }
    }

    /// The next one in turn that has gone only one way and was tried fewer than `max_tries` times.
    pub fn next_to_flip(&mut self, max_tries: u64) -> Option<(usize, Approach)> {
        let count = self.all.len();
        (1..=count)
            .map(|offset| (self.cursor + offset) % count)
            .find_map(|index| {
                let guard = &mut self.all[index];
                let is_open = guard.seen != [true; 2] && guard.tries < max_tries;
                let nearest = guard.nearest.as_ref().filter(|_| is_open)?.clone();
                guard.tries += 1;
                Some((index, nearest))
            })
            .inspect(|&(index, _)| self.cursor = index)
    }

    pub fn is_flipped(&self, guard: usize) -> bool {
        self.all[guard].seen == [true; 2]
    }

    /// The least distance in a run, which must be the latest, if that came to the test.
    pub fn distance_in(&self, guard: usize, run: usize) -> Option<Int> {
        let (distance, then) = self.all[guard].nearest_in_latest_run.as_ref()?;
        (then.run == run).then(|| distance.clone())
    }
}

/// The next answer to try, by the secant method, after two answers gave these distances.
pub fn secant((x0, d0): (&Int, &Int), (x1, d1): (&Int, &Int)) -> Option<Int> {
    let (run, rise) = (x1 - x0, d1 - d0);
    let step = (d1 * &run).checked_div(&rise)?;
    // At the edge, or within one of it, one more in the same direction crosses it.
    let onwards =
        if d1.is_zero() { run.signum() } else { -d1.signum() * run.signum() * rise.signum() };
    Some(if step.is_zero() { x1 + Int::from(onwards) } else { x1 - step })
}
