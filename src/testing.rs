//! What the unit tests of several layers share.

/// The seeds of a random test: `usual` many, or as many as `SOUNDCHECK_SEEDS` says.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("SOUNDCHECK_SEEDS").map_or(usual, |count| count.parse().expect("a count"))
}
