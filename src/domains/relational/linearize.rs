//! Non-linear terms as linear ones (after Miné, 2006).
//!
//! Each such term gets a temporary variable, bounded by interval arithmetic and tied to its
//! operands by whatever linear facts hold of the operator. The shape then works with a linear form
//! over the temporaries, which are projected away afterwards.

use super::shape::{Empty, Shape};
use crate::domains::value::{Interval, ValueDomain};
use crate::expr::linear::{Constraint, Linear, period_of_mask};
use crate::expr::{BinaryOp, Expr, Var};
use crate::int::Int;
use crate::lattice::Lattice;

/// Temporaries past this many in one expression get a range and no relation.
const RELATED_TEMPORARIES: usize = 8;

/// A bound with more bits than this says little as the slope of a constraint, and costs much.
const SLOPE_BITS: u64 = 16;

pub struct Linearizer<'a, S> {
    pub shape: &'a mut S,
    /// No temporary may be a variable of this expression, or the target.
    source: &'a Expr,
    target: Option<Var>,
    taken: Option<Vec<Var>>,
    temporaries: Vec<Var>,
    /// Innermost first.
    terms: Vec<Term>,
    left_unrelated: bool,
}

/// `result = left op right`
struct Term {
    op: BinaryOp,
    left: Linear,
    right: Linear,
    result: Linear,
}

#[derive(Clone)]
struct Operand {
    form: Linear,
    range: Interval,
}

impl<'a, S: Shape> Linearizer<'a, S> {
    pub fn new(shape: &'a mut S, source: &'a Expr, target: Option<Var>) -> Self {
        Linearizer {
            shape,
            source,
            target,
            taken: None,
            temporaries: Vec::new(),
            terms: Vec::new(),
            left_unrelated: false,
        }
    }

    pub fn range_of(shape: &S, expr: &Expr) -> Interval {
        let mut shape = shape.clone();
        let form = Linearizer::new(&mut shape, expr, None).linear(expr);
        form.map_or(Interval::BOTTOM, |form| shape.range(&form))
    }

    /// A form that equals `expr`, given what this adds to the shape.
    pub fn linear(&mut self, expr: &Expr) -> Result<Linear, Empty> {
        match expr {
            Expr::Const(value) => Ok(value.clone().into()),
            Expr::Var(var) => {
                Ok(self.shape.value(*var).map_or_else(|| (*var).into(), Linear::from))
            }
            Expr::Unary(op, a) => Ok(self.linear(a)?.unary(*op)),
            Expr::Binary(op, a, b) => {
                let (a, b) = (self.linear(a)?, self.linear(b)?);
                a.binary(*op, &b).map_or_else(|| self.non_linear(*op, a, b), Ok)
            }
            // The caller has split as many cases as it can afford.
            Expr::Conditional(_, a, b) => {
                let [a, b] = [a, b].map(|case| Linearizer::range_of(&*self.shape, case));
                self.temporary(&a.join(&b))
            }
            _ => self.temporary(&Interval::between(0, 1)),
        }
    }

    /// Passes what a guard has said of the terms down to their operands, whose variables it returns.
    pub fn refine_operands(&mut self) -> Result<Vec<Var>, Empty> {
        let mut vars = Vec::new();
        for Term { op, left, right, result } in self.terms.iter().rev() {
            let [x, y, result] = [left, right, result].map(|form| self.shape.range(form));
            let (new_x, new_y) = Interval::backward(*op, &x, &y, &result);
            for (form, old, new) in [(left, x, new_x), (right, y, new_y)] {
                if new != old {
                    self.shape.constrain(&Constraint::within(form, &new))?;
                }
                vars.extend(form.vars());
            }
        }
        Ok(vars)
    }

    /// Projects the temporaries away. Returns whether some term got only a range, for their number.
    pub fn finish(self) -> bool {
        self.temporaries.iter().rev().for_each(|&var| self.shape.forget(var));
        self.left_unrelated
    }

    /// A form for a new unknown in `range`.
    fn temporary(&mut self, range: &Interval) -> Result<Linear, Empty> {
        if let Some(value) = range.as_constant() {
            return Ok(value.clone().into());
        }
        let taken = self.taken.get_or_insert_with(|| self.source.vars());
        let in_use =
            |var| self.shape.mentions(var) || taken.contains(&var) || Some(var) == self.target;
        let mut var = self.temporaries.last().map_or(Var(u32::MAX), |last| Var(last.0 - 1));
        while in_use(var) {
            var = Var(var.0 - 1);
        }
        self.temporaries.push(var);
        self.shape.constrain(&Constraint::within(&var.into(), range))?;
        Ok(var.into())
    }

    fn operand(&self, form: Linear) -> Operand {
        let range = self.shape.range(&form);
        Operand { form: range.as_constant().map_or(form, |value| value.clone().into()), range }
    }

    fn non_linear(&mut self, op: BinaryOp, left: Linear, right: Linear) -> Result<Linear, Empty> {
        let (mut x, mut y) = (self.operand(left), self.operand(right));
        if let Some(form) = x.form.binary(op, &y.form) {
            return Ok(form);
        }
        if op == BinaryOp::BitAnd && x.form.as_constant().is_some() {
            std::mem::swap(&mut x, &mut y);
        }
        let range = result_range(op, &x, &y);
        let result = if range.is_bottom() || self.temporaries.len() >= RELATED_TEMPORARIES {
            self.left_unrelated = true;
            self.temporary(&range)?
        } else if let Some(result) = self.by_constant_divisor(op, &x, &y, &range)? {
            result
        } else {
            let result = self.temporary(&range)?;
            let facts = upper_bounds(op, &x, &y).into_iter().map(|bound| &result - &bound);
            let facts =
                facts.chain(lower_bounds(op, &x, &y).into_iter().map(|bound| &bound - &result));
            self.shape.constrain(&facts.map(Constraint::at_most_zero).collect::<Vec<_>>())?;
            result
        };
        self.terms.push(Term { op, left: x.form, right: y.form, result: result.clone() });
        Ok(result)
    }

    /// `x op y`, which lies in `range`, if it is a quotient or a remainder by a constant.
    fn by_constant_divisor(
        &mut self,
        op: BinaryOp,
        x: &Operand,
        y: &Operand,
        range: &Interval,
    ) -> Result<Option<Linear>, Empty> {
        let Some(constant) = y.form.as_constant() else { return Ok(None) };
        let divisor = match op {
            BinaryOp::Div | BinaryOp::Rem => Some(constant.clone()),
            BinaryOp::Shr => BinaryOp::Shl.apply(&Int::ONE, constant).ok(),
            BinaryOp::BitAnd => period_of_mask(constant),
            _ => None,
        };
        let Some(divisor) = divisor else { return Ok(None) };
        let rounded_down = |bound: Option<&Int>| bound.map(|bound| bound.div_floor(&divisor));
        let (quotients, remainders) = match op {
            BinaryOp::Div => (range.clone(), Interval::binary(BinaryOp::Rem, &x.range, &y.range)),
            BinaryOp::Rem => (Interval::binary(BinaryOp::Div, &x.range, &y.range), range.clone()),
            BinaryOp::Shr => (range.clone(), Interval::between(0, &divisor - Int::ONE)),
            _ => (
                Interval::new(rounded_down(x.range.low()), rounded_down(x.range.high())),
                range.clone(),
            ),
        };
        let (quotient, remainder) = self.divide(&x.form, &divisor, &quotients, &remainders)?;
        Ok(Some(if matches!(op, BinaryOp::Div | BinaryOp::Shr) { quotient } else { remainder }))
    }

    /// `q` and `r` in their ranges such that `dividend = divisor · q + r`.
    fn divide(
        &mut self,
        dividend: &Linear,
        divisor: &Int,
        quotients: &Interval,
        remainders: &Interval,
    ) -> Result<(Linear, Linear), Empty> {
        if divisor.abs() == Int::ONE {
            return Ok((dividend.scaled(divisor), Linear::default()));
        }
        let quotient = self.temporary(quotients)?;
        let rest = dividend.plus(&-divisor, &quotient);
        if quotient.as_constant().is_some() {
            return Ok((quotient, rest));
        }
        let remainder = self.temporary(remainders)?;
        self.shape.constrain(&[Constraint::zero(&rest - &remainder)])?;
        Ok((quotient, remainder))
    }
}

fn result_range(op: BinaryOp, x: &Operand, y: &Operand) -> Interval {
    let range = Interval::binary(op, &x.range, &y.range);
    if op == BinaryOp::Mul && x.form == y.form {
        range.meet(&Interval::NON_NEGATIVE)
    } else {
        range
    }
}

/// Forms that `x op y` never exceeds.
fn upper_bounds(op: BinaryOp, x: &Operand, y: &Operand) -> Vec<Linear> {
    let natural = |operand: &Operand| {
        operand.range.leq(&Interval::NON_NEGATIVE).then(|| operand.form.clone())
    };
    let bounds = match op {
        BinaryOp::Mul => {
            [plane(x, x.range.low(), y, y.range.high()), plane(x, x.range.high(), y, y.range.low())]
        }
        BinaryOp::Div | BinaryOp::Shr => [natural(x), None],
        BinaryOp::Rem => [natural(x), natural(y).map(|y| y.offset(&Int::small(-1)))],
        BinaryOp::BitAnd => [natural(x), natural(y)],
        _ => [None, None],
    };
    bounds.into_iter().flatten().collect()
}

/// Forms that never exceed `x op y`.
fn lower_bounds(op: BinaryOp, x: &Operand, y: &Operand) -> Vec<Linear> {
    let mut bounds = Vec::new();
    if op == BinaryOp::Mul {
        bounds.extend(plane(x, x.range.low(), y, y.range.low()));
        bounds.extend(plane(x, x.range.high(), y, y.range.high()));
        if x.form == y.form {
            bounds.extend([x.form.clone(), -&x.form]);
        }
    }
    bounds
}

/// `x·y - (x - a)(y - b)`, which is linear. At a corner `(a, b)` of the ranges, the product that is
/// taken away has a known sign (McCormick, 1976).
fn plane(x: &Operand, a: Option<&Int>, y: &Operand, b: Option<&Int>) -> Option<Linear> {
    let (a, b) = a.zip(b).filter(|(a, b)| a.bits().max(b.bits()) <= SLOPE_BITS)?;
    Some(x.form.scaled(b).plus(a, &y.form).offset(&-(a * b)))
}
