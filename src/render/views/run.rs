//! What `run` shows.
