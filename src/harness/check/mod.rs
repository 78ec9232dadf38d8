//! The check part of the harness.
