//! The formats of `printf` and `scanf`.

use std::ops::RangeInclusive;

use super::numbers::IntType;

pub enum Piece {
    Text(Vec<u8>),
    Conversion(Conversion),
}

/// `%-5.2ld`
#[derive(Clone, Default)]
pub struct Conversion {
    pub flags: Vec<u8>,
    /// For `printf` the width is an argument; for `scanf` the item is dropped.
    pub has_star: bool,
    pub width: Option<u32>,
    pub precision: Option<Precision>,
    /// `hh`, `h`, `l`, `ll`, `j`, `z` or `t`.
    pub size: Vec<u8>,
    pub letter: u8,
    /// The bytes that a `%[…]` takes.
    pub set: Vec<RangeInclusive<u8>>,
}

#[derive(Clone, Copy)]
pub enum Precision {
    Given(u32),
    Argument,
}

/// `None` if the format ends within a conversion.
pub fn pieces(format: &[u8]) -> Option<Vec<Piece>> {
    let mut rest = format.split(|&byte| byte == 0).next()?;
    let mut pieces = Vec::new();
    while let [first, tail @ ..] = rest {
        rest = tail;
        if *first == b'%' && !take(&mut rest, b'%') {
            pieces.push(Piece::Conversion(conversion(&mut rest)?));
        } else if let Some(Piece::Text(text)) = pieces.last_mut() {
            text.push(*first);
        } else {
            pieces.push(Piece::Text(vec![*first]));
        }
    }
    Some(pieces)
}

fn conversion(rest: &mut &[u8]) -> Option<Conversion> {
    let flags = take_while(rest, |byte| b"-+ #0".contains(&byte));
    let (has_star, width) = (take(rest, b'*'), number(rest));
    let precision = take(rest, b'.').then(|| match take(rest, b'*') {
        true => Precision::Argument,
        false => Precision::Given(number(rest).unwrap_or(0)),
    });
    let size = take_while(rest, |byte| b"hljztL".contains(&byte));
    let letter = *rest.split_off_first()?;
    let set = if letter == b'[' { set(rest)? } else { Vec::new() };
    Some(Conversion { flags, has_star, width, precision, size, letter, set })
}

/// The rest of a `%[…]`.
fn set(rest: &mut &[u8]) -> Option<Vec<RangeInclusive<u8>>> {
    let is_negated = take(rest, b'^');
    let end = rest.iter().skip(1).position(|&byte| byte == b']')? + 1;
    let (mut listed, mut is_listed) = (&rest[..end], [false; 256]);
    *rest = &rest[end + 1..];
    loop {
        let (range, tail) = match listed {
            [low, b'-', high, tail @ ..] if low <= high => (*low..=*high, tail),
            [only, tail @ ..] => (*only..=*only, tail),
            [] => return Some(ranges(|byte| is_listed[usize::from(byte)] != is_negated)),
        };
        range.for_each(|byte| is_listed[usize::from(byte)] = true);
        listed = tail;
    }
}

/// The bytes that pass a test.
pub fn ranges(test: impl Fn(u8) -> bool) -> Vec<RangeInclusive<u8>> {
    let members = Vec::from_iter((0..=u8::MAX).filter(|&byte| test(byte)));
    let runs = members.chunk_by(|a, b| a + 1 == *b);
    runs.map(|run| run[0]..=run[run.len() - 1]).collect()
}

/// As C's `isspace`.
pub fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

fn take(rest: &mut &[u8], byte: u8) -> bool {
    rest.first() == Some(&byte) && rest.split_off_first().is_some()
}

fn take_while(rest: &mut &[u8], test: impl Fn(u8) -> bool) -> Vec<u8> {
    let (taken, tail) = rest.split_at(rest.iter().take_while(|&&byte| test(byte)).count());
    *rest = tail;
    taken.to_vec()
}

fn number(rest: &mut &[u8]) -> Option<u32> {
    let digits = take_while(rest, |byte| byte.is_ascii_digit()).into_iter();
    let values = digits.map(|digit| u32::from(digit - b'0'));
    values.reduce(|all, digit| all.saturating_mul(10).saturating_add(digit).min(i32::MAX as u32))
}

impl Conversion {
    /// For an integer: its type, and its radix.
    pub fn integer(&self, long: IntType) -> Option<(IntType, u32)> {
        let bits = match &self.size[..] {
            b"hh" => 8,
            b"h" => 16,
            b"" => 32,
            b"l" | b"z" | b"t" => long.bits,
            _ => 64,
        };
        let radix = match self.letter {
            b'd' | b'i' | b'u' => 10,
            b'o' => 8,
            b'x' | b'X' => 16,
            _ => return None,
        };
        Some((IntType { bits, signed: matches!(self.letter, b'd' | b'i') }, radix))
    }

    /// What to call it when it is refused.
    pub fn description(&self) -> String {
        let written =
            String::from_utf8_lossy(&[&self.size[..], &[self.letter]].concat()).into_owned();
        match self.letter.to_ascii_lowercase() {
            b'a' | b'e' | b'f' | b'g' => format!("floating point (`%{written}`)"),
            _ => format!("the conversion `%{written}`"),
        }
    }
}
