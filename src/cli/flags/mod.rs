//! The groups of flags that several commands share.

mod analysis;
mod collect;
mod from;
mod run;

use clap::builder::{PossibleValuesParser, TypedValueParser};

pub use analysis::{AnalysisFlags, DomainFlags, SolverFlags};
pub use collect::CollectFlags;
pub use from::FromFlags;
pub use run::{LimitFlags, RunFlags};

/// Reads one of `all` by its name.
pub fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let find = move |given: String| {
        all.iter().copied().find(|&one| name(one).eq_ignore_ascii_case(&given)).ok_or("unknown")
    };
    PossibleValuesParser::new(all.iter().map(|&one| name(one))).try_map(find)
}

/// Reads a group of flags from words such as `--delay 2 --no-reduce`; an error is one line.
pub fn from_words<T: clap::Args>(words: &[String]) -> Result<T, String> {
    let command = clap::Command::new("")
        .no_binary_name(true)
        .disable_help_flag(true)
        .args_override_self(true);
    let matches = T::augment_args(command).try_get_matches_from(words);
    matches.and_then(|matches| T::from_arg_matches(&matches)).map_err(|error| {
        let text = error.to_string();
        let lines = text.lines().map(str::trim).take_while(|line| !line.starts_with("Usage:"));
        let lines: Vec<&str> = lines.filter(|line| !line.is_empty()).collect();
        lines.join("; ").trim_start_matches("error: ").to_owned()
    })
}
