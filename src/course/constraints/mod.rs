//! Systems of inequalities `x ⊒ f(…)`, solved by the solver that analyses programs.

mod inequalities;
mod read;
mod solved;
mod subsets;

use inequalities::Algebra;
pub use read::{Carrier, Constraints};
pub use solved::Solved;
use subsets::{Subset, Universe};

use super::calc::Evaluator;
use crate::analysis::Options;
use crate::domains::value::Scalar;
use crate::syntax::Diagnostic;

impl Constraints<'_> {
    /// Solves the system. Unless `every_iterate` is set, a long iteration is cut to its two ends.
    pub fn solve(
        &self,
        carrier: &Carrier,
        options: &Options,
        every_iterate: bool,
    ) -> Result<Solved, Diagnostic> {
        let options = options.solver_among(&self.constants);
        let universe = match carrier {
            Carrier::Booleans => Universe::booleans(self),
            Carrier::Sets => Universe::mentioned_in(self)?,
            Carrier::Values(domain) => {
                let (text, widening, interrupt) =
                    (self.text, options.widening.as_ref(), &options.interrupt);
                let algebra = Algebra {
                    carrier,
                    bottom: Scalar::of(domain, []),
                    meaning: &|term, unknowns| {
                        Evaluator { text, domain, widening, interrupt, unknowns }.value(term)
                    },
                    spell: &Scalar::to_string,
                };
                let (solved, values) = algebra.solve(self, &options, every_iterate)?;
                return Ok(Solved {
                    invariants: values.iter().map(Scalar::invariant).collect(),
                    ..solved
                });
            }
        };
        let algebra = Algebra {
            carrier,
            bottom: Subset::default(),
            meaning: &|term, unknowns| universe.value(term, unknowns),
            spell: &|subset| universe.spell(subset),
        };
        Ok(algebra.solve(self, &options, every_iterate)?.0)
    }
}
