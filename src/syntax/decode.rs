//! Bytes to text, however an editor saved them or a PDF viewer pasted them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

use super::{Diagnostic, Limits, Span};

/// The text of a file, with `\n` for every line break and plain characters for their look-alikes.
pub fn decode(bytes: &[u8]) -> Result<String, Diagnostic> {
    decode_within(bytes, Limits::DEFAULT)
}

pub fn decode_within(bytes: &[u8], limits: Limits) -> Result<String, Diagnostic> {
    limits.check_size(bytes.len())?;
    let text = characters(bytes)?;
    // MS-DOS marks the end of a file with Ctrl-Z.
    let text = text.trim_end_matches('\x1a');
    if text.contains(|c: char| c.is_ascii_control() && !c.is_whitespace() && c != '\x1b') {
        return Err(refuse("this is a binary file, not text"));
    }
    Ok(plain(text))
}

fn refuse(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Span::default(), message).help("save it as plain text, in UTF-8")
}

/// Only the encoding is undone.
pub fn characters(bytes: &[u8]) -> Result<String, Diagnostic> {
    let (encoding, mark) = match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => return utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => return utf32(rest, u32::from_be_bytes),
        [b'%', b'P', b'D', b'F', b'-', ..] => {
            return Err(refuse("this is a PDF document, not text"));
        }
        [b'{', b'\\', b'r', b't', b'f', ..] => {
            return Err(refuse("this is an RTF document, not plain text"));
        }
        _ => Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0)),
    };
    match encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]) {
        Some(text) => Ok(text.into_owned()),
        None if encoding == UTF_8 && mark == 0 => legacy(bytes),
        None => Err(refuse(format!(
            "the file starts as {} but is damaged, or is not text",
            encoding.name()
        ))),
    }
}

/// Source text is mostly ASCII, so in UTF-16 most of its high bytes are 0.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let mostly_zero = |first| {
        bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() * 4 > bytes.len()
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ => UTF_8,
    }
}

fn utf32(bytes: &[u8], word: fn([u8; 4]) -> u32) -> Result<String, Diagnostic> {
    let (words, rest) = bytes.as_chunks();
    let text: Option<String> = words.iter().map(|&bytes| char::from_u32(word(bytes))).collect();
    text.filter(|_| rest.is_empty())
        .ok_or_else(|| refuse("the file starts as UTF-32 but is damaged"))
}

/// What is not UTF-8 is Windows-1252, unless it also has UTF-8 symbols, which that would garble.
fn legacy(bytes: &[u8]) -> Result<String, Diagnostic> {
    let has_symbols = bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    if has_symbols && !bytes.contains(&0) {
        let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let line = plain(valid).matches('\n').count() + 1;
        return Err(refuse(format!(
            "the file mixes encodings: line {line} is not UTF-8, but other parts are"
        )));
    }
    Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned())
}

fn plain(text: &str) -> String {
    let text = text.replace("\r\n", "\n").replace('\r', "\n").replace(['\x0b', '\x0c'], " ");
    if text.is_ascii() {
        return text;
    }
    let mut folded = String::with_capacity(text.len());
    // TeX draws `≠` as a stroke and then `=`; Unicode has them the other way round.
    for character in text.replace("\u{338}=", "≠").nfc() {
        match character {
            '\u{85}' | '\u{2028}' | '\u{2029}' => folded.push('\n'),
            '\u{ad}'
            | '\u{200b}'..='\u{200f}'
            | '\u{202a}'..='\u{202e}'
            | '\u{2060}'..='\u{2069}'
            | '\u{feff}' => {}
            // Mathematical letters and digits, ligatures, and full-width forms.
            '\u{1d400}'..='\u{1d7ff}' | 'ℎ' | '\u{fb00}'..='\u{fb06}' | '\u{ff01}'..='\u{ff5e}' =>
            {
                folded.extend(std::iter::once(character).nfkc());
            }
            _ => folded.push(look_alike(character)),
        }
    }
    folded
}

fn look_alike(character: char) -> char {
    match character {
        '\u{2010}'..='\u{2015}' | '−' | '\u{fe63}' => '-',
        '∗' | '⋅' | '∙' => '*',
        '∕' | '⁄' | '÷' => '/',
        '∶' => ':',
        '∣' => '|',
        'ˆ' => '^',
        '∼' | '˜' => '~',
        '⩽' | '≦' => '≤',
        '⩾' | '≧' => '≥',
        '⟵' => '←',
        '⟂' => '⊥',
        _ if character.is_whitespace() && !character.is_ascii() => ' ',
        _ => character,
    }
}
