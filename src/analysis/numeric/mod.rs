//! Techniques that sharpen any numeric domain.

pub mod backward;
pub mod dead;
pub mod guards;
