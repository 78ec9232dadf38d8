//! The part of the plane in which a condition on two variables holds, as convex polygons.
//!
//! Each linear constraint cuts the window (Sutherland and Hodgman, "Reentrant polygon clipping",
//! 1974). Any other constraint cuts nothing, so the polygons may cover more than the condition.

use super::drawing::{Point, between};
use crate::expr::{BinaryOp, CompareOp, Expr, UnaryOp, Var};
use crate::int::Int;

/// Disjunctions stop splitting the region at this many pieces.
const MAX_PIECES: usize = 64;

pub struct Region {
    pub pieces: Vec<Vec<Point>>,
    /// Whether the integer points in the pieces are exactly those of the condition.
    pub exact: bool,
}

/// `a·x + b·y + c`, as `[a, b, c]`.
type Linear = [f64; 3];

/// The axes, and the integers that lie at the origin of the polygons' coordinates.
pub struct Plane<'a> {
    pub axes: &'a [Var],
    pub origin: &'a [Int],
}

impl Plane<'_> {
    pub fn region(&self, condition: &Expr, window: Vec<Point>) -> Region {
        let mut exact = true;
        Region { pieces: self.cut(vec![window], condition, &mut exact), exact }
    }

    fn cut(&self, pieces: Vec<Vec<Point>>, condition: &Expr, exact: &mut bool) -> Vec<Vec<Point>> {
        match condition {
            Expr::Const(value) if value.is_zero() => return Vec::new(),
            Expr::Const(_) => return pieces,
            Expr::And(parts) => {
                return parts.iter().fold(pieces, |pieces, part| self.cut(pieces, part, exact));
            }
            Expr::Or(parts) if pieces.len() * parts.len() <= MAX_PIECES => {
                return parts
                    .iter()
                    .flat_map(|part| self.cut(pieces.clone(), part, exact))
                    .collect();
            }
            Expr::Compare(op, left, right) => {
                if let Some(form) = self.linear(&((**left).clone() - (**right).clone())) {
                    return pieces.iter().flat_map(|piece| compare(piece, *op, form)).collect();
                }
            }
            _ => {}
        }
        *exact = false;
        pieces
    }

    /// The coefficients come from exact values at the origin and one step along each axis.
    fn linear(&self, expr: &Expr) -> Option<Linear> {
        self.degree(expr).filter(|&degree| degree <= 1)?;
        let after_step = |axis: usize| {
            let coordinate = |var| {
                let index = self.axes.iter().position(|&known| known == var).unwrap_or(0);
                &self.origin[index] + Int::from(index == axis)
            };
            expr.evaluate(&coordinate).ok()
        };
        let constant = after_step(2)?;
        Some(
            [after_step(0)? - &constant, after_step(1)? - &constant, constant]
                .map(|n| to_float(&n)),
        )
    }

    /// `None` unless it is a polynomial in the axes.
    fn degree(&self, expr: &Expr) -> Option<usize> {
        match expr {
            Expr::Const(_) => Some(0),
            Expr::Var(var) => self.axes.contains(var).then_some(1),
            Expr::Unary(UnaryOp::Neg, a) => self.degree(a),
            Expr::Binary(BinaryOp::Add | BinaryOp::Sub, a, b) => {
                Some(self.degree(a)?.max(self.degree(b)?))
            }
            Expr::Binary(BinaryOp::Mul, a, b) => Some(self.degree(a)? + self.degree(b)?),
            _ => None,
        }
    }
}

/// The nearest float, kept small enough that products stay finite.
pub fn to_float(value: &Int) -> f64 {
    value.to_string().parse::<f64>().unwrap_or(0.0).clamp(-1e100, 1e100)
}

/// The parts of a polygon in which `form op 0` holds, over the integers.
fn compare(polygon: &[Point], op: CompareOp, form: Linear) -> Vec<Vec<Point>> {
    let [a, b, c] = form;
    let below = |polygon: &[Point], gap: f64| clip(polygon, [a, b, c + gap]);
    let above = |polygon: &[Point], gap: f64| clip(polygon, [-a, -b, gap - c]);
    let mut parts = match op {
        CompareOp::Le => vec![below(polygon, 0.0)],
        CompareOp::Lt => vec![below(polygon, 1.0)],
        CompareOp::Ge => vec![above(polygon, 0.0)],
        CompareOp::Gt => vec![above(polygon, 1.0)],
        CompareOp::Eq => vec![above(&below(polygon, 0.0), 0.0)],
        CompareOp::Ne => vec![below(polygon, 1.0), above(polygon, 1.0)],
    };
    parts.retain(|part| !part.is_empty());
    parts
}

/// The part of a convex polygon in which `form ≤ 0`. It may be a segment or a point.
fn clip(polygon: &[Point], [a, b, c]: Linear) -> Vec<Point> {
    let excess = |[x, y]: Point| {
        let value = a * x + b * y + c;
        let rounding = 1e-9 * ((a * x).abs() + (b * y).abs() + c.abs() + 1.0);
        if value.abs() <= rounding { 0.0 } else { value }
    };
    let mut kept = Vec::new();
    for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let (before, after) = (excess(from), excess(to));
        if before <= 0.0 {
            kept.push(from);
        }
        if before * after < 0.0 {
            kept.push(between(from, to, before / (before - after)));
        }
    }
    kept.dedup();
    kept
}
