//! The fuzz part of the harness.
