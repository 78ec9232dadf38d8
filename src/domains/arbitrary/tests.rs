//! Properties of the domains, stated through `quickcheck`.

use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};

use super::{StateRecipe, VARS};
use crate::domains::testing::seeds;
use crate::domains::{Congruence, Domain, Interval, KnownBits, StateDomain, ValueDomain};
use crate::expr::{BinaryOp, Expr};
use crate::int::Int;
use crate::lattice::{Lattice, Thresholds};

fn runner(tests: u64) -> QuickCheck {
    QuickCheck::new().rng(Gen::from_size_and_seed(100, 1)).tests(seeds(tests).end)
}

/// The shrunk arguments for which `property` fails.
fn counterexample(property: impl Testable) -> String {
    format!("{:?}", runner(1000).quicktest(property).expect_err("the property is false"))
}

fn is_a_lattice<V: ValueDomain>(a: V, b: V, c: V) -> bool {
    let (join, meet) = (a.join(&b), a.meet(&b));
    join.leq(&c) == (a.leq(&c) && b.leq(&c))
        && c.leq(&meet) == (c.leq(&a) && c.leq(&b))
        && join.leq(&a.widen(&b, &Thresholds::NONE))
}

fn operators_are_sound<V: ValueDomain>(x: V, y: V, a: Int, b: Int) -> bool {
    let (x, y) = (x.join(&V::of(&a)), y.join(&V::of(&b)));
    BinaryOp::ALL.into_iter().all(|op| {
        let Ok(value) = op.apply(&a, &b) else { return true };
        let (left, right) = V::backward(op, &x, &y, &V::of(&value));
        V::binary(op, &x, &y).contains(&value) && left.contains(&a) && right.contains(&b)
    })
}

fn check_values<V: ValueDomain + Arbitrary>() {
    runner(1000).quickcheck(is_a_lattice as fn(V, V, V) -> bool);
    runner(500).quickcheck(operators_are_sound as fn(V, V, Int, Int) -> bool);
}

#[test]
fn values_form_lattices_with_sound_operators() {
    check_values::<Interval>();
    check_values::<Congruence>();
    check_values::<KnownBits>();
}

#[test]
fn a_guard_keeps_the_members_that_pass_it() {
    fn property(recipe: StateRecipe, guard: Expr, values: (Int, Int, Int)) -> bool {
        let values = <[Int; 3]>::from(values);
        let member = |var: crate::expr::Var| values[var.index()].clone();
        let holds = guard.holds(&member) == Ok(true);
        Domain::all().iter().filter(|_| holds).all(|domain| {
            let alone = domain.top().alpha(&VARS, &[&values.clone().map(Some)]);
            let mut state = recipe.build(domain).join(&alone);
            state.assume(&guard);
            state.contains(&member)
        })
    }
    runner(100).quickcheck(property as fn(_, _, _) -> bool);
}

#[test]
fn a_false_property_shrinks_to_a_small_case() {
    fn never_ends_above_4(range: Interval) -> bool {
        range.high().is_none_or(|high| *high < Int::from(5))
    }
    let shrunk = counterexample(never_ends_above_4 as fn(_) -> bool);
    assert!(shrunk.contains(r#""[-∞, 5]""#), "{shrunk}");

    fn says_nothing(recipe: StateRecipe) -> bool {
        recipe.build(&Domain::named("zone").unwrap()).variables().is_empty()
    }
    let shrunk = counterexample(says_nothing as fn(_) -> bool);
    assert!(shrunk.matches(';').count() <= 1 && !shrunk.contains(['⊔', '⊓', '∇']), "{shrunk}");
}
