//! Which analyses to run, how to solve them, and how precisely.

use super::one_of;
use super::run::Integers;
use crate::analysis::{Analysis, HeapNaming, Options, Widening};
use crate::int::Int;
use crate::lattice::solver::{Strategy, WidenAt};

#[derive(Clone, Default, clap::Args)]
pub struct DomainFlags {
    /// An analysis, or a product A+B; repeat it for several (`soundcheck domains` lists them)
    #[arg(short, long = "domain", value_name = "DOMAIN", value_delimiter = ',')]
    pub domains: Vec<Analysis>,
}

impl DomainFlags {
    /// The chosen analyses, or else the built-in ones with these names.
    pub fn or(&self, defaults: &[&str]) -> Vec<Analysis> {
        match self.domains.is_empty() {
            true => defaults.iter().filter_map(|name| name.parse().ok()).collect(),
            false => self.domains.clone(),
        }
    }
}

#[derive(Clone, Default, PartialEq, clap::Args)]
pub struct AnalysisFlags {
    #[command(flatten)]
    solver: SolverFlags,
    #[command(flatten)]
    precision: PrecisionFlags,
}

#[derive(Clone, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "The solver")]
pub struct SolverFlags {
    /// The order of updates [default: wto]
    #[arg(long, value_parser = one_of(&Strategy::ALL, Strategy::name))]
    strategy: Option<Strategy>,
    /// How to make a rising sequence stop [default: standard]
    #[arg(long, value_name = "KIND", value_parser = one_of(&Widening::ALL, Widening::name))]
    widening: Option<Widening>,
    /// Widen up to exactly these [default: the program's constants]
    #[arg(long, value_name = "3,5", allow_hyphen_values = true)]
    thresholds: Option<Integers>,
    /// Widen at loop heads, or at every point [default: heads]
    #[arg(long, value_name = "WHERE", value_parser = one_of(&[WidenAt::Heads, WidenAt::All], place))]
    widen_at: Option<WidenAt>,
    /// Join this many times before widening [default: 0]
    #[arg(long, value_name = "N")]
    delay: Option<usize>,
    /// Narrow each widening point at most this many times [default: 5]
    #[arg(long, value_name = "N")]
    narrow: Option<usize>,
    /// Give up after this many rounds, or changes at one point [default: 10000]
    #[arg(long, value_name = "N")]
    max_iterations: Option<usize>,
}

#[derive(Clone, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Precision")]
struct PrecisionFlags {
    /// Analyse the first N turns of each loop apart [default: 0]
    #[arg(long, value_name = "N")]
    unroll: Option<usize>,
    /// Keep up to N disjuncts at a point [default: 1]
    #[arg(long, value_name = "N")]
    partition: Option<usize>,
    /// Try to prove each open check by N rounds of backward and forward passes [default: 0]
    #[arg(long, value_name = "N")]
    backward: Option<usize>,
    /// Make A+B the direct product, whose parts do not refine each other
    #[arg(long)]
    no_reduce: bool,
    /// Tell calls apart by their last K call sites [default: 1]
    #[arg(long, value_name = "K")]
    context: Option<usize>,
    /// Which heap objects share a name [default: site]
    #[arg(long, value_name = "NAMING", value_parser = one_of(&HeapNaming::ALL, HeapNaming::name))]
    heap: Option<HeapNaming>,
    /// Use one points-to graph, Andersen's, for the whole program
    #[arg(long)]
    flow_insensitive: bool,
    /// Use one points-to graph, Steensgaard's, for the whole program
    #[arg(long, conflicts_with = "flow_insensitive")]
    unify: bool,
    /// Keep the bounds of intervals in this range, so that they need no widening
    #[arg(long, value_name = "LO..HI", allow_hyphen_values = true, value_parser = two_ends)]
    clamp: Option<(Int, Int)>,
}

/// The first may be the greater: then only constants have bounds.
fn two_ends(text: &str) -> Result<(Int, Int), &'static str> {
    let end = |end: &str| end.trim().parse().ok();
    let ends = text.split_once("..").and_then(|(low, high)| end(low).zip(end(high)));
    ends.ok_or("expected two integers, as in -2..5")
}

fn place(at: WidenAt) -> &'static str {
    if at == WidenAt::All { "all" } else { "heads" }
}

impl AnalysisFlags {
    /// Whether no flag was given.
    pub fn is_empty(&self) -> bool {
        *self == AnalysisFlags::default()
    }

    pub fn options(&self) -> Options {
        self.over(Options::default())
    }

    /// `defaults`, changed as the flags say.
    pub fn over(&self, defaults: Options) -> Options {
        self.precision.over(self.solver.over(defaults))
    }
}

impl SolverFlags {
    pub fn over(&self, defaults: Options) -> Options {
        let implied = self.thresholds.as_ref().map(|_| Widening::Thresholds);
        Options {
            strategy: self.strategy.unwrap_or(defaults.strategy),
            widening: self.widening.or(implied).unwrap_or(defaults.widening),
            thresholds: self.thresholds.clone().map(|list| list.0).or(defaults.thresholds),
            widen_at: self.widen_at.unwrap_or(defaults.widen_at),
            delay: self.delay.unwrap_or(defaults.delay),
            narrow: self.narrow.unwrap_or(defaults.narrow),
            max_iterations: self.max_iterations.or(defaults.max_iterations),
            ..defaults
        }
    }
}

impl PrecisionFlags {
    fn over(&self, defaults: Options) -> Options {
        Options {
            unroll: self.unroll.unwrap_or(defaults.unroll),
            partition: self.partition.unwrap_or(defaults.partition),
            backward: self.backward.unwrap_or(defaults.backward),
            reduce: defaults.reduce && !self.no_reduce,
            context: self.context.unwrap_or(defaults.context),
            heap: self.heap.unwrap_or(defaults.heap),
            flow_insensitive: defaults.flow_insensitive || self.flow_insensitive,
            unify: defaults.unify || self.unify,
            clamp: self.clamp.clone().or(defaults.clamp),
            ..defaults
        }
    }
}
