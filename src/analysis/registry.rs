//! Analyses by name.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::dataflow::{
    Available, Defined, Definition, Direction, KillGen, Live, ReachingDefinitions, VeryBusy,
};
use super::options::Options;
use super::semantics::Subject;
use crate::domains::value::Interval;
use crate::domains::{self, Domain, combine, value};

/// The products that stand for all the others wherever every analysis is run.
const USUAL_PRODUCTS: [&str; 3] = ["interval+congruence", "octagon+parity", "interval+affine"];

/// An analysis. Parse one from its name, or make one from a [`Domain`] or a [`KillGen`].
#[derive(Clone)]
pub struct Analysis {
    name: Arc<str>,
    summary: Arc<str>,
    pub(super) subject: Subject,
    /// The factors of its numeric domain.
    factors: Vec<Domain>,
    pub(super) facts: Option<Definition>,
}

/// Why a name stands for no analysis.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum UnknownAnalysis {
    /// No analysis has this name.
    #[error("there is no analysis `{name}`; {}", match suggestion {
        Some(near) => format!("did you mean `{near}`?"),
        None => "`soundcheck domains` lists them".into(),
    })]
    Name {
        /// The name that was given.
        name: String,
        /// A name that is spelt almost like it.
        suggestion: Option<String>,
    },
    /// This factor of a product is not a numeric domain.
    #[error("`{0}` is not numeric, so it cannot be part of a product")]
    NotNumeric(String),
}

impl Analysis {
    /// Every analysis with a name of its own.
    pub(crate) fn basic() -> Vec<Analysis> {
        let others = [
            Analysis::about(
                Subject::Reachability,
                "reachability",
                "which points can be reached at all",
            ),
            Analysis::of_facts::<Defined>(
                "defined",
                "which variables may be read before they are assigned",
            ),
            Analysis::of_facts::<ReachingDefinitions>(
                "reaching-defs",
                "which points may have last assigned each variable",
            ),
            Analysis::of_facts::<Live>(
                "live",
                "which variables may be read before they are next assigned",
            ),
            Analysis::of_facts::<Available>(
                "available",
                "which expressions every path has computed, and not changed since",
            ),
            Analysis::of_facts::<VeryBusy>(
                "very-busy",
                "which expressions every path will compute before it changes them",
            ),
            Analysis::about(
                Subject::Pointers,
                "points-to",
                "what each pointer and field may refer to",
            ),
        ];
        Domain::all().into_iter().map(Analysis::from).chain(others).collect()
    }

    /// The dataflow analysis `A`, with a name and a line that says what it finds.
    pub fn of_facts<A: KillGen>(name: &str, summary: &str) -> Analysis {
        Analysis {
            facts: Some(Definition::of::<A>()),
            ..Analysis::about(Subject::Facts, name, summary)
        }
    }

    fn about(subject: Subject, name: &str, summary: &str) -> Analysis {
        let factors = vec![value::reachability()];
        Analysis { name: name.into(), summary: summary.into(), subject, factors, facts: None }
    }

    /// Every built-in analysis, and a few products.
    pub fn all() -> Vec<Analysis> {
        let products = USUAL_PRODUCTS.iter().filter_map(|name| name.parse().ok());
        Analysis::basic().into_iter().chain(products).collect()
    }

    /// The name that `-d` takes.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// A line on what it finds.
    pub fn summary(&self) -> &str {
        &self.summary
    }

    /// Whether it finds the values of integers.
    pub fn is_numeric(&self) -> bool {
        self.subject == Subject::Numbers
    }

    /// Whether its whole result is a condition: it is numeric, or says only what is reachable.
    pub(crate) fn is_a_condition(&self) -> bool {
        matches!(self.subject, Subject::Numbers | Subject::Reachability)
    }

    pub(crate) fn is_about_pointers(&self) -> bool {
        self.subject == Subject::Pointers
    }

    /// For a dataflow analysis, its direction and the like.
    pub(crate) fn dataflow(&self) -> Option<&Definition> {
        self.facts.as_ref()
    }

    pub(crate) fn is_backward(&self) -> bool {
        self.facts.is_some_and(|facts| facts.direction == Direction::Backward)
    }

    /// Whether it speaks of where each variable was last assigned, which a state can record.
    pub(crate) fn tracks_definitions(&self) -> bool {
        self.facts.is_some_and(|facts| facts.tracks_definitions)
    }

    /// Whether it speaks of a run's past or future, which no one state shows.
    pub(crate) fn needs_traces(&self) -> bool {
        self.facts.is_some_and(|facts| !facts.tracks_definitions)
    }

    /// Whether `--clamp` has any effect on it.
    pub(crate) fn has_intervals(&self) -> bool {
        self.factors.iter().any(|factor| factor.name() == "interval")
    }

    /// The numeric domain under these options. One that is not numeric has that of reachability.
    pub(crate) fn domain(&self, options: &Options) -> Domain {
        let clamp = options.clamp.clone().map(|(low, high)| Interval::between(low, high));
        let settings = domains::Settings { narrowings: options.narrow, clamp };
        let mut factors = self.factors.iter().map(|factor| factor.configured(&settings));
        let first = factors.next().expect("an analysis has a domain");
        let domain = factors.fold(first, |all, next| combine::product(&all, &next, options.reduce));
        match options.partition {
            disjuncts @ 2.. if self.is_numeric() => combine::partition(&domain, disjuncts),
            _ => domain,
        }
    }
}

impl From<Domain> for Analysis {
    fn from(domain: Domain) -> Analysis {
        let (name, summary) = (domain.name().into(), domain.summary().into());
        Analysis { name, summary, subject: Subject::Numbers, factors: vec![domain], facts: None }
    }
}

/// A basic analysis, or `A+B` for a product of numeric ones.
impl FromStr for Analysis {
    type Err = UnknownAnalysis;

    fn from_str(text: &str) -> Result<Analysis, UnknownAnalysis> {
        let basic = Analysis::basic();
        let find = |name: &str| {
            basic.iter().find(|analysis| analysis.name() == name).ok_or_else(|| {
                let suggestion = crate::spelling::nearest(name, basic.iter().map(Analysis::name));
                UnknownAnalysis::Name { name: name.into(), suggestion }
            })
        };
        let parts = text.split('+').map(|name| find(name.trim())).collect::<Result<Vec<_>, _>>()?;
        if let [only] = parts[..] {
            return Ok(only.clone());
        }
        if let Some(part) = parts.iter().find(|part| !part.is_numeric()) {
            return Err(UnknownAnalysis::NotNumeric(part.name().into()));
        }
        let names = Vec::from_iter(parts.iter().map(|part| part.name()));
        Ok(Analysis {
            name: names.join("+").into(),
            summary: format!("the product of {}", names.join(" and ")).into(),
            subject: Subject::Numbers,
            facts: None,
            factors: parts.iter().flat_map(|part| part.factors.clone()).collect(),
        })
    }
}

impl fmt::Debug for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}
