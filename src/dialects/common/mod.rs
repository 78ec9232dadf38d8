//! What the readers and the writers of the courses' notations share.

pub mod expressions;
pub mod flatten;
pub mod names;
pub mod output;
pub mod shapes;
pub mod spelling;
pub mod translate;
