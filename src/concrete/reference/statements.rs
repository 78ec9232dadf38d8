//! Statements. A `goto` unwinds to a block that holds its label, and then searches it.

use super::behaviour::{Datum, Key, Stop};
use super::evaluator::{Evaluator, Result};
use crate::cfg::CheckKind;
use crate::syntax::PointId;
use crate::syntax::tree::{Declaration, Expr, Ident, Stmt, StmtKind};

/// How a statement ends.
enum Flow {
    Next,
    Break,
    Continue,
    Goto(PointId),
    Return(Option<Datum>),
}

/// The label that is being searched for, if one is.
type Seek = Option<PointId>;

fn holds_label(stmt: &Stmt, label: PointId) -> bool {
    stmt.any(&mut |inner| inner.point == Some(label))
}

impl Evaluator<'_> {
    pub(super) fn whole_program(&mut self) -> Result<()> {
        let program = self.program;
        if let (Flow::Next, Some(entry)) = (self.sequence(&program.tree.body, None)?, program.entry)
        {
            self.sequence(&program.tree.functions[entry.index()].body, None)?;
        }
        self.visit(program.exit())
    }

    pub(super) fn call(&mut self, name: &Ident, args: &[Expr]) -> Result<Option<Datum>> {
        let function = &self.program.tree.functions[name.id as usize];
        let args = args.iter().map(|arg| self.value(arg)).collect::<Result<Vec<_>>>()?;
        let (caller, statement) = (std::mem::take(&mut self.locals), self.statement);
        for ((_, param), datum) in function.params.iter().zip(args) {
            self.assign(param, datum);
        }
        let role = self.role.take();
        self.depth += 1;
        let flow = self.sequence(&function.body, None)?;
        self.depth -= 1;
        (self.locals, self.statement, self.role) = (caller, statement, role);
        Ok(if let Flow::Return(result) = flow { result } else { None })
    }

    fn assign(&mut self, name: &Ident, datum: Datum) {
        let place = (self.variable(name.var()), Key::Variable);
        self.write(place, self.program.variable(name.var()).sort, datum);
    }

    fn block(&mut self, block: &[Stmt], seek: Seek) -> Result<Flow> {
        let flow = self.sequence(block, seek)?;
        self.end_scope(block);
        Ok(flow)
    }

    fn end_scope(&mut self, block: &[Stmt]) {
        for stmt in block {
            if let StmtKind::Declare(names) = &stmt.kind {
                self.locals.retain(|var, _| names.iter().all(|it| it.name.var() != *var));
            }
        }
    }

    fn sequence(&mut self, block: &[Stmt], mut seek: Seek) -> Result<Flow> {
        let mut next = 0;
        loop {
            if let Some(label) = seek {
                match block.iter().position(|stmt| holds_label(stmt, label)) {
                    Some(position) => next = position,
                    None => return Ok(Flow::Goto(label)),
                }
            }
            let Some(stmt) = block.get(next) else { return Ok(Flow::Next) };
            self.spend(1)?;
            let inside = seek.take().filter(|&label| stmt.point != Some(label));
            match self.nested(|this| this.statement(stmt, inside))? {
                Flow::Next => next += 1,
                Flow::Goto(label) => seek = Some(label),
                other => return Ok(other),
            }
        }
    }

    fn statement(&mut self, stmt: &Stmt, seek: Seek) -> Result<Flow> {
        use StmtKind::*;
        let is_loop = matches!(stmt.kind, While { .. } | DoWhile { .. } | For { .. });
        if let Some(point) = stmt.point.filter(|_| seek.is_none() && !is_loop) {
            self.visit(point)?;
        }
        self.role.clone_from(&stmt.role);
        match &stmt.kind {
            Block(block) => self.block(block, seek),
            If { test, then, otherwise } => {
                let takes_then = match seek {
                    Some(label) => then.iter().any(|inner| holds_label(inner, label)),
                    None => self.holds(test)?,
                };
                self.block(if takes_then { then } else { otherwise }, seek)
            }
            While { test, body } => self.repeat(stmt, (Some(test), body, &[], None), seek),
            DoWhile { body, test } => self.repeat(stmt, (None, body, &[], Some(test)), seek),
            For { init, test, step, body } => {
                if seek.is_none() {
                    self.statement = stmt.point.unwrap_or(self.statement);
                    self.sequence(init, None)?;
                }
                let flow = self.repeat(stmt, (Some(test), body, step, None), seek)?;
                self.end_scope(init);
                Ok(flow)
            }
            Goto(label) => Ok(self.goto(PointId::new(label.id))),
            Break => Ok(Flow::Break),
            Continue => Ok(Flow::Continue),
            Return(value) => Ok(Flow::Return(value.as_ref().map(|e| self.value(e)).transpose()?)),
            simple => self.simple(simple).map(|()| Flow::Next),
        }
    }

    fn simple(&mut self, stmt: &StmtKind) -> Result<()> {
        match stmt {
            StmtKind::Declare(names) => {
                for Declaration { name, value, .. } in names {
                    if let Some(value) = value {
                        let datum = self.value(value)?;
                        self.assign(name, datum);
                    }
                }
            }
            StmtKind::Assign { target, op, value } => {
                let place = self.place(target)?;
                let datum = match op.map(|op| (op, self.read(place.clone(), target.sort))) {
                    Some((op, Ok(Datum::Int(old)))) => self.apply(op, &old, value)?,
                    _ => self.value(value)?,
                };
                self.write(place, target.sort, datum);
            }
            StmtKind::Call(name, args) => drop(self.call(name, args)?),
            StmtKind::Assume(test) if !self.holds(test)? => return Err(Stop::Blocked),
            StmtKind::Assert(test) => {
                self.holds(test).and_then(|it| self.check(CheckKind::Assert, it))?
            }
            StmtKind::Print(value) => self.integer(value).map(|it| self.seen.output.push(it))?,
            _ => {}
        }
        Ok(())
    }

    /// Any loop, as a test before each turn, a body, a step, and a test after each turn.
    fn repeat(
        &mut self,
        stmt: &Stmt,
        (before, body, step, after): (Option<&Expr>, &[Stmt], &[Stmt], Option<&Expr>),
        mut seek: Seek,
    ) -> Result<Flow> {
        let head = stmt.point.unwrap_or(self.statement);
        loop {
            if seek.is_none() {
                // A loop that a translation added has no point.
                match stmt.point {
                    Some(point) => self.visit(point)?,
                    None => self.spend(1)?,
                }
                if !before.map_or(Ok(true), |test| self.holds(test))? {
                    return Ok(Flow::Next);
                }
            }
            match self.block(body, seek.take())? {
                Flow::Next | Flow::Continue => self.statement = head,
                Flow::Break => return Ok(Flow::Next),
                other => return Ok(other),
            }
            self.block(step, None)?;
            if !after.map_or(Ok(true), |test| self.holds(test))? {
                return Ok(Flow::Next);
            }
        }
    }

    /// A jump ends the locals that are in scope here and not at the label.
    fn goto(&mut self, label: PointId) -> Flow {
        let program = self.program;
        let in_scope = |point| program.locals(program.point(point).scope);
        for var in in_scope(self.statement).filter(|&var| in_scope(label).all(|it| it != var)) {
            self.locals.remove(&var);
        }
        Flow::Goto(label)
    }
}
