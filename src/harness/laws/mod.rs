//! The laws part of the harness.
