//! The flags of `fuzz`.

use std::num::NonZero;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::value_parser;

use crate::cli::commands::check::outside::{OutsideFlags, seconds};
use crate::cli::commands::check::subjects::OwnFlags;
use crate::generate::{Feature, Features};
use crate::harness::campaign::{Schedule, Shard, cores};
use crate::interrupt::Interrupt;

/// Test analyses on random programs, and shrink what fails
#[derive(clap::Args)]
#[command(after_help = "Examples:
  soundcheck fuzz                            every analysis on 1,000 programs
  soundcheck fuzz -d interval --seconds 10 --save failures
  soundcheck fuzz --fault mul-two-corners    see a planted fault caught
  soundcheck fuzz --adapter cppcheck         find false claims of a real analyser
  soundcheck fuzz --adapter mini-c --analyzer '{submission} -interval {}' --submissions handed-in/*
  soundcheck fuzz --analyzer 'python3 mine.py {}' --features basic --notation json")]
pub struct Args {
    #[command(flatten)]
    pub own: OwnFlags,
    /// Which programs to generate
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// How many programs [default: 1000; the adapter's, or 200, for an outside command;
    /// until a --fault is caught]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..u64::MAX))]
    pub programs: Option<u64>,
    /// Stop after this long
    #[arg(long, value_name = "N", value_parser = seconds)]
    pub seconds: Option<Duration>,
    /// Stop after this many distinct failures [default: 1 with --fault, else no limit]
    #[arg(long, value_name = "N")]
    pub max_failures: Option<NonZero<usize>>,
    /// Test only program number N
    #[arg(long, value_name = "N", conflicts_with_all = ["programs", "shard"])]
    #[arg(value_parser = value_parser!(u64).range(1..u64::MAX))]
    pub only: Option<u64>,
    /// Test every Nth program, from the Ith on; shards 1/N to N/N make up the whole
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub shard: Option<Shard>,
    /// The threads to use [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    /// What programs may use, such as basic,divide or all,-goto (--help lists the names)
    #[arg(long, value_name = "LIST", default_value = "all", allow_hyphen_values = true, long_help = features_help())]
    pub features: Features,
    /// Solve every program with the default settings, not with random ones
    #[arg(long)]
    pub default_settings: bool,
    /// Write each distinct failure into this folder, for `check` to replay
    #[arg(long, value_name = "DIR")]
    pub save: Option<PathBuf>,
    /// Pass over failures of an outside analyser that have the form of one saved in this folder
    #[arg(long, value_name = "DIR", requires = "outsider")]
    pub known: Option<PathBuf>,
    #[command(flatten)]
    pub outside: OutsideFlags,
}

fn features_help() -> String {
    let groups = Features::GROUPS.map(|(name, _, summary)| (name, summary));
    let all = groups.into_iter().chain(Feature::ALL.iter().map(|one| (one.name(), one.summary())));
    let lines: String = all.map(|(name, summary)| format!("\n  {name:17}{summary}")).collect();
    format!("What programs may use, such as basic,divide or all,-goto:\n{lines}")
}

fn shard(text: &str) -> Result<Shard, String> {
    let numbers = text.split_once('/').and_then(|(i, n)| Some((i.parse().ok()?, n.parse().ok()?)));
    match numbers {
        Some((index, count)) if (1..=count).contains(&index) => Ok(Shard { index, count }),
        _ => Err("write it as I/N, with I from 1 to N, such as 2/8".into()),
    }
}

impl Args {
    /// The programs to test, which are the first `usually` unless a flag says otherwise.
    pub fn schedule(&self, usually: u64, interrupt: Interrupt) -> Schedule {
        let programs =
            self.programs.unwrap_or(if self.seconds.is_some() { u64::MAX - 1 } else { usually });
        Schedule {
            numbers: self.only.map_or(1..programs + 1, |number| number..number + 1),
            shard: self.shard.unwrap_or(Shard::WHOLE),
            jobs: self.jobs.map_or_else(cores, usize::from),
            deadline: self.seconds.map(|time| Instant::now() + time),
            interrupt,
        }
    }

    /// The number of programs, unless the campaign is meant to end by the clock or at a failure.
    pub fn expected(&self, schedule: &Schedule) -> Option<u64> {
        let is_open =
            self.programs.is_none() && (self.seconds.is_some() || self.own.fault.is_some());
        (!is_open).then(|| schedule.size())
    }

    pub fn max_failures(&self) -> usize {
        self.max_failures.map(NonZero::get).or(self.own.fault.map(|_| 1)).unwrap_or(usize::MAX)
    }
}
