//! The verify part of the harness.
