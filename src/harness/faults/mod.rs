//! Planted faults, which measure how well the harness finds faults.
//!
//! Each models a mistake that analysers make, as a wrapper around sound code or as a wrong
//! policy. No real transformer knows of them.

mod catalogue;
mod measure;
mod operators;
mod order;
mod pipeline;
mod policies;
mod relations;
#[cfg(test)]
mod tests;
mod transformers;
mod wrapper;

use std::sync::Arc;

pub use measure::{Catch, Measurement};
use policies::Wrong;
use wrapper::{Faulty, Mistake};

use crate::analysis::{Analysis, Options};
use crate::cfg::Cfg;
use crate::domains::{Domain, combine};
use crate::verify::portfolio::Stage;
use crate::verify::{Answer, Task};

/// What runs some stages of `verify`.
pub type Verify = fn(&Arc<Cfg>, &Task, Vec<Stage>) -> Answer;

#[derive(Clone, Copy, Debug)]
pub struct Fault {
    name: &'static str,
    summary: &'static str,
    /// The sound domain that it is planted in.
    base: &'static str,
    flaw: Flaw,
    finder: Finder,
}

#[derive(Clone, Copy, Debug)]
enum Flaw {
    Domain(Mistake),
    Policy(Wrong),
    /// A wrong policy that only some options bring into play.
    PolicyWhen(fn(&Options) -> bool, Wrong),
    Lowering(fn(&mut Cfg)),
    Verify(Verify),
}

/// The command that a fault is measured with. Some never reach an invariant: the solver does not
/// ask the wrong question, or undoes the wrong step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finder {
    Fuzz,
    Laws,
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("there is no fault `{0}`; `soundcheck faults` lists them")]
pub struct UnknownFault(String);

impl Fault {
    pub fn name(&self) -> &'static str {
        self.name
    }

    pub fn summary(&self) -> &'static str {
        self.summary
    }

    pub fn base(&self) -> &'static str {
        self.base
    }

    pub fn finder(&self) -> Finder {
        self.finder
    }

    /// The faulty domain; `None` if the fault lies outside the domain.
    pub fn domain(&self) -> Option<Domain> {
        let Flaw::Domain(mistake) = self.flaw else { return None };
        let sound = self.sound_domain();
        Some(Domain::new(self.base, sound.claims(), move || Faulty { sound: sound.top(), mistake }))
    }

    /// The analysis to run, under the options that [`Fault::adjust`] gives.
    pub fn analysis(&self) -> Analysis {
        self.domain().unwrap_or_else(|| self.sound_domain()).into()
    }

    pub fn adjust(&self, options: &mut Options) {
        match self.flaw {
            Flaw::Policy(wrong) => options.policy = Arc::new(wrong),
            Flaw::PolicyWhen(applies, wrong) if applies(options) => {
                options.policy = Arc::new(wrong)
            }
            _ => {}
        }
    }

    /// The graph that a faulty lowering would have made in place of `cfg`.
    pub fn lowered(&self, cfg: &Cfg) -> Option<Cfg> {
        let Flaw::Lowering(spoil) = self.flaw else { return None };
        let mut cfg = cfg.clone();
        spoil(&mut cfg);
        Some(cfg)
    }

    /// The faulty `verify`, if the fault lies there.
    pub fn verify(&self) -> Option<Verify> {
        if let Flaw::Verify(verify) = self.flaw { Some(verify) } else { None }
    }

    /// A product is left unreduced, since its fault is the reduction.
    fn sound_domain(&self) -> Domain {
        let factors = self.base.split('+').filter_map(Domain::named);
        factors
            .reduce(|left, right| combine::product(&left, &right, false))
            .expect("a built-in domain")
    }
}

impl std::str::FromStr for Fault {
    type Err = UnknownFault;

    fn from_str(name: &str) -> Result<Fault, UnknownFault> {
        Fault::named(name).ok_or_else(|| UnknownFault(name.into()))
    }
}

impl Finder {
    pub fn name(self) -> &'static str {
        match self {
            Finder::Fuzz => "fuzz",
            Finder::Laws => "laws",
        }
    }
}
