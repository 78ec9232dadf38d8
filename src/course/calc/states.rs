//! Terms over named variables, whose values are abstract states: `{x <= y, y <= 3} assign x = x + 1`.
//!
//! A condition stands for what the domain makes of it when it is assumed of ⊤.

use std::collections::BTreeSet;

use super::evaluate::Evaluator;
use super::term::{Form, Infix, NAMED, Prefix, Term};
use crate::domains::{Numeric, StateDomain};
use crate::expr::{CompareOp, Expr, Var};
use crate::lattice::Lattice;
use crate::syntax::Diagnostic;

/// An octagon's closure takes cubic time, and cannot be interrupted.
const MAX_VARIABLES: usize = 64;

pub struct StateEvaluator<'a> {
    evaluator: Evaluator<'a>,
    /// In alphabetical order, which is also the order of their numbers.
    pub names: Vec<String>,
}

/// A condition is kept whole for as long as possible, since α of each part would lose more.
pub enum Meaning {
    Condition(Expr),
    State(Numeric),
}

fn variable(term: &Term) -> Option<&str> {
    let Form::Name(name) = &term.form else { return None };
    let is_constant = NAMED.contains(&name.as_str()) || name == "true" || name == "false";
    (!is_constant).then_some(name)
}

/// Whether the outermost operator gives a state or a condition, and not a number.
fn gives_state(term: &Term) -> bool {
    match &term.form {
        Form::Integer(_) | Form::Prefix(Prefix::Arithmetic(_), _) => false,
        Form::Infix(op, ..) => !matches!(op, Infix::Arithmetic(_)),
        _ => variable(term).is_none(),
    }
}

impl<'a> StateEvaluator<'a> {
    /// `None` unless the terms have both a variable and something that could constrain it.
    pub fn of(evaluator: Evaluator<'a>, terms: &[Term]) -> Result<Option<Self>, Diagnostic> {
        let (mut names, mut constrains) = (BTreeSet::new(), false);
        for term in terms {
            term.walk(&mut |part| {
                names.extend(variable(part));
                constrains |= matches!(part.form, Form::Infix(Infix::Compare(_) | Infix::In, ..))
                    || matches!(part.form, Form::Assign(..) | Form::Assume(..) | Form::Forget(..));
                true
            });
        }
        if constrains && names.len() > MAX_VARIABLES {
            let message = format!("a state here has at most {MAX_VARIABLES} variables");
            return Err(terms[0].error(evaluator.text, message));
        }
        let names = Vec::from_iter(names.into_iter().map(str::to_owned));
        Ok((constrains && !names.is_empty()).then_some(StateEvaluator { evaluator, names }))
    }

    /// The truth of `term`, if it compares two states.
    pub fn comparison(&self, term: &Term) -> Result<Option<bool>, Diagnostic> {
        let Form::Infix(op, a, b) = &term.form else { return Ok(None) };
        let op = match op {
            Infix::Below => CompareOp::Le,
            Infix::Above => CompareOp::Ge,
            Infix::Compare(op) if gives_state(a) && gives_state(b) => *op,
            _ => return Ok(None),
        };
        let (a, b) = (self.state(a)?, self.state(b)?);
        let (below, above) = (a.leq(&b), b.leq(&a));
        Ok(Some(match op {
            CompareOp::Le => below,
            CompareOp::Ge => above,
            CompareOp::Lt => below && !above,
            CompareOp::Gt => above && !below,
            CompareOp::Eq => below && above,
            CompareOp::Ne => !(below && above),
        }))
    }

    pub fn state(&self, term: &Term) -> Result<Numeric, Diagnostic> {
        self.abstracted(&self.meaning(term)?)
    }

    pub fn abstracted(&self, meaning: &Meaning) -> Result<Numeric, Diagnostic> {
        match meaning {
            Meaning::Condition(condition) => self.assumed(self.evaluator.domain.top(), condition),
            Meaning::State(state) => Ok(state.clone()),
        }
    }

    fn assumed(&self, mut state: Numeric, condition: &Expr) -> Result<Numeric, Diagnostic> {
        self.evaluator.heed_interrupt()?;
        state.assume(condition);
        Ok(state)
    }

    pub fn meaning(&self, term: &Term) -> Result<Meaning, Diagnostic> {
        use Meaning::{Condition, State};
        self.evaluator.heed_interrupt()?;
        Ok(match &term.form {
            Form::Literal(set) if set.as_const().is_some() => Condition(set.clone()),
            Form::Name(name) if name == "true" => Condition(Expr::TRUE),
            Form::Name(name) if name == "false" => Condition(Expr::FALSE),
            Form::Set(parts) | Form::Tuple(parts) if !parts.is_empty() => {
                let parts = parts.iter().map(|part| self.condition(part));
                Condition(Expr::all(parts.collect::<Result<Vec<_>, _>>()?))
            }
            Form::Infix(Infix::Compare(op), a, b) => Condition(self.chain(*op, a, b)?),
            Form::Infix(Infix::In, a, set) => {
                let error = || self.error(set, "expected a set such as `[0, 9]` or `even`");
                let (set, member) = (set.as_set().ok_or_else(error)?, self.number(a)?);
                Condition(set.substitute(&mut |_| member.clone()))
            }
            Form::Prefix(Prefix::Not, a) => Condition(!&self.condition(a)?),
            Form::Prefix(Prefix::Alpha, a) => State(self.state(a)?),
            Form::Prefix(Prefix::Gamma, a) => Condition(self.state(a)?.condition()),
            Form::Infix(Infix::Arithmetic(_), ..) => return Err(self.no_state(term)),
            Form::Infix(op, a, b) => match (op, self.meaning(a)?, self.meaning(b)?) {
                (Infix::And, Condition(a), Condition(b)) => Condition(a.and(b)),
                (Infix::Or, Condition(a), Condition(b)) => Condition(a.or(b)),
                (_, a, b) => {
                    let (a, b) = (self.abstracted(&a)?, self.abstracted(&b)?);
                    let error = || self.error(term, &format!("`{}` gives no state", op.symbol()));
                    State(op.in_lattice(&a, &b, self.evaluator.widening).ok_or_else(error)?)
                }
            },
            Form::Assume(a, test) => State(self.assumed(self.state(a)?, &self.condition(test)?)?),
            Form::Assign(a, name, value) => {
                let mut state = self.state(a)?;
                state.assign(self.var(name)?, &self.number(value)?);
                State(state)
            }
            Form::Forget(a, name) => {
                let mut state = self.state(a)?;
                state.forget(self.var(name)?);
                State(state)
            }
            Form::Via(a, domain) => {
                let evaluator = Evaluator { domain, ..self.evaluator };
                let other = StateEvaluator { evaluator, names: self.names.clone() };
                State(self.abstracted(&Condition(other.state(a)?.condition()))?)
            }
            _ => return Err(self.no_state(term)),
        })
    }

    fn condition(&self, term: &Term) -> Result<Expr, Diagnostic> {
        match self.meaning(term)? {
            Meaning::Condition(condition) => Ok(condition),
            Meaning::State(_) => {
                Err(self.error(term, "expected a condition, found an abstract state").help(
                    "put each list of constraints in braces: `{x = 0, y = 0} join {x = 1, y = 2}`",
                ))
            }
        }
    }

    /// `0 <= x <= 5` means both comparisons.
    fn chain(&self, op: CompareOp, left: &Term, right: &Term) -> Result<Expr, Diagnostic> {
        let right = self.number(right)?;
        Ok(match &left.form {
            Form::Infix(Infix::Compare(earlier), first, middle) => {
                self.chain(*earlier, first, middle)?.and(self.number(middle)?.compare(op, right))
            }
            _ => self.number(left)?.compare(op, right),
        })
    }

    fn number(&self, term: &Term) -> Result<Expr, Diagnostic> {
        Ok(match &term.form {
            Form::Integer(value) => value.clone().into(),
            Form::Name(_) => self.var(term)?.into(),
            Form::Prefix(Prefix::Arithmetic(op), a) => Expr::Unary(*op, self.number(a)?.into()),
            Form::Infix(Infix::Arithmetic(op), a, b) => {
                self.number(a)?.binary(*op, self.number(b)?)
            }
            _ => {
                let error = self.error(term, "expected an expression over integers and variables");
                return Err(error.help("a range is written `x in [0, 9]`, and the order `A leq B`"));
            }
        })
    }

    fn var(&self, term: &Term) -> Result<Var, Diagnostic> {
        let number = variable(term).and_then(|name| self.names.iter().position(|it| it == name));
        let error = || self.error(term, "this word is a value, and cannot name a variable");
        number.map(|number| Var::new(number as u32)).ok_or_else(error)
    }

    fn no_state(&self, term: &Term) -> Diagnostic {
        self.error(term, "expected a state")
            .help("states look like `{x <= y, 0 <= y <= 3}`, `x in [0, 9]`, `top` or `bot`")
    }

    fn error(&self, term: &Term, message: &str) -> Diagnostic {
        term.error(self.evaluator.text, message)
    }
}
