//! C's fixed-width integers, as expressions over unbounded ones.
//!
//! Each expression carries bounds that follow from the types of its variables. A wrap or a
//! no-overflow assumption is written only where the bounds leave the type, and a wrap is put off
//! for as long as only the low bits matter: once around a whole sum of products.

use crate::expr::{BinaryOp, CompareOp};
use crate::int::Int;
use crate::syntax::tree::{Expr, ExprKind};
use crate::syntax::{Span, build};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IntType {
    pub bits: u32,
    pub signed: bool,
}

/// A C value of type `ty`: that of `expr`, which lies in `low..=high`, once wrapped into the type.
#[derive(Clone, Debug)]
pub struct Number {
    pub expr: Expr,
    pub ty: IntType,
    pub low: Int,
    pub high: Int,
}

impl IntType {
    pub const BOOL: IntType = IntType::unsigned(1);
    pub const CHAR: IntType = IntType::signed(8);
    pub const INT: IntType = IntType::signed(32);

    pub const fn signed(bits: u32) -> IntType {
        IntType { bits, signed: true }
    }

    pub const fn unsigned(bits: u32) -> IntType {
        IntType { bits, signed: false }
    }

    pub fn min(self) -> Int {
        if self.signed { -Int::power_of_two(self.bits - 1) } else { Int::ZERO }
    }

    pub fn max(self) -> Int {
        Int::power_of_two(self.bits - u32::from(self.signed)) - Int::ONE
    }

    pub fn holds(self, value: &Int) -> bool {
        self.min() <= *value && *value <= self.max()
    }

    pub fn bytes(self) -> u32 {
        self.bits.div_ceil(8)
    }

    /// The integer promotions (C11 6.3.1.1).
    pub fn promoted(self) -> IntType {
        if self.bits < IntType::INT.bits { IntType::INT } else { self }
    }

    /// The usual arithmetic conversions (C11 6.3.1.8): the wider type, and at one width, unsigned.
    pub fn common(self, other: IntType) -> IntType {
        std::cmp::max_by_key(self.promoted(), other.promoted(), |ty| (ty.bits, !ty.signed))
    }

    /// The condition that `expr` is a value of this type.
    pub fn contains(self, expr: &Expr) -> Expr {
        let [above, below] = self.sides(expr);
        ExprKind::And(above.into(), below.into()).into()
    }

    fn sides(self, expr: &Expr) -> [Expr; 2] {
        let ends = [(CompareOp::Ge, self.min()), (CompareOp::Le, self.max())];
        ends.map(|(op, end)| compare(expr.clone(), op, literal(end)))
    }

    /// Any value of this type.
    pub fn input(self, span: Span) -> Number {
        let ends = (literal(self.min()).into(), literal(self.max()).into());
        Number::of(Expr::at(span, ExprKind::Input(Some(ends))), self)
    }
}

pub fn literal(value: impl Into<Int>) -> Expr {
    ExprKind::Int(value.into()).into()
}

pub fn compare(left: Expr, op: CompareOp, right: Expr) -> Expr {
    match (&left.kind, &right.kind) {
        (ExprKind::Int(a), ExprKind::Int(b)) => ExprKind::Bool(op.holds(a, b)).into(),
        _ => Expr::at(left.span, ExprKind::Compare(op, left.into(), right.into())),
    }
}

pub fn binary(left: Expr, op: BinaryOp, right: Expr, span: Span) -> Expr {
    Expr::at(span, ExprKind::Binary(op, left.into(), right.into()))
}

pub fn is_zero(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Int(value) if value.is_zero())
}

/// `left + right`, with constants folded. Like [`product`], it never wraps.
pub fn sum(left: Expr, right: Expr) -> Expr {
    match (&left.kind, &right.kind) {
        (_, ExprKind::Int(value)) => build::plus(left, value.clone()),
        _ if is_zero(&left) => right,
        _ => build::binary(left, BinaryOp::Add, right),
    }
}

pub fn product(left: Expr, right: Expr) -> Expr {
    match (&left.kind, &right.kind) {
        (ExprKind::Int(a), ExprKind::Int(b)) => literal(a * b),
        _ if right == literal(1) => left,
        _ if left == literal(1) => right,
        _ => build::binary(left, BinaryOp::Mul, right),
    }
}

pub fn not_null(reference: Expr) -> Expr {
    compare(reference, CompareOp::Ne, build::null())
}

/// `0 <= index && index < length`
pub fn within(index: &Expr, length: Expr) -> Expr {
    let below = compare(index.clone(), CompareOp::Lt, length);
    match compare(index.clone(), CompareOp::Ge, literal(0)) {
        above if above.kind == ExprKind::Bool(true) => below,
        above => build::and(above, below),
    }
}

impl Number {
    /// A value that is known only to be of its type.
    pub fn of(expr: Expr, ty: IntType) -> Number {
        Number { expr, ty, low: ty.min(), high: ty.max() }
    }

    pub fn constant(value: impl Into<Int>, ty: IntType) -> Number {
        let value = value.into();
        Number { expr: literal(value.clone()), ty, low: value.clone(), high: value }
    }

    /// A constant, in a type that holds those of every other.
    pub fn widest(value: impl Into<Int>) -> Number {
        Number::constant(value, IntType::signed(128))
    }

    /// The `int` 1 if `test` holds, and otherwise 0.
    pub fn flag(test: Expr) -> Number {
        use ExprKind::{And, Bool, Compare, Not, Or};
        let expr = match test.kind {
            Bool(holds) => return Number::constant(holds, IntType::INT),
            Compare(..) | Not(_) | And(..) | Or(..) => test,
            _ => compare(test, CompareOp::Ne, literal(0)),
        };
        Number { expr, ty: IntType::INT, low: Int::ZERO, high: Int::ONE }
    }

    pub fn as_constant(&self) -> Option<&Int> {
        if let ExprKind::Int(value) = &self.expr.kind { Some(value) } else { None }
    }

    pub fn fits(&self) -> bool {
        self.ty.holds(&self.low) && self.ty.holds(&self.high)
    }

    pub fn may_be(&self, value: &Int) -> bool {
        self.low <= *value && *value <= self.high
    }

    /// The condition that it fits its type, without a side that always holds.
    pub fn fitting(&self) -> Expr {
        let [above, below] = self.ty.sides(&self.expr);
        match (self.low >= self.ty.min(), self.high <= self.ty.max()) {
            (true, _) => below,
            (_, true) => above,
            _ => self.ty.contains(&self.expr),
        }
    }

    /// With its bounds cut to its type, once it is known to fit.
    pub fn clamped(self) -> Number {
        let (min, max) = (self.ty.min(), self.ty.max());
        Number {
            low: self.low.clamp(min.clone(), max.clone()),
            high: self.high.clamp(min, max),
            ..self
        }
    }

    /// The same value, with an expression that equals it.
    pub fn exact(self) -> Number {
        if self.fits() {
            return self;
        }
        let (ty, span) = (self.ty, self.expr.span);
        let (offset, mask) = (-ty.min(), IntType::unsigned(ty.bits).max());
        if let Some(value) = self.as_constant() {
            return Number::constant(((value + &offset) & mask) - offset, ty);
        }
        let shift = |expr, op| {
            if ty.signed { binary(expr, op, literal(offset.clone()), span) } else { expr }
        };
        let masked = binary(shift(self.expr, BinaryOp::Add), BinaryOp::BitAnd, literal(mask), span);
        Number::of(shift(masked, BinaryOp::Sub), ty)
    }

    /// The conversion to another type (C11 6.3.1.2 and 6.3.1.3), which wraps as GCC's does.
    pub fn cast(self, ty: IntType) -> Number {
        let is_bit = !self.low.is_negative() && self.high <= Int::ONE;
        let converted = match ty {
            IntType::BOOL if is_bit => self,
            IntType::BOOL => Number::flag(self.test()),
            _ if ty.bits > self.ty.bits => self.exact(),
            _ => self,
        };
        Number { ty, ..converted }
    }

    pub fn promoted(self) -> Number {
        let ty = self.ty.promoted();
        self.cast(ty)
    }

    /// The condition that it is not 0.
    pub fn test(self) -> Expr {
        let expr = self.exact().expr;
        match &expr.kind {
            ExprKind::Int(value) => ExprKind::Bool(!value.is_zero()).into(),
            // All that can be seen of an input here is whether it is 0, so two values are enough.
            ExprKind::Input(_) => IntType::BOOL.input(expr.span).expr,
            _ => expr,
        }
    }

    /// `self op right` over the unbounded integers, in the type of `self`.
    pub fn combine(self, op: BinaryOp, right: Number, span: Span) -> Number {
        if let (Some(a), Some(b)) = (self.as_constant(), right.as_constant())
            && let Ok(value) = op.apply(a, b)
        {
            return Number::constant(value, self.ty);
        }
        let (low, high) = self.bounds(op, &right);
        Number { expr: binary(self.expr, op, right.expr, span), ty: self.ty, low, high }
    }

    /// The operands of `/`, `%`, `|`, `^` and `>>` fit their type, and a shift is by less than its width.
    fn bounds(&self, op: BinaryOp, right: &Number) -> (Int, Int) {
        let corners = |ends: [&Int; 2], apply: &dyn Fn(&Int, &Int) -> Int| {
            let mut values = [&self.low, &self.high].map(|a| ends.map(|b| apply(a, b))).concat();
            values.sort();
            (values[0].clone(), values[3].clone())
        };
        let ends = [&right.low, &right.high];
        let count = |count: &Int| {
            count.to_i64().unwrap_or(i64::MAX).clamp(0, i64::from(self.ty.bits) - 1) as u32
        };
        let naturals: Vec<&Int> =
            [self, right].iter().filter(|n| !n.low.is_negative()).map(|n| &n.high).collect();
        match op {
            BinaryOp::Add => corners(ends, &|a, b| a + b),
            BinaryOp::Sub => corners(ends, &|a, b| a - b),
            BinaryOp::Mul => corners(ends, &|a, b| a * b),
            BinaryOp::Shl => corners(ends, &|a, b| a.shl(count(b))),
            BinaryOp::Shr => corners(ends, &|a, b| a.shr(count(b))),
            BinaryOp::Div if !right.may_be(&Int::ZERO) => {
                corners(ends, &|a, b| a.checked_div(b).unwrap_or_default())
            }
            BinaryOp::Div if right.low.is_zero() => corners([&Int::ZERO, &Int::ONE], &|a, b| a * b),
            BinaryOp::Div => corners([&-Int::ONE, &Int::ONE], &|a, b| a * b),
            BinaryOp::Rem => {
                let most = (right.low.abs().max(right.high.abs()) - Int::ONE).max(Int::ZERO);
                (
                    self.low.clone().clamp(-&most, Int::ZERO),
                    self.high.clone().clamp(Int::ZERO, most),
                )
            }
            BinaryOp::BitAnd if let Some(&least) = naturals.iter().min() => {
                (Int::ZERO, least.clone())
            }
            BinaryOp::BitOr | BinaryOp::BitXor if let [a, b] = naturals[..] => {
                (Int::ZERO, Int::power_of_two(a.bits().max(b.bits()) as u32) - Int::ONE)
            }
            _ => (self.ty.min(), self.ty.max()),
        }
    }
}
