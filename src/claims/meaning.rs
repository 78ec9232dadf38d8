//! What is needed to give a term a meaning over the integers: the names, and who wrote it.
//!
//! Some notations mean one thing in one course and another in the next. Such a place is read in its
//! first sense, which is the language's if it has one, and noted as a doubt. The claim is then read
//! again in the second sense, so that a marker can tell whether the difference matters.

use std::cell::{Cell, RefCell};

use super::claim::Claim;
use super::term::{Form, Infix, Misread, Prefix, Term};
use super::words::{self, Word};
use crate::expr::{BinaryOp, Expr, UnaryOp, Var};
use crate::syntax::Diagnostic;

pub type Read<T = Expr> = Result<T, Diagnostic>;

/// How many terms may be read for each byte of a claim. A chain reads its middle twice and
/// `x, y ∈ S` reads `S` twice, so without a limit, nesting them would take exponential time.
const STEPS_PER_BYTE: usize = 50;

/// What the names in a person's answer can stand for.
pub struct Scope<'a> {
    /// Is also asked for parts of memory, such as `len(a)` and `A[*]`.
    pub resolve: &'a dyn Fn(&str) -> Option<Var>,
    /// The variables whose values a tuple lists.
    pub order: &'a [Var],
    /// Another order that the writer may have had in mind.
    pub other_order: &'a [Var],
}

#[derive(Clone, Debug)]
pub struct Reading {
    pub condition: Expr,
    pub doubt: Option<Doubt>,
}

/// Why a claim may mean something else.
#[derive(Clone, Debug)]
pub struct Doubt {
    pub why: Diagnostic,
    /// `None` if there is no telling what else.
    pub otherwise: Option<Expr>,
}

pub struct Meaning<'a> {
    pub claim: &'a Claim<'a>,
    resolve: &'a dyn Fn(&str) -> Option<Var>,
    /// `None` for an analyser, which means just what the language does.
    pub person: Option<&'a Scope<'a>>,
    pub is_second_reading: bool,
    doubt: RefCell<Option<Misread>>,
    steps_left: Cell<usize>,
}

impl Claim<'_> {
    /// The condition that a person means by it.
    pub fn reading(&self, scope: &Scope) -> Read<Reading> {
        let first = Meaning::of_person(self, scope);
        let condition = first.answer(&self.term)?;
        let doubt = first.doubt.take().map(|misread| {
            let second = Meaning { is_second_reading: true, ..Meaning::of_person(self, scope) };
            Doubt { why: self.explain(misread), otherwise: second.answer(&self.term).ok() }
        });
        Ok(Reading { condition, doubt })
    }
}

impl<'a> Meaning<'a> {
    pub fn of_tool(claim: &'a Claim, resolve: &'a dyn Fn(&str) -> Option<Var>) -> Meaning<'a> {
        let steps_left = Cell::new(STEPS_PER_BYTE * (claim.term.at.len() + 20));
        let doubt = RefCell::default();
        Meaning { claim, resolve, person: None, is_second_reading: false, doubt, steps_left }
    }

    fn of_person(claim: &'a Claim, scope: &'a Scope) -> Meaning<'a> {
        Meaning { person: Some(scope), ..Meaning::of_tool(claim, scope.resolve) }
    }

    pub fn refuse<T>(&self, term: &Term, message: impl Into<String>) -> Read<T> {
        Err(self.claim.error(term.at.clone(), message))
    }

    pub fn ambiguous<T>(&self, term: &Term, why: &str) -> Read<T> {
        Err(self.claim.explain(Misread::ambiguous(term.at.clone(), why)))
    }

    /// Notes that a person may mean `term` in a second sense, and says whether to take that one.
    pub fn takes_second_sense(&self, term: &Term, why: &str) -> bool {
        if self.person.is_some() {
            self.doubt.borrow_mut().get_or_insert_with(|| Misread::ambiguous(term.at.clone(), why));
        }
        self.is_second_reading
    }

    /// Notes that a person is unlikely to mean by `term` what the language does.
    pub fn distrust(&self, term: &Term, why: &str) -> Read<()> {
        if self.takes_second_sense(term, why) { self.ambiguous(term, why) } else { Ok(()) }
    }

    /// Counts the work of reading `term`, or of copying it.
    pub fn spend(&self, term: &Term, steps: usize) -> Read<()> {
        let Some(left) = self.steps_left.get().checked_sub(steps) else {
            return self.refuse(term, "this repeats too much; write each comparison out");
        };
        self.steps_left.set(left);
        Ok(())
    }

    pub fn variable(&self, term: &Term) -> Option<Var> {
        // `x_1` is how LaTeX sets `x1`.
        let named = |name: &str| {
            (self.resolve)(name).or_else(|| (self.resolve)(&name.replacen('_', "", 1)))
        };
        match &term.form {
            Form::Word(name) => named(name),
            Form::Call(function, name) if words::is_lookup(function) => named(name),
            Form::Call(function, name) => (self.resolve)(&format!("{function}({name})")),
            _ => None,
        }
    }

    /// The meaning of a word that names no variable.
    pub fn keyword(&self, term: &Term) -> Option<Word> {
        term.word().and_then(words::meaning).filter(|_| self.variable(term).is_none())
    }

    /// 1 for `+∞`, -1 for `-∞`, and 0 for anything else.
    pub fn infinite_sign(&self, term: &Term) -> i8 {
        match &term.form {
            Form::Prefix(Prefix::Minus, operand) => -self.infinite_sign(operand),
            Form::Prefix(Prefix::Plus, operand) => self.infinite_sign(operand),
            _ => i8::from(self.keyword(term) == Some(Word::Infinity)),
        }
    }

    /// The term as an integer expression.
    pub fn number(&self, term: &Term) -> Read {
        self.spend(term, 1)?;
        if let Some(value) = term.constant() {
            return Ok(value.into());
        } else if let Some(var) = self.variable(term) {
            return Ok(var.into());
        }
        Ok(match &term.form {
            Form::Word(truth) if truth == "true" || truth == "false" => {
                i64::from(truth == "true").into()
            }
            Form::Word(_) if self.infinite_sign(term) != 0 => {
                return self.refuse(term, "infinity can only be a bound");
            }
            Form::Word(_) | Form::Call(..) => {
                let name = self.claim.written(term);
                return self.refuse(term, format!("`{name}` is not an integer variable here"));
            }
            Form::Signs(zero) if zero == "-0" || zero == "+0" => 0.into(),
            Form::Prefix(Prefix::Plus, operand) => self.number(operand)?,
            Form::Prefix(Prefix::Minus, operand) => -self.number(operand)?,
            Form::Prefix(Prefix::Tilde, operand) => {
                Expr::Unary(UnaryOp::BitNot, self.number(operand)?.into())
            }
            Form::Infix(Infix::Binary(BinaryOp::BitXor), _, power)
                if self.person.is_some() && starts_with_small_number(power) =>
            {
                return self.ambiguous(term, "`^` is exclusive or; write a square as `i * i`");
            }
            Form::Infix(Infix::Binary(op), left, right) => {
                self.number(left)?.binary(*op, self.number(right)?)
            }
            Form::Infix(Infix::Mod, left, right) => {
                let modulus = Expr::from(self.modulus(right)?);
                let rest = self.number(left)?.binary(BinaryOp::Rem, modulus.clone());
                (rest + modulus.clone()).binary(BinaryOp::Rem, modulus)
            }
            Form::Choice(parts) => {
                let [test, a, b] = &**parts;
                let arm = |term: &Term| match self.is_condition(term) {
                    true => self.condition(term),
                    false => self.number(term),
                };
                Expr::Conditional(self.condition(test)?.into(), arm(a)?.into(), arm(b)?.into())
            }
            Form::Brackets('(', inside, ')') if inside.len() == 1 => {
                let is_condition = self.is_condition(&inside[0]);
                if is_condition { self.truth_value(&inside[0])? } else { self.number(&inside[0])? }
            }
            _ if self.is_condition(term) => {
                self.distrust(term, "this condition counts as 0 or 1 here; add brackets")?;
                self.truth_value(term)?
            }
            _ => return self.refuse(term, "expected a number or a variable here"),
        })
    }

    /// 1 if the condition holds, and otherwise 0.
    fn truth_value(&self, term: &Term) -> Read {
        let condition = self.condition(term)?;
        Ok(if condition.is_condition() { condition } else { !&!&condition })
    }

    pub fn modulus(&self, term: &Term) -> Read<crate::int::Int> {
        match term.constant() {
            Some(modulus) if !modulus.is_negative() => Ok(modulus),
            _ => self.refuse(term, "a modulus must be a number that is not negative"),
        }
    }
}

/// `^` binds loosely, so in `i^2 <= 100` its right operand is `2 <= 100`.
fn starts_with_small_number(term: &Term) -> bool {
    match term.parts().next() {
        Some(first) => starts_with_small_number(first),
        None => term.constant().is_some_and(|power| power == 2.into() || power == 3.into()),
    }
}
