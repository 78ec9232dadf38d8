//! The sheets of an exercise: the question, the worked solution and the blank answers.

mod answers;
mod question;
mod sheets;
mod solution;
mod working;

pub use sheets::Sheets;
