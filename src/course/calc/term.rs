//! Expressions over abstract values.

use std::ops::Range;

use crate::domains::Domain;
use crate::domains::value::{Congruence, Scalar, ValueDomain};
use crate::expr::{BinaryOp, CompareOp, Expr, UnaryOp};
use crate::int::Int;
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
    /// An unknown, a member of a finite set, or one of [`NAMED`].
    Name(String),
    Set(Vec<Term>),
    Tuple(Vec<Term>),
    Prefix(Prefix, Box<Term>),
    Infix(Infix, Box<Term>, Box<Term>),
    /// A term computed in another domain, and brought back.
    Via(Box<Term>, Domain),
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
    Without,
    Widen,
    Narrow,
    Below,
    Above,
}

/// The words for sets of integers.
pub const NAMED: [&str; 10] =
    ["even", "odd", "pos", "positive", "neg", "negative", "zero", "nonneg", "nonpos", "nonzero"];

/// The integers `v` for which `v op bound`.
pub fn compared(op: CompareOp, bound: Int) -> Expr {
    Scalar::SUBJECT.compare(op, bound.into())
}

impl Infix {
    pub fn spelled(symbol: &str) -> Option<Infix> {
        let arithmetic = BinaryOp::ALL.into_iter().map(Infix::Arithmetic);
        let lattice = [
            Self::Join,
            Self::Meet,
            Self::Without,
            Self::Widen,
            Self::Narrow,
            Self::Below,
            Self::Above,
        ];
        let mut all = arithmetic.chain(CompareOp::ALL.map(Infix::Compare)).chain(lattice);
        all.find(|op| op.symbol() == symbol)
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Arithmetic(op) => op.symbol(),
            Self::Compare(op) => op.symbol(),
            Self::Join => "⊔",
            Self::Meet => "⊓",
            Self::Without => "∖",
            Self::Widen => "∇",
            Self::Narrow => "Δ",
            Self::Below => "⊑",
            Self::Above => "⊒",
        }
    }

    /// How tightly it binds: the lattice's operators more loosely than any of the language's.
    pub fn strength(self) -> u8 {
        match self {
            Self::Below | Self::Above => 1,
            Self::Widen | Self::Narrow => 2,
            Self::Join => 3,
            Self::Meet | Self::Without => 4,
            Self::Compare(op) => 5 + op.precedence() as u8,
            Self::Arithmetic(op) => 5 + op.precedence() as u8,
        }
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
        let (fixed, list): ([Option<&Term>; 2], &[Term]) = match self {
            Form::Integer(_) | Form::Literal(_) | Form::Name(_) => Default::default(),
            Form::Set(parts) | Form::Tuple(parts) => ([None; 2], parts),
            Form::Prefix(_, a) | Form::Via(a, _) => ([Some(a), None], &[]),
            Form::Infix(_, a, b) => ([Some(a), Some(b)], &[]),
        };
        fixed.into_iter().flatten().chain(list)
    }
}
