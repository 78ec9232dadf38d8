//! What is shown of outside analysers: a campaign, and the exchange over one program.
