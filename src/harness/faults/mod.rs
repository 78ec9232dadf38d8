//! The faults part of the harness.
