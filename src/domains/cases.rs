//! Expressions taken apart into cases, for the domains that follow each case by itself.

use super::value::Interval;
use crate::expr::linear::period_of_mask;
use crate::expr::{BinaryOp, CompareOp, Expr};
use crate::int::Int;

/// An expression that is `then` where `test` holds, and `otherwise` elsewhere.
pub struct Cases {
    pub test: Expr,
    pub then: Expr,
    pub otherwise: Expr,
}

impl Cases {
    /// Lifts out of a value its first `?:`, or its first condition that is used as a number.
    pub fn of_value(value: &Expr) -> Option<Cases> {
        match value {
            Expr::Const(_) | Expr::Var(_) => None,
            Expr::Unary(..) | Expr::Binary(..) => Cases::of_operands(value),
            Expr::Conditional(test, then, otherwise) => {
                let [test, then, otherwise] = [test, then, otherwise].map(|part| Expr::clone(part));
                Some(Cases { test, then, otherwise })
            }
            _ => Some(Cases { test: value.clone(), then: Expr::TRUE, otherwise: Expr::FALSE }),
        }
    }

    /// As [`Cases::of_value`], for the operands of an operator that always evaluates them.
    pub fn of_operands(expr: &Expr) -> Option<Cases> {
        Cases::lifted(expr, &Cases::of_value)
    }

    /// Lifts out the first `e & (2ⁿ - 1)` whose `e` has a `range` that spans two periods: on each
    /// side of the wrap, it is linear.
    pub fn of_wrap(expr: &Expr, range: &dyn Fn(&Expr) -> Interval) -> Option<Cases> {
        let inner = |operand: &Expr| Cases::of_wrap(operand, range);
        if !matches!(expr, Expr::Unary(..) | Expr::Binary(..) | Expr::Compare(..)) {
            return None;
        }
        Cases::lifted(expr, &inner).or_else(|| {
            let wrap =
                Wrap::of(expr, range).filter(|wrap| &wrap.most - &wrap.fewest == Int::ONE)?;
            let test = wrap.unwound(&wrap.most).compare(CompareOp::Lt, Expr::FALSE);
            Some(Cases {
                test,
                then: wrap.unwound(&wrap.fewest),
                otherwise: wrap.unwound(&wrap.most),
            })
        })
    }

    /// The cases of `expr` that come from the first operand in which `find` finds some.
    fn lifted(expr: &Expr, find: &dyn Fn(&Expr) -> Option<Cases>) -> Option<Cases> {
        let (position, inner) =
            expr.operands().enumerate().find_map(|(at, e)| Some((at, find(e)?)))?;
        let [then, otherwise] = [inner.then, inner.otherwise].map(|case| {
            let mut positions = 0..;
            expr.map_operands(&mut |operand| {
                if positions.next() == Some(position) { case.clone() } else { operand.clone() }
            })
        });
        Some(Cases { test: inner.test, then, otherwise })
    }

    /// Each case: the condition under which it is taken, and what the expression is there.
    pub fn split(self) -> [(Expr, Expr); 2] {
        let opposite = !&self.test;
        [(self.test, self.then), (opposite, self.otherwise)]
    }
}

/// `value & (period - 1)`, as C's unsigned arithmetic is written: `value` less some whole periods.
pub struct Wrap<'a> {
    value: &'a Expr,
    period: Int,
    /// Bounds on the number of periods.
    pub fewest: Int,
    pub most: Int,
}

impl Wrap<'_> {
    pub fn of<'a>(expr: &'a Expr, range: &dyn Fn(&Expr) -> Interval) -> Option<Wrap<'a>> {
        let Expr::Binary(BinaryOp::BitAnd, value, mask) = expr else { return None };
        let period = period_of_mask(mask.as_const()?)?;
        let range = range(value);
        let [fewest, most] = [range.low()?, range.high()?].map(|bound| bound.div_floor(&period));
        Some(Wrap { value, period, fewest, most })
    }

    /// The value less `turns` periods.
    pub fn unwound(&self, turns: &Int) -> Expr {
        let value = self.value.clone();
        if turns.is_zero() { value } else { value - (turns * &self.period).into() }
    }
}

/// The condition that `value` is not 0.
pub fn non_zero(value: &Expr) -> Expr {
    value.clone().compare(CompareOp::Ne, Expr::FALSE)
}

/// The case splits that one operation may still make, since their number can grow exponentially.
pub struct Splits {
    left: usize,
    /// Whether the operation was coarser than it could be, for lack of a split or of another budget.
    pub ran_out: bool,
}

impl Splits {
    const USUAL: usize = 32;

    pub fn new() -> Splits {
        Splits::at_least(0)
    }

    pub fn at_least(count: usize) -> Splits {
        Splits { left: count.max(Splits::USUAL), ran_out: false }
    }

    /// The cases that `find` gives, while any splits are left.
    pub fn take(&mut self, find: impl FnOnce() -> Option<Cases>) -> Option<[(Expr, Expr); 2]> {
        if self.left == 0 {
            self.ran_out = self.ran_out || find().is_some();
            return None;
        }
        let cases = find()?;
        self.left -= 1;
        Some(cases.split())
    }
}
