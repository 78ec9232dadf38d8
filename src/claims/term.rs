//! How a claim was written, before anything is known of what it means.

use std::ops::Range;

use crate::domains::KnownBits;
use crate::expr::{BinaryOp, CompareOp};
use crate::int::Int;
use crate::syntax::Limits;

#[derive(Clone, Debug)]
pub struct Term {
    pub form: Form,
    /// Its place in the text without markup.
    pub at: Range<usize>,
    pub height: usize,
}

#[derive(Clone, Debug)]
pub enum Form {
    Number(Int),
    /// A name, or a symbol such as `⊤`.
    Word(String),
    /// `len(a)`, `even(x)`, `σ(x)`
    Call(String, String),
    /// `+`, `0+`
    Signs(String),
    /// `…0?1`
    Bits(KnownBits),
    Ellipsis,
    Prefix(Prefix, Box<Term>),
    Infix(Infix, Box<Term>, Box<Term>),
    /// `0 ≤ i < n`, with one relation between each two terms.
    Chain(Vec<Term>, Vec<Relation>),
    List(Connective, Vec<Term>),
    /// `a ? b : c`
    Choice(Box<[Term; 3]>),
    /// The opening bracket, what commas set apart inside, and the closing one.
    Brackets(char, Vec<Term>, char),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefix {
    Minus,
    Plus,
    Tilde,
    /// `!`, which binds tightly.
    Bang,
    /// `not` and `¬`, which cover a comparison.
    Not,
    /// The `≥` of the value `≥0`.
    Compare(CompareOp),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Infix {
    Binary(BinaryOp),
    /// `a mod m`
    Mod,
    /// `a (mod m)`, which can only end a congruence.
    Modulus,
    /// `a..b`
    Range,
    Union,
    Intersection,
    Difference,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Compare(CompareOp),
    /// `∈`, `is`
    In,
    NotIn,
    /// `↦`, `:`, `←`
    Maps,
    /// `=>`, which is an arrow or a slip for `>=`.
    DoubleArrow,
    /// `⊇`
    Includes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    /// A comma, a semicolon, or only a gap.
    Comma,
    /// `and`, `∧`
    And,
    /// `&&`, which joins whole conditions only.
    AndAlso,
    Or,
}

impl Term {
    pub fn new(form: Form, at: Range<usize>) -> Term {
        let mut term = Term { form, at, height: 0 };
        term.height = 1 + term.parts().map(|part| part.height).max().unwrap_or(0);
        term
    }

    pub fn numeral(digits: &str, radix: u32, at: Range<usize>) -> Result<Term, Misread> {
        let limit = Limits::DEFAULT.digits;
        match (digits.len() <= limit).then(|| Int::parse_radix(digits, radix)).flatten() {
            Some(value) => Ok(Term::new(Form::Number(value), at)),
            None => Err(Misread(at, format!("this is no number of at most {limit} digits"))),
        }
    }

    pub fn parts(&self) -> impl Iterator<Item = &Term> {
        let (pair, list): ([Option<&Term>; 2], &[Term]) = match &self.form {
            Form::Prefix(_, a) => ([Some(a), None], &[]),
            Form::Infix(_, a, b) => ([Some(a), Some(b)], &[]),
            Form::Chain(all, _) | Form::List(_, all) | Form::Brackets(_, all, _) => {
                ([None; 2], all)
            }
            Form::Choice(all) => ([None; 2], &all[..]),
            _ => ([None; 2], &[]),
        };
        pair.into_iter().flatten().chain(list)
    }

    /// Whether `test` holds of this term or of one inside it.
    pub fn any(&self, test: &dyn Fn(&Term) -> bool) -> bool {
        test(self) || self.parts().any(|part| part.any(test))
    }

    pub fn word(&self) -> Option<&str> {
        if let Form::Word(word) = &self.form { Some(word) } else { None }
    }

    /// The value of a number with or without its sign.
    pub fn constant(&self) -> Option<Int> {
        match &self.form {
            Form::Number(value) => Some(value.clone()),
            Form::Prefix(Prefix::Minus, operand) => Some(-operand.constant()?),
            Form::Prefix(Prefix::Plus, operand) => operand.constant(),
            _ => None,
        }
    }

    /// What commas set apart in it, inside any brackets round the whole.
    pub fn items(&self) -> &[Term] {
        match &self.form {
            Form::Brackets(_, items, _) if items.len() == 1 => items[0].items(),
            Form::Brackets(_, items, _) | Form::List(Connective::Comma, items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// The operands of `a op b op c`.
    pub fn operands_of(&self, op: BinaryOp) -> Vec<&Term> {
        let (mut operands, mut rest) = (Vec::new(), self);
        while let Form::Infix(Infix::Binary(other), left, right) = &rest.form
            && *other == op
        {
            operands.push(&**right);
            rest = left;
        }
        operands.push(rest);
        operands.reverse();
        operands
    }
}

impl Relation {
    pub const EQUALS: Relation = Relation::Compare(CompareOp::Eq);

    /// Whether it can give a name its value.
    pub fn binds(self) -> bool {
        matches!(self, Relation::EQUALS | Relation::In | Relation::Maps | Relation::DoubleArrow)
    }

    /// For an inequality, whether the right side is the greater.
    pub fn ascends(self) -> Option<bool> {
        match self {
            Relation::Compare(CompareOp::Lt | CompareOp::Le) => Some(true),
            Relation::Compare(CompareOp::Gt | CompareOp::Ge) => Some(false),
            _ => None,
        }
    }
}

/// What is wrong with a part of the text without markup.
#[derive(Clone, Debug)]
pub struct Misread(pub Range<usize>, pub String);

impl Misread {
    pub fn ambiguous(at: Range<usize>, why: &str) -> Misread {
        Misread(at, format!("this is ambiguous: {why}"))
    }
}
