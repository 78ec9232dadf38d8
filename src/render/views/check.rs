//! What `check` shows.
