//! A broken law, with its shrunk counterexample.

use std::fmt;

use super::case::Case;
use super::catalogue::Law;
use super::shrink;
use super::trial::Trial;
use crate::domains::Domain;
use crate::domains::arbitrary::Recipe;
use crate::harness::check::panics;
use crate::interrupt::Interrupt;

/// A small case that breaks a law.
#[derive(Clone, Debug)]
pub struct Violation {
    pub(crate) law: &'static str,
    pub(crate) problem: String,
    /// How each value that matters was built: `a = ⊤; assume(x < 0)`.
    pub(crate) recipes: Vec<String>,
    /// The number of operations in the case.
    pub(crate) size: usize,
}

/// A panic in a domain is one more way to break a law.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    panics::catch(work).unwrap_or_else(|message| Err(format!("the domain panicked: {message}")))
}

impl Violation {
    pub(super) fn bare(law: &'static str, problem: String) -> Violation {
        Violation { law, problem, recipes: Vec::new(), size: 1 }
    }

    /// Shrinking stops where it is when `interrupt` is due.
    pub(super) fn shrunk(
        domain: &Domain,
        law: &Law,
        case: Case,
        problem: String,
        interrupt: &Interrupt,
    ) -> Violation {
        let check = |case: &Case| guarded(|| law.check(&Trial::new(domain, case, interrupt)));
        let case = shrink::shrink(case, |case| !interrupt.is_due() && check(case).is_err());
        let built = ["a", "b", "c"]
            .into_iter()
            .zip(&case.values)
            .filter(|(_, recipe)| **recipe != Recipe::Top);
        Violation {
            law: law.name,
            problem: check(&case).err().unwrap_or(problem),
            recipes: built.map(|(name, recipe)| format!("{name} = {recipe}")).collect(),
            size: case.values.iter().map(Recipe::size).sum::<usize>()
                + case.steps.len()
                + case.body.len(),
        }
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "law `{}`: {}", self.law, self.problem)?;
        self.recipes.iter().try_for_each(|recipe| write!(f, "\n  where {recipe}"))
    }
}
