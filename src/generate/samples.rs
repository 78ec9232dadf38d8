//! A few sample runs, followed side by side while the program is written.
//!
//! They are only estimates: a loop's body is followed once, and memory and calls are guessed. A
//! wrong estimate makes a duller program, never a wrong verdict.

use std::array::from_fn;

use crate::int::Int;

pub const RUNS: usize = 6;

/// An expression's value in each sample run. For a reference, 0 means that it may be `null`, and
/// an array counts as its length plus 1.
pub type Samples = [Int; RUNS];

/// A set of the sample runs.
#[derive(Clone, Copy, PartialEq)]
pub struct Runs([bool; RUNS]);

impl Runs {
    pub const ALL: Runs = Runs([true; RUNS]);

    /// Those in which `test` holds, and the others.
    pub fn split(self, test: &Samples) -> (Runs, Runs) {
        let side = |holds| Runs(from_fn(|run| self.0[run] && test[run].is_zero() != holds));
        (side(true), side(false))
    }

    pub fn is_empty(self) -> bool {
        !self.0.contains(&true)
    }

    /// The values in these runs; in dead code, in all of them.
    pub fn of(self, samples: &Samples) -> impl Iterator<Item = &Int> {
        let all = self.is_empty();
        samples.iter().zip(self.0).filter(move |(_, chosen)| all || *chosen).map(|(value, _)| value)
    }

    pub fn update(self, old: &mut Samples, new: Samples) {
        for ((old, new), chosen) in old.iter_mut().zip(new).zip(self.0) {
            if chosen {
                *old = new;
            }
        }
    }
}

pub fn always(value: impl Into<Int>) -> Samples {
    let value = value.into();
    from_fn(|_| value.clone())
}

pub fn pairwise<T: Into<Int>>(a: &Samples, b: &Samples, op: impl Fn(&Int, &Int) -> T) -> Samples {
    from_fn(|run| op(&a[run], &b[run]).into())
}
