//! The search for small, natural programs that have a teaching property.
//!
//! A draft is drawn from an outline in `stories`. `lessons` finishes it and verifies the property,
//! and `quality` turns down what a lecturer would not show.

mod draft;
mod lessons;
mod quality;
mod setup;
mod stories;
mod story;

use rustc_hash::{FxHashMap, FxHashSet};

pub use draft::Draft;
pub use lessons::{Contrast, Lesson, PATIENCE, Refuted, first_values, merging_statements};
pub use setup::Solved;

use crate::analysis::Analysis;
use crate::dialects::Dialect;
use crate::interrupt::Interrupt;
use crate::random::Rng;
use setup::{Setup, expresses};
use stories::{
    BRANCHES, CLAMPS, COPIES, DRIFTS, EXPRESSIONS, LOOPS, POINTERS, RELATIONS, RULES, Rule,
    VARIABLES,
};

/// The search ends when so many drafts in a row have brought nothing new.
pub const MAX_MISSES: usize = 2_500;
/// After each so many drafts that brought nothing, an outline may run further ahead of the others.
const MISSES_PER_REPEAT: usize = 60;

/// Pairs in which the first domain can prove what the second cannot.
const RIVALS: [[&str; 2]; 8] = [
    ["interval", "sign"],
    ["congruence", "interval"],
    ["zone", "interval"],
    ["sign", "interval"],
    ["octagon", "zone"],
    ["congruence", "parity"],
    ["polyhedra", "octagon"],
    ["affine", "interval"],
];

const DATAFLOW: [&str; 4] = ["live", "reaching-defs", "available", "very-busy"];
const RELATIONAL: [&str; 4] = ["zone", "octagon", "polyhedra", "affine"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Kind {
    /// Fill in the table of iterates
    Iterate,
    /// The analysis never stabilises without widening
    NeedsWidening,
    /// A check is proved only after narrowing
    NarrowingHelps,
    /// A check is proved only by widening with thresholds
    ThresholdsHelp,
    /// One domain proves what another cannot
    Separates,
    /// The analysis warns of a failure that no run has
    FalseAlarm,
    /// Points-to graphs, with and without the order of statements
    PointsTo,
    /// A wrong transformer to refute
    FindTheFault,
    /// Kill and gen sets, and the facts at each point
    Dataflow,
    /// Steensgaard's points-to analysis beside Andersen's
    Unification,
    /// Iterate in a relational domain, to prove what intervals cannot
    Relational,
}

pub struct Exercise {
    pub kind: Kind,
    pub draft: Draft,
    pub lesson: Lesson,
}

#[derive(Debug, thiserror::Error)]
pub enum Impossible {
    #[error(
        "`{weak}` can express all that `{strong}` can, so no program sets them apart that way; \
             the first domain is the one that proves more"
    )]
    NoStronger { strong: String, weak: String },
    #[error("`{0}` has no infinite ascending chain, so it never needs widening; try `-d interval`")]
    NeverWidens(String),
    #[error("`{0}` is not numeric; this kind of exercise needs a numeric domain")]
    NotNumeric(String),
    #[error("{0}")]
    Domains(&'static str),
    #[error("exercises of this kind cannot be set in `{0}`: {1}")]
    Dialect(Dialect, &'static str),
}

/// The exercises of one kind. The first `n` are the same however many are taken.
pub struct ExerciseSearch {
    kind: Kind,
    domains: Vec<Analysis>,
    dialect: Dialect,
    seed: u64,
    interrupt: Interrupt,
    drafts: u64,
    found: usize,
    /// The shapes of the programs so far, and of their drafts. None is used twice.
    shapes: FxHashSet<String>,
    /// How often each outline was used.
    outlines: FxHashMap<&'static str, usize>,
}

impl ExerciseSearch {
    pub fn new(
        kind: Kind,
        domains: Vec<Analysis>,
        dialect: Dialect,
        seed: u64,
        interrupt: Interrupt,
    ) -> Result<ExerciseSearch, Impossible> {
        refuse_impossible(kind, &domains)?;
        refuse_dialect(kind, dialect)?;
        let (shapes, outlines) = Default::default();
        Ok(ExerciseSearch {
            kind,
            domains,
            dialect,
            seed,
            interrupt,
            drafts: 0,
            found: 0,
            shapes,
            outlines,
        })
    }

    /// One draft, from an outline that may be `lead` uses ahead of its share.
    fn attempt(&mut self, rng: &mut Rng, lead: usize) -> Option<Exercise> {
        let rule = rng.choose(RULES)?;
        let base = match (self.domains.first(), self.kind) {
            (Some(domain), _) => Setup::of(domain),
            (None, Kind::Dataflow) => {
                Setup::named(DATAFLOW[(self.seed as usize % 4 + self.found) % 4])
            }
            (None, Kind::Relational) => Setup::named(rng.pick(&RELATIONAL)),
            (None, _) => Setup::named("interval"),
        };
        let story = match self.kind {
            Kind::FindTheFault => &rule.story,
            Kind::PointsTo => rng.choose(POINTERS)?,
            Kind::Unification => rng.choose(COPIES)?,
            Kind::Dataflow if DATAFLOW[..2].contains(&base.analysis.name()) => {
                rng.choose(VARIABLES)?
            }
            Kind::Dataflow => rng.choose(EXPRESSIONS)?,
            Kind::Relational => rng.choose(RELATIONS)?,
            Kind::Separates | Kind::FalseAlarm => {
                rng.choose(LOOPS.iter().chain(BRANCHES).chain(RELATIONS))?
            }
            Kind::ThresholdsHelp => rng.choose(LOOPS.iter().chain(CLAMPS))?,
            Kind::NeedsWidening => rng.choose(LOOPS.iter().chain(DRIFTS))?,
            _ => rng.choose(LOOPS)?,
        };
        // No outline runs far ahead of the others while they still have something to give.
        if *self.outlines.entry(story.outline).or_default() > lead + self.found / 8 {
            return None;
        }
        let start = Draft::new(&story.tell(rng), self.dialect)
            .filter(|it| !self.shapes.contains(&it.shape()))?;
        let is_good =
            |draft: &Draft| !self.shapes.contains(&draft.shape()) && draft.is_presentable();
        let (draft, lesson) = self.finish(&start, base, rule, rng).filter(|(it, _)| is_good(it))?;
        self.shapes.extend([start.shape(), draft.shape()]);
        *self.outlines.entry(story.outline).or_default() += 1;
        self.found += 1;
        Some(Exercise { kind: self.kind, draft, lesson })
    }

    fn finish(
        &self,
        draft: &Draft,
        base: Setup,
        rule: &'static Rule,
        rng: &mut Rng,
    ) -> Option<(Draft, Lesson)> {
        match self.kind {
            Kind::Dataflow => lessons::dataflow(draft, &base),
            Kind::Unification => lessons::unification(draft),
            Kind::Relational => lessons::relational(draft, &base.by_hand(), rng),
            Kind::Iterate => lessons::iterates(draft, &base.by_hand()),
            Kind::NeedsWidening => lessons::divergence(draft, &base.by_hand()),
            Kind::PointsTo => lessons::pointers(draft),
            Kind::FindTheFault => lessons::fault(draft, rule),
            _ => {
                let [weak, strong] = self.rivals(base, rng)?;
                lessons::contrast(draft, &weak, &strong, rng)
            }
        }
    }

    /// The analysis that must fail to prove a check, and the one that must prove it.
    fn rivals(&self, base: Setup, rng: &mut Rng) -> Option<[Setup; 2]> {
        Some(match (self.kind, &self.domains[..]) {
            (Kind::NarrowingHelps, _) => {
                let both = base.by_hand();
                [
                    both.clone().without_narrowing().titled("after widening"),
                    both.titled("after narrowing"),
                ]
            }
            (Kind::ThresholdsHelp, _) => {
                let both = base.by_hand();
                [
                    both.clone().titled("standard widening"),
                    both.with_thresholds().titled("with thresholds"),
                ]
            }
            (Kind::Separates, [_, weak]) => [Setup::of(weak), base],
            (Kind::Separates, [strong]) => {
                let others = RIVALS.as_flattened().iter();
                let weak = rng.choose(others.filter(|weak| !expresses(weak, strong.name())))?;
                [Setup::named(weak), base]
            }
            (Kind::Separates, _) => {
                let [strong, weak] = rng.pick(&RIVALS);
                [weak, strong].map(Setup::named)
            }
            _ => {
                let remedy =
                    match rng.pick(&["sign", "congruence", "interval", "octagon", "polyhedra", ""])
                    {
                        "" => base.clone().partitioned().titled("two disjuncts"),
                        domain => Setup::named(domain),
                    };
                [base, remedy]
            }
        })
    }
}

impl Iterator for ExerciseSearch {
    type Item = Exercise;

    fn next(&mut self) -> Option<Exercise> {
        let interrupt = self.interrupt.clone();
        for misses in (0..MAX_MISSES).take_while(|_| !interrupt.is_due()) {
            // Each kind has its own streams, so that one seed does not give them one program.
            let mut rng = Rng::new(self.seed, self.drafts + ((self.kind as u64) << 32));
            self.drafts += 1;
            if let Some(found) = self.attempt(&mut rng, misses / MISSES_PER_REPEAT) {
                return Some(found);
            }
        }
        None
    }
}

fn refuse_dialect(kind: Kind, dialect: Dialect) -> Result<(), Impossible> {
    let why = match (kind, dialect) {
        (_, Dialect::Imp) | (Kind::PointsTo | Kind::Unification, Dialect::Tip) => return Ok(()),
        (_, Dialect::C) => "its integers overflow, and its inputs need functions; try `mini-c`",
        (Kind::PointsTo | Kind::Unification, _) => "it has no pointers",
        (Kind::FindTheFault, Dialect::Gcl) => "it has no inputs",
        _ => return Ok(()),
    };
    Err(Impossible::Dialect(dialect, why))
}

fn refuse_impossible(kind: Kind, domains: &[Analysis]) -> Result<(), Impossible> {
    let names: Vec<&str> = domains.iter().map(Analysis::name).collect();
    let widens = matches!(kind, Kind::NeedsWidening | Kind::NarrowingHelps | Kind::ThresholdsHelp);
    let is_numeric = !matches!(kind, Kind::PointsTo | Kind::Unification | Kind::Dataflow);
    if let Some(other) = domains.iter().find(|it| is_numeric && !it.is_numeric()) {
        return Err(Impossible::NotNumeric(other.name().into()));
    }
    Err(match (kind, &names[..]) {
        (_, []) | (Kind::PointsTo | Kind::Unification, ["points-to"]) => return Ok(()),
        (Kind::Dataflow, &[only]) if !DATAFLOW.contains(&only) => {
            Impossible::Domains("this kind takes -d live, reaching-defs, available or very-busy")
        }
        (Kind::Relational, [_]) if !Setup::of(&domains[0]).is_relational() => {
            Impossible::Domains("this kind takes a relational domain, such as -d octagon")
        }
        (Kind::PointsTo | Kind::Unification | Kind::FindTheFault, _) => {
            Impossible::Domains("this kind of exercise chooses its own analysis; leave out -d")
        }
        (Kind::Separates, &[strong, weak]) if expresses(weak, strong) => {
            Impossible::NoStronger { strong: strong.into(), weak: weak.into() }
        }
        (_, &[only]) if widens && !expresses(only, "interval") => {
            Impossible::NeverWidens(only.into())
        }
        (Kind::Separates, [_, _]) | (_, [_]) => return Ok(()),
        (Kind::Separates, _) => Impossible::Domains("give two domains: -d STRONG,WEAK"),
        _ => Impossible::Domains("this kind of exercise takes one domain"),
    })
}
