//! The search for small, natural programs that have a teaching property.
//!
//! A draft is drawn from an outline in `stories`. `lessons` finishes it and verifies the property,
//! and `quality` turns down what a lecturer would not show.

mod lessons;
mod quality;
mod setup;
mod stories;
mod story;

use rustc_hash::{FxHashMap, FxHashSet};

pub use lessons::{Contrast, Lesson, PATIENCE, Refuted, first_values};
pub use quality::Draft;
pub use setup::Solved;

use crate::analysis::Analysis;
use crate::interrupt::Interrupt;
use crate::random::Rng;
use setup::{Setup, expresses};
use stories::{BRANCHES, LOOPS, POINTERS, RULES, Rule};

/// The search ends when so many drafts in a row have brought nothing new.
pub const MAX_MISSES: usize = 2_500;
/// After each so many drafts that brought nothing, a shape may be used once more.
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
}

/// The exercises of one kind. The first `n` are the same however many are taken.
pub struct Search {
    kind: Kind,
    domains: Vec<Analysis>,
    seed: u64,
    interrupt: Interrupt,
    drafts: u64,
    /// The drafts that were kept, without their names.
    seen: FxHashSet<String>,
    /// How often each shape, and each outline, was used.
    shapes: FxHashMap<String, usize>,
    outlines: FxHashMap<&'static str, usize>,
}

impl Search {
    pub fn new(
        kind: Kind,
        domains: Vec<Analysis>,
        seed: u64,
        interrupt: Interrupt,
    ) -> Result<Search, Impossible> {
        refuse_impossible(kind, &domains)?;
        let (seen, shapes, outlines) = Default::default();
        Ok(Search { kind, domains, seed, interrupt, drafts: 0, seen, shapes, outlines })
    }

    /// One draft, which may be of a shape that was used `repeats` times before.
    fn attempt(&mut self, rng: &mut Rng, repeats: usize) -> Option<Exercise> {
        let rule = rng.choose(RULES)?;
        let story = match self.kind {
            Kind::FindTheFault => &rule.story,
            Kind::PointsTo => rng.choose(POINTERS)?,
            Kind::Separates | Kind::FalseAlarm => rng.choose(LOOPS.iter().chain(BRANCHES))?,
            _ => rng.choose(LOOPS)?,
        };
        // No outline runs far ahead of the others while they still have something to give.
        if *self.outlines.entry(story.outline).or_default() > repeats + self.seen.len() / 8 {
            return None;
        }
        let draft = Draft::new(&story.tell(rng))?;
        let (nameless, shape) = (draft.without_names(), draft.shape());
        if self.seen.contains(&nameless) || self.shapes.get(&shape).is_some_and(|&n| n > repeats) {
            return None;
        }
        let (draft, lesson) =
            self.finish(&draft, rule, rng).filter(|(it, _)| it.is_presentable())?;
        self.seen.insert(nameless);
        *self.shapes.entry(shape).or_default() += 1;
        *self.outlines.entry(story.outline).or_default() += 1;
        Some(Exercise { kind: self.kind, draft, lesson })
    }

    fn finish(&self, draft: &Draft, rule: &'static Rule, rng: &mut Rng) -> Option<(Draft, Lesson)> {
        let base = self.domains.first().map_or_else(|| Setup::named("interval"), Setup::of);
        match self.kind {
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

impl Iterator for Search {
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

fn refuse_impossible(kind: Kind, domains: &[Analysis]) -> Result<(), Impossible> {
    let names: Vec<&str> = domains.iter().map(Analysis::name).collect();
    let widens = matches!(kind, Kind::NeedsWidening | Kind::NarrowingHelps | Kind::ThresholdsHelp);
    if let Some(other) = domains.iter().find(|it| kind != Kind::PointsTo && !it.is_numeric()) {
        return Err(Impossible::NotNumeric(other.name().into()));
    }
    Err(match (kind, &names[..]) {
        (_, []) | (Kind::PointsTo, ["points-to"]) => return Ok(()),
        (Kind::PointsTo | Kind::FindTheFault, _) => {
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
