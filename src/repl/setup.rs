//! A session's options, as its command line gives them and as `set` and `domain` change them.

use crate::analysis::{self, Analysis, HeapNaming, Widening};
use crate::cfg::{Cfg, Init, Start};
use crate::concrete::{CollectOptions, Limits, SearchMode, Witness, input_named};
use crate::int::Int;
use crate::lattice::solver::{MAX_UPDATES, Strategy, WidenAt};

/// Initial values by name, so that they outlast a change to the program.
pub type NamedValues = Vec<(String, Int)>;

#[derive(Clone)]
pub struct Setup {
    /// Never empty.
    pub analyses: Vec<Analysis>,
    pub analysis: analysis::Options,
    pub collection: CollectOptions,
    pub limits: Limits,
    pub init: Init,
    /// The initial states of the collection and of the analyses.
    pub from: Vec<NamedValues>,
    /// The initial state of the run.
    pub set: NamedValues,
    /// The first answers of the run.
    pub given: Witness,
    pub seed: u64,
    /// Whether the user is asked for each choice.
    pub asks: bool,
}

impl Setup {
    /// Few enough to collect within the time of one step.
    pub const MAX_STATES: usize = 10_000;

    /// The values of those names that are inputs of this program.
    pub(super) fn resolve(cfg: &Cfg, named: &NamedValues) -> Start {
        let input = |(name, value): &(String, Int)| Some((input_named(cfg, name)?, value.clone()));
        named.iter().filter_map(input).collect()
    }

    /// Each option with its value.
    pub(super) fn listed(&self) -> [(&'static str, String); 22] {
        let Setup { analysis, collection, .. } = self;
        let switch = |is_on| if is_on { "on" } else { "off" }.to_owned();
        let list =
            |values: &Vec<Int>| values.iter().map(Int::to_string).collect::<Vec<_>>().join(",");
        [
            ("strategy", analysis.strategy.name().into()),
            ("widening", analysis.widening.name().into()),
            ("thresholds", analysis.thresholds.as_ref().map_or("constants".into(), list)),
            ("widen-at", if analysis.widen_at == WidenAt::All { "all" } else { "heads" }.into()),
            ("delay", analysis.delay.to_string()),
            ("narrow", analysis.narrow.to_string()),
            ("max-iterations", analysis.max_iterations.unwrap_or(MAX_UPDATES).to_string()),
            ("unroll", analysis.unroll.to_string()),
            ("partition", analysis.partition.to_string()),
            ("backward", analysis.backward.to_string()),
            ("reduce", switch(analysis.reduce)),
            ("context", analysis.context.to_string()),
            ("heap", analysis.heap.name().into()),
            ("flow-insensitive", switch(analysis.flow_insensitive)),
            ("unify", switch(analysis.unify)),
            (
                "clamp",
                analysis
                    .clamp
                    .as_ref()
                    .map_or("off".into(), |(low, high)| format!("{low}..{high}")),
            ),
            ("window", format!("{}..{}", collection.window.0, collection.window.1)),
            (
                "search",
                if collection.search == SearchMode::Mixed { "mixed" } else { "breadth" }.into(),
            ),
            ("max-states", collection.max_states.to_string()),
            ("init", if self.init == Init::Zero { "zero" } else { "any" }.into()),
            ("seed", self.seed.to_string()),
            ("ask", switch(self.asks)),
        ]
    }
}

impl Default for Setup {
    fn default() -> Setup {
        Setup {
            analyses: "interval".parse().into_iter().collect(),
            analysis: analysis::Options::default(),
            collection: CollectOptions::mixed(Setup::MAX_STATES),
            limits: Limits::RUN,
            init: Init::Any,
            from: Vec::new(),
            set: NamedValues::new(),
            given: Witness::default(),
            seed: 0,
            asks: true,
        }
    }
}

pub fn option_names() -> impl Iterator<Item = String> {
    Setup::default().listed().into_iter().map(|(name, _)| name.to_owned())
}

/// The words that an option takes.
pub fn option_values(name: &str) -> Vec<String> {
    let words = match name {
        "strategy" => Strategy::ALL.map(Strategy::name).to_vec(),
        "widening" => Widening::ALL.map(Widening::name).to_vec(),
        "heap" => HeapNaming::ALL.map(HeapNaming::name).to_vec(),
        "thresholds" => vec!["constants"],
        "widen-at" => vec!["heads", "all"],
        "search" => vec!["breadth", "mixed"],
        "clamp" => vec!["off"],
        "init" => vec!["any", "zero"],
        "reduce" | "flow-insensitive" | "unify" | "ask" => vec!["on", "off"],
        _ => Vec::new(),
    };
    words.into_iter().map(str::to_owned).collect()
}
