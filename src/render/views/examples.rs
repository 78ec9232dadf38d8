//! What `examples` shows.
