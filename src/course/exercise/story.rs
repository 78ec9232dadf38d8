//! Programs that a person might have written, drawn from outlines.
//!
//! In an outline, `[a|b|c]` is one of its alternatives, and a capital letter alone is a small
//! constant that is the same wherever it occurs. The outline uses the first of its casts of names,
//! and each program takes one cast.

use std::ops::RangeInclusive;

use crate::random::Rng;

const CONSTANTS: [(&str, RangeInclusive<i64>); 5] =
    [("L", 0..=3), ("S", 2..=4), ("T", 1..=5), ("N", 5..=12), ("M", 13..=30)];

pub struct Story {
    /// Each is some names with spaces between them, in the same roles.
    pub casts: &'static [&'static str],
    pub outline: &'static str,
}

impl Story {
    /// The text of one program.
    pub fn tell(&self, rng: &mut Rng) -> String {
        let chosen = choose(&mut self.outline.chars(), rng).0;
        let names = self.casts[0].split(' ').zip(rng.pick(self.casts).split(' ').map(String::from));
        let constants = CONSTANTS.map(|(letter, range)| (letter, rng.range(range).to_string()));
        let meanings: Vec<(&str, String)> = names.chain(constants).collect();
        replace_words(&chosen, |word| {
            meanings.iter().find(|(role, _)| *role == word).map(|(_, meaning)| meaning.clone())
        })
    }
}

/// Reads one alternative, and tells whether another follows it.
fn choose(outline: &mut std::str::Chars, rng: &mut Rng) -> (String, bool) {
    let mut text = String::new();
    loop {
        match outline.next() {
            None | Some(']') => return (text, false),
            Some('|') => return (text, true),
            Some('[') => {
                let (mut alternatives, mut more) = (Vec::new(), true);
                while more {
                    let alternative;
                    (alternative, more) = choose(outline, rng);
                    alternatives.push(alternative);
                }
                text += &rng.pick(&alternatives);
            }
            Some(other) => text.push(other),
        }
    }
}

/// The text with each name or number replaced, if `replacement` has something for it.
pub fn replace_words(text: &str, mut replacement: impl FnMut(&str) -> Option<String>) -> String {
    let is_boundary = |c: char| !(c.is_alphanumeric() || c == '_');
    let piece = |piece: &str| {
        let word = piece.trim_end_matches(is_boundary);
        let replaced = Some(word).filter(|word| !word.is_empty()).and_then(&mut replacement);
        replaced.map_or_else(|| piece.to_owned(), |new| new + &piece[word.len()..])
    };
    text.split_inclusive(is_boundary).map(piece).collect()
}
