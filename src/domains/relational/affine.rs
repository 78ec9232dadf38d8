//! Affine equalities (Karr, 1976), as a system in reduced echelon form.
//!
//! A strictly larger space has fewer equalities, so there is no infinite ascending chain, and the
//! join serves as the widening.

use super::fraction::Fraction;
use super::frame::Frame;
use super::integers;
use super::row::{self, Row};
use super::shape::{Dense, Empty, Points, Shape, Widened};
use crate::domains::value::{Congruence, Interval};
use crate::expr::linear::{Constraint, Linear};
use crate::expr::{MAX_BITS, Var};
use crate::int::Int;
use crate::lattice::Thresholds;

#[derive(Clone, Debug, Default)]
pub struct Affine {
    frame: Frame,
    equalities: Vec<Row>,
    coarse: bool,
}

impl Affine {
    fn rows_over(&self, frame: &Frame) -> impl Iterator<Item = Row> {
        self.equalities.iter().map(row::reframer(&self.frame, frame))
    }

    fn extend(&mut self, vars: impl IntoIterator<Item = Var>) {
        let frame = self.frame.with(vars);
        if frame != self.frame {
            self.equalities = self.rows_over(&frame).collect();
            self.frame = frame;
        }
    }

    fn normalize(&mut self) {
        row::echelon(&mut self.equalities);
        let count = self.equalities.len();
        self.equalities.retain(|row| row::bits(row) <= MAX_BITS);
        self.coarse |= self.equalities.len() < count;
    }

    /// The least space that holds `generators`, which are points and directions.
    fn spanned(frame: Frame, generators: impl Iterator<Item = Row>) -> Affine {
        let equalities = row::orthogonal(generators, frame.len() + 1);
        let mut space = Affine { frame, equalities, coarse: false };
        space.normalize();
        space
    }
}

impl Shape for Affine {
    fn top() -> Affine {
        Affine::default()
    }

    fn hull(points: &Points) -> Affine {
        Affine::spanned(points.frame().clone(), points.scattered().map(row::of_point))
    }

    fn vars(&self) -> Vec<Var> {
        self.frame.to_vec()
    }

    fn mentions(&self, var: Var) -> bool {
        self.frame.has(var)
    }

    fn contains(&self, state: &dyn Fn(Var) -> Int) -> bool {
        let point = row::of_state(&self.frame, state);
        self.equalities.iter().all(|row| row::side(row, &point).is_eq())
    }

    fn constraints(&self) -> Vec<Constraint> {
        self.equalities.iter().map(|row| Constraint::zero(row::to_form(&self.frame, row))).collect()
    }

    /// A form is bounded only if it is constant: if the equalities eliminate all its variables.
    fn maximum(&self, form: &Linear) -> Option<Fraction> {
        let mut rest = row::of_form(&self.frame, form)?;
        let mut denominator = Int::ONE;
        for equality in &self.equalities {
            let column = row::pivot(equality)?;
            let (scale, times) = (&equality[column], rest[column].clone());
            if !times.is_zero() {
                rest = row::combination(scale, &rest, &-times, equality);
                denominator = denominator * scale;
            }
        }
        rest[1..]
            .iter()
            .all(Int::is_zero)
            .then(|| Fraction { numerator: rest[0].clone(), denominator })
    }

    fn constrain(&mut self, constraints: &[Constraint]) -> Result<(), Empty> {
        let has_opposite = |form: &Linear| constraints.contains(&Constraint::at_most_zero(-form));
        let (equalities, inequalities): (Vec<_>, Vec<_>) =
            constraints.iter().partition(|c| c.is_equality || has_opposite(&c.form));
        if !equalities.is_empty() {
            self.extend(equalities.iter().flat_map(|equality| equality.form.vars()));
            self.equalities
                .extend(equalities.iter().filter_map(|c| row::of_form(&self.frame, &c.form)));
            self.normalize();
        }
        let fails = |c: &&Constraint| {
            self.maximum(&c.form).is_some_and(|value| value.numerator.is_positive())
        };
        if !integers::is_solvable(&self.equalities) || inequalities.iter().any(fails) {
            Err(Empty)
        } else {
            Ok(())
        }
    }

    fn assign(&mut self, var: Var, value: &Linear) {
        let invertible = value.coefficient(var).is_some();
        if !invertible {
            self.forget(var);
        }
        self.extend(value.vars().chain([var]));
        let (column, mut value) = row::of_assignment(&self.frame, var, value);
        if invertible {
            self.equalities.iter_mut().for_each(|row| row::substitute(row, column, &value));
        } else {
            value[column] = Int::small(-1);
            self.equalities.push(value);
        }
        self.normalize();
    }

    fn retain(&mut self, keep: &dyn Fn(Var) -> bool) {
        let frame = self.frame.filter(keep);
        if frame == self.frame {
            return;
        }
        for column in (1..=self.frame.len()).filter(|column| !frame.has(self.frame[column - 1])) {
            if let Some(place) = self.equalities.iter().position(|row| !row[column].is_zero()) {
                let definition = self.equalities.remove(place);
                self.equalities.iter_mut().for_each(|row| row::eliminate(row, &definition, column));
            }
        }
        self.equalities = self.rows_over(&frame).collect();
        self.frame = frame;
        self.normalize();
    }

    fn join(&self, other: &Affine) -> Affine {
        let frame = self.frame.union(&other.frame);
        let generators =
            [self, other].map(|side| row::orthogonal(side.rows_over(&frame), frame.len() + 1));
        let mut joined = Affine::spanned(frame, generators.into_iter().flatten());
        joined.coarse |= self.coarse || other.coarse;
        joined
    }

    fn widen(&self, joined: &Affine, _: &Thresholds) -> Widened<Affine> {
        Widened { value: joined.clone(), seed: joined.clone() }
    }

    fn is_coarse(&self) -> bool {
        self.coarse
    }

    fn range(&self, form: &Linear) -> Interval {
        self.maximum(form)
            .map_or(Interval::TOP, |value| Interval::between(value.ceil(), value.floor()))
    }

    fn value(&self, var: Var) -> Option<Int> {
        integers::fixed_value(&self.equalities, self.frame.place(var)? + 1)
    }

    fn class(&self, var: Var) -> Congruence {
        self.frame
            .place(var)
            .map_or(Congruence::TOP, |place| integers::integer_class(&self.equalities, place + 1))
    }
}

impl Dense for Affine {
    const MAX_VARS: usize = 128;

    fn frame(&self) -> &Frame {
        &self.frame
    }

    fn number_size(&self) -> u64 {
        self.equalities.iter().map(|row| row::bits(&row[1..])).max().unwrap_or(0)
    }

    fn product(parts: &[&Affine]) -> Affine {
        let frame: Frame = parts.iter().flat_map(|part| part.frame.iter().copied()).collect();
        let mut equalities: Vec<Row> =
            parts.iter().flat_map(|part| part.rows_over(&frame)).collect();
        equalities.sort_unstable_by_key(|row| row::pivot(row));
        Affine { frame, equalities, coarse: false }
    }

    fn split(self) -> Vec<Affine> {
        let parts = row::components(&self.frame, self.equalities.iter());
        if parts.first() == Some(&self.frame) {
            return vec![Affine { coarse: false, ..self }];
        }
        let part = |frame: Frame| {
            let own = self.equalities.iter().filter(|row| row::touches(row, &self.frame, &frame));
            let equalities = own.map(row::reframer(&self.frame, &frame)).collect();
            Affine { frame, equalities, coarse: false }
        };
        parts.into_iter().map(part).collect()
    }
}
