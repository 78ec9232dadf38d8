//! What a session needs from the terminal or the page that drives it.

use super::setup::Setup;
use crate::document::{Document, Settings};
use crate::syntax::Limits;
use crate::views::Source;

/// What came of waiting for a line.
pub enum Input {
    Line(String),
    /// By Ctrl-C.
    Cancelled,
    End,
}

/// Files, flags and questions. Each error is a message for the user.
pub trait Host {
    /// How the documents will be written.
    fn settings(&self) -> Settings;

    fn limits(&self) -> Limits;

    /// The program in a file, or the built-in example of that name.
    fn load(&mut self, path: &str) -> Result<Source, String>;

    /// Writes a new file; it never replaces one.
    fn create(&mut self, path: &str, text: &str) -> Result<(), String>;

    /// The table of built-in examples.
    fn examples(&self) -> Document;

    /// Changes `setup` as flags such as `--delay 2` say.
    fn configure(&self, flags: &[String], setup: &mut Setup) -> Result<(), String>;

    /// What the `solve` command shows for these arguments.
    fn solve(&mut self, arguments: &[String]) -> Result<Document, String>;

    /// The user's answer to a question, or `None` if there is nobody to ask.
    fn ask(&mut self, question: &str) -> Option<Input>;

    fn clear_screen(&mut self);
}
