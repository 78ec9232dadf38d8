//! The generate part of the harness.
