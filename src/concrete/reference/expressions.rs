//! Expressions, left to right.

use super::behaviour::{Datum, Key, Stop, unassigned};
use super::evaluator::{Evaluator, Result};
use crate::cfg::CheckKind;
use crate::concrete::Choice;
use crate::expr::{BinaryOp, CompareOp, NoResult};
use crate::int::Int;
use crate::syntax::tree::{Expr, ExprKind};
use crate::syntax::{FieldId, Sort};

/// Larger integers would make a step slow.
const MAX_BITS: u64 = 2048;

impl Evaluator<'_> {
    pub(super) fn value(&mut self, expr: &Expr) -> Result<Datum> {
        self.nested(|this| this.value_of(expr))
    }

    fn value_of(&mut self, expr: &Expr) -> Result<Datum> {
        use ExprKind::*;
        let truth = |holds: bool| Datum::Int(holds.into());
        Ok(match &expr.kind {
            Int(value) => Datum::Int(value.clone()),
            Bool(holds) => truth(*holds),
            Null => Datum::Null,
            Var(_) | Index(..) | Deref(_) | Field(..) => {
                let place = self.place(expr)?;
                self.read(place, expr.sort)?
            }
            Unary(op, a) => Datum::Int(op.apply(&self.integer(a)?)),
            Binary(op, a, b) => {
                let left = self.integer(a)?;
                self.apply(*op, &left, b)?
            }
            Compare(op, a, b) if a.sort == Sort::Int => {
                truth(op.holds(&self.integer(a)?, &self.integer(b)?))
            }
            Compare(op, a, b) => {
                truth((self.value(a)? == self.value(b)?) == (*op == CompareOp::Eq))
            }
            Not(a) => truth(!self.holds(a)?),
            And(a, b) => truth(self.holds(a)? && self.holds(b)?),
            Or(a, b) => truth(self.holds(a)? || self.holds(b)?),
            Conditional(test, a, b) => match self.holds(test)? {
                true => self.value(a)?,
                false => self.value(b)?,
            },
            Input(None) => self.choose(Choice::Input(None))?,
            Input(Some((low, high))) => match (self.integer(low)?, self.integer(high)?) {
                (low, high) if low > high => return Err(Stop::Blocked),
                range => self.choose(Choice::Input(Some(range)))?,
            },
            Len(array) => {
                let array = self.value(array)?;
                Datum::Int(self.length(self.not_null(array)?))
            }
            AddressOf(name) => Datum::Block(self.variable(name.var())),
            New(_) => Datum::Block(self.allocate()),
            NewArray(length) => {
                let length = self.integer(length)?;
                self.check(CheckKind::Bounds, !length.is_negative())?;
                let array = self.allocate();
                self.memory[array].cells.insert(Key::Length, Datum::Int(length));
                Datum::Block(array)
            }
            Call(name, args) => {
                let result = self.call(name, args)?;
                self.fixed(result.unwrap_or_else(|| unassigned(expr.sort, self.init)))?
            }
        })
    }

    pub(super) fn integer(&mut self, expr: &Expr) -> Result<Int> {
        let Datum::Int(value) = self.value(expr)? else { unreachable!("types are checked") };
        Ok(value)
    }

    pub(super) fn holds(&mut self, test: &Expr) -> Result<bool> {
        Ok(![Datum::Null, Datum::Int(Int::ZERO)].contains(&self.value(test)?))
    }

    pub(super) fn apply(&mut self, op: BinaryOp, left: &Int, right: &Expr) -> Result<Datum> {
        op.apply_within(left, &self.integer(right)?, MAX_BITS).map(Datum::Int).map_err(|why| {
            match why {
                NoResult::DivisionByZero => self.failure(CheckKind::Division),
                NoResult::NegativeShift => self.failure(CheckKind::Bounds),
                NoResult::TooLarge => Stop::Limit,
            }
        })
    }

    /// Finds and checks the cell that an expression names.
    pub(super) fn place(&mut self, expr: &Expr) -> Result<(usize, Key)> {
        let (base, key) = match &expr.kind {
            ExprKind::Var(name) => return Ok((self.variable(name.var()), Key::Variable)),
            ExprKind::Deref(pointer) => (self.value(pointer)?, Key::Variable),
            ExprKind::Field(record, name) => {
                (self.value(record)?, Key::Field(FieldId::new(name.id)))
            }
            ExprKind::Index(array, i) => (self.value(array)?, Key::Element(self.integer(i)?)),
            _ => unreachable!("only a cell is assigned to"),
        };
        let block = self.not_null(base)?;
        if let Key::Element(index) = &key {
            self.check(CheckKind::Bounds, !index.is_negative() && *index < self.length(block))?;
        }
        Ok((block, key))
    }

    fn not_null(&self, reference: Datum) -> Result<usize> {
        match reference {
            Datum::Block(block) => Ok(block),
            _ => Err(self.failure(CheckKind::Null)),
        }
    }

    fn length(&self, array: usize) -> Int {
        let Datum::Int(length) = &self.memory[array].cells[&Key::Length] else {
            unreachable!("an array has a length")
        };
        length.clone()
    }
}
