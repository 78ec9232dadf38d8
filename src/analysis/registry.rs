//! Analyses by name.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::options::Options;
use super::outcome::Outcome;
use super::state::Definition;
use crate::cfg::Cfg;
use crate::domains::{Domain, combine, value};
use crate::lattice::solver::Strategy;
use crate::syntax::tree::StmtKind;
use crate::syntax::{PointId, Span};

/// The products that stand for all the others wherever every analysis is run.
const USUAL_PRODUCTS: [&str; 3] = ["interval+congruence", "octagon+parity", "interval+affine"];

#[derive(Clone)]
pub struct Analysis {
    name: Arc<str>,
    summary: Arc<str>,
    kind: Kind,
    /// The factors of its numeric domain.
    factors: Vec<Domain>,
}

/// What an analysis is about. Each also follows pointers and calls, in order to be sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Numeric,
    Reachability,
    Defined,
    ReachingDefs,
    Live,
    PointsTo,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum UnknownAnalysis {
    #[error("there is no analysis `{name}`; {}", match suggestion {
        Some(near) => format!("did you mean `{near}`?"),
        None => "`soundcheck domains` lists them".into(),
    })]
    Name { name: String, suggestion: Option<String> },
    #[error("`{0}` is not numeric, so it cannot be part of a product")]
    NotNumeric(String),
}

/// Why an analysis cannot take a program.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "the structural strategy follows the nesting of statements, which `goto` ignores; \
     use `--strategy wto`"
)]
pub struct Refusal {
    /// The `goto`.
    pub span: Span,
}

impl Kind {
    pub fn tracks_definitions(self) -> bool {
        matches!(self, Kind::Defined | Kind::ReachingDefs)
    }

    /// How much this analysis remembers of an assignment at a point, or of there being none.
    pub(super) fn definition(self, assigned: Option<PointId>) -> Definition {
        match assigned {
            None => Definition::Unassigned,
            Some(point) if self == Kind::ReachingDefs => Definition::At(point),
            Some(_) => Definition::Assigned,
        }
    }
}

impl Analysis {
    /// Every analysis with a name of its own.
    pub fn basic() -> Vec<Analysis> {
        let others = [
            (Kind::Reachability, "reachability", "which points can be reached at all"),
            (Kind::Defined, "defined", "which variables may be read before they are assigned"),
            (
                Kind::ReachingDefs,
                "reaching-defs",
                "which points may have last assigned each variable",
            ),
            (Kind::Live, "live", "which variables may be read before they are next assigned"),
            (Kind::PointsTo, "points-to", "what each pointer and field may refer to"),
        ];
        let others = others.map(|(kind, name, summary)| Analysis {
            name: name.into(),
            summary: summary.into(),
            kind,
            factors: vec![value::reachability()],
        });
        Domain::all().into_iter().map(Analysis::from).chain(others).collect()
    }

    /// Every basic analysis, and a few products.
    pub fn all() -> Vec<Analysis> {
        let products = USUAL_PRODUCTS.iter().filter_map(|name| name.parse().ok());
        Analysis::basic().into_iter().chain(products).collect()
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn summary(&self) -> &str {
        &self.summary
    }

    pub fn kind(&self) -> Kind {
        self.kind
    }

    pub fn is_numeric(&self) -> bool {
        self.kind == Kind::Numeric
    }

    /// The numeric domain under these options. One that is not numeric has that of reachability.
    pub fn domain(&self, options: &Options) -> Domain {
        let product = |all: Domain, factor| combine::product(&all, factor, options.reduce);
        let domain = self.factors[1..].iter().fold(self.factors[0].clone(), product);
        match options.partition {
            disjuncts @ 2.. if self.is_numeric() => combine::partition(&domain, disjuncts),
            _ => domain,
        }
    }

    pub fn run(&self, cfg: &Arc<Cfg>, options: &Options) -> Result<Outcome, Refusal> {
        if options.strategy == Strategy::Structural
            && let Some(span) = first_goto(cfg)
        {
            return Err(Refusal { span });
        }
        Ok(Outcome::compute(self, self.domain(options), cfg, options))
    }
}

fn first_goto(cfg: &Cfg) -> Option<Span> {
    let tree = &cfg.program.tree;
    let mut found = None;
    tree.body.iter().chain(tree.functions.iter().flat_map(|function| &function.body)).any(|stmt| {
        stmt.any(&mut |stmt| {
            found = matches!(stmt.kind, StmtKind::Goto(_)).then_some(stmt.span);
            found.is_some()
        })
    });
    found
}

impl From<Domain> for Analysis {
    fn from(domain: Domain) -> Analysis {
        let (name, summary) = (domain.name().into(), domain.summary().into());
        Analysis { name, summary, kind: Kind::Numeric, factors: vec![domain] }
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
            kind: Kind::Numeric,
            factors: parts.iter().flat_map(|part| part.factors.clone()).collect(),
        })
    }
}

impl fmt::Debug for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}
