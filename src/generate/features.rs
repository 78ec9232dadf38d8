//! The parts of the language that generated programs may use, by name.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

/// Declares each feature with its name and a line on it.
macro_rules! features {
    ($($feature:ident $name:literal $summary:literal,)*) => {
        /// A part of the language that generated programs may use.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Feature {
            $(#[doc = concat!("`", $summary, "`")] $feature,)*
        }

        impl Feature {
            /// Every feature.
            pub const ALL: &[Feature] = &[$(Feature::$feature,)*];

            /// Its name in a list of features.
            pub fn name(self) -> &'static str {
                [$($name,)*][self as usize]
            }

            /// What it allows, in a few words.
            pub fn summary(self) -> &'static str {
                [$($summary,)*][self as usize]
            }
        }
    };
}

features! {
    Assign "assign" "assignments with + and -, and skip; always on",
    If "if" "if and else, on comparisons",
    While "while" "while loops",
    For "for" "for loops",
    Do "do" "do-while loops",
    Break "break" "break and continue",
    Goto "goto" "jumps, and loops made of them, some with two entries",
    Input "input" "input() and input(lo, hi)",
    Uninitialized "uninitialized" "reads of variables that were never assigned",
    Assume "assume" "assume(c)",
    Assert "assert" "assert(c)",
    Print "print" "print(e)",
    Scale "scale" "multiplication by a constant",
    Multiply "multiply" "multiplication of any two expressions",
    Divide "divide" "/ and %",
    Bitwise "bitwise" "& | ^ ~ << >>, and wrapping as in C",
    Logic "logic" "&& || ! true false",
    Conditional "conditional" "c ? a : b, conditions as values and values as conditions",
    Big "big" "constants near 2^31, 2^63 and 2^127",
    Relations "relations" "variables that copy, follow and overtake one another",
    Locals "locals" "declarations, blocks and shadowing",
    Arrays "arrays" "arrays",
    Pointers "pointers" "&x, *p and pointers to pointers",
    Records "records" "new T and fields",
    Functions "functions" "functions that do not recurse",
    Recursion "recursion" "direct and mutual recursion",
    Effects "effects" "calls and inputs inside expressions",
    GeneralTests "general-tests" "part of assign: tests that do not compare a variable with a constant",
    UnboundedInput "unbounded-input" "part of input: input()",
    VariableRanges "variable-ranges" "part of input: input(lo, hi) with ends that are not constants",
    Quotient "quotient" "part of divide: /",
    Remainder "remainder" "part of divide: %",
    Shifts "shifts" "part of bitwise: << and >>",
}

impl Feature {
    /// The feature that this one is a part of. A part comes with its whole, and can be taken away.
    const fn part_of(self) -> Option<Feature> {
        match self {
            Feature::GeneralTests => Some(Feature::Assign),
            Feature::UnboundedInput | Feature::VariableRanges => Some(Feature::Input),
            Feature::Quotient | Feature::Remainder => Some(Feature::Divide),
            Feature::Shifts => Some(Feature::Bitwise),
            _ => None,
        }
    }

    const fn bit(self) -> u64 {
        1 << self as u32
    }

    /// The bits of this feature and of its parts.
    const fn with_parts(self) -> u64 {
        let (mut bits, mut index) = (self.bit(), 0);
        while index < Feature::ALL.len() {
            if matches!(Feature::ALL[index].part_of(), Some(whole) if whole.bit() == self.bit()) {
                bits |= Feature::ALL[index].bit();
            }
            index += 1;
        }
        bits
    }
}

/// A set of features, written as a list such as `basic,divide,-remainder` or `all,-goto`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Features(u64);

impl Features {
    /// The whole language.
    pub const ALL: Features = Features::of(Feature::ALL);
    /// Only assignments, which are always on.
    pub const NONE: Features = Features::of(&[]);
    /// The While language of the textbooks.
    pub const BASIC: Features = {
        use Feature::*;
        Features::of(&[If, While, Uninitialized, Scale, Multiply, Relations])
    };
    /// Arrays, pointers and records.
    pub const MEMORY: Features =
        Features::of(&[Feature::Arrays, Feature::Pointers, Feature::Records]);
    /// Functions and recursion.
    pub const CALLS: Features = Features::of(&[Feature::Functions, Feature::Recursion]);
    /// All but memory and calls.
    pub const INTEGERS: Features = Features::ALL.without(Features::MEMORY).without(Features::CALLS);
    /// [`Features::INTEGERS`] without products of variables, division and bitwise operators.
    pub const LINEAR: Features = {
        use Feature::*;
        Features::INTEGERS.without(Features::of(&[Multiply, Divide, Bitwise]))
    };

    /// The names that stand for several features, with a line on each.
    pub(crate) const GROUPS: [(&str, Features, &str); 6] = [
        ("all", Features::ALL, "everything"),
        ("basic", Features::BASIC, "if, while, uninitialized, scale, multiply, relations"),
        ("integers", Features::INTEGERS, "all but memory and calls"),
        ("linear", Features::LINEAR, "integers, without multiply, divide and bitwise"),
        ("memory", Features::MEMORY, "arrays, pointers, records"),
        ("calls", Features::CALLS, "functions, recursion"),
    ];

    /// These features with their parts, and the one that is always on.
    pub const fn of(features: &[Feature]) -> Features {
        let [first, rest @ ..] = features else { return Features(Feature::Assign.with_parts()) };
        let whole = match first.part_of() {
            Some(whole) => whole.bit(),
            None => 0,
        };
        Features(whole | first.with_parts()).with(Features::of(rest))
    }

    /// The features of either set.
    pub const fn with(self, other: Features) -> Features {
        Features(self.0 | other.0)
    }

    /// The features of both sets.
    pub const fn and(self, other: Features) -> Features {
        Features(self.0 & other.0).normalized()
    }

    /// Without the features of `other` and their parts. To take away only a part, use
    /// [`Features::except`].
    pub const fn without(self, other: Features) -> Features {
        Features(self.0 & !(other.0 & !Features::NONE.0)).normalized()
    }

    /// Without one feature, or one part of a feature.
    pub const fn except(self, feature: Feature) -> Features {
        match feature {
            Feature::Assign => self,
            _ => Features(self.0 & !feature.bit()).normalized(),
        }
    }

    /// Drops each part whose whole is missing, and `divide` if it has neither operator.
    const fn normalized(mut self) -> Features {
        if !self.has(Feature::Quotient) && !self.has(Feature::Remainder) {
            self.0 &= !Feature::Divide.bit();
        }
        let mut index = 0;
        while index < Feature::ALL.len() {
            if !self.has(Feature::ALL[index]) {
                self.0 &= !Feature::ALL[index].with_parts();
            }
            index += 1;
        }
        self
    }

    /// Whether the set has this feature.
    pub const fn has(self, feature: Feature) -> bool {
        self.0 & feature.bit() != 0
    }

    /// Its features, and the parts of them that it has.
    pub fn iter(self) -> impl Iterator<Item = Feature> {
        Feature::ALL.iter().copied().filter(move |&feature| self.has(feature))
    }

    /// Those of its features that are no part of another.
    pub(super) fn whole(self) -> impl Iterator<Item = Feature> {
        self.iter().filter(|feature| feature.part_of().is_none())
    }
}

impl FromIterator<Feature> for Features {
    fn from_iter<I: IntoIterator<Item = Feature>>(features: I) -> Features {
        features.into_iter().fold(Features::NONE, |set, one| set.with(Features::of(&[one])))
    }
}

impl FromStr for Features {
    type Err = String;

    /// Reads names from left to right. A list that starts by taking away starts from `all`.
    fn from_str(list: &str) -> Result<Features, String> {
        let mut set = if list.starts_with('-') { Features::ALL } else { Features::NONE };
        for item in list.split(',').map(str::trim) {
            let name = item.trim_start_matches('-');
            let group = Features::GROUPS.into_iter().find(|(known, ..)| *known == name);
            let feature = Feature::ALL.iter().copied().find(|known| known.name() == name);
            let adding = |more: Features| set.with(more.and(Features(set.0 | !Features::NONE.0)));
            set = match (group, feature, name == item) {
                (Some((_, group, _)), _, true) => adding(group),
                (Some((_, group, _)), _, false) => set.without(group),
                (_, Some(Feature::GeneralTests), true) => set.with(Features::NONE),
                (_, Some(feature), true) => adding(Features::of(&[feature])),
                (_, Some(feature), false) => set.except(feature),
                (None, None, _) => {
                    let groups = Features::GROUPS.into_iter().map(|(known, ..)| known);
                    let known = groups.chain(Features::ALL.iter().map(Feature::name)).join(", ");
                    return Err(format!("no feature is called `{name}`; choose from {known}"));
                }
            };
        }
        Ok(set)
    }
}

impl fmt::Display for Features {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let with_all_parts = Features::from_iter(self.whole());
        match Features::GROUPS.into_iter().find(|(_, group, _)| *group == with_all_parts) {
            Some((name, ..)) => f.write_str(name)?,
            None if with_all_parts == Features::NONE => f.write_str(Feature::Assign.name())?,
            None => f.write_str(&self.whole().skip(1).map(Feature::name).join(","))?,
        }
        let mut lacking = with_all_parts.iter().filter(|&part| !self.has(part));
        lacking.try_for_each(|part| write!(f, ",-{}", part.name()))
    }
}
