//! What `repl` shows.
