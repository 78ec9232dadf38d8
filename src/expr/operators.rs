//! The operators of the language, and what they compute on integers.

use crate::int::Int;

/// The default limit on the size of a computed integer, in bits.
pub const MAX_BITS: u64 = 1 << 16;

/// An operator on one integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum UnaryOp {
    /// `-x`
    Neg,
    /// `~x`, which is `-x - 1`
    BitNot,
}

/// An operator on two integers. The bitwise ones read them as two's complement of unbounded width.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum BinaryOp {
    /// `x + y`
    Add,
    /// `x - y`
    Sub,
    /// `x * y`
    Mul,
    /// `x / y`, rounded toward zero
    Div,
    /// `x % y`, with the sign of `x`
    Rem,
    /// `x & y`
    BitAnd,
    /// `x | y`
    BitOr,
    /// `x ^ y`
    BitXor,
    /// `x << y`, which is `x · 2^y`
    Shl,
    /// `x >> y`, which is `x / 2^y` rounded down
    Shr,
}

/// A comparison of two integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum CompareOp {
    /// `x == y`
    Eq,
    /// `x != y`
    Ne,
    /// `x < y`
    Lt,
    /// `x <= y`
    Le,
    /// `x > y`
    Gt,
    /// `x >= y`
    Ge,
}

/// Why an operator gave no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoResult {
    DivisionByZero,
    NegativeShift,
    /// The result exists but is past the size limit, so an analysis must still cover it.
    TooLarge,
}

impl UnaryOp {
    pub(crate) const ALL: [UnaryOp; 2] = [Self::Neg, Self::BitNot];

    #[inline]
    pub(crate) fn apply(self, x: &Int) -> Int {
        match self {
            Self::Neg => -x,
            Self::BitNot => !x,
        }
    }

    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Neg => "-",
            Self::BitNot => "~",
        }
    }
}

impl BinaryOp {
    pub(crate) const ALL: [BinaryOp; 10] = {
        use BinaryOp::*;
        [Add, Sub, Mul, Div, Rem, BitAnd, BitOr, BitXor, Shl, Shr]
    };

    pub(crate) fn apply(self, x: &Int, y: &Int) -> Result<Int, NoResult> {
        self.apply_within(x, y, MAX_BITS)
    }

    #[inline]
    pub(crate) fn apply_within(self, x: &Int, y: &Int, max_bits: u64) -> Result<Int, NoResult> {
        let count = || y.to_i64().and_then(|count| u32::try_from(count).ok()).unwrap_or(u32::MAX);
        let result = match self {
            Self::Add => x + y,
            Self::Sub => x - y,
            Self::Mul => x * y,
            Self::Div => x.checked_div(y).ok_or(NoResult::DivisionByZero)?,
            Self::Rem => x.checked_rem(y).ok_or(NoResult::DivisionByZero)?,
            Self::BitAnd => x & y,
            Self::BitOr => x | y,
            Self::BitXor => x ^ y,
            Self::Shl | Self::Shr if y.is_negative() => return Err(NoResult::NegativeShift),
            Self::Shl if x.is_zero() => Int::ZERO,
            Self::Shl if u64::from(count()) >= max_bits.min(u32::MAX.into()) => {
                return Err(NoResult::TooLarge);
            }
            Self::Shl => x.shl(count()),
            Self::Shr => x.shr(count()),
        };
        if result.bits() > max_bits { Err(NoResult::TooLarge) } else { Ok(result) }
    }

    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Sub => "-",
            Self::Mul => "*",
            Self::Div => "/",
            Self::Rem => "%",
            Self::BitAnd => "&",
            Self::BitOr => "|",
            Self::BitXor => "^",
            Self::Shl => "<<",
            Self::Shr => ">>",
        }
    }

    pub(crate) fn precedence(self) -> Precedence {
        match self {
            Self::Add | Self::Sub => Precedence::Sum,
            Self::Mul | Self::Div | Self::Rem => Precedence::Product,
            Self::BitAnd => Precedence::BitAnd,
            Self::BitOr => Precedence::BitOr,
            Self::BitXor => Precedence::BitXor,
            Self::Shl | Self::Shr => Precedence::Shift,
        }
    }
}

impl CompareOp {
    pub(crate) const ALL: [CompareOp; 6] =
        [Self::Eq, Self::Ne, Self::Lt, Self::Le, Self::Gt, Self::Ge];

    /// Whether `x op y`.
    #[inline]
    pub fn holds<T: Ord>(self, x: &T, y: &T) -> bool {
        let order = x.cmp(y);
        match self {
            Self::Eq => order.is_eq(),
            Self::Ne => order.is_ne(),
            Self::Lt => order.is_lt(),
            Self::Le => order.is_le(),
            Self::Gt => order.is_gt(),
            Self::Ge => order.is_ge(),
        }
    }

    /// The comparison that holds exactly when this one does not.
    pub fn negated(self) -> CompareOp {
        match self {
            Self::Eq => Self::Ne,
            Self::Ne => Self::Eq,
            Self::Lt => Self::Ge,
            Self::Le => Self::Gt,
            Self::Gt => Self::Le,
            Self::Ge => Self::Lt,
        }
    }

    /// The same comparison with its operands exchanged.
    pub fn flipped(self) -> CompareOp {
        match self {
            Self::Eq | Self::Ne => self,
            Self::Lt => Self::Gt,
            Self::Le => Self::Ge,
            Self::Gt => Self::Lt,
            Self::Ge => Self::Le,
        }
    }

    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Eq => "==",
            Self::Ne => "!=",
            Self::Lt => "<",
            Self::Le => "<=",
            Self::Gt => ">",
            Self::Ge => ">=",
        }
    }

    pub(crate) fn precedence(self) -> Precedence {
        match self {
            Self::Eq | Self::Ne => Precedence::Equality,
            _ => Precedence::Order,
        }
    }
}

/// C's binding strengths, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Conditional,
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equality,
    Order,
    Shift,
    Sum,
    Product,
    Prefix,
    Postfix,
}
