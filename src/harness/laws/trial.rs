//! A case with its values built, and the points on which statements about γ are tested.

use std::cell::OnceCell;

use super::case::{Case, Point, VARS, name};
use crate::cfg::Expr;
use crate::domains::{Domain, Numeric, StateDomain};
use crate::int::Int;
use crate::lattice::Lattice;

/// `Err` says what is wrong.
pub type Verdict = Result<(), String>;

pub struct Trial<'a> {
    pub domain: &'a Domain,
    pub case: &'a Case,
    pub values: [Numeric; 3],
    points: OnceCell<Vec<Point>>,
}

/// A value with the formula that made it.
pub type Named<'a> = (&'a str, &'a Numeric);

impl<'a> Trial<'a> {
    pub fn new(domain: &'a Domain, case: &'a Case) -> Self {
        let values = case.values.each_ref().map(|recipe| recipe.build(domain, &case.thresholds));
        Trial { domain, case, values, points: OnceCell::new() }
    }

    /// A trial of values that are already built, on these points alone.
    pub fn on(
        domain: &'a Domain,
        case: &'a Case,
        values: [Numeric; 3],
        points: Vec<Point>,
    ) -> Self {
        Trial { domain, case, values, points: points.into() }
    }

    /// Points in and around the values: those that their recipes lead to, and those at the corners
    /// of their ranges, where mistakes show.
    pub fn points(&self) -> &[Point] {
        self.points.get_or_init(|| {
            let around =
                |n: i64| Point([n % 5, n / 5 % 5, n / 25].map(|digit| Int::from(digit - 2)));
            let mut start: Vec<Point> = (0..125).step_by(7).map(around).collect();
            start.extend(self.case.set.iter().cloned());
            let mut points = start.clone();
            for (recipe, value) in self.case.values.iter().zip(&self.values).take(2) {
                points.extend(recipe.likely_members(&start));
                points.extend(corners(value));
            }
            points.sort_by_cached_key(|point| (point.0.iter().map(Int::abs).max(), point.clone()));
            points.dedup();
            points
        })
    }

    pub fn members(&self, value: &Numeric) -> impl Iterator<Item = &Point> {
        self.points().iter().filter(move |point| point.is_in(value))
    }

    /// γ(`outer`) holds every point that all of `inner` hold.
    pub fn covers(&self, outer: Named, inner: &[Named]) -> Verdict {
        let escapes = |point: &&Point| {
            inner.iter().all(|(_, value)| point.is_in(value)) && !point.is_in(outer.1)
        };
        self.points().iter().find(escapes).map_or(Ok(()), |point| {
            let inner: Vec<String> = inner.iter().map(|&value| spell(value)).collect();
            Err(format!("{point} is in {}, but not in {}", inner.join(" and in "), spell(outer)))
        })
    }
}

/// For each variable, the members at and next to each end of its range, and one just outside.
fn corners(value: &Numeric) -> Vec<Point> {
    let choices = VARS.map(|var| {
        let (range, class) = value.range(&Expr::Var(var)).reduce(&value.congruence(var));
        let (step, residue) =
            class.parts().map_or((Int::ZERO, Int::ZERO), |(m, r)| (m.clone(), r.clone()));
        let far = &step * Int::from(7);
        let low = range
            .low()
            .cloned()
            .unwrap_or_else(|| range.high().unwrap_or(&residue).min(&residue) - &far);
        let high = range.high().cloned().unwrap_or_else(|| (&low).max(&residue) + &far);
        [&low + &step, &high - &step, low, high]
    });
    let corner = |n: usize| Point([0, 1, 2].map(|var| choices[var][(n >> (2 * var)) & 3].clone()));
    let inside = (0..64).filter(|n| n >> 4 >= 2).map(corner);
    let beyond = |(n, by): (usize, i64)| {
        VARS.map(|var| corner(n).with(var, corner(n).get(var) + Int::from(by)))
    };
    inside.chain([(0b101010, -1), (0b111111, 1)].into_iter().flat_map(beyond)).collect()
}

/// `a ⊔ b = {0 ≤ x ≤ 3}`
pub fn spell((formula, value): Named) -> String {
    match value.is_bottom().then(|| "⊥".to_owned()) {
        Some(bottom) => format!("{formula} = {bottom}"),
        None => match value.describe(&name).join(", ") {
            facts if facts.is_empty() => format!("{formula} = ⊤"),
            facts => format!("{formula} = ⟨{facts}⟩"),
        },
    }
}

/// `lower ⊑ upper`
pub fn below(lower: Named, upper: Named) -> Verdict {
    if lower.1.leq(upper.1) {
        Ok(())
    } else {
        Err(format!("{} is not below {}", spell(lower), spell(upper)))
    }
}

pub fn equal(left: Named, right: Named) -> Verdict {
    below(left, right).and_then(|()| below(right, left))
}
