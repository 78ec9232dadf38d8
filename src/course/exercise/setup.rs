//! The analyses that an exercise speaks of, each with the flags that repeat it.

use super::draft::Draft;
use crate::analysis::{Analysis, Options, Outcome, Widening};
use crate::course::grade::Part;
use crate::lattice::solver::Strategy;

/// For each domain, those whose every value it can express too.
const EXPRESSES: &[(&str, &[&str])] = &[
    ("sign", &["sign-flat", "sign-weak", "sign-split"]),
    ("sign-parity", &["sign", "parity"]),
    ("set", &["constant"]),
    ("congruence", &["parity", "constant"]),
    ("affine", &["constant"]),
    ("interval", &["constant", "sign-flat", "sign-weak", "sign-split"]),
    ("zone", &["interval"]),
    ("octagon", &["zone"]),
    ("polyhedra", &["octagon", "affine"]),
];

#[derive(Clone)]
pub struct Setup {
    pub analysis: Analysis,
    pub options: Options,
    /// What a table calls it.
    pub title: String,
    /// As the command line spells it.
    pub flags: String,
}

/// A setup, run on the program of an exercise.
pub struct Solved {
    pub setup: Setup,
    pub outcome: Outcome,
}

impl Solved {
    /// The same analysis, as `grade` holds it.
    pub fn as_key(&self, draft: &Draft) -> Option<Part> {
        Some(Part::new("", self.setup.attempt(draft)?.outcome, self.setup.options.clone()))
    }
}

impl Setup {
    pub fn of(analysis: &Analysis) -> Setup {
        let (title, flags) = (analysis.name().to_owned(), format!("-d {}", analysis.name()));
        Setup { analysis: analysis.clone(), options: Options::default(), title, flags }
    }

    /// `name` must be that of a built-in analysis.
    pub fn named(name: &str) -> Setup {
        Setup::of(&name.parse().expect("it is built in"))
    }

    /// Whether widening is more than a join in its domain.
    pub fn has_infinite_chains(&self) -> bool {
        expresses(self.analysis.name(), "interval")
    }

    pub fn is_relational(&self) -> bool {
        ["zone", "affine"].iter().any(|domain| expresses(self.analysis.name(), domain))
    }

    pub fn titled(self, title: &str) -> Setup {
        Setup { title: title.into(), ..self }
    }

    fn with(mut self, flags: &str, change: impl FnOnce(&mut Options)) -> Setup {
        change(&mut self.options);
        Setup { flags: format!("{} {flags}", self.flags), ..self }
    }

    /// Sweeps the points in order and keeps the record, as one does on paper.
    pub fn by_hand(self) -> Setup {
        self.with("--strategy round-robin", |options| {
            (options.strategy, options.record) = (Strategy::RoundRobin, true);
        })
    }

    pub fn without_narrowing(self) -> Setup {
        self.with("--narrow 0", |options| options.narrow = 0)
    }

    pub fn without_widening(self, rounds: usize) -> Setup {
        self.with(&format!("--widening none --max-iterations {rounds}"), |options| {
            (options.widening, options.max_iterations) = (Widening::None, Some(rounds));
        })
    }

    pub fn with_thresholds(self) -> Setup {
        self.with("--widening thresholds", |options| options.widening = Widening::Thresholds)
    }

    pub fn partitioned(self) -> Setup {
        self.with("--partition 2", |options| options.partition = 2)
    }

    pub fn flow_insensitive(self) -> Setup {
        self.with("--flow-insensitive", |options| options.flow_insensitive = true)
    }

    pub fn unifying(self) -> Setup {
        self.with("--unify", |options| options.unify = true)
    }

    pub fn attempt(&self, draft: &Draft) -> Option<Solved> {
        let outcome = self.analysis.run(&draft.cfg, &self.options).ok()?;
        Some(Solved { setup: self.clone(), outcome })
    }

    /// `None` unless it stabilises.
    pub fn solve(&self, draft: &Draft) -> Option<Solved> {
        self.attempt(draft).filter(|solved| solved.outcome.is_stable())
    }
}

/// Whether `wide` can say all that `narrow` can. Either may be a product.
pub fn expresses(wide: &str, narrow: &str) -> bool {
    fn covers(wide: &str, narrow: &str) -> bool {
        let below = EXPRESSES.iter().filter(|(name, _)| *name == wide).flat_map(|(_, all)| *all);
        wide == narrow || below.into_iter().any(|next| covers(next, narrow))
    }
    narrow.split('+').all(|part| wide.split('+').any(|factor| covers(factor, part)))
}
