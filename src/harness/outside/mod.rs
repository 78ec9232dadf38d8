//! The outside part of the harness.
