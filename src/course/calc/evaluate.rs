//! The value of a term in a numeric domain.

use super::term::{Form, Infix, NAMED, Prefix, Term, WORDS};
use crate::domains::Domain;
use crate::domains::value::Scalar;
use crate::expr::Expr;
use crate::interrupt::Interrupt;
use crate::lattice::{Lattice, Thresholds};
use crate::syntax::{Diagnostic, Span};

#[derive(Clone, Copy)]
pub struct Evaluator<'a> {
    pub text: &'a str,
    pub domain: &'a Domain,
    /// With `None`, ∇ is a join.
    pub widening: Option<&'a Thresholds>,
    pub interrupt: &'a Interrupt,
    /// The values of a system's unknowns.
    pub unknowns: &'a dyn Fn(&str) -> Option<Scalar>,
}

impl Evaluator<'_> {
    pub fn value(&self, term: &Term) -> Result<Scalar, Diagnostic> {
        self.heed_interrupt()?;
        let connection = || Scalar::connection(self.domain);
        Ok(match &term.form {
            Form::Integer(value) => Scalar::of(self.domain, [value.clone()]),
            Form::Name(name) => match (self.unknowns)(name) {
                Some(value) => value,
                None => {
                    connection().alpha(&term.as_set().ok_or_else(|| self.unknown_name(term, name))?)
                }
            },
            Form::Literal(_) | Form::Tuple(_) => connection().alpha(&self.set(term)?),
            Form::Set(members) => {
                let add = |all: Scalar, member| Ok(all.join(&self.value(member)?));
                members.iter().try_fold(Scalar::of(self.domain, []), add)?
            }
            Form::Prefix(Prefix::Alpha, set) => match set.form {
                Form::Prefix(Prefix::Gamma, _) => connection().alpha(&self.set(set)?),
                _ => self.value(set)?,
            },
            Form::Prefix(Prefix::Gamma, _) => {
                let error =
                    term.error(self.text, "`gamma` gives a set of integers, not an abstract value");
                return Err(error.help("put `alpha` before it"));
            }
            Form::Prefix(op, a) => self.prefix(*op, &self.value(a)?),
            Form::Infix(op, a, b) => {
                let value = self.infix(*op, &self.value(a)?, &self.value(b)?);
                value.ok_or_else(|| {
                    term.error(self.text, format!("`{}` gives no abstract value", op.symbol()))
                })?
            }
            Form::Via(inner, domain) => {
                let value = Evaluator { domain, unknowns: &|_| None, ..*self }.value(inner)?;
                connection().alpha(&Scalar::connection(domain).gamma(&value))
            }
            Form::Assign(..) | Form::Assume(..) | Form::Forget(..) => {
                return Err(term.error(self.text, "this is a state, and not one abstract value"));
            }
        })
    }

    pub fn heed_interrupt(&self) -> Result<(), Diagnostic> {
        match self.interrupt.is_due() {
            true => Err(Diagnostic::error(Span::default(), "interrupted")),
            false => Ok(()),
        }
    }

    /// The integers that a literal or a `gamma` stands for, before any abstraction.
    fn set(&self, term: &Term) -> Result<Expr, Diagnostic> {
        match &term.form {
            Form::Prefix(Prefix::Gamma, value) => Ok(self.value(value)?.condition()),
            _ => term.as_set().ok_or_else(|| {
                term.error(self.text, "each part of a pair must be a literal")
                    .help("for example `(-, even)`")
            }),
        }
    }

    /// An arithmetic operator, or `not`.
    pub fn prefix(&self, op: Prefix, x: &Scalar) -> Scalar {
        let operator = |x: Expr, _| match op {
            Prefix::Arithmetic(op) => Expr::Unary(op, x.into()),
            _ => Expr::Not(x.into()),
        };
        Scalar::apply(operator, x, x)
    }

    /// `None` for an operator whose result is not a value of the domain.
    pub fn infix(&self, op: Infix, x: &Scalar, y: &Scalar) -> Option<Scalar> {
        Some(match op {
            Infix::Arithmetic(op) => Scalar::apply(|x, y| x.binary(op, y), x, y),
            Infix::Compare(op) => Scalar::apply(|x, y| x.compare(op, y), x, y),
            _ => return op.in_lattice(x, y, self.widening),
        })
    }

    fn unknown_name(&self, term: &Term, name: &str) -> Diagnostic {
        let error = term.error(self.text, format!("`{name}` is not a value"));
        let examples =
            "values look like `3`, `[1, 5]`, `{-2, 2}`, `>=0`, `even`, `1 mod 4` or `top`";
        error.help(examples).suggest(name, NAMED.into_iter().chain(WORDS))
    }
}
