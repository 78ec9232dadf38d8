//! What `solve` shows.
