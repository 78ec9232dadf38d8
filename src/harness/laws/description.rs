//! The law that what people read is true: each description is read back, and tried on members.
//!
//! The reader shares no code with the printers. It gives `None` for a notation that it does not
//! know, so a domain with a notation of its own breaks no law.

use super::sample::Verdict;
use super::trial::Trial;
use crate::domains::StateDomain;
use crate::domains::arbitrary::{Point, VARS, name};
use crate::expr::CompareOp;
use crate::int::Int;
use crate::lattice::Lattice;

const COMPARISONS: [(&str, CompareOp); 6] = [
    ("<", CompareOp::Lt),
    ("≤", CompareOp::Le),
    ("=", CompareOp::Eq),
    ("≠", CompareOp::Ne),
    ("≥", CompareOp::Ge),
    (">", CompareOp::Gt),
];

pub fn description_holds(trial: &Trial) -> Verdict {
    let a = &trial.values[0];
    if a.is_bottom() {
        return Ok(());
    }
    let (facts, cells) = (a.describe(&name), VARS.map(|var| (var, a.describe_var(var))));
    for point in trial.members(a) {
        if let Some(fact) = facts.iter().find(|fact| holds(fact, point) == Some(false)) {
            return Err(format!("{point} is in a, which is described by `{fact}`"));
        }
        for (var, cell) in &cells {
            if contains(cell, &point.get(*var)) == Some(false) {
                return Err(format!("{point} is in a, whose {} is shown as `{cell}`", name(*var)));
            }
        }
    }
    Ok(())
}

/// Whether a fact such as `0 ≤ x - 2y ≤ 3` or `(x is odd, y = 0) or (x ∈ {1, 2})` holds.
pub fn holds(fact: &str, point: &Point) -> Option<bool> {
    if let Some(verdict) = compound(fact, &|part| holds(part, point)) {
        return verdict;
    }
    let words: Vec<&str> = fact.split(' ').collect();
    let value = |word| term(word, point);
    match words[..] {
        ["⊥"] => Some(false),
        [var, "∈" | "is", ..] => contains(&words[2..].join(" "), &value(var)?),
        [var, "≡", residue, "(mod", modulus] => {
            contains(&format!("{residue} mod {}", modulus.strip_suffix(')')?), &value(var)?)
        }
        _ => chain(&words, point),
    }
}

/// Whether a set such as `[0, +∞] and 1 mod 4`, `{−, 0}`, `…0?1` or `≥0 or odd` has `n`.
fn contains(set: &str, n: &Int) -> Option<bool> {
    if let Some(verdict) = compound(set, &|part| contains(part, n)) {
        return verdict;
    }
    let number = |text: &str| text.parse::<Int>().ok();
    if let Some(members) = inside(set, '{', '}') {
        return any(split(members, ", "), &|member| contains(member, n));
    }
    if let Some((low, high)) = inside(set, '[', ']').and_then(|ends| ends.split_once(", ")) {
        return Some((low == "-∞" || number(low)? <= *n) && (high == "+∞" || *n <= number(high)?));
    }
    if let Some((residue, modulus)) = set.split_once(" mod ") {
        return Some((n - number(residue)?).checked_rem(&number(modulus)?)?.is_zero());
    }
    if let Some(digits) = set.strip_prefix('…') {
        // The first digit stands for every higher bit too.
        let from_lowest = digits.chars().rev().chain(digits.chars().take(1).cycle());
        let places = 0..=digits.len() as u32 + n.bits() as u32;
        return Some(
            from_lowest.zip(places).all(|(digit, at)| digit == '?' || (digit == '1') == n.bit(at)),
        );
    }
    match set {
        "⊤" => Some(true),
        "⊥" => Some(false),
        "−" => Some(n.is_negative()),
        "+" => Some(n.is_positive()),
        "even" => contains("0 mod 2", n),
        "odd" => contains("1 mod 2", n),
        _ => match set.strip_suffix('0').and_then(comparison) {
            Some(op) => Some(op.holds(n, &Int::ZERO)),
            None => Some(number(set)? == *n),
        },
    }
}

/// Reads `a or b`, `a, b`, `a and b` and `(a)` by their parts; `None` if `text` is none of these.
fn compound(text: &str, read: &dyn Fn(&str) -> Option<bool>) -> Option<Option<bool>> {
    let conjuncts = split(text, ", ").into_iter().flat_map(|part| split(part, " and "));
    match (split(text, " or "), Vec::from_iter(conjuncts)) {
        (cases, _) if cases.len() > 1 => Some(any(cases, read)),
        (_, parts) if parts.len() > 1 => {
            Some(parts.into_iter().try_fold(true, |all, part| Some(read(part)? && all)))
        }
        _ => inside(text, '(', ')').map(read),
    }
}

fn any(cases: Vec<&str>, read: &dyn Fn(&str) -> Option<bool>) -> Option<bool> {
    cases.into_iter().try_fold(false, |any, case| Some(read(case)? || any))
}

/// Splits at each `separator` that is outside all brackets.
pub fn split<'a>(text: &'a str, separator: &str) -> Vec<&'a str> {
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, letter) in text.char_indices() {
        depth += i32::from("([{".contains(letter)) - i32::from(")]}".contains(letter));
        if depth == 0 && at >= start && text[at..].starts_with(separator) {
            parts.push(&text[start..at]);
            start = at + separator.len();
        }
    }
    parts.push(&text[start..]);
    parts
}

fn inside(text: &str, open: char, close: char) -> Option<&str> {
    text.strip_prefix(open)?.strip_suffix(close)
}

fn comparison(word: &str) -> Option<CompareOp> {
    COMPARISONS.iter().find(|(symbol, _)| *symbol == word).map(|&(_, op)| op)
}

/// `0 ≤ x - 2y ≤ 3`
fn chain(words: &[&str], point: &Point) -> Option<bool> {
    let sums = words.split(|word| comparison(word).is_some()).map(|words| sum(words, point));
    let sums: Vec<Int> = sums.collect::<Option<_>>()?;
    let mut links = words.iter().filter_map(|word| comparison(word)).zip(sums.windows(2));
    (sums.len() > 1).then(|| links.all(|(op, sides)| op.holds(&sides[0], &sides[1])))
}

fn sum(words: &[&str], point: &Point) -> Option<Int> {
    match words {
        [only] => term(only, point),
        [before @ .., "+", last] => Some(sum(before, point)? + term(last, point)?),
        [before @ .., "-", last] => Some(sum(before, point)? - term(last, point)?),
        _ => None,
    }
}

/// `3`, `x`, `-2y`, `2*z`
fn term(word: &str, point: &Point) -> Option<Int> {
    let scaled =
        VARS.iter().find_map(|&var| Some((word.strip_suffix(&name(var))?, point.get(var))));
    match scaled {
        None => word.parse().ok(),
        Some(("", value)) => Some(value),
        Some(("-", value)) => Some(-value),
        Some((factor, value)) => Some(factor.trim_end_matches('*').parse::<Int>().ok()? * value),
    }
}
