//! The parts of the language that generated programs may use, by name.

use std::fmt;
use std::str::FromStr;

/// Declares each feature with its name and a line on it.
macro_rules! features {
    ($($feature:ident $name:literal $summary:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Feature {
            $($feature,)*
        }

        impl Feature {
            pub const ALL: &[Feature] = &[$(Feature::$feature,)*];

            pub fn name(self) -> &'static str {
                [$($name,)*][self as usize]
            }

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
}

/// A set of features, written as a list such as `basic,divide` or `all,-goto`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Features(u32);

impl Features {
    pub const ALL: Features = Features::of(Feature::ALL);
    pub const NONE: Features = Features::of(&[]);
    /// The While language of the textbooks.
    pub const BASIC: Features = {
        use Feature::*;
        Features::of(&[If, While, Uninitialized, Scale, Multiply, Relations])
    };
    pub const MEMORY: Features =
        Features::of(&[Feature::Arrays, Feature::Pointers, Feature::Records]);
    pub const CALLS: Features = Features::of(&[Feature::Functions, Feature::Recursion]);
    pub const INTEGERS: Features = Features::ALL.without(Features::MEMORY).without(Features::CALLS);
    pub const LINEAR: Features = {
        use Feature::*;
        Features::INTEGERS.without(Features::of(&[Multiply, Divide, Bitwise]))
    };

    /// The names that stand for several features, with a line on each.
    pub const GROUPS: [(&str, Features, &str); 6] = [
        ("all", Features::ALL, "everything"),
        ("basic", Features::BASIC, "if, while, uninitialized, scale, multiply, relations"),
        ("integers", Features::INTEGERS, "all but memory and calls"),
        ("linear", Features::LINEAR, "integers, without multiply, divide and bitwise"),
        ("memory", Features::MEMORY, "arrays, pointers, records"),
        ("calls", Features::CALLS, "functions, recursion"),
    ];

    /// These features, and the one that is always on.
    pub const fn of(features: &[Feature]) -> Features {
        match features {
            [] => Features(1 << Feature::Assign as u32),
            [first, rest @ ..] => Features(1 << *first as u32).with(Features::of(rest)),
        }
    }

    pub const fn with(self, other: Features) -> Features {
        Features(self.0 | other.0)
    }

    pub const fn without(self, other: Features) -> Features {
        Features(self.0 & !other.0).with(Features::NONE)
    }

    pub fn has(self, feature: Feature) -> bool {
        self.0 & (1 << feature as u32) != 0
    }

    pub fn iter(self) -> impl Iterator<Item = Feature> {
        Feature::ALL.iter().copied().filter(move |&feature| self.has(feature))
    }

    fn by_name() -> impl Iterator<Item = (&'static str, Features)> {
        let groups = Features::GROUPS.into_iter().map(|(name, group, _)| (name, group));
        groups.chain(Feature::ALL.iter().map(|&feature| (feature.name(), Features::of(&[feature]))))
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
            let Some((_, named)) = Features::by_name().find(|(known, _)| *known == name) else {
                let known: Vec<_> = Features::by_name().map(|(known, _)| known).collect();
                return Err(format!(
                    "no feature is called `{name}`; choose from {}",
                    known.join(", ")
                ));
            };
            set = if name == item { set.with(named) } else { set.without(named) };
        }
        Ok(set)
    }
}

impl fmt::Display for Features {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Features::by_name().find(|(_, named)| named == self) {
            Some((name, _)) => f.write_str(name),
            None => {
                f.write_str(&self.iter().skip(1).map(Feature::name).collect::<Vec<_>>().join(","))
            }
        }
    }
}
