//! Locals that may be read before they are assigned, found by a backward analysis of liveness.
//!
//! Only those become an `input` over their type. Giving every `int i;` one would be as right, but
//! a collection would then try four billion values that nothing reads.

use rustc_hash::FxHashMap;

use super::lifetimes::refuse_jumps_back;
use super::names::Variable;
use super::{CType, Translated};
use crate::syntax::tree::{Block, Expr, ExprKind, Ident, Stmt, StmtKind};
use crate::syntax::{Diagnostic, Name};

/// Gives values to the variables of `body`, which are those from `first` on, where they need one.
pub fn give_first_values(body: &mut Block, variables: &[Variable], first: usize) -> Translated {
    let none = Locals(vec![0; (variables.len() - first).div_ceil(64)]);
    let mut liveness = Liveness {
        variables,
        first,
        unassigned: none.clone(),
        outside: none.clone(),
        none,
        ..Liveness::default()
    };
    loop {
        (liveness.changed, liveness.loops_seen) = (false, 0);
        liveness.block(body, liveness.none.clone());
        if !liveness.changed {
            let mut skipped = liveness.none.clone();
            liveness.skipped.values().for_each(|locals| _ = skipped.add(locals));
            refuse_jumps_back(body, variables, |id| id >= first && skipped.contains(id - first))?;
            return liveness.mend(body);
        }
    }
}

/// A set of locals, a bit for each.
#[derive(Clone, Default)]
struct Locals(Vec<u64>);

impl Locals {
    fn contains(&self, local: usize) -> bool {
        self.0[local / 64] >> (local % 64) & 1 == 1
    }

    fn set(&mut self, local: usize, member: bool) {
        self.0[local / 64] =
            self.0[local / 64] & !(1 << (local % 64)) | u64::from(member) << (local % 64);
    }

    /// Adds `others`, and says whether that was news.
    fn add(&mut self, others: &Locals) -> bool {
        self.0
            .iter_mut()
            .zip(&others.0)
            .fold(false, |grew, (own, other)| grew | (std::mem::replace(own, *own | other) != *own))
    }
}

/// A place that control can come back to.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Join {
    Label(Name),
    Loop(usize),
}

#[derive(Default)]
struct Liveness<'v> {
    variables: &'v [Variable],
    first: usize,
    none: Locals,
    joins: FxHashMap<Join, Locals>,
    changed: bool,
    loops_seen: usize,
    /// What is live after a `break` and after a `continue`, innermost last.
    loops: Vec<(Locals, Locals)>,
    /// The locals that are declared somewhere, but not in scope at this place.
    outside: Locals,
    /// The locals that are live just after a declaration without a value.
    unassigned: Locals,
    /// For each label, the live locals whose declaration a jump to it passes over.
    skipped: FxHashMap<Name, Locals>,
}

impl Liveness<'_> {
    fn local(&self, name: &Ident) -> Option<usize> {
        (name.id as usize)
            .checked_sub(self.first)
            .filter(|_| !self.variables[name.id as usize].is_global)
    }

    fn block(&mut self, block: &Block, after: Locals) -> Locals {
        for statement in block {
            let StmtKind::Declare(declarations) = &statement.kind else { continue };
            for declaration in declarations {
                self.local(&declaration.name)
                    .into_iter()
                    .for_each(|local| self.outside.set(local, false));
            }
        }
        block.iter().rev().fold(after, |live, statement| self.statement(statement, live))
    }

    fn statement(&mut self, statement: &Stmt, after: Locals) -> Locals {
        let mut live = self.through(&statement.kind, after);
        let is_overwritten = |expr: &Expr| matches!(&statement.kind, StmtKind::Assign { target, .. } if std::ptr::eq(target, expr) && matches!(expr.kind, ExprKind::Var(_)));
        if !matches!(statement.kind, StmtKind::DoWhile { .. } | StmtKind::For { .. }) {
            statement
                .exprs()
                .into_iter()
                .filter(|expr| !is_overwritten(expr))
                .for_each(|expr| self.read(expr, &mut live));
        }
        if let Some(label) = &statement.label {
            self.record(Join::Label(label.name.clone()), &live);
        }
        live
    }

    /// What is live once the statement's own expressions have been read.
    fn through(&mut self, kind: &StmtKind, mut live: Locals) -> Locals {
        match kind {
            StmtKind::Declare(declarations) => {
                for declaration in declarations {
                    let Some(local) = self.local(&declaration.name) else { continue };
                    self.unassigned.set(local, live.contains(local) && declaration.value.is_none());
                    self.outside.set(local, true);
                    live.set(local, false);
                }
            }
            StmtKind::Assign { target: Expr { kind: ExprKind::Var(name), .. }, .. } => {
                self.local(name).into_iter().for_each(|local| live.set(local, false));
            }
            StmtKind::Block(body) => return self.block(body, live),
            StmtKind::If { then, otherwise, .. } => {
                let other = self.block(otherwise, live.clone());
                live = self.block(then, live);
                live.add(&other);
            }
            StmtKind::While { test, body } => return self.repeat(test, body, live).0,
            StmtKind::DoWhile { test, body } => return self.repeat(test, body, live).1,
            // The only `for` that is emitted fills an array, and assigns nothing that outlives it.
            StmtKind::For { test, .. } => {
                test.operands().skip(1).for_each(|length| self.read(length, &mut live))
            }
            StmtKind::Goto(label) => return self.jump(label),
            StmtKind::Break | StmtKind::Continue if let Some((after, next)) = self.loops.last() => {
                return if *kind == StmtKind::Break { after.clone() } else { next.clone() };
            }
            StmtKind::Return(_) => return self.none.clone(),
            _ => {}
        }
        live
    }

    /// What is live before the test of a loop, and before its body.
    fn repeat(&mut self, test: &Expr, body: &Block, after: Locals) -> (Locals, Locals) {
        self.loops_seen += 1;
        let join = Join::Loop(self.loops_seen);
        let mut at_test = self.at(&join);
        if test.kind != ExprKind::Bool(true) {
            at_test.add(&after);
        }
        self.read(test, &mut at_test);
        self.loops.push((after, at_test.clone()));
        let at_body = self.block(body, at_test.clone());
        self.loops.pop();
        self.record(join, &at_body);
        at_test.add(&at_body);
        (at_test, at_body)
    }

    fn jump(&mut self, label: &Ident) -> Locals {
        let mut live = self.at(&Join::Label(label.name.clone()));
        let skipped = self.skipped.entry(label.name.clone()).or_insert_with(|| self.none.clone());
        for ((live, outside), skipped) in live.0.iter_mut().zip(&self.outside.0).zip(&mut skipped.0)
        {
            *skipped |= *live & outside;
            *live &= !outside;
        }
        live
    }

    fn at(&self, join: &Join) -> Locals {
        self.joins.get(join).unwrap_or(&self.none).clone()
    }

    fn record(&mut self, join: Join, live: &Locals) {
        self.changed |= self.joins.entry(join).or_insert_with(|| self.none.clone()).add(live);
    }

    fn read(&self, expr: &Expr, live: &mut Locals) {
        if let ExprKind::Var(name) | ExprKind::AddressOf(name) = &expr.kind {
            self.local(name).into_iter().for_each(|local| live.set(local, true));
        }
        expr.operands().for_each(|operand| self.read(operand, live));
    }

    fn mend(&self, block: &mut Block) -> Translated {
        for mut statement in std::mem::take(block) {
            statement.blocks_mut().try_for_each(|inner| self.mend(inner))?;
            if let StmtKind::Declare(declarations) = &mut statement.kind {
                for declaration in declarations {
                    let is_read = self
                        .local(&declaration.name)
                        .is_some_and(|local| self.unassigned.contains(local));
                    if let (true, CType::Int(ty)) =
                        (is_read, &self.variables[declaration.name.id as usize].ty)
                    {
                        declaration.value = Some(ty.input(statement.span).expr);
                    }
                }
            }
            for range in statement
                .label
                .as_ref()
                .map(|label| self.ranges_at(label))
                .transpose()?
                .unwrap_or_default()
            {
                block.push(Stmt {
                    label: statement.label.take(),
                    span: statement.span,
                    ..StmtKind::Assume(range).into()
                });
            }
            block.push(statement);
        }
        Ok(())
    }

    /// A variable whose declaration was jumped over is arbitrary, so its label says that it is of its type.
    fn ranges_at(&self, label: &Ident) -> Translated<Vec<Expr>> {
        let Some(skipped) =
            self.skipped.get(&label.name).filter(|it| it.0.iter().any(|&word| word != 0))
        else {
            return Ok(Vec::new());
        };
        let locals = self.variables[self.first..]
            .iter()
            .enumerate()
            .filter(|&(local, _)| skipped.contains(local));
        let range = |(_, variable): (usize, &Variable)| match variable.ty {
            CType::Int(ty) if !variable.is_boxed => {
                Some(Ok(ty.contains(&ExprKind::Var(Ident::new(variable.name.clone())).into())))
            }
            CType::Pointer(_) => None,
            _ => {
                let message = format!(
                    "a jump to here past the declaration of `{}` is not supported",
                    variable.name
                );
                Some(Err(Diagnostic::error(label.span, message)))
            }
        };
        locals.filter_map(range).collect()
    }
}
