//! What `analyze` shows.

mod checks;
mod facts;
mod iterates;
mod json;
mod listing;
mod report;
mod tables;

pub use checks::document as verdicts;
pub use checks::{check_text, verdict_text};
pub use facts::{Detail, Facts};
pub use iterates::{iterates_table, mark};

pub use listing::widens_at;
pub use report::{Report, View, ending, graph};
