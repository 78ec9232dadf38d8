//! Constraints in source terms: `0 ≤ i ≤ 10`, `j = 2i`.

use std::collections::BTreeMap;

use crate::domains::value::{Interval, ValueDomain};
use crate::expr::linear::{Constraint, Linear};
use crate::expr::{CompareOp, Expr, Names};
use crate::int::Int;
use crate::lattice::Lattice;

pub fn condition(constraints: Vec<Constraint>) -> Expr {
    let Some(ranges) = ranges(constraints) else { return Expr::FALSE };
    let constraints = ranges.iter().flat_map(|(form, range)| Constraint::within(form, range));
    Expr::all(constraints.map(|constraint| constraint.to_expr()))
}

pub fn facts(constraints: Vec<Constraint>, names: Names) -> Vec<String> {
    let Some(ranges) = ranges(constraints) else { return vec!["⊥".into()] };
    let fact = |(form, range): &(Linear, Interval)| match &Constraint::within(form, range)[..] {
        [only] => only.describe(names),
        _ => range.describe(&sum(form, names)),
    };
    ranges.iter().map(fact).collect()
}

/// The range of each form that is bounded, tightened to the integers; `None` if one is empty.
/// A variable's own bounds come before its relations to earlier variables.
fn ranges(constraints: Vec<Constraint>) -> Option<Vec<(Linear, Interval)>> {
    let mut ranges = BTreeMap::new();
    for half in constraints.into_iter().flat_map(|constraint| constraint.tightened().halves()) {
        let terms = half.part(|_| true);
        let (form, bound) = match terms.terms().first() {
            None if half.constant.is_positive() => return None,
            None => continue,
            Some((_, a)) if a.is_negative() => (-&terms, Interval::new(Some(half.constant), None)),
            Some(_) => (terms, Interval::new(None, Some(-half.constant))),
        };
        let key = (form.vars().last(), form.terms().len(), form);
        let range = ranges.entry(key).or_insert(Interval::TOP);
        *range = Some(range.meet(&bound)).filter(|range| !range.is_bottom())?;
    }
    Some(ranges.into_iter().map(|((.., form), range)| (form, range)).collect())
}

fn symbol(op: CompareOp) -> &'static str {
    match op {
        CompareOp::Eq => "=",
        CompareOp::Le => "≤",
        CompareOp::Ge => "≥",
        _ => op.symbol(),
    }
}

/// `2i - 3*count + 1`
fn sum(form: &Linear, names: Names) -> String {
    let terms = form.terms().iter().map(|(var, a)| match (a.abs(), names(*var)) {
        (size, name) if size == Int::ONE => (a, name),
        (size, name) if name.chars().count() == 1 => (a, format!("{size}{name}")),
        (size, name) => (a, format!("{size}*{name}")),
    });
    let has_constant = !form.constant.is_zero() || form.terms().is_empty();
    let constant = has_constant.then(|| (&form.constant, form.constant.abs().to_string()));
    terms.chain(constant).fold(String::new(), |text, (sign, term)| {
        let operator = match (text.is_empty(), sign.is_negative()) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        text + operator + &term
    })
}

impl Constraint {
    /// For people: `2x + y ≤ 3`.
    pub(crate) fn describe(&self, names: Names) -> String {
        let (left, op, right) = self.sides();
        format!("{} {} {}", sum(&left, names), symbol(op), sum(&right, names))
    }

    /// That `form` lies in `range`.
    pub(crate) fn within(form: &Linear, range: &Interval) -> Vec<Constraint> {
        let beyond = |bound: &Int| form.clone().offset(&-bound);
        if range.is_bottom() {
            return vec![Constraint::never()];
        }
        if let Some(value) = range.as_constant() {
            return vec![Constraint::zero(beyond(value)).tightened()];
        }
        let sides = [range.low().map(|low| -&beyond(low)), range.high().map(beyond)];
        sides.into_iter().flatten().map(|side| Constraint::at_most_zero(side).tightened()).collect()
    }
}
