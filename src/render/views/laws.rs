//! What `laws` shows.
