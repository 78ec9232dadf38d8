//! What `faults` shows.
