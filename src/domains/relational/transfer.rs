//! Assignments and guards on a shape, for whole expressions.
//!
//! Conditions and `?:` are followed case by case, and what remains is made linear.

use super::frame::Frame;
use super::linearize::Linearizer;
use super::shape::{Empty, Shape};
use crate::domains::cases::{Cases, Splits, non_zero};
use crate::domains::value::{Interval, ValueDomain};
use crate::expr::linear::{Constraint, Linear};
use crate::expr::{CompareOp, Expr, Var};
use crate::int::Int;
use crate::lattice::Lattice;

pub fn assign<S: Shape>(
    shape: &mut S,
    var: Var,
    value: &Expr,
    splits: &mut Splits,
) -> Result<(), Empty> {
    if let Some(cases) = splits.take(|| Cases::of_value(value)) {
        return join_cases(shape, cases, |shape, (test, value)| {
            assume(shape, &test, splits)?;
            assign(shape, var, &value, splits)
        });
    }
    let mut linearizer = Linearizer::new(shape, value, Some(var));
    let form = linearizer.linear(value)?;
    linearizer.shape.assign(var, &form);
    splits.ran_out |= linearizer.finish();
    Ok(())
}

pub fn assume<S: Shape>(shape: &mut S, condition: &Expr, splits: &mut Splits) -> Result<(), Empty> {
    match condition {
        Expr::Const(value) if value.is_zero() => Err(Empty),
        Expr::Const(_) => Ok(()),
        Expr::And(parts) => assume_all(shape, parts, splits),
        Expr::Or(parts) => {
            join_cases(shape, parts.iter(), |shape, part| assume(shape, part, splits))
        }
        Expr::Not(inner) => assume(shape, &!&**inner, splits),
        Expr::Compare(op, a, b) => match splits.take(|| Cases::of_operands(condition)) {
            Some(cases) => join_cases(shape, cases, |shape, (test, rest)| {
                assume(shape, &test, splits)?;
                assume(shape, &rest, splits)
            }),
            None => compare(Linearizer::new(shape, condition, None), *op, a, b, splits),
        },
        _ => assume(shape, &non_zero(condition), splits),
    }
}

pub fn range<S: Shape>(shape: &S, expr: &Expr, splits: &mut Splits) -> Interval {
    if let Some(form) = Linear::of(expr) {
        return shape.range(&form);
    }
    if let Some(cases) = splits.take(|| Cases::of_value(expr)) {
        return cases.iter().fold(Interval::BOTTOM, |all, (test, value)| {
            let mut case = shape.clone();
            let taken = assume(&mut case, test, splits).is_ok();
            if taken { all.join(&range(&case, value, splits)) } else { all }
        });
    }
    Linearizer::range_of(shape, expr)
}

/// Cuts off what lies between the integer points around `vars`.
pub fn tighten<S: Shape>(shape: &mut S, vars: impl IntoIterator<Item = Var>) -> Result<(), Empty> {
    let mut cuts: Vec<Constraint> = shape.cuts(&vars.into_iter().collect());
    cuts.sort_unstable();
    cuts.dedup();
    shape.constrain(&cuts)
}

/// Replaces `shape` by the join of what `follow` makes of it in each case.
fn join_cases<S: Shape, C>(
    shape: &mut S,
    cases: impl IntoIterator<Item = C>,
    mut follow: impl FnMut(&mut S, C) -> Result<(), Empty>,
) -> Result<(), Empty> {
    let results = cases.into_iter().filter_map(|case| {
        let mut result = shape.clone();
        follow(&mut result, case).is_ok().then_some(result)
    });
    *shape = results.reduce(|all, next| all.join(&next)).ok_or(Empty)?;
    Ok(())
}

/// The linear parts go first and together, which takes one closure and bounds the other parts.
fn assume_all<S: Shape>(shape: &mut S, parts: &[Expr], splits: &mut Splits) -> Result<(), Empty> {
    let (mut linear, mut others) = (Vec::new(), Vec::new());
    for part in parts {
        match Constraint::of(part) {
            Some(constraint) => linear.push(constraint),
            None => others.push(part),
        }
    }
    shape.constrain(&linear)?;
    let vars: Frame = linear.iter().flat_map(|constraint| constraint.form.vars()).collect();
    tighten(shape, vars.iter().copied())?;
    // A later part may bring the edge of a range to the value that an earlier `!=` excludes.
    let again =
        others.iter().rev().skip(1).filter(|part| matches!(part, Expr::Compare(CompareOp::Ne, ..)));
    others.iter().chain(again).try_for_each(|part| assume(shape, part, splits))
}

fn compare<S: Shape>(
    mut linearizer: Linearizer<S>,
    op: CompareOp,
    a: &Expr,
    b: &Expr,
    splits: &mut Splits,
) -> Result<(), Empty> {
    let form = &linearizer.linear(a)? - &linearizer.linear(b)?;
    let constraints = match Constraint::comparing(form.clone(), op) {
        Some(constraint) => vec![constraint],
        None => {
            let range = linearizer.shape.range(&form);
            let (rest, _) = Interval::filter(op, &range, &Interval::of(&Int::ZERO));
            if rest == range { Vec::new() } else { Constraint::within(&form, &rest) }
        }
    };
    linearizer.shape.constrain(&constraints)?;
    let operands = linearizer.refine_operands()?;
    tighten(linearizer.shape, form.vars().chain(operands))?;
    splits.ran_out |= linearizer.finish();
    Ok(())
}
