//! Records, arrays and variables whose address is taken, around any numeric domain.

pub mod layout;
mod transfer;
