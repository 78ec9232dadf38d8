//! What `fuzz` shows.
