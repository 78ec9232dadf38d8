//! What `convert` shows.
