//! Expressions over abstract values.

use std::ops::Range;

use crate::domains::Domain;
use crate::domains::value::{Congruence, Scalar, ValueDomain};
use crate::expr::{BinaryOp, CompareOp, Expr, UnaryOp};
use crate::int::Int;
use crate::lattice::{Lattice, Thresholds};
use crate::syntax::{Diagnostic, Span};

#[derive(Clone, Debug)]
pub struct Term {
    pub form: Form,
    pub bytes: Range<usize>,
    pub height: usize,
}

#[derive(Clone, Debug)]
pub enum Form {
    Integer(Int),
    /// A set of integers, as a condition on [`Scalar::SUBJECT`]: `[1, 5]`, `≥0`, `1 mod 4`, `⊤`.
    Literal(Expr),
    /// A variable, an unknown, a member of a finite set, or one of [`NAMED`].
    Name(String),
    Set(Vec<Term>),
    Tuple(Vec<Term>),
    Prefix(Prefix, Box<Term>),
    Infix(Infix, Box<Term>, Box<Term>),
    /// A term computed in another domain, and brought back.
    Via(Box<Term>, Domain),
    /// A state, a variable, and its new value.
    Assign(Box<Term>, Box<Term>, Box<Term>),
    /// A state and a condition.
    Assume(Box<Term>, Box<Term>),
    /// A state and a variable.
    Forget(Box<Term>, Box<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Prefix {
    Arithmetic(UnaryOp),
    Not,
    Alpha,
    Gamma,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Infix {
    Arithmetic(BinaryOp),
    Compare(CompareOp),
    Join,
    Meet,
    /// As `Join` and `Meet`, except that of two conditions they make a condition.
    Or,
    And,
    In,
    Without,
    Widen,
    Narrow,
    Below,
    Above,
}

/// The words for sets of integers.
pub const NAMED: [&str; 10] =
    ["even", "odd", "pos", "positive", "neg", "negative", "zero", "nonneg", "nonpos", "nonzero"];

/// The other words of the grammar, for completion and for suggestions.
#[rustfmt::skip]
pub const WORDS: [&str; 28] = [
    "table", "hasse", "fold", "connection", "matrix", "generators", "join", "or", "union", "meet",
    "and", "inter", "widen", "narrow", "leq", "geq", "not", "alpha", "gamma", "via", "mod", "top",
    "bot", "bottom", "inf", "assign", "assume", "forget",
];

/// The integers `v` for which `v op bound`.
pub fn compared(op: CompareOp, bound: Int) -> Expr {
    Scalar::SUBJECT.compare(op, bound.into())
}

impl Infix {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Arithmetic(op) => op.symbol(),
            Self::Compare(op) => op.symbol(),
            Self::Join | Self::Or => "⊔",
            Self::Meet | Self::And => "⊓",
            Self::In => "∈",
            Self::Without => "∖",
            Self::Widen => "∇",
            Self::Narrow => "Δ",
            Self::Below => "⊑",
            Self::Above => "⊒",
        }
    }

    /// The result of one of the lattice's own operators. With no `widening`, ∇ is a join.
    pub fn in_lattice<L: Lattice>(self, x: &L, y: &L, widening: Option<&Thresholds>) -> Option<L> {
        Some(match self {
            Self::Join | Self::Or => x.join(y),
            Self::Meet | Self::And => x.meet(y),
            Self::Widen => widening.map_or_else(|| x.join(y), |thresholds| x.widen(y, thresholds)),
            // Δ is defined only downward.
            Self::Narrow => x.narrow(&x.meet(y)),
            _ => return None,
        })
    }
}

impl Term {
    /// The set of integers that this term spells out, if it is a literal.
    pub fn as_set(&self) -> Option<Expr> {
        let each = |terms: &[Term]| terms.iter().map(Term::as_set).collect::<Option<Vec<_>>>();
        let sign = |op| compared(op, Int::ZERO);
        Some(match &self.form {
            Form::Integer(value) => compared(CompareOp::Eq, value.clone()),
            Form::Literal(set) => set.clone(),
            Form::Set(members) => Expr::any(each(members)?),
            Form::Tuple(parts) => Expr::all(each(parts)?),
            Form::Name(name) => match name.as_str() {
                "even" => Congruence::new(2, 0).condition(&Scalar::SUBJECT),
                "odd" => Congruence::new(2, 1).condition(&Scalar::SUBJECT),
                "pos" | "positive" => sign(CompareOp::Gt),
                "neg" | "negative" => sign(CompareOp::Lt),
                "zero" => sign(CompareOp::Eq),
                "nonneg" => sign(CompareOp::Ge),
                "nonpos" => sign(CompareOp::Le),
                "nonzero" => sign(CompareOp::Ne),
                _ => return None,
            },
            _ => return None,
        })
    }

    /// Calls `visit` on this term, and on the parts of each term for which it returns true.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term) -> bool) {
        if visit(self) {
            self.form.parts().for_each(|part| part.walk(visit));
        }
    }

    pub fn error(&self, text: &str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(Span::locate(text, self.bytes.clone()), message)
    }
}

impl Form {
    pub fn parts(&self) -> impl Iterator<Item = &Term> {
        let (fixed, list): ([Option<&Term>; 3], &[Term]) = match self {
            Form::Integer(_) | Form::Literal(_) | Form::Name(_) => Default::default(),
            Form::Set(parts) | Form::Tuple(parts) => ([None; 3], parts),
            Form::Prefix(_, a) | Form::Via(a, _) => ([Some(a), None, None], &[]),
            Form::Infix(_, a, b) | Form::Assume(a, b) | Form::Forget(a, b) => {
                ([Some(a), Some(b), None], &[])
            }
            Form::Assign(a, b, c) => ([Some(a), Some(b), Some(c)], &[]),
        };
        fixed.into_iter().flatten().chain(list)
    }
}
