//! Other roundings of division, written with the language's own, which truncates.

use serde::Deserialize;

use crate::expr::{BinaryOp, CompareOp};
use crate::syntax::build::{binary, compare, int, negate};
use crate::syntax::tree::{Expr, ExprKind};
use crate::syntax::{Program, walk};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Rounding {
    /// Toward zero, as in C: the remainder has the sign of the dividend.
    #[default]
    Truncate,
    /// Down, as in Python: the remainder has the sign of the divisor.
    Floor,
    /// As in SMT-LIB: the remainder is never negative.
    Euclidean,
}

impl Rounding {
    /// The program that does what `program` would if `/` and `%` rounded in this way. Its points
    /// and variables keep their numbers.
    pub fn apply(self, program: &Program) -> Result<Program, String> {
        if self == Rounding::Truncate {
            return Ok(program.clone());
        }
        let (mut tree, mut is_repeatable) = (program.tree.clone(), true);
        walk::edit_expressions(&mut tree, &mut |expr| {
            if let ExprKind::Binary(op @ (BinaryOp::Div | BinaryOp::Rem), a, b) = &expr.kind {
                // The operands are written several times over.
                is_repeatable &= !expr.has_effects() && !expr.has_more_nodes_than(10_000);
                if is_repeatable {
                    *expr = self.division(a, *op, b);
                }
            }
        });
        if !is_repeatable {
            return Err("an operand of a division has effects, or is too large".into());
        }
        Program::check(tree).map_err(|error| error.to_string())
    }

    fn division(self, a: &Expr, op: BinaryOp, b: &Expr) -> Expr {
        use BinaryOp::{Add, Div, Rem, Sub};
        let modulus = match self {
            Rounding::Euclidean => {
                let is_negative = compare(b.clone(), CompareOp::Lt, int(0));
                ExprKind::Conditional(
                    is_negative.into(),
                    negate(b.clone()).into(),
                    b.clone().into(),
                )
                .into()
            }
            _ => b.clone(),
        };
        let remainder =
            binary(binary(binary(a.clone(), Rem, b.clone()), Add, modulus), Rem, b.clone());
        if op == Rem {
            remainder
        } else {
            binary(binary(a.clone(), Sub, remainder), Div, b.clone())
        }
    }
}
