//! What `optimize` shows.
