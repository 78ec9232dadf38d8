//! What an analysis can be told.

use std::sync::Arc;

use super::policy::{Policy, Sound};
use crate::cfg::{CheckId, Start};
use crate::int::Int;
use crate::interrupt::Interrupt;
use crate::lattice::Thresholds;
use crate::lattice::solver::{self, Strategy, WidenAt};

/// The settings of an analysis. Each field matches the flag of `analyze` with its name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The order in which the solver updates points.
    pub strategy: Strategy,
    /// How a rising sequence is made to stop.
    pub widening: Widening,
    /// Exactly the thresholds for [`Widening::Thresholds`]; `None` takes the program's constants.
    pub thresholds: Option<Vec<Int>>,
    /// Which points are widened.
    pub widen_at: WidenAt,
    /// How many times a widening point is joined before it is widened.
    pub delay: usize,
    /// How many times a widening point may be narrowed.
    pub narrow: usize,
    /// Rounds, for a strategy that has rounds; else changes at one point.
    pub max_iterations: Option<usize>,
    /// How many first turns of each loop are analysed apart.
    pub unroll: usize,
    /// How many disjuncts a point may keep; 0 and 1 both mean no disjunction.
    pub partition: usize,
    /// Whether the parts of a product reduce each other.
    pub reduce: bool,
    /// The depth of call strings.
    pub context: usize,
    /// Which heap objects share a name.
    pub heap: HeapNaming,
    /// Whether one points-to graph, Andersen's, serves the whole program.
    pub flow_insensitive: bool,
    /// Whether that one graph is Steensgaard's, which is coarser and found in almost linear time.
    pub unify: bool,
    /// The least and greatest finite bound of an `interval`, other than a constant.
    pub clamp: Option<(Int, Int)>,
    /// How many rounds of a backward and a forward pass are spent on each check that may fail.
    pub backward: usize,
    /// The checks on which they are spent; `None` for all.
    pub(crate) goals: Option<Vec<CheckId>>,
    /// The analysis starts from α of these; with none, from the state in which nothing is assigned.
    pub(crate) starts: Vec<Start>,
    /// Whether to keep every update of the solver.
    pub record: bool,
    /// Stops the work early.
    pub interrupt: Interrupt,
    pub(crate) policy: Arc<dyn Policy>,
}

/// What becomes of a bound that grows at a widening point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Widening {
    /// It is dropped.
    #[default]
    Standard,
    /// It stops at the next threshold.
    Thresholds,
    /// Widening up to the comparisons in the program's tests, as far as they keep holding.
    Guards,
    /// It is joined, so the iteration may not end.
    None,
}

/// Which heap objects share a name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum HeapNaming {
    /// All of them.
    One,
    /// Those of one type.
    Type,
    /// Those from one allocation site.
    #[default]
    Site,
    /// Those from one site, in a function called from one place.
    Caller,
    /// Those from one site, along one acyclic call path.
    Path,
}

impl Default for Options {
    fn default() -> Options {
        let solver = solver::Options::default();
        Options {
            strategy: solver.strategy,
            widening: Widening::default(),
            thresholds: None,
            widen_at: solver.widen_at,
            delay: solver.delay,
            narrow: solver.narrow,
            max_iterations: solver.max_iterations,
            unroll: 0,
            partition: 1,
            reduce: true,
            context: 1,
            heap: HeapNaming::default(),
            flow_insensitive: false,
            unify: false,
            clamp: None,
            backward: 0,
            goals: None,
            starts: Vec::new(),
            record: false,
            interrupt: solver.interrupt,
            policy: Arc::new(Sound),
        }
    }
}

impl Options {
    /// The thresholds that widening uses on a text with these constants; `None` if there is no widening.
    pub(crate) fn thresholds_among(&self, constants: &[Int]) -> Option<Thresholds> {
        match self.widening {
            Widening::None => None,
            Widening::Standard | Widening::Guards => Some(Thresholds::NONE),
            Widening::Thresholds => {
                Some(self.thresholds.as_deref().unwrap_or(constants).iter().cloned().collect())
            }
        }
    }

    /// The words of a command line that turn the defaults into these options, but for `--from`.
    pub(crate) fn flags(&self) -> Vec<String> {
        let defaults = Options::default().settings();
        let changed = self.settings().into_iter().filter(|setting| !defaults.contains(setting));
        changed
            .flat_map(|(flag, value)| [format!("--{flag}"), value])
            .filter(|w| !w.is_empty())
            .collect()
    }

    fn settings(&self) -> Vec<(&'static str, String)> {
        let mut settings = vec![
            ("strategy", self.strategy.name().into()),
            ("widening", self.widening.name().into()),
            ("widen-at", if self.widen_at == WidenAt::All { "all" } else { "heads" }.into()),
            ("delay", self.delay.to_string()),
            ("narrow", self.narrow.to_string()),
            ("unroll", self.unroll.to_string()),
            ("partition", self.partition.to_string()),
            ("context", self.context.to_string()),
            ("heap", self.heap.name().into()),
            ("backward", self.backward.to_string()),
        ];
        let list = |values: &Vec<Int>| Vec::from_iter(values.iter().map(Int::to_string)).join(",");
        settings.extend(self.thresholds.as_ref().map(|values| ("thresholds", list(values))));
        settings.extend(self.max_iterations.map(|most| ("max-iterations", most.to_string())));
        settings.extend(self.clamp.as_ref().map(|(low, high)| ("clamp", format!("{low}..{high}"))));
        let switches = [
            ("no-reduce", !self.reduce),
            ("flow-insensitive", self.flow_insensitive),
            ("unify", self.unify),
        ];
        settings
            .extend(switches.iter().filter(|(_, on)| *on).map(|(flag, _)| (*flag, String::new())));
        settings
    }

    /// For the points-to analysis that comes before a dataflow analysis, and is not shown.
    pub(super) fn for_pointers(&self) -> solver::Options {
        solver::Options { interrupt: self.interrupt.clone(), ..solver::Options::default() }
    }

    pub(crate) fn solver_among(&self, constants: &[Int]) -> solver::Options {
        solver::Options {
            strategy: self.strategy,
            widening: self.thresholds_among(constants),
            widen_at: self.widen_at,
            delay: self.delay,
            narrow: self.narrow,
            max_iterations: self.max_iterations,
            record: self.record,
            interrupt: self.interrupt.clone(),
        }
    }
}

impl Widening {
    pub(crate) const ALL: [Widening; 4] =
        [Self::Standard, Self::Thresholds, Self::Guards, Self::None];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Standard => "standard",
            Self::Thresholds => "thresholds",
            Self::Guards => "guards",
            Self::None => "none",
        }
    }
}

impl HeapNaming {
    pub(crate) const ALL: [HeapNaming; 5] =
        [Self::One, Self::Type, Self::Site, Self::Caller, Self::Path];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::One => "one",
            Self::Type => "type",
            Self::Site => "site",
            Self::Caller => "caller",
            Self::Path => "path",
        }
    }
}
