//! A case with its values built, and the points on which statements about γ are tested.

use std::cell::OnceCell;

use super::case::Case;
use super::sample::{Sample, Spelled};
use crate::domains::arbitrary::{Point, VARS, name};
use crate::domains::{Domain, Numeric, StateDomain};
use crate::expr::Expr;
use crate::int::Int;
use crate::interrupt::Interrupt;
use crate::lattice::{Lattice, Thresholds};

pub struct Trial<'a> {
    pub domain: &'a Domain,
    pub case: &'a Case,
    pub values: [Numeric; 3],
    /// A law that takes many steps stops early, and passes, when this is due.
    pub interrupt: &'a Interrupt,
    points: OnceCell<Vec<Point>>,
}

/// The items that come before `interrupt` is due.
pub fn until<T>(
    interrupt: &Interrupt,
    items: impl IntoIterator<Item = T>,
) -> impl Iterator<Item = T> {
    items.into_iter().take_while(|_| !interrupt.is_due())
}

impl<'a> Trial<'a> {
    pub fn new(domain: &'a Domain, case: &'a Case, interrupt: &'a Interrupt) -> Self {
        let values = case.values.each_ref().map(|recipe| recipe.build(domain, &case.thresholds));
        Trial { domain, case, values, interrupt, points: OnceCell::new() }
    }

    /// A trial of values that are already built, on these points alone.
    pub fn on(
        domain: &'a Domain,
        case: &'a Case,
        values: [Numeric; 3],
        points: Vec<Point>,
        interrupt: &'a Interrupt,
    ) -> Self {
        Trial { domain, case, values, interrupt, points: points.into() }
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
}

impl Sample for Trial<'_> {
    type Value = Numeric;
    type Point = Point;

    fn values(&self) -> &[Numeric; 3] {
        &self.values
    }

    fn bottom(&self) -> Numeric {
        self.domain.bottom()
    }

    fn top(&self) -> Option<Numeric> {
        Some(self.domain.top())
    }

    fn thresholds(&self) -> &Thresholds {
        &self.case.thresholds
    }

    fn points(&self) -> &[Point] {
        Trial::points(self)
    }

    fn contains(value: &Numeric, point: &Point) -> bool {
        point.is_in(value)
    }
}

impl Spelled for Numeric {
    fn is_over_budget(&self) -> bool {
        self.over_budget()
    }

    fn spelled(&self) -> String {
        match (!self.is_bottom()).then(|| self.describe(&name).join(", ")) {
            None => "⊥".into(),
            Some(facts) if facts.is_empty() => "⊤".into(),
            Some(facts) => format!("⟨{facts}⟩"),
        }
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
