//! Convex polyhedra (Cousot and Halbwachs, 1978), by constraints and by generators at once.
//!
//! A polyhedron is the slice at height 1 of a cone with one more coordinate. A generator with a
//! positive height is a vertex, and one at height 0 is a direction. Meets add constraints; joins
//! and projections add generators.

mod batch;
mod budget;
mod chernikova;
mod description;
mod factors;
mod incidence;
mod polyhedron;
mod redundancy;
mod widening;

use super::fraction::Fraction;
use super::frame::Frame;
use super::integers;
use super::row::{self, Row, Sparse};
use super::shape::{Empty, Points, Shape, Widened};
use crate::domains::value::{Congruence, Interval};
use crate::expr::linear::{Constraint, Linear};
use crate::expr::{MAX_BITS, Var};
use crate::int::Int;
use crate::lattice::Thresholds;
use chernikova::{Conversion, System, TooLarge};
pub use description::DoubleDescription;
pub use polyhedron::Polyhedron;
use polyhedron::maximum;
pub use redundancy::fewer_constraints;

impl Polyhedron {
    /// The hull with more generators, or a polyhedron around it if that is over budget.
    fn generate(&mut self, more: &System, hints: &System) {
        let added = Vec::from_iter(
            self.constraints.violated(more).map(|(row, is_line)| (row.clone(), is_line)),
        );
        if added.is_empty() {
            return;
        }
        let mut conversion =
            Conversion::new(self.generators.clone(), self.constraints.clone(), self.max_rows());
        match added.into_iter().try_for_each(|(row, is_line)| conversion.add(row, is_line)) {
            Ok(()) => (self.generators, self.constraints) = conversion.finish(),
            Err(TooLarge) => *self = self.enclosing(more, hints),
        }
    }

    /// The bounds at `place` that move when they are rounded to the members of `class`.
    fn rounded_bounds(&self, place: usize, class: &Congruence) -> Vec<Constraint> {
        let [down, up] = [-1, 1]
            .map(|sign| maximum(&self.generators, &row::unit(self.width(), place + 1, sign)));
        let range = |round: fn(&Fraction) -> Int| {
            Interval::new(down.as_ref().map(|max| -round(max)), up.as_ref().map(round))
        };
        let (inner, _) = range(Fraction::floor).reduce(class);
        if inner == range(Fraction::ceil) {
            Vec::new()
        } else {
            Constraint::within(&self.frame[place].into(), &inner)
        }
    }

    /// Makes the variables at `columns` free, so that no constraint has them. One that an equality
    /// defines is substituted away, and the others take one conversion together.
    fn eliminate(&mut self, columns: impl Iterator<Item = usize>) {
        let mut lines = System::default();
        for column in columns {
            let line = row::unit(self.width(), column, 1);
            match self.constraints.lines.iter().position(|row| !row[column].is_zero()) {
                Some(place) => {
                    let definition = self.constraints.lines.remove(place);
                    self.constraints
                        .rows_mut()
                        .for_each(|row| row::eliminate(row, &definition, column));
                    self.generators.lines.push(line);
                }
                None => lines.push(line, true),
            }
        }
        self.generate(&lines, &System::default());
    }
}

impl Shape for Polyhedron {
    fn top() -> Polyhedron {
        Polyhedron::point(Frame::default(), row::unit(1, 0, 1))
    }

    /// The points come in batches of growing size, and each batch drops those now inside.
    fn hull(points: &Points) -> Polyhedron {
        let mut rows = points.scattered().map(row::of_point);
        let Some(first) = rows.next() else { return Polyhedron::top() };
        let mut hull = Polyhedron::point(points.frame().clone(), first);
        let mut size = 8;
        loop {
            let batch = System { lines: Vec::new(), rays: rows.by_ref().take(size).collect() };
            match (batch.rays.is_empty(), hull.coarse) {
                (true, _) => return hull,
                (false, true) => hull = hull.enclosing(&batch, &System::default()),
                (false, false) => hull.generate(&batch, &System::default()),
            }
            size = (size * 4).min(1 << 15);
        }
    }

    fn vars(&self) -> Vec<Var> {
        self.frame.to_vec()
    }

    fn mentions(&self, var: Var) -> bool {
        self.frame.has(var)
    }

    fn contains(&self, state: &dyn Fn(Var) -> Int) -> bool {
        self.constraints.satisfies(&row::of_state(&self.frame, state), false)
    }

    fn constraints(&self) -> Vec<Constraint> {
        let rows =
            self.constraints.rows().enumerate().filter(|(_, row)| row::pivot(row) != Some(0));
        let constraint = |(place, row): (usize, &Row)| Constraint {
            form: row::to_form(&self.frame, row),
            is_equality: place < self.constraints.lines.len(),
        };
        rows.map(constraint).collect()
    }

    fn maximum(&self, form: &Linear) -> Option<Fraction> {
        maximum(&self.generators, &row::of_form(&self.frame, form)?)
    }

    fn constrain(&mut self, constraints: &[Constraint]) -> Result<(), Empty> {
        if constraints.is_empty() {
            return Ok(());
        }
        self.extend(constraints.iter().flat_map(|constraint| constraint.form.vars()));
        let mut more = System::default();
        for Constraint { form, is_equality } in constraints {
            row::of_form(&self.frame, form)
                .into_iter()
                .for_each(|row| more.push(row, *is_equality));
        }
        let equalities = self.constraints.lines.clone();
        let mut conversion =
            Conversion::new(self.constraints.clone(), self.generators.clone(), self.max_rows());
        match more
            .clone()
            .into_rows()
            .try_for_each(|(row, is_equality)| conversion.add(row, is_equality))
        {
            Ok(()) => (self.constraints, self.generators) = conversion.finish(),
            Err(TooLarge) => {
                let all = more.into_rows().chain(self.constraints.clone().into_rows());
                *self = Polyhedron::most_useful(&self.frame, all);
            }
        }
        let lines = &self.constraints.lines;
        if self.has_vertex() && (*lines == equalities || integers::is_solvable(lines)) {
            Ok(())
        } else {
            Err(Empty)
        }
    }

    /// An assignment maps the generators, and is undone in the constraints. It takes no conversion,
    /// but for forgetting the old value if the new one does not depend on it.
    fn assign(&mut self, var: Var, value: &Linear) {
        let invertible = value.coefficient(var).is_some();
        if !invertible {
            self.forget(var);
        }
        self.extend(value.vars().chain([var]));
        let (column, mut value) = row::of_assignment(&self.frame, var, value);
        let sparse = Sparse::new(&value);
        for generator in self.generators.rows_mut() {
            let new = sparse.dot(generator);
            if new != generator[column] {
                generator[column] = new;
                row::normalize(generator);
            }
        }
        drop(sparse);
        if invertible {
            self.constraints.rows_mut().for_each(|row| row::substitute(row, column, &value));
        } else {
            value[column] = Int::small(-1);
            self.constraints.lines.push(value);
        }
        self.normalize();
        let is_huge = |entry: &Int| entry.to_i64().is_none() && entry.bits() > MAX_BITS;
        if self.generators.rows().chain(self.constraints.rows()).any(|row| row.iter().any(is_huge))
        {
            self.forget(var);
            self.coarse = true;
        }
    }

    fn retain(&mut self, keep: &dyn Fn(Var) -> bool) {
        let frame = self.frame.filter(keep);
        if frame == self.frame {
            return;
        }
        let columns =
            Vec::from_iter((1..self.width()).filter(|column| !frame.has(self.frame[column - 1])));
        self.eliminate(columns.into_iter());
        *self = self.reframed(&frame);
        self.generators.rays.iter_mut().for_each(row::normalize);
        self.normalize();
        self.prune();
    }

    fn join(&self, other: &Polyhedron) -> Polyhedron {
        let frame = self.frame.union(&other.frame);
        let (mut joined, mut rest) = (self.over(&frame), other.over(&frame));
        if joined.generators.rays.len() < rest.generators.rays.len() {
            std::mem::swap(&mut joined, &mut rest);
        }
        let mut joined = joined.into_owned();
        joined.generate(&rest.generators, &rest.constraints);
        joined.coarse |= rest.coarse;
        joined.prune();
        joined
    }

    fn widen(&self, joined: &Polyhedron, thresholds: &Thresholds) -> Widened<Polyhedron> {
        widening::widen(self, joined, thresholds)
    }

    fn is_coarse(&self) -> bool {
        self.coarse
    }

    fn leq(&self, other: &Polyhedron) -> bool {
        let frame = self.frame.union(&other.frame);
        let (inner, outer) = (self.over(&frame), other.over(&frame));
        inner.generators.violated(&outer.constraints).next().is_none()
    }

    /// Rounds the constraints on `vars`, and the bounds of the variables in them.
    fn cuts(&self, vars: &Frame) -> Vec<Constraint> {
        if self.generators.rays.iter().all(|generator| generator[0] <= Int::ONE) {
            return Vec::new();
        }
        let places = Vec::from_iter(vars.iter().filter_map(|&var| self.frame.place(var)));
        let (mut cuts, mut is_near) = (Vec::new(), vec![false; self.frame.len()]);
        for (number, row) in self.constraints.rows().enumerate() {
            if places.iter().all(|place| row[place + 1].is_zero()) {
                continue;
            }
            is_near.iter_mut().zip(&row[1..]).for_each(|(is_near, a)| *is_near |= !a.is_zero());
            if !row[1..].iter().any(|a| a.bits() == 1) {
                let is_equality = number < self.constraints.lines.len();
                let old = Constraint { form: row::to_form(&self.frame, row), is_equality };
                cuts.extend(Some(old.clone().tightened()).filter(|new| *new != old));
            }
        }
        let classes = integers::integer_classes(&self.constraints.lines, self.width());
        for place in (0..self.frame.len()).filter(|&place| is_near[place]) {
            cuts.extend(self.rounded_bounds(place, &classes[place + 1]));
        }
        cuts
    }

    fn class(&self, var: Var) -> Congruence {
        self.frame.place(var).map_or(Congruence::TOP, |place| {
            integers::integer_class(&self.constraints.lines, place + 1)
        })
    }

    fn value(&self, var: Var) -> Option<Int> {
        integers::fixed_value(&self.constraints.lines, self.frame.place(var)? + 1)
    }
}
