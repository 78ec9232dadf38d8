//! Variables.

use crate::index::index_type;

index_type!(
    /// A variable. To a numeric domain it is one dimension, and nothing more.
    Var
);
