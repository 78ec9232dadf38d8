//! The shrink part of the harness.
