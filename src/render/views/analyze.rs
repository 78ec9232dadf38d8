//! What `analyze` shows.
