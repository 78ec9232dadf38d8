//! A numeric domain as a value.

use std::fmt;
use std::sync::Arc;

use super::value::Interval;
use super::{Numeric, StateDomain};
use crate::expr::Expr;

/// A numeric domain: its name, the laws that it claims, and its ⊤, from which every other of its
/// states can be reached.
#[derive(Clone)]
pub struct Domain {
    name: Arc<str>,
    summary: Arc<str>,
    claims: Claims,
    top: Arc<dyn Fn() -> Numeric + Send + Sync>,
    /// Builds it again under other settings, if they matter to it.
    configure: Option<fn(&Settings) -> Domain>,
}

/// The options of an analysis that reach into a built-in domain.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    /// How many times in a row a relational Δ takes the smaller value: `--narrow`.
    pub narrowings: usize,
    /// Where the finite bounds of an interval must lie: `--clamp`.
    pub clamp: Option<Interval>,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { narrowings: 5, clamp: None }
    }
}

/// The laws that a domain claims beyond soundness, which every domain must have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Claims {
    /// ⊔ and ⊓ are the least and the greatest bound.
    pub lattice: bool,
    /// α of a finite set is the least value that covers it, so α(collected) ⊑ result must hold.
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
        Domain { name: name.into(), summary: "".into(), claims, top, configure: None }
    }

    /// The domain that `build` makes under the default settings, and again under any others.
    pub(super) fn configurable(build: fn(&Settings) -> Domain) -> Domain {
        Domain { configure: Some(build), ..build(&Settings::default()) }
    }

    /// This domain under `settings`. A product is built from domains that are configured already.
    pub(crate) fn configured(&self, settings: &Settings) -> Domain {
        let rebuilt =
            |build: fn(&Settings) -> Domain| Domain { configure: Some(build), ..build(settings) };
        self.configure.map_or_else(|| self.clone(), rebuilt)
    }

    pub(crate) fn with_summary(self, summary: &str) -> Domain {
        Domain { summary: summary.into(), ..self }
    }

    /// The name that `-d` takes.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// One line on what its values say. It is empty for a domain from [`Domain::new`].
    pub fn summary(&self) -> &str {
        &self.summary
    }

    /// The laws that it claims beyond soundness.
    pub fn claims(&self) -> Claims {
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
