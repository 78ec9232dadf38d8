//! The files that keep findings from one release to the next: saved failures, and baselines.
//!
//! Each carries a format version. A release reads every earlier version, ignores keys that it does
//! not know, and refuses a later version by name.

mod baseline;
mod saved;

pub use baseline::{Baseline, Recorded};
pub use saved::Header;

/// The version of both formats.
const VERSION: u64 = 1;

fn check_version(version: u64) -> Result<(), String> {
    if version > VERSION {
        return Err(format!(
            "it has format version {version}, and this release reads up to {VERSION}"
        ));
    }
    Ok(())
}
