//! What the generator knows of each variable and function.

use super::samples::{Samples, always};
use crate::syntax::Name;
use crate::syntax::tree::Type;

/// The types that generated programs use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Int,
    Array,
    Record,
    ToInt,
    ToRecord,
    ToPointer,
}

impl Kind {
    /// Each after the kind that it points to.
    pub const REFERENCES: [Kind; 5] =
        [Kind::Array, Kind::Record, Kind::ToInt, Kind::ToRecord, Kind::ToPointer];

    /// The kind of variable that this kind holds the address of.
    pub fn target(self) -> Option<Kind> {
        match self {
            Kind::ToInt => Some(Kind::Int),
            Kind::ToRecord => Some(Kind::Record),
            Kind::ToPointer => Some(Kind::ToInt),
            Kind::Int | Kind::Array | Kind::Record => None,
        }
    }

    pub fn written(self) -> Type {
        match (self, self.target()) {
            (_, Some(target)) => Type::Pointer(target.written().into()),
            (Kind::Array, _) => Type::Array,
            (Kind::Record, _) => Type::Record("T".into()),
            _ => Type::Int,
        }
    }

    /// The names of globals of this kind, then the names that only locals have.
    pub fn names(self) -> [&'static [&'static str]; 2] {
        match self {
            Kind::Int => [&["x", "y", "z", "w"], &["m", "t", "u", "v"]],
            Kind::Array => [&["a", "b"], &["c", "d", "e", "row"]],
            Kind::Record => [&["p", "q"], &["cur", "node", "obj", "tmp"]],
            Kind::ToInt => [&["r", "s"], &["at", "out", "ptr", "to"]],
            Kind::ToRecord => [&["pp"], &["link", "owner", "qq", "slot"]],
            Kind::ToPointer => [&["rr"], &["hop", "ss", "tt", "via"]],
        }
    }
}

pub struct Variable {
    pub name: Name,
    pub kind: Kind,
    pub samples: Samples,
    /// Whether it has been given a value, or is meant to be read without one.
    pub readable: bool,
    /// Whether a loop or a recursion ends only if it is left alone.
    pub locked: bool,
    /// Whether it is kept for counting the turns of loops.
    pub counter: bool,
}

impl Variable {
    pub fn new(name: &str, kind: Kind) -> Variable {
        let samples = always(0);
        Variable {
            name: name.into(),
            kind,
            samples,
            readable: false,
            locked: false,
            counter: false,
        }
    }

    pub fn counters() -> [Variable; 2] {
        ["i", "j"].map(|name| Variable { counter: true, ..Variable::new(name, Kind::Int) })
    }

    pub fn is_writable(&self) -> bool {
        self.readable && !self.locked && !self.counter
    }
}

#[derive(Clone)]
pub struct Signature {
    pub name: Name,
    pub params: Vec<Kind>,
    pub returns: Option<Kind>,
    pub recursive: bool,
    /// Whether its body is still being written.
    pub open: bool,
    /// How many more recursive calls its body may hold.
    pub descents: u32,
}
