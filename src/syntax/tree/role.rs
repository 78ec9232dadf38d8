//! What a statement stands for in the C program that it was translated from.
//!
//! A role leaves the runs of a program as they are. It says how to report a failure, and how `run`
//! turns standard input into choices, and values into text.

use std::ops::RangeInclusive;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Role {
    /// An `assume` or an `assert` that rules out this fault.
    Requires(Fault),
    /// The translation's own bookkeeping. Its checks cannot fail, so they are not listed.
    Generated,
    /// The `assume(false)` that ends a run at `exit` or `abort`.
    Exits,
    /// An `assume(false)` in place of a statement that could not be read, by its number among
    /// those. A program is refused if a run can come to one.
    Unread(usize),
    /// Its `input` comes from the standard input or the command line.
    Reads(Scan),
    Writes(Stream, Written),
}

/// Something that C leaves undefined, and the language has no check of its own for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Overflow,
    Shift,
    Index,
    Null,
    UnrelatedPointers,
    Dangling,
    Unassigned,
    BadFree,
    WriteToLiteral,
}

/// One item of input, with the text of a `scanf` format on either side of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scan {
    pub before: Vec<u8>,
    pub item: ScanItem,
    pub after: Vec<u8>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ScanItem {
    /// Of at most `width` bytes; a `radix` of 0 goes by the prefix. The least value of the `input`
    /// means that the text does not match, and the next that it has ended.
    Number {
        radix: u32,
        width: u32,
    },
    /// A byte in one of the ranges; -1 at the end of the input, and -2 if the byte is another.
    Byte(Vec<RangeInclusive<u8>>),
    /// A further byte of the same item; -1 if there is none in the ranges.
    NextByte(Vec<RangeInclusive<u8>>),
    ArgumentCount,
    ArgumentLength,
    ArgumentByte,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    Output,
    Errors,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Written {
    /// On a `skip`: these bytes.
    Text(Vec<u8>),
    /// On a declaration: the byte that is its value.
    Byte,
    /// On a `print`: its value, padded to this width; on the right if the width is negative.
    Decimal(i32),
    /// On a `print`: nothing, since other statements write its digits.
    Nothing,
}

impl Fault {
    /// What has happened, as a clause.
    pub fn description(self) -> &'static str {
        match self {
            Fault::Overflow => "signed arithmetic overflows",
            Fault::Shift => "a shift overflows, is of a negative number, or is by too many bits",
            Fault::Index => "the index is out of bounds",
            Fault::Null => "a null pointer is used",
            Fault::UnrelatedPointers => "pointers into different objects are ordered or subtracted",
            Fault::Dangling => "memory is used after it was freed, or after its block ended",
            Fault::Unassigned => "a pointer is read before it is assigned",
            Fault::BadFree => "what is freed was freed before, or did not come from `malloc`",
            Fault::WriteToLiteral => "a string literal is changed",
        }
    }
}

impl From<ScanItem> for Scan {
    fn from(item: ScanItem) -> Scan {
        Scan { before: Vec::new(), item, after: Vec::new() }
    }
}
