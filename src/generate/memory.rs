//! Arrays, pointers and records.

use super::Feature::*;
use super::generator::Generator;
use super::loops::{LoopControl, LoopForm};
use super::samples::{Samples, always};
use super::statements::one;
use super::symbols::{Kind, Variable};
use crate::expr::{BinaryOp, CompareOp};
use crate::int::Int;
use crate::syntax::Name;
use crate::syntax::build::{assign, compare, field, index, input, int, not, null, plus, var, when};
use crate::syntax::tree::{Block, Expr, ExprKind, Ident, StmtKind};

impl Generator<'_> {
    pub(super) fn estimate_as(&mut self, kind: Kind, value: &Expr) -> Samples {
        match &value.kind {
            _ if kind == Kind::Int => self.estimate(value),
            ExprKind::Field(..) => always(self.valid.iter().any(|(_, cell)| cell == value)),
            ExprKind::Deref(_) | ExprKind::Call(..) | ExprKind::Conditional(..) => {
                always(if kind == Kind::Array { 2 } else { 1 })
            }
            _ => self.estimate(value),
        }
    }

    /// A reference to go through. Now and then it may be `null`.
    pub(super) fn base(&mut self, kind: Kind) -> Option<Expr> {
        let cell = self.rng.choose(self.valid.iter().filter(|(valid, _)| *valid == kind));
        if let Some((_, cell)) = cell.filter(|_| self.rng.chance(50)) {
            return Some(cell.clone());
        }
        if let Some(cell) = self.rng.chance(25).then(|| self.dereference(kind)).flatten() {
            return Some(cell);
        }
        let (active, may_be_null) = (self.active, self.rng.chance(10));
        let usable = |variable: &Variable| {
            let mut nulls = active.of(&variable.samples).map(|value| !value.is_positive());
            variable.readable
                && if may_be_null { nulls.any(|null| !null) } else { nulls.all(|null| !null) }
        };
        self.find(kind, usable).map(|name| var(&name))
    }

    /// `*p`, where it holds a `kind`.
    pub(super) fn dereference(&mut self, kind: Kind) -> Option<Expr> {
        let pointer =
            Kind::REFERENCES.into_iter().find(|pointer| pointer.target() == Some(kind))?;
        Some(ExprKind::Deref(self.base(pointer)?.into()).into())
    }

    /// `p->f`, where it holds a `kind`.
    pub(super) fn field(&mut self, kind: Kind) -> Option<Expr> {
        let names: &[&str] = match kind {
            Kind::Int => &["val", "val", "val", "val", "val", "key"],
            Kind::Record => &["next", "next", "next", "prev"],
            Kind::Array => &["items"],
            Kind::ToInt => &["cell"],
            Kind::ToRecord | Kind::ToPointer => return None,
        };
        Some(field(self.base(Kind::Record)?, self.rng.pick(names)))
    }

    /// `a[i]`, with an index that is mostly in bounds.
    pub(super) fn element(&mut self) -> Option<Expr> {
        let array = self.base(Kind::Array)?;
        let sizes = self.estimate_as(Kind::Array, &array);
        let last = self.active.of(&sizes).min()?.to_i64().map_or(3, |size| (size - 2).clamp(0, 9));
        let slack = i64::from(self.rng.chance(15));
        let position = match self.varying().filter(|v| self.within(v, -slack, last + slack)) {
            Some(position) if self.rng.chance(80) => position,
            _ if self.rng.chance(15) => plus(ExprKind::Len(array.clone().into()).into(), -1),
            _ if self.sometimes(Input, 15) && self.has(Effects) && self.afford(2).is_some() => {
                input(int(0), int(1))
            }
            _ => int(self.rng.range(0..=last.min(2))),
        };
        Some(index(array, position))
    }

    /// A cell of memory that holds a `kind`.
    fn cell(&mut self, kind: Kind) -> Option<Expr> {
        if self.rng.chance(50) {
            self.field(kind).or_else(|| self.dereference(kind))
        } else {
            self.dereference(kind).or_else(|| self.field(kind))
        }
    }

    /// A new object, or an address.
    fn fresh(&mut self, kind: Kind) -> Option<Expr> {
        let fresh = match kind.target() {
            Some(target) => {
                ExprKind::AddressOf(Ident::new(self.find(target, Variable::is_writable)?))
            }
            None if kind == Kind::Record => {
                ExprKind::New(self.rng.pick(&["T", "T", "T", "U"]).into())
            }
            None => ExprKind::NewArray(self.length().into()),
        };
        Some(fresh.into())
    }

    fn length(&mut self) -> Expr {
        if let Some(size) = self.varying().filter(|_| self.rng.chance(40)) {
            let (least, greatest) = self.bounds(&size);
            if &greatest - &least <= 5.into() {
                let smallest = self.rng.pick(&[-1, 0, 1, 1, 1, 1, 2, 2]);
                return plus(size, Int::from(smallest) - least);
            }
        }
        int(if self.sometimes(Big, 10) { 1 << 32 } else { self.rng.range(1..=4) })
    }

    pub(super) fn first_reference(&mut self, kind: Kind) -> Expr {
        let alias = self.rng.chance(25).then(|| self.base(kind)).flatten();
        alias.or_else(|| self.fresh(kind)).unwrap_or_else(null)
    }

    /// Fills in a new record, most of the time, so that reading it does not multiply the runs.
    pub(super) fn first_contents(&mut self, name: &Name, value: &Expr) -> Block {
        if matches!(value.kind, ExprKind::New(_)) && self.rng.chance(70) {
            let value = self.readable(Kind::Int).filter(|_| self.rng.chance(40));
            return vec![assign(
                field(var(name), "val"),
                value.unwrap_or_else(|| int(self.constant())),
            )];
        }
        Vec::new()
    }

    /// Any value of this kind.
    pub(super) fn value(&mut self, kind: Kind) -> Expr {
        if kind == Kind::Int {
            return self.integer();
        }
        let value = match self.rng.below(20) {
            0..=6 => self.fresh(kind),
            7..=9 => self.cell(kind),
            10 => Some(null()),
            11 if self.has(Conditional) => Some(self.either(|g| g.first_reference(kind))),
            12 | 13 if self.has(Effects) => self.call_returning(kind),
            _ => self.readable(kind),
        };
        value.unwrap_or_else(|| self.first_reference(kind))
    }

    /// `p == q`, `p->next != null` and the like.
    pub(super) fn alias_test(&mut self) -> Option<Expr> {
        let kind = self.reference_kind()?;
        let left = if self.rng.chance(25) { self.cell(kind)? } else { self.readable(kind)? };
        let right = self.readable(kind).filter(|right| *right != left && self.rng.chance(80));
        if right.is_none() && self.has(Logic) && self.sometimes(Conditional, 50) {
            return Some(not(left));
        }
        Some(compare(
            left,
            self.rng.pick(&[CompareOp::Eq, CompareOp::Ne]),
            right.unwrap_or_else(null),
        ))
    }

    /// Stores into an integer cell, or loads from it.
    fn access(&mut self, cell: Expr) -> Option<Block> {
        if self.rng.chance(35) {
            let target = self.writable(Kind::Int)?;
            return one(self.assignment(Kind::Int, target, cell));
        }
        // The parser keeps `+=` only where the target must not be evaluated twice.
        let once = cell.any(&mut |e| matches!(e.kind, ExprKind::Input(_) | ExprKind::Call(..)));
        let op =
            (once && self.rng.chance(60)).then(|| self.rng.pick(&[BinaryOp::Add, BinaryOp::Sub]));
        let value = match self.rng.below(4) {
            0 => int(self.constant()),
            1 if !once => plus(cell.clone(), self.rng.pick(&[1, 2, -1])),
            _ => self.integer(),
        };
        one(StmtKind::Assign { target: cell, op, value })
    }

    fn redirect(&mut self, kind: Kind) -> Option<Block> {
        let cell = self.rng.chance(40).then(|| self.cell(kind)).flatten();
        let target = cell.or_else(|| self.writable(kind))?;
        let value = Some(self.value(kind)).filter(|value| *value != target);
        let value = value.unwrap_or_else(|| self.fresh(kind).unwrap_or_else(null));
        let mut block = vec![self.assignment(kind, target.clone(), value.clone())];
        if let ExprKind::Var(name) = &target.kind {
            block.extend(self.first_contents(&name.name, &value));
        }
        Some(block)
    }

    pub(super) fn array_statement(&mut self) -> Option<Block> {
        match self.rng.below(10) {
            0 | 1 => self.redirect(Kind::Array),
            2 | 3 => self.array_loop(),
            _ => self.element().and_then(|cell| self.access(cell)),
        }
    }

    /// A statement about records, or about pointers to variables.
    pub(super) fn memory_statement(&mut self, kind: Kind) -> Option<Block> {
        match self.rng.below(20) {
            0..=2 => self.redirect(kind),
            3 | 4 => self.reference_kind().and_then(|kind| self.redirect(kind)),
            5..=7 => self.redirect_in_a_branch(kind),
            8 => self.guarded(kind),
            9 => self.alias_branch(),
            10..=12 if kind == Kind::Record => self.build_list(),
            13 if kind == Kind::Record => self.walk_list(),
            _ => self.access_through(kind),
        }
    }

    fn access_through(&mut self, kind: Kind) -> Option<Block> {
        let cell =
            if kind == Kind::Record { self.field(Kind::Int) } else { self.dereference(Kind::Int) };
        self.access(cell?)
    }

    /// Redirects a pointer in some runs only, and goes on to use a pointer of that kind.
    fn redirect_in_a_branch(&mut self, kind: Kind) -> Option<Block> {
        (self.has(If) && self.may_nest()).then_some(())?;
        let test = self.condition();
        let taken = self.split(&test).0;
        let then = self.among(taken, |g| g.scoped(|g| g.redirect(kind)));
        let branch = when(test, then.unwrap_or_else(|| self.block()));
        Some(std::iter::once(branch).chain(self.access_through(kind).unwrap_or_default()).collect())
    }

    fn alias_branch(&mut self) -> Option<Block> {
        (self.has(If) && self.may_nest()).then_some(())?;
        let test = self.alias_test()?;
        one(StmtKind::If { test, then: self.block(), otherwise: self.block() })
    }

    /// `if (p->next != null) { … }`, with a body that may go through it.
    fn guarded(&mut self, kind: Kind) -> Option<Block> {
        (self.has(If) && self.may_nest()).then_some(())?;
        let reference = self.cell(kind).or_else(|| self.readable(kind))?;
        self.valid.push((kind, reference.clone()));
        one(when(compare(reference, CompareOp::Ne, null()), self.block()))
    }

    /// A loop over the cells of an array.
    fn array_loop(&mut self) -> Option<Block> {
        let form = self.form()?;
        let (array, counter) = (self.base(Kind::Array)?, self.free_counter()?);
        let length: Expr = ExprKind::Len(array.clone().into()).into();
        self.within(&length, 1, 6).then_some(())?;
        let control = match self.rng.chance(75) {
            true => self.counting(&counter, int(0), length, 1),
            false => self.counting(&counter, plus(length, -1), int(-1), -1),
        };
        let cell = index(array, var(&counter));
        Some(self.write_loop(form, control, |g| g.access(cell).unwrap_or_default()))
    }

    /// A loop that puts new records at the front of a list.
    fn build_list(&mut self) -> Option<Block> {
        let (form, counter) = (self.form()?, self.free_counter()?);
        let head = self.writable(Kind::Record)?;
        let node = self.writable(Kind::Record).filter(|node| *node != head)?;
        let length = int(self.rng.range(2..=3));
        let control = self.counting(&counter, int(0), length, 1);
        let mut block = self.write_loop(form, control, |g| {
            let mut body = vec![
                g.assignment(Kind::Record, node.clone(), ExprKind::New("T".into()).into()),
                assign(field(node.clone(), "next"), head.clone()),
                assign(field(node.clone(), "val"), g.atom()),
            ];
            body.extend(g.scoped(|g| g.statements(1)));
            // Moved first, the head stays one record behind the newest.
            let position = if g.rng.chance(50) { 0 } else { body.len() };
            body.insert(position, g.assignment(Kind::Record, head, node));
            body
        });
        block.extend(self.memory_statement(Kind::Record).unwrap_or_default());
        Some(block)
    }

    /// A loop that follows `next` to the last record of a list.
    fn walk_list(&mut self) -> Option<Block> {
        let form = self.form().filter(|&form| matches!(form, LoopForm::While | LoopForm::For))?;
        let (first, cursor) = (self.base(Kind::Record)?, self.writable(Kind::Record)?);
        let start = vec![self.assignment(Kind::Record, cursor.clone(), first)];
        let next = field(cursor.clone(), "next");
        let (looked_at, end) = match self.rng.chance(50) {
            true => (cursor.clone(), null()),
            false => (next.clone(), int(1)),
        };
        let test = compare(looked_at, CompareOp::Ne, null());
        let step = vec![assign(cursor.clone(), next)];
        let control = LoopControl { start, test, step, fixed: [cursor.clone(), end] };
        Some(self.write_loop(form, control, |g| g.access(field(cursor, "val")).unwrap_or_default()))
    }
}
