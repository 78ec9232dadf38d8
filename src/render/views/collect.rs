//! What `collect` shows.
