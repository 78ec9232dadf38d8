//! The words that courses use for abstract values.

use crate::expr::CompareOp;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    Top,
    Bottom,
    /// The integers that compare so with 0.
    Sign(CompareOp),
    /// The integers with this remainder by 2.
    Parity(i64),
    Infinity,
}

/// A word of several letters may be written in any case; a single letter only as it is here.
#[rustfmt::skip]
const WORDS: &[(&str, Word)] = &[
    ("⊤ T top true ℤ Z any anything all everything unknown arbitrary int integer integers ? * \
      nac nonconst nonconstant varying reachable unconstrained anyvalue anyinteger allstates noinformation", Word::Top),
    ("⊥ _|_ bot bottom false ∅ Ø empty unreachable unreached", Word::Bottom),
    ("P pos positive strictlypositive plus", Word::Sign(CompareOp::Gt)),
    ("neg negative strictlynegative minus", Word::Sign(CompareOp::Lt)),
    ("zero", Word::Sign(CompareOp::Eq)),
    ("ℕ ℕ_0 N nat natural nonneg nonnegative", Word::Sign(CompareOp::Ge)),
    ("nonpos nonpositive", Word::Sign(CompareOp::Le)),
    ("nonzero NZ", Word::Sign(CompareOp::Ne)),
    ("E e even pair", Word::Parity(0)),
    ("O o odd impair", Word::Parity(1)),
    ("∞ inf infty infinity infinite oo", Word::Infinity),
];

pub fn meaning(word: &str) -> Option<Word> {
    let word = word.replace(['-', ' '], "");
    let is_spelt =
        |known: &str| known == word || word.len() > 1 && known.eq_ignore_ascii_case(&word);
    WORDS.iter().find(|(all, _)| all.split_whitespace().any(is_spelt)).map(|(_, meaning)| *meaning)
}

/// The other meaning of a letter, in courses that call the signs N, Z and P.
pub fn as_initial(word: &str) -> Option<Word> {
    match word {
        "N" => Some(Word::Sign(CompareOp::Lt)),
        "Z" => Some(Word::Sign(CompareOp::Eq)),
        _ => None,
    }
}

/// Whether a number and a space before it may be its coefficient, as in `2 i` and `2 ℤ`.
pub fn may_be_factor(word: &str) -> bool {
    ["ℤ", "Z"].contains(&word) || meaning(word).is_none()
}

/// Whether `function(x)` only looks `x` up in a state, as `σ(x)`, `X3(x)` and `pt(p)` do.
pub fn is_lookup(function: &str) -> bool {
    const NAMES: &str = "env state val value sign parity range interval itv pt pts points_to rd";
    let stem = function.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    stem.chars().count() == 1 || NAMES.split(' ').any(|name| name.eq_ignore_ascii_case(stem))
}

/// Whether it stands for the set with no members.
pub fn is_empty_set(word: &str) -> bool {
    "∅ Ø ø φ ϕ empty emptyset none nothing".split(' ').any(|it| it.eq_ignore_ascii_case(word))
}

/// Whether a claim may use it without its being a name of the program.
pub fn is_known_word(word: &str) -> bool {
    const OTHERS: &str = "and or not is are in mod non maybe assigned unassigned null len new";
    meaning(word).is_some() || is_empty_set(word) || OTHERS.split(' ').any(|it| it == word)
}
