//! What `domains` shows.
