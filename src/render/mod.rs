//! Results to text and to every other format.
