//! Pure integer expressions: what actions compute, and how a state says what it means.

use std::fmt;
use std::ops::{Add, Mul, Neg, Not, Sub};
use std::sync::Arc;

use super::{BinaryOp, CompareOp, MAX_BITS, NoResult, Precedence, UnaryOp, Var};
use crate::int::Int;

/// An integer expression with no effect. As a condition, it holds when it is not 0.
///
/// It has no value in a state where it would divide by zero or shift by a negative count.
///
/// ```
/// use soundcheck::{CompareOp, Expr, Var};
///
/// let x = Expr::from(Var::new(0));
/// let test = (x + Expr::from(1)).compare(CompareOp::Lt, Expr::from(10));
/// assert_eq!(test.display(&|_| "x".into()).to_string(), "x + 1 < 10");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Expr {
    /// A constant.
    Const(Int),
    /// The value of a variable.
    Var(Var),
    /// `-a` or `~a`.
    Unary(UnaryOp, Arc<Expr>),
    /// Arithmetic on two operands.
    Binary(BinaryOp, Arc<Expr>, Arc<Expr>),
    /// 1 if the comparison holds, else 0.
    Compare(CompareOp, Arc<Expr>, Arc<Expr>),
    /// `!a`
    Not(Arc<Expr>),
    /// `a && b && …`, evaluated only as far as needed; 1 if empty.
    And(Arc<[Expr]>),
    /// `a || b || …`, evaluated only as far as needed; 0 if empty.
    Or(Arc<[Expr]>),
    /// `a ? b : c`
    Conditional(Arc<Expr>, Arc<Expr>, Arc<Expr>),
}

/// Gives each variable its name.
pub type Names<'a> = &'a dyn Fn(Var) -> String;

impl Expr {
    /// The condition that always holds.
    pub const TRUE: Expr = Expr::Const(Int::ONE);
    /// The condition that never holds.
    pub const FALSE: Expr = Expr::Const(Int::ZERO);

    /// `self op other`, for an arithmetic operator.
    pub fn binary(self, op: BinaryOp, other: Expr) -> Expr {
        Expr::Binary(op, Arc::new(self), Arc::new(other))
    }

    /// `self op other`, for a comparison.
    pub fn compare(self, op: CompareOp, other: Expr) -> Expr {
        Expr::Compare(op, Arc::new(self), Arc::new(other))
    }

    /// `self && other`, as written.
    pub(crate) fn and(self, other: Expr) -> Expr {
        match self {
            Expr::And(parts) => Expr::And(parts.iter().cloned().chain([other]).collect()),
            _ => Expr::And([self, other].into()),
        }
    }

    /// `self || other`, as written.
    pub(crate) fn or(self, other: Expr) -> Expr {
        match self {
            Expr::Or(parts) => Expr::Or(parts.iter().cloned().chain([other]).collect()),
            _ => Expr::Or([self, other].into()),
        }
    }

    /// The conjunction of some conditions, flat and without constant parts.
    pub fn all(conditions: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::connect(conditions, true)
    }

    /// The disjunction of some conditions, flat and without constant parts.
    pub fn any(conditions: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::connect(conditions, false)
    }

    fn connect(conditions: impl IntoIterator<Item = Expr>, conjunction: bool) -> Expr {
        let mut parts = Vec::new();
        for condition in conditions {
            match &condition {
                Expr::Const(value) if value.is_zero() != conjunction => {}
                Expr::Const(_) => return Expr::Const(Int::from(!conjunction)),
                Expr::And(inner) if conjunction => parts.extend_from_slice(inner),
                Expr::Or(inner) if !conjunction => parts.extend_from_slice(inner),
                _ => parts.push(condition),
            }
        }
        match parts.len() {
            0 => Expr::Const(Int::from(conjunction)),
            1 => parts.remove(0),
            _ if conjunction => Expr::And(parts.into()),
            _ => Expr::Or(parts.into()),
        }
    }

    /// The parts of a conjunction; none for `true`, and itself for any other condition.
    pub fn conjuncts(&self) -> &[Expr] {
        match self {
            Expr::And(parts) => parts,
            Expr::Const(value) if !value.is_zero() => &[],
            _ => std::slice::from_ref(self),
        }
    }

    /// Whether this is a comparison or a connective, whose value is 1 or 0.
    pub(crate) fn is_condition(&self) -> bool {
        matches!(self, Expr::Compare(..) | Expr::Not(_) | Expr::And(_) | Expr::Or(_))
    }

    pub(crate) fn as_const(&self) -> Option<&Int> {
        if let Expr::Const(value) = self { Some(value) } else { None }
    }

    /// The direct subexpressions, left to right.
    pub(crate) fn operands(&self) -> impl Iterator<Item = &Expr> {
        let (fixed, list): ([Option<&Expr>; 3], &[Expr]) = match self {
            Expr::Const(_) | Expr::Var(_) => Default::default(),
            Expr::Unary(_, a) | Expr::Not(a) => ([Some(a), None, None], &[]),
            Expr::Binary(_, a, b) | Expr::Compare(_, a, b) => ([Some(a), Some(b), None], &[]),
            Expr::And(parts) | Expr::Or(parts) => ([None; 3], parts),
            Expr::Conditional(a, b, c) => ([Some(a), Some(b), Some(c)], &[]),
        };
        fixed.into_iter().flatten().chain(list)
    }

    /// Calls `visit` on each occurrence of a variable, left to right.
    pub fn for_each_var(&self, visit: &mut dyn FnMut(Var)) {
        match self {
            Expr::Var(var) => visit(*var),
            _ => self.operands().for_each(|operand| operand.for_each_var(visit)),
        }
    }

    /// The variables that occur, each once, in ascending order.
    pub fn vars(&self) -> Vec<Var> {
        let mut vars = Vec::new();
        self.for_each_var(&mut |var| vars.push(var));
        vars.sort_unstable();
        vars.dedup();
        vars
    }

    /// The same operator over operands that `change` has rewritten.
    pub(crate) fn map_operands(&self, change: &mut dyn FnMut(&Expr) -> Expr) -> Expr {
        let mut new = |operand: &Expr| Arc::new(change(operand));
        match self {
            Expr::Const(_) | Expr::Var(_) => self.clone(),
            Expr::Unary(op, a) => Expr::Unary(*op, new(a)),
            Expr::Binary(op, a, b) => Expr::Binary(*op, new(a), new(b)),
            Expr::Compare(op, a, b) => Expr::Compare(*op, new(a), new(b)),
            Expr::Not(a) => Expr::Not(new(a)),
            Expr::Conditional(a, b, c) => Expr::Conditional(new(a), new(b), new(c)),
            Expr::And(parts) => Expr::And(parts.iter().map(change).collect()),
            Expr::Or(parts) => Expr::Or(parts.iter().map(change).collect()),
        }
    }

    /// Replaces each occurrence of a variable.
    pub(crate) fn substitute(&self, replace: &mut dyn FnMut(Var) -> Expr) -> Expr {
        match self {
            Expr::Var(var) => replace(*var),
            _ => self.map_operands(&mut |operand| operand.substitute(replace)),
        }
    }

    /// The value in a state.
    pub(crate) fn evaluate(&self, state: &dyn Fn(Var) -> Int) -> Result<Int, NoResult> {
        let stops_at = |parts: &[Expr], truth: bool| {
            let mut results = parts.iter().map(|part| part.holds(state));
            results.find(|result| *result != Ok(!truth)).transpose().map(|stop| stop.is_some())
        };
        Ok(match self {
            Expr::Const(value) => value.clone(),
            Expr::Var(var) => state(*var),
            Expr::Unary(op, a) => op.apply(&a.evaluate(state)?),
            Expr::Binary(op, a, b) => {
                // A condition multiplies coefficients by values, and both may be at the limit.
                op.apply_within(&a.evaluate(state)?, &b.evaluate(state)?, 4 * MAX_BITS)?
            }
            Expr::Compare(op, a, b) => op.holds(&a.evaluate(state)?, &b.evaluate(state)?).into(),
            Expr::Not(a) => (!a.holds(state)?).into(),
            Expr::And(parts) => (!stops_at(parts, false)?).into(),
            Expr::Or(parts) => stops_at(parts, true)?.into(),
            Expr::Conditional(a, b, c) => if a.holds(state)? { b } else { c }.evaluate(state)?,
        })
    }

    pub(crate) fn holds(&self, state: &dyn Fn(Var) -> Int) -> Result<bool, NoResult> {
        Ok(!self.evaluate(state)?.is_zero())
    }

    /// The expression in the canonical notation.
    pub fn display<'a>(&'a self, names: &'a dyn Fn(Var) -> String) -> impl fmt::Display + 'a {
        fmt::from_fn(move |f| self.write(f, names, Precedence::Conditional))
    }

    /// As [`Expr::display`], with a constant spelled `true` or `false`.
    pub(crate) fn to_condition(&self, names: Names) -> String {
        match self {
            Expr::Const(value) => (!value.is_zero()).to_string(),
            _ => self.display(names).to_string(),
        }
    }

    fn precedence(&self) -> Precedence {
        match self {
            Expr::Const(value) if value.is_negative() => Precedence::Prefix,
            Expr::Const(_) | Expr::Var(_) => Precedence::Postfix,
            Expr::Unary(..) | Expr::Not(_) => Precedence::Prefix,
            Expr::Binary(op, ..) => op.precedence(),
            Expr::Compare(op, ..) => op.precedence(),
            Expr::And(_) => Precedence::And,
            Expr::Or(_) => Precedence::Or,
            Expr::Conditional(..) => Precedence::Conditional,
        }
    }

    /// Writes the expression, in parentheses if it binds more loosely than `least`.
    fn write(&self, f: &mut fmt::Formatter, names: Names, least: Precedence) -> fmt::Result {
        let operand = |expr: &'_ Expr, least| {
            let expr = expr.clone();
            fmt::from_fn(move |f| expr.write(f, names, least))
        };
        let level = self.precedence();
        if level < least {
            return write!(f, "({})", self.display(names));
        }
        match self {
            Expr::Const(value) => write!(f, "{value}"),
            Expr::Var(var) => f.write_str(&names(*var)),
            Expr::Unary(op, a) => write!(f, "{}{}", op.symbol(), operand(a, Precedence::Postfix)),
            Expr::Not(a) => write!(f, "!{}", operand(a, Precedence::Postfix)),
            Expr::Binary(op, a, b) => {
                let right = if b.precedence() == level { Precedence::Prefix } else { level };
                write!(f, "{} {} {}", operand(a, level), op.symbol(), operand(b, right))
            }
            Expr::Compare(op, a, b) => {
                let [a, b] = [a, b].map(|side| operand(side, Precedence::Shift));
                write!(f, "{a} {} {b}", op.symbol())
            }
            Expr::And(parts) | Expr::Or(parts) => {
                let (symbol, unit) =
                    if level == Precedence::And { ("&&", true) } else { ("||", false) };
                match &parts[..] {
                    [] => write!(f, "{unit}"),
                    [only] => write!(f, "{} {symbol} {unit}", operand(only, level)),
                    [first, rest @ ..] => {
                        first.write(f, names, level)?;
                        rest.iter().try_for_each(|e| write!(f, " {symbol} {}", operand(e, level)))
                    }
                }
            }
            Expr::Conditional(a, b, c) => {
                let [a, b] = [a, b].map(|side| operand(side, Precedence::Or));
                write!(f, "{a} ? {b} : {}", operand(c, level))
            }
        }
    }
}

impl From<Var> for Expr {
    fn from(var: Var) -> Expr {
        Expr::Var(var)
    }
}

impl From<Int> for Expr {
    fn from(value: Int) -> Expr {
        Expr::Const(value)
    }
}

impl From<i64> for Expr {
    fn from(value: i64) -> Expr {
        Expr::Const(value.into())
    }
}

macro_rules! arithmetic {
    ($($trait:ident $method:ident),*) => {$(
        impl $trait for Expr {
            type Output = Expr;
            fn $method(self, other: Expr) -> Expr {
                self.binary(BinaryOp::$trait, other)
            }
        }
    )*};
}
arithmetic!(Add add, Sub sub, Mul mul);

impl Neg for Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        Expr::Unary(UnaryOp::Neg, Arc::new(self))
    }
}

/// The opposite condition, 1 or 0, with the negation pushed down to the comparisons.
impl Not for &Expr {
    type Output = Expr;
    fn not(self) -> Expr {
        match self {
            Expr::Const(value) => Expr::Const(value.is_zero().into()),
            Expr::Compare(op, a, b) => Expr::Compare(op.negated(), a.clone(), b.clone()),
            Expr::And(parts) => Expr::Or(parts.iter().map(Not::not).collect()),
            Expr::Or(parts) => Expr::And(parts.iter().map(Not::not).collect()),
            Expr::Not(a) => match **a {
                Expr::Compare(..) | Expr::And(_) | Expr::Or(_) | Expr::Not(_) => (**a).clone(),
                _ => (**a).clone().compare(CompareOp::Ne, Expr::FALSE),
            },
            _ => self.clone().compare(CompareOp::Eq, Expr::FALSE),
        }
    }
}
