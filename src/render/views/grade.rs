//! What `grade` shows.
