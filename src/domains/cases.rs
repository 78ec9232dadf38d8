//! Expressions taken apart into cases, for the domains that follow each case by itself.

use crate::cfg::Expr;
use crate::syntax::CompareOp;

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
        let (position, inner) =
            expr.operands().enumerate().find_map(|(at, e)| Some((at, Cases::of_value(e)?)))?;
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

/// The condition that `value` is not 0.
pub fn non_zero(value: &Expr) -> Expr {
    value.clone().compare(CompareOp::Ne, Expr::FALSE)
}

/// The case splits that one operation may still make, since their number can grow exponentially.
pub struct Splits(u32);

impl Splits {
    pub fn new() -> Splits {
        Splits(32)
    }

    /// The cases that `find` gives, while any splits are left.
    pub fn take(&mut self, find: impl FnOnce() -> Option<Cases>) -> Option<[(Expr, Expr); 2]> {
        let left = self.0.checked_sub(1)?;
        let cases = find()?;
        self.0 = left;
        Some(cases.split())
    }
}
