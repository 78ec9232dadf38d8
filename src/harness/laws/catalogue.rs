//! The list of laws.

use super::case::Step;
use super::trial::{Trial, Verdict};
use super::{chains, description, meaning, order, scale};
use crate::domains::Claims;

pub struct Law {
    pub name: &'static str,
    pub statement: &'static str,
    pub claimed: fn(Claims) -> bool,
    /// How many values it takes, if it takes nothing else and so can be checked exhaustively.
    pub arity: Option<usize>,
    pub check: fn(&Trial) -> Verdict,
}

const OWED: fn(Claims) -> bool = |_| true;
const LATTICE: fn(Claims) -> bool = |claims| claims.lattice;
const GALOIS: fn(Claims) -> bool = |claims| claims.best_abstraction;
const MONOTONE: fn(Claims) -> bool = |claims| claims.monotone;

macro_rules! laws {
    ($($name:literal, $statement:literal, $claimed:ident, $arity:expr, $check:expr;)*) => {
        &[$(Law { name: $name, statement: $statement, claimed: $claimed, arity: $arity, check: $check }),*]
    };
}

pub const LAWS: &[Law] = laws! {
    "bounds", "⊥ ⊑ a ⊑ a ⊑ ⊤", OWED, Some(1), order::bounded;
    "order", "a ⊑ b ⇒ γ(a) ⊆ γ(b)", OWED, Some(2), order::order_respects_gamma;
    "transitivity", "a ⊑ b ⊑ c ⇒ a ⊑ c", LATTICE, Some(3), order::transitive;
    "join", "a ⊔ b covers a and b", OWED, Some(2), order::join_covers;
    "meet", "γ(a) ∩ γ(b) ⊆ γ(a ⊓ b)", OWED, Some(2), order::meet_covers;
    "least join", "⊔ is least, and associative", LATTICE, Some(3), order::join_is_least;
    "greatest meet", "⊓ is greatest, and associative", LATTICE, Some(3), order::meet_is_greatest;
    "absorption", "⊔ and ⊓ commute and absorb", LATTICE, Some(2), order::absorption;
    "alpha", "S ⊆ γ(α(S))", OWED, None, meaning::alpha_covers;
    "least alpha", "S ⊆ γ(a) ⇒ α(S) ⊑ a; α keeps joins", GALOIS, None, meaning::alpha_is_least;
    "condition", "the condition holds of exactly γ(a)", OWED, Some(1), meaning::condition_agrees;
    "description", "what is printed is true of γ(a)", OWED, Some(1), description::description_holds;
    "assign", "f(γ(a)) ⊆ γ(f♯(a)), for x = e", OWED, None,
        |trial| meaning::sound(trial, |step| matches!(step, Step::Assign(..)));
    "assume", "the same, for assume(c)", OWED, None,
        |trial| meaning::sound(trial, |step| matches!(step, Step::Assume(_)));
    "forget", "the same, to forget or rename", OWED, None,
        |trial| meaning::sound(trial, |step| matches!(step, Step::Forget(_) | Step::Project(_) | Step::Rename(..)));
    "through alpha", "α(f(S)) ⊑ f♯(α(S))", GALOIS, None, meaning::sound_through_alpha;
    "monotonicity", "a ⊑ b ⇒ f♯(a) ⊑ f♯(b)", MONOTONE, None, meaning::monotone;
    "facts", "ranges, classes and relations hold", OWED, Some(1), meaning::facts_hold;
    "reduction", "reducing by true facts keeps γ", OWED, None,
        |trial| meaning::sound(trial, |step| matches!(step, Step::Restrict(..)));
    "widening", "a ∇ b covers a and b", OWED, Some(2), order::widening_covers;
    "widening ends", "∇ settles on rising chains", OWED, None, chains::widening_settles;
    "narrowing", "b ⊑ a ⇒ b ⊑ a Δ b ⊑ a", OWED, Some(2), order::narrowing_lies_between;
    "narrowing ends", "Δ settles on falling chains", OWED, None, chains::narrowing_settles;
    "many variables", "sound on 200 related variables", OWED, None, scale::many_variables;
    "many cases", "sound on a long chain of ?:", OWED, None, scale::many_cases;
    "many steps", "sound as a counter outgrows a word", OWED, None, scale::many_steps;
};
