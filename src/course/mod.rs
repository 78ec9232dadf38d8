//! Material for teaching, generated from checked results.

pub mod calc;
pub mod constraints;
pub mod exercise;
pub mod grade;
pub mod optimize;
