//! The bounds of a collection.

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::LimitFlags;
use super::from::integer;
use crate::cfg::Start;
use crate::concrete::{CollectOptions, Limits, SearchMode};
use crate::int::Int;

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "The collection")]
pub struct CollectFlags {
    /// The values to try for `input()` and for an arbitrary integer [default: -3..3]
    #[arg(long, value_name = "LO..HI", allow_hyphen_values = true, value_parser = window)]
    window: Option<(Int, Int)>,
    /// The states to hold at most [default: 1000000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..1 << 31))]
    max_states: Option<u32>,
    /// Which states to hold if not all fit: the first ones, or also deep and rare ones
    /// [default: breadth for `collect`, else mixed]
    #[arg(long, value_parser = PossibleValuesParser::new(["breadth", "mixed"]).map(search))]
    pub search: Option<SearchMode>,
    /// The seed of the runs that the mixed search samples [default: 0]
    #[arg(long, value_name = "N")]
    search_seed: Option<u64>,
    #[command(flatten)]
    pub limits: LimitFlags,
}

impl CollectFlags {
    /// The options for a collection from these initial states.
    pub fn options(&self, from: Vec<Start>) -> CollectOptions {
        self.over(CollectOptions { from, ..CollectOptions::default() })
    }

    /// `defaults`, changed as the flags say. More states bring more steps and memory with them.
    pub fn over(&self, defaults: CollectOptions) -> CollectOptions {
        let max_states = self.max_states.map_or(defaults.max_states, |states| states as usize);
        let grows = max_states > defaults.max_states;
        let limits = if grows { Limits::for_states(max_states) } else { defaults.limits };
        let window = self.window.clone().unwrap_or_else(|| defaults.window.clone());
        let search = self.search.unwrap_or(defaults.search);
        let seed = self.search_seed.unwrap_or(defaults.seed);
        CollectOptions {
            window,
            search,
            seed,
            max_states,
            limits: self.limits.over(limits),
            ..defaults
        }
    }
}

fn search(name: String) -> SearchMode {
    if name == "mixed" { SearchMode::Mixed } else { SearchMode::Breadth }
}

fn window(text: &str) -> Result<(Int, Int), String> {
    let (low, high) = text.split_once("..").ok_or("write it as LO..HI, such as -3..3")?;
    let (low, high) = (integer(low)?, integer(high.strip_prefix('=').unwrap_or(high))?);
    if low > high {
        return Err(format!("it is empty, since {low} is above {high}"));
    }
    Ok((low, high))
}
