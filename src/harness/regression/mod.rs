//! The regression part of the harness.
