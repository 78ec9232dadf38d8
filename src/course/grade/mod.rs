//! Marking answer sheets.
//!
//! `sheet` cuts a sheet into answers to questions. The [`Key`] then marks each by its meaning: a
//! condition on the integers against the analysis and the runs, a set of facts member by member,
//! and a table of iterates cell by cell.

mod fact_reader;
mod facts;
mod iterates;
mod key;
mod mark;
mod numbers;
mod part;
mod question;
mod runs;
mod sheet;

pub use key::{Key, Marks};
pub use mark::{Basis, Mark, Valuation};
pub use part::{Expected, Part, Store, stores};
pub use question::{Question, Topic};
pub use runs::{Runs, valuation};
pub use sheet::Sheet;

#[cfg(test)]
mod tests;
