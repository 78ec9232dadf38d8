//! Other notations in and out.
