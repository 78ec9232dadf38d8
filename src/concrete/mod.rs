//! What programs do: one run, and all runs.
