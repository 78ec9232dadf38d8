//! The few things that an edge of the graph can do.
//!
//! Lowering has made every check, choice and memory access an action of its own, in the order in
//! which the source performs them. So an [`Expr`] here never fails, and a [`Place`] is valid.

use super::{CheckId, SiteId};
use crate::expr::{Expr, Var};
use crate::syntax::FieldId;

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    /// A local comes into being, never assigned. Addresses of an earlier instance stay with that one.
    Declare(Var),
    /// A temporary or a local goes out of use. Its cell lives on if its address was taken.
    Discard(Var),
    Assign(Var, Operand),
    /// `input()`, or `input(lo, hi)`, which blocks if the range is empty.
    Input(Var, Option<(Expr, Expr)>),
    /// Evaluates and drops the value, so that arbitrary integers are first read in source order.
    Read(Expr),
    Print(Expr),
    /// The run goes on only if the test holds.
    Assume(Test),
    /// The run fails unless the test holds.
    Check(CheckId, Test),
    /// `p = &x`
    AddressOf(Var, Var),
    /// `p = new T`
    NewRecord(Var, SiteId),
    /// `a = new int[n]`
    NewArray(Var, SiteId, Expr),
    /// `n = len(a)`
    Length(Var, Var),
    Load(Var, Place),
    Store(Place, Operand),
}

/// A value that is ready to be stored or passed.
#[derive(Clone, Debug, PartialEq)]
pub enum Operand {
    Int(Expr),
    /// The pointer or array in a variable, or `null`.
    Reference(Option<Var>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Test {
    Int(Expr),
    /// Whether two references, each a variable or `null`, are the same (or differ, if not `same`).
    Alias {
        left: Option<Var>,
        right: Option<Var>,
        same: bool,
    },
}

/// A cell of memory, reached through a variable that is not `null`.
#[derive(Clone, Debug, PartialEq)]
pub enum Place {
    /// `*p`
    Deref(Var),
    /// `p->f`
    Field(Var, FieldId),
    /// `a[i]`
    Element(Var, Expr),
}

impl Test {
    pub fn not_null(reference: Option<Var>) -> Test {
        Test::Alias { left: reference, right: None, same: false }
    }

    pub fn negated(&self) -> Test {
        match self {
            Test::Int(condition) => Test::Int(!condition),
            &Test::Alias { left, right, same } => Test::Alias { left, right, same: !same },
        }
    }

    pub fn for_each_read(&self, visit: &mut dyn FnMut(Var)) {
        match self {
            Test::Int(condition) => condition.for_each_var(visit),
            Test::Alias { left, right, .. } => left.iter().chain(right).copied().for_each(visit),
        }
    }
}

impl Operand {
    pub fn for_each_read(&self, visit: &mut dyn FnMut(Var)) {
        match self {
            Operand::Int(value) => value.for_each_var(visit),
            Operand::Reference(var) => var.iter().copied().for_each(visit),
        }
    }
}

impl Place {
    /// The pointer or array through which the cell is reached.
    pub fn base(&self) -> Var {
        match self {
            Place::Deref(base) | Place::Field(base, _) | Place::Element(base, _) => *base,
        }
    }

    fn for_each_read(&self, visit: &mut dyn FnMut(Var)) {
        visit(self.base());
        if let Place::Element(_, index) = self {
            index.for_each_var(visit);
        }
    }
}

impl Action {
    /// The variable that this action assigns by name.
    pub fn target(&self) -> Option<Var> {
        use Action::*;
        match self {
            Assign(var, _) | Input(var, _) | AddressOf(var, _) | NewRecord(var, _) => Some(*var),
            NewArray(var, ..) | Length(var, _) | Load(var, _) => Some(*var),
            Declare(_) | Discard(_) | Read(_) | Print(_) | Assume(_) | Check(..) | Store(..) => {
                None
            }
        }
    }

    /// Calls `visit` on each variable that this action may read by name.
    pub fn for_each_read(&self, visit: &mut dyn FnMut(Var)) {
        use Action::*;
        match self {
            Declare(_) | Discard(_) | Input(_, None) | AddressOf(..) | NewRecord(..) => {}
            Assign(_, value) => value.for_each_read(visit),
            Input(_, Some((low, high))) => [low, high].iter().for_each(|e| e.for_each_var(visit)),
            Read(value) | Print(value) | NewArray(_, _, value) => value.for_each_var(visit),
            Assume(test) | Check(_, test) => test.for_each_read(visit),
            Length(_, array) => visit(*array),
            Load(_, place) => place.for_each_read(visit),
            Store(place, value) => {
                place.for_each_read(visit);
                value.for_each_read(visit);
            }
        }
    }
}
