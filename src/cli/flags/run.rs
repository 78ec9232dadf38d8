//! The flags that choose one run, and those that limit the machine.

use super::from::Assignments;
use crate::cfg::Cfg;
use crate::cli::Failure;
use crate::concrete::{Limits, RunOptions, Witness};
use crate::int::Int;

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "The run")]
pub struct RunFlags {
    /// Initial values
    #[arg(long, value_name = "x=3,y=0")]
    set: Vec<Assignments>,
    /// What the `input` calls give, in order
    #[arg(long, value_name = "1,2,3", allow_hyphen_values = true)]
    input: Vec<Integers>,
    /// The other arbitrary integers, in the order in which they are first read
    #[arg(long, value_name = "4,5", allow_hyphen_values = true)]
    arbitrary: Vec<Integers>,
    /// Draws every choice that is not given
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

/// A run and a collection have the same limits, with different defaults.
#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitFlags {
    /// The steps of a run [default: 100000000], or of a whole collection [10 for each state]
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// The size of a computed integer [default: 65536]
    #[arg(long, hide_short_help = true, value_name = "BITS")]
    #[arg(value_parser = clap::value_parser!(u64).range(64..=1 << 30))]
    max_bits: Option<u64>,
    /// The calls that may be open at once [default: 1000000 in a run, 1000 in a collection]
    #[arg(long, hide_short_help = true, value_name = "N")]
    max_stack: Option<usize>,
    /// The memory for states, or for output [default: 256, and more with --max-states]
    #[arg(long, hide_short_help = true, value_name = "MIB")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    max_memory: Option<u32>,
}

/// Integers with commas between them, or none at all.
#[derive(Clone, PartialEq)]
pub(super) struct Integers(pub Vec<Int>);

impl std::str::FromStr for Integers {
    type Err = String;

    fn from_str(text: &str) -> Result<Integers, String> {
        if text.trim().is_empty() {
            return Ok(Integers(Vec::new()));
        }
        text.split(',').map(super::from::integer).collect::<Result<_, _>>().map(Integers)
    }
}

impl RunFlags {
    pub fn options(&self, cfg: &Cfg) -> Result<RunOptions, Failure> {
        let all = |lists: &[Integers]| lists.iter().flat_map(|list| list.0.clone()).collect();
        let set = Assignments::together(&self.set).resolve(cfg, "--set")?;
        let given = Witness { set, input: all(&self.input), arbitrary: all(&self.arbitrary) };
        Ok(RunOptions { given, seed: self.seed, ..RunOptions::default() })
    }
}

impl LimitFlags {
    pub fn over(&self, defaults: Limits) -> Limits {
        let bytes = |mebibytes: u32| (mebibytes as usize).saturating_mul(1 << 20);
        Limits {
            steps: self.max_steps.unwrap_or(defaults.steps),
            bits: self.max_bits.unwrap_or(defaults.bits),
            stack: self.max_stack.unwrap_or(defaults.stack),
            memory: self.max_memory.map_or(defaults.memory, bytes),
        }
    }
}
