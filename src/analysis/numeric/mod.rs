//! Techniques that sharpen any numeric domain.

pub mod backward;
pub mod guards;
