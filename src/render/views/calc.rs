//! What `calc` shows.
