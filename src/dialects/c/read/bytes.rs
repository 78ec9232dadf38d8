//! C is bytes: a string holds exactly those that stand between its quotes.
//!
//! So nothing is respelled while a file is decoded. Rust's text must be UTF-8, so a byte that is
//! not travels as a character of the last private-use plane, and is a byte again in a constant.

use super::lexical::{is_quoted, tokens};
use crate::syntax::{self, Diagnostic, Limits};

/// The character for a byte is this far above it.
const STRAY_BYTES: u32 = 0x10_fe00;

/// The text of a C file, with `\n` for every line break.
pub fn decode_c(bytes: &[u8], limits: Limits) -> Result<String, Diagnostic> {
    limits.check_size(bytes.len())?;
    // No compiler reads UTF-16 or UTF-32, so those are taken as if they had been saved as UTF-8.
    let is_wide = bytes.contains(&0);
    let text = if is_wide { syntax::characters(bytes)? } else { with_stray_bytes(bytes) };
    // Whatever is no program in any notation is refused as it is there.
    syntax::decode_within(text.as_bytes(), limits)?;
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
    Ok(legible_outside_quotes(text.replace("\r\n", "\n").replace('\r', "\n")))
}

pub fn with_stray_bytes(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        let stray = |&byte: &u8| char::from_u32(STRAY_BYTES + u32::from(byte));
        text.extend(chunk.valid().chars().chain(chunk.invalid().iter().filter_map(stray)));
    }
    text
}

fn stray_byte(character: char) -> Option<u8> {
    u8::try_from(u32::from(character).checked_sub(STRAY_BYTES)?).ok()
}

/// The bytes that `text` was decoded from.
pub fn bytes_of(text: &str) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    for character in text.chars() {
        match stray_byte(character) {
            Some(byte) => bytes.push(byte),
            None => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
    bytes
}

/// In names and comments, a stray byte is taken for Windows-1252, so that listings can show it.
fn legible_outside_quotes(text: String) -> String {
    let has_strays = |text: &str| text.chars().any(|character| stray_byte(character).is_some());
    if text.is_ascii() || !has_strays(&text) {
        return text;
    }
    let (mut legible, mut copied) = (String::new(), 0);
    for (start, token) in tokens(&text).filter(|(_, it)| !is_quoted(it) && has_strays(it)) {
        let bytes = bytes_of(token);
        let (decoded, _) = encoding_rs::WINDOWS_1252.decode_without_bom_handling(&bytes);
        legible.extend([&text[copied..start], &decoded]);
        copied = start + token.len();
    }
    legible + &text[copied..]
}
