//! What `verify` shows.
