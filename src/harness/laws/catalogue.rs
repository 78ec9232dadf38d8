//! The list of laws.

use super::draw::LARGE_EVERY;
use super::facts::{self, Facts};
use super::sample::Verdict;
use super::trial::Trial;
use super::{chains, description, meaning, order, scale};
use crate::domains::Claims;
use crate::domains::arbitrary::Step;

pub struct Law {
    pub name: &'static str,
    pub statement: &'static str,
    pub claimed: fn(Claims) -> bool,
    /// How many values it takes, if it takes nothing else and so can be checked exhaustively.
    pub arity: Option<usize>,
    /// Its check on a numeric domain, if it is a law of those.
    pub on_numbers: Option<fn(&Trial) -> Verdict>,
    /// Its check on the facts about a program.
    pub on_facts: Option<fn(&Facts) -> Verdict>,
    /// How many random cases it takes until one tries it.
    pub first_case: usize,
}

impl Law {
    pub fn named(name: &str) -> Option<&'static Law> {
        LAWS.iter().find(|law| law.name == name)
    }

    pub fn check(&self, trial: &Trial) -> Verdict {
        self.on_numbers.map_or(Ok(()), |check| check(trial))
    }
}

const ALWAYS: fn(Claims) -> bool = |_| true;
const LATTICE: fn(Claims) -> bool = |claims| claims.lattice;
const GALOIS: fn(Claims) -> bool = |claims| claims.best_abstraction;
const MONOTONE: fn(Claims) -> bool = |claims| claims.monotone;

macro_rules! laws {
    ($($name:literal, $statement:literal, $claimed:ident, $arity:expr, $kind:ident($($check:expr),+);)*) => {
        &[$({
            let (on_numbers, on_facts, first_case) = laws!(@$kind $($check),+);
            Law { name: $name, statement: $statement, claimed: $claimed, arity: $arity, on_numbers, on_facts, first_case }
        }),*]
    };
    (@each $numbers:expr, $facts:expr) => { (Some::<fn(&Trial) -> Verdict>($numbers), Some::<fn(&Facts) -> Verdict>($facts), 1) };
    (@both $check:expr) => { laws!(@each |trial| $check(trial), |facts| $check(facts)) };
    (@numeric $check:expr) => { (Some::<fn(&Trial) -> Verdict>($check), None, 1) };
    (@large $check:expr) => { (Some::<fn(&Trial) -> Verdict>($check), None, LARGE_EVERY) };
    (@of_facts $check:expr) => { (None, Some::<fn(&Facts) -> Verdict>($check), 1) };
}

pub const LAWS: &[Law] = laws! {
    "bounds", "⊥ ⊑ a ⊑ a ⊑ ⊤", ALWAYS, Some(1), both(order::bounded);
    "order", "a ⊑ b ⇒ γ(a) ⊆ γ(b)", ALWAYS, Some(2), both(order::order_respects_gamma);
    "transitivity", "a ⊑ b ⊑ c ⇒ a ⊑ c", LATTICE, Some(3), both(order::transitive);
    "join", "a ⊔ b covers a and b", ALWAYS, Some(2), both(order::join_covers);
    "meet", "γ(a) ∩ γ(b) ⊆ γ(a ⊓ b)", ALWAYS, Some(2), both(order::meet_covers);
    "least join", "⊔ is least, and associative", LATTICE, Some(3), both(order::join_is_least);
    "greatest meet", "⊓ is greatest, and associative", LATTICE, Some(3), both(order::meet_is_greatest);
    "absorption", "⊔ and ⊓ commute and absorb", LATTICE, Some(2), both(order::absorption);
    "alpha", "S ⊆ γ(α(S))", ALWAYS, None, numeric(meaning::alpha_covers);
    "least alpha", "S ⊆ γ(a) ⇒ α(S) ⊑ a; α keeps joins", GALOIS, None, numeric(meaning::alpha_is_least);
    "condition", "the condition holds of exactly γ(a)", ALWAYS, Some(1), numeric(meaning::condition_agrees);
    "description", "what is printed is true of γ(a)", ALWAYS, Some(1), numeric(description::description_holds);
    "assign", "f(γ(a)) ⊆ γ(f♯(a)), for x = e", ALWAYS, None,
        numeric(|trial| meaning::sound(trial, |step| matches!(step, Step::Assign(..))));
    "assume", "the same, for assume(c)", ALWAYS, None,
        numeric(|trial| meaning::sound(trial, |step| matches!(step, Step::Assume(_))));
    "forget", "the same, to forget or rename", ALWAYS, None,
        numeric(|trial| meaning::sound(trial, |step| matches!(step, Step::Forget(_) | Step::Project(_) | Step::Rename(..))));
    "transformers", "f(γ(a)) ⊆ γ(f♯(a)), along each run", ALWAYS, None, of_facts(facts::transformers_are_sound);
    "through alpha", "α(f(S)) ⊑ f♯(α(S))", GALOIS, None, numeric(meaning::sound_through_alpha);
    "monotonicity", "a ⊑ b ⇒ f♯(a) ⊑ f♯(b)", MONOTONE, None, each(meaning::monotone, facts::monotone);
    "facts", "ranges, classes and relations hold", ALWAYS, Some(1), numeric(meaning::facts_hold);
    "reduction", "reducing by true facts keeps γ", ALWAYS, None,
        numeric(|trial| meaning::sound(trial, |step| matches!(step, Step::Restrict(..))));
    "widening", "a ∇ b covers a and b", ALWAYS, Some(2), both(order::widening_covers);
    "widening ends", "∇ settles on rising chains", ALWAYS, None, numeric(chains::widening_settles);
    "narrowing", "b ⊑ a ⇒ b ⊑ a Δ b ⊑ a", ALWAYS, Some(2), both(order::narrowing_lies_between);
    "narrowing ends", "Δ settles on falling chains", ALWAYS, None, numeric(chains::narrowing_settles);
    "many variables", "sound on 200 related variables", ALWAYS, None, large(scale::many_variables);
    "many corners", "sound on a cube of up to 9 dimensions", ALWAYS, None, large(scale::many_corners);
    "many cases", "sound on a long chain of ?:", ALWAYS, None, large(scale::many_cases);
    "many steps", "sound as a counter outgrows a word", ALWAYS, None, large(scale::many_steps);
    "many bits", "sound on integers of up to 1,100 bits", ALWAYS, None, large(scale::many_bits);
    "many periods", "sound as a masked range wraps around", ALWAYS, None, large(scale::many_periods);
};
