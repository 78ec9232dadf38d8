//! Flow-insensitive points-to analyses: two ways to solve one set of constraints.

pub mod andersen;
mod constraints;
pub mod inclusions;
pub mod steensgaard;
