//! What a command gives back.

use crate::document::{Document, Text};

pub const INTERRUPTED: &str = "interrupted";

pub type Reply = Result<Document, CommandError>;

/// Why a command did nothing. The session goes on as it was.
pub enum CommandError {
    Message(String),
    /// It was called in the wrong way. Its usage is shown after these words, which may be none.
    Usage(String),
}

pub const USAGE: CommandError = CommandError::Usage(String::new());

impl<T: Into<String>> From<T> for CommandError {
    fn from(message: T) -> CommandError {
        CommandError::Message(message.into())
    }
}

/// A reply of one paragraph.
pub fn says(text: impl Into<Text>) -> Reply {
    let mut document = Document::new();
    document.paragraph(text);
    Ok(document)
}
