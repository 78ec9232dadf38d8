//! Typed indices, so that an index into one table cannot be used for another.

/// Defines a typed index into a table.
macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(crate) u32);

        impl $name {
            /// The one with this index.
            pub const fn new(index: u32) -> Self {
                Self(index)
            }

            /// Its position in the table that it indexes.
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub(crate) use index_type;
