//! The list of faults.

use super::Finder::{Fuzz, Laws};
use super::Flaw::{Domain, Lowering, Policy, PolicyWhen, Verify};
use super::policies::Wrong;
use super::wrapper::Mistake::*;
use super::{Fault, operators, order, pipeline, relations, transformers};
use crate::lattice::Lattice;

macro_rules! faults {
    ($($name:literal in $base:literal, $finder:ident, $flaw:expr, $summary:literal;)*) => {
        &[$(Fault { name: $name, base: $base, finder: $finder, flaw: $flaw, summary: $summary }),*]
    };
}

const FAULTS: &[Fault] = faults! {
    "mul-two-corners" in "interval", Fuzz, Domain(Range(operators::mul_two_corners)),
        "a product uses only low × low and high × high";
    "mul-infinity-zero" in "interval", Fuzz, Domain(Range(operators::mul_infinity_zero)),
        "∞ × 0 stays infinite, so ⊤ × 0 loses 0";
    "sub-same-ends" in "interval", Fuzz, Domain(Range(operators::sub_same_ends)),
        "a difference is [low − low, high − high]";
    "div-negative-divisor" in "interval", Fuzz, Domain(Range(operators::div_negative_divisor)),
        "a negative divisor does not swap the ends of a range around 0";
    "div-rounds-down" in "interval", Fuzz, Domain(Range(operators::div_rounds_down)),
        "division rounds down, not toward 0";
    "shr-truncates" in "interval", Fuzz, Domain(Range(operators::shr_truncates)),
        "a right shift is taken for a division";
    "and-by-ends" in "interval", Fuzz, Domain(Range(operators::and_by_ends)),
        "bitwise and is taken to be monotone";
    "bounds-wrap" in "interval", Fuzz, Domain(Range(operators::bounds_wrap)),
        "bounds are 64-bit words that wrap around";
    "rem-euclidean" in "constant", Fuzz, Domain(Range(operators::rem_euclidean)),
        "a remainder is never negative";
    "sign-division" in "sign", Fuzz, Domain(Range(operators::sign_division)),
        "division has the table of multiplication, so 1 / 2 is positive";
    "congruence-rem-sign" in "congruence", Fuzz, Domain(Class(operators::congruence_rem_sign)),
        "a class's residue is taken for its remainder, though it may be negative";
    "congruence-division" in "congruence", Fuzz, Domain(Class(operators::congruence_division)),
        "an inexact division divides the modulus and the residue";
    "congruence-meet" in "congruence", Fuzz, Domain(Assume(transformers::congruence_meet)),
        "misplaced brackets put the meet of two classes on the wrong residue";
    "bits-rem-is-mask" in "bits", Fuzz, Domain(Assign(transformers::bits_rem_is_mask)),
        "x % 8 is taken for the low three bits of x, though a negative x has a negative remainder";
    "backward-rem" in "interval", Fuzz, Domain(Compare(transformers::backward_rem)),
        "a guard on a remainder cuts away the dividends that make it negative";
    "not-equal-range" in "interval", Fuzz, Domain(Compare(transformers::not_equal_range)),
        "x != y removes the whole range of y from x";
    "negation-strict" in "interval", Fuzz, Domain(Compare(transformers::negation_strict)),
        "x >= y, the opposite of x < y, is taken for x > y";
    "or-is-and" in "interval", Fuzz, Domain(Assume(transformers::or_is_and)),
        "a disjunction refines by all its cases at once";
    "tightening-rounds" in "polyhedra", Fuzz, Domain(Compare(relations::tightening_rounds)),
        "integer tightening rounds one too far: 2x ≤ 5 becomes x ≤ 1";
    "bound-min-i64" in "polyhedra", Fuzz, Domain(Compare(relations::bound_min_i64)),
        "a constraint whose constant is ±2^63 overflows into ⊥";
    "self-referential-assign" in "polyhedra", Fuzz, Domain(Assign(relations::self_referential_assign)),
        "x = x + y confuses the old x with the new";
    "octagon-translate" in "octagon", Fuzz, Domain(Assign(relations::octagon_translate)),
        "x = x + c leaves the relations with earlier variables unshifted";
    "nonlinear-skipped" in "zone", Fuzz, Domain(Assign(relations::nonlinear_skipped)),
        "a non-linear assignment is ignored";
    "forget-keeps-relations" in "zone", Fuzz, Domain(Forget(relations::forget_keeps_relations)),
        "forgetting a variable clears only its bounds";
    "reduce-upper-bound" in "interval+congruence", Fuzz, Domain(Reduce(transformers::reduce_upper_bound)),
        "reduction lowers a bound by its distance to the next member above";
    "odd-is-one" in "parity", Laws, Domain(Condition(transformers::odd_is_one)),
        "odd is written x % 2 == 1";
    "inclusion-empty" in "zone", Laws, Domain(Leq(order::inclusion_empty)),
        "everything is taken to be included in ⊥";
    "join-keeps-missing" in "interval", Fuzz, Domain(Join(order::join_keeps_missing)),
        "a join keeps what only one side knows";
    "widen-is-join" in "interval", Fuzz, Domain(Widen(order::widen_is_join)),
        "widening is a plain join";
    "widen-upper-only" in "interval", Fuzz, Domain(Widen(order::widen_upper_only)),
        "lower bounds are never widened";
    "widen-precondition" in "interval", Fuzz, Domain(Widen(order::widen_precondition)),
        "widening assumes that its second operand covers its first";
    "threshold-below" in "interval", Fuzz, Domain(Widen(order::threshold_below)),
        "a rising bound stops at the threshold below it";
    "close-after-widen" in "octagon", Fuzz, Domain(Widen(order::close_after_widen)),
        "closing a widened octagon brings back the bounds that were dropped";
    "narrow-wrong-bound" in "interval", Laws, Domain(Narrow(order::narrow_wrong_bound)),
        "narrowing replaces +∞ by the new lower bound";
    "narrow-is-meet" in "interval", Laws, Domain(Narrow(Lattice::meet)),
        "narrowing is a plain meet, which can descend for ever";
    "narrowing-never-stops" in "interval", Fuzz, Policy(Wrong::NarrowsToFixpoint),
        "the descent waits for a fixpoint that narrowing never reaches";
    "goto-no-widening-point" in "interval", Fuzz, Policy(Wrong::WidensOnlyAtLoops),
        "a cycle made with goto has no widening point";
    "do-no-widening-point" in "interval", Fuzz, Policy(Wrong::NeverWidensAtDo),
        "a do … while loop has no widening point";
    "call-no-widening-point" in "interval", Fuzz, Policy(Wrong::NeverWidensAtCalls),
        "a cycle of calls has no widening point";
    "recursion-entry-context" in "interval", Fuzz, Policy(Wrong::SkipsRecursion),
        "a recursive call does not flow into the function's entry";
    "globals-survive-call" in "interval", Fuzz, Policy(Wrong::KeepsGlobals),
        "a call is taken to assign no global";
    "array-first-store" in "interval", Fuzz, Policy(Wrong::ReplacesElements),
        "a store to one element replaces the summary of the array";
    "summary-strong-update" in "interval", Fuzz, Policy(Wrong::ReplacesSummaries),
        "a store replaces a field of every object from one site";
    "alias-strong-update" in "interval", Fuzz, Policy(Wrong::ReplacesEachTarget),
        "a store through a pointer replaces each of its possible targets";
    "summary-reads-equal" in "octagon", Fuzz, Policy(Wrong::EquatesReads),
        "two reads of one summary are taken to be equal";
    "summary-pointer-equality" in "interval", Fuzz, Policy(Wrong::EquatesPointers),
        "two pointers to one allocation site are taken to be equal";
    "deep-context-recursion" in "interval", Fuzz, PolicyWhen(|it| it.context >= 3, Wrong::SkipsRecursion),
        "from --context 3 on, recursion is taken to be unrolled, and a recursive call is not entered";
    "long-sum-truncated" in "interval", Fuzz, Domain(Assign(transformers::long_sum_truncated)),
        "an expression has room for eight variables, and takes any further one for 0";
    "continue-skips-test" in "interval", Fuzz, Lowering(pipeline::continue_skips_test),
        "lowering sends a continue in a do … while past its test, for the machine and the analysis alike";
    "cut-search-proves" in "interval", Fuzz, Verify(pipeline::cut_search_proves),
        "verify calls a program safe when its search of every run has merely given up";
};

impl Fault {
    pub fn all() -> Vec<Fault> {
        FAULTS.to_vec()
    }

    pub fn named(name: &str) -> Option<Fault> {
        FAULTS.iter().copied().find(|fault| fault.name == name)
    }
}
