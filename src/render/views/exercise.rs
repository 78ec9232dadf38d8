//! What `exercise` shows.
