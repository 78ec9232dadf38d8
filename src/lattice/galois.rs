//! Galois connections as values.
