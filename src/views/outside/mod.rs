//! What is shown of outside analysers: a campaign, and the exchange over one program.

mod campaign;
mod transcript;

pub use campaign::MarksView;
pub use transcript::Transcript;
