//! Numeric domains by name.

use std::fmt;
use std::sync::Arc;

use super::{Numeric, StateDomain, relational, value};
use crate::expr::Expr;

/// A numeric domain: its name, the laws that it claims, and its ⊤, from which every other of its
/// states can be reached.
#[derive(Clone)]
pub struct Domain {
    name: Arc<str>,
    summary: Arc<str>,
    claims: Claims,
    top: Arc<dyn Fn() -> Numeric + Send + Sync>,
}

/// The laws that a domain claims beyond soundness, which every domain owes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Claims {
    /// ⊔ and ⊓ are the least and the greatest bound.
    pub lattice: bool,
    /// α of a finite set is the least value that covers it, so α(collected) ⊑ result is owed.
    pub best_abstraction: bool,
    /// The transformers are monotone.
    pub monotone: bool,
}

impl Claims {
    /// Every law.
    pub const ALL: Claims = Claims { lattice: true, best_abstraction: true, monotone: true };
    /// Soundness alone.
    pub const NONE: Claims = Claims { lattice: false, best_abstraction: false, monotone: false };
}

impl Domain {
    /// A domain whose states are those that can be reached from `top()`.
    pub fn new<D: StateDomain>(
        name: &str,
        claims: Claims,
        top: impl Fn() -> D + Send + Sync + 'static,
    ) -> Domain {
        let top = Arc::new(move || Numeric::new(top()));
        Domain { name: name.into(), summary: "".into(), claims, top }
    }

    pub(crate) fn with_summary(self, summary: &str) -> Domain {
        Domain { summary: summary.into(), ..self }
    }

    /// The built-in domains, without their products.
    pub(crate) fn all() -> Vec<Domain> {
        [value::domains(), relational::domains()].concat()
    }

    /// The built-in domain of this name.
    pub fn named(name: &str) -> Option<Domain> {
        Domain::all().into_iter().find(|domain| domain.name() == name)
    }

    /// The name that `-d` takes.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn summary(&self) -> &str {
        &self.summary
    }

    pub(crate) fn claims(&self) -> Claims {
        self.claims
    }

    /// The state that stands for every state.
    pub fn top(&self) -> Numeric {
        (self.top)()
    }

    /// The state that stands for none.
    pub fn bottom(&self) -> Numeric {
        let mut state = self.top();
        state.assume(&Expr::FALSE);
        state
    }
}

impl fmt::Debug for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}
