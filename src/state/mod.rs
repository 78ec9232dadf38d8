//! Concrete states as plain data.
