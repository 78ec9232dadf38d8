//! The integer types of C whose width is the same in every common data model.

use std::str::FromStr;

use itertools::Itertools;

use crate::int::Int;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MachineType {
    pub name: &'static str,
    /// The end of the name of its `__VERIFIER_nondet_` function.
    pub nondet: &'static str,
    bits: u32,
    is_signed: bool,
}

const fn row(name: &'static str, nondet: &'static str, bits: u32, is_signed: bool) -> MachineType {
    MachineType { name, nondet, bits, is_signed }
}

impl MachineType {
    pub const INT: MachineType = row("int", "int", 32, true);
    pub const ALL: [MachineType; 8] = [
        MachineType::INT,
        row("unsigned", "uint", 32, false),
        row("signed char", "char", 8, true),
        row("unsigned char", "uchar", 8, false),
        row("short", "short", 16, true),
        row("unsigned short", "ushort", 16, false),
        row("long long", "longlong", 64, true),
        row("unsigned long long", "ulonglong", 64, false),
    ];

    /// The first value that is too great for it. That of a 64-bit type could not be written as a
    /// literal, so a 32-bit type's stands for it.
    pub fn past_greatest(self) -> Int {
        Int::power_of_two(self.bits.min(32) - u32::from(self.is_signed))
    }
}

impl FromStr for MachineType {
    type Err = String;

    fn from_str(name: &str) -> Result<MachineType, String> {
        MachineType::ALL.into_iter().find(|it| it.name == name).ok_or_else(|| {
            let known = MachineType::ALL.iter().map(|it| it.name).join(", ");
            format!("no type is called `{name}`; choose from {known}")
        })
    }
}
