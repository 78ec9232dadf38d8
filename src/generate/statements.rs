//! Statements without loops: assignments, claims, branches and jumps.

use super::Feature::*;
use super::generator::Generator;
use super::symbols::Kind;
use crate::syntax::Name;
use crate::syntax::build::{goto, labelled, plus, when};
use crate::syntax::tree::{Block, Expr, Stmt, StmtKind};

const MAX_NESTING: u32 = 3;

pub(super) fn one(statement: impl Into<Stmt>) -> Option<Block> {
    Some(vec![statement.into()])
}

impl Generator<'_> {
    /// Up to `count` statements, as far as the fuel goes.
    pub(super) fn statements(&mut self, count: u32) -> Block {
        let mut block = Vec::new();
        for _ in 0..count {
            if self.fuel == 0 {
                break;
            }
            block.extend(self.statement());
        }
        block
    }

    /// One statement, with any that it needs around it.
    fn statement(&mut self) -> Block {
        self.fuel = self.fuel.saturating_sub(1);
        let written = self.apply(&[
            (12, Assign, |g| g.update(|g, _| Some(g.integer()))),
            (2, Assign, |g| g.advance()),
            (6, Relations, |g| g.update(|g, target| g.related(target))),
            (2, Input, |g| g.update(|g, _| g.choice())),
            (3, Assume, |g| one(StmtKind::Assume(g.claim()))),
            (3, Assert, |g| one(StmtKind::Assert(g.claim()))),
            (2, Print, |g| one(StmtKind::Print(g.integer()))),
            (7, If, |g| g.branch()),
            (7, Assign, |g| g.repetition()),
            (4, Assign, |g| g.early_exit()),
            (2, Goto, |g| g.forward_jump()),
            (2, Locals, |g| g.may_nest().then(|| vec![StmtKind::Block(g.block()).into()])),
            (12, Arrays, |g| g.array_statement()),
            (16, Records, |g| g.memory_statement(Kind::Record)),
            (14, Pointers, |g| g.memory_statement(Kind::ToInt)),
            (12, Functions, |g| g.call_statement()),
            (8, Recursion, |g| g.call_statement()),
            (2, Functions, |g| g.claim_by_helper()),
        ]);
        written.unwrap_or_else(|| vec![StmtKind::Skip.into()])
    }

    pub(super) fn may_nest(&self) -> bool {
        self.around.nesting < MAX_NESTING
    }

    /// The inside of a branch or a loop, never empty.
    pub(super) fn block(&mut self) -> Block {
        self.scoped(|g| {
            let (start, mut block) = (g.variables.len(), Vec::new());
            while block.len() < 2 && g.sometimes(Locals, 40) {
                block.extend(g.local(start));
            }
            block.extend(g.statement());
            let more = g.rng.pick(&[0, 0, 1, 1, 2]);
            block.extend(g.statements(more));
            block
        })
    }

    /// Assigns to some integer variable.
    fn update(&mut self, value: fn(&mut Self, &Expr) -> Option<Expr>) -> Option<Block> {
        let target = self.writable(Kind::Int)?;
        let value = value(self, &target)?;
        one(self.assignment(Kind::Int, target, value))
    }

    /// `x = x + c`
    pub(super) fn advance(&mut self) -> Option<Block> {
        self.update(|g, target| {
            Some(plus(target.clone(), g.rng.pick(&[1, 1, 1, 2, 2, 3, 5, -1, -2])))
        })
    }

    fn branch(&mut self) -> Option<Block> {
        self.may_nest().then_some(())?;
        let test = self.condition();
        let (taken, passed) = self.split(&test);
        let then = self.among(taken, Generator::block);
        let otherwise =
            if self.rng.chance(55) { self.among(passed, Generator::block) } else { vec![] };
        one(StmtKind::If { test, then, otherwise })
    }

    /// `if (c) break;` and its kin.
    fn early_exit(&mut self) -> Option<Block> {
        (self.has(If) || self.sometimes(Break, 30)).then_some(())?;
        let jump = self.apply(&[
            (1, Break, |g| g.around.can_break.then(|| StmtKind::Break.into())),
            (1, Break, |g| g.around.can_continue.then(|| StmtKind::Continue.into())),
            (1, Goto, |g| g.rng.choose(&g.around.exits).map(goto)),
            (1, Functions, |g| g.around.function.is_some().then(|| g.return_statement())),
        ])?;
        one(if self.has(If) { when(self.condition(), vec![jump]) } else { jump })
    }

    pub(super) fn label(&mut self) -> Name {
        self.labels += 1;
        format!("L{}", self.labels).into()
    }

    /// `goto label`, taken in some runs if the program may branch.
    pub(super) fn jump_sometimes(&mut self, label: &Name) -> Stmt {
        if self.has(If) { when(self.condition(), vec![goto(label)]) } else { goto(label) }
    }

    /// Some statements that a jump, from before them or from inside, leaves out.
    fn forward_jump(&mut self) -> Option<Block> {
        let label = self.label();
        let mut block = vec![self.jump_sometimes(&label)];
        self.around.exits.push(label.clone());
        block.extend(self.statements(2));
        self.around.exits.pop();
        self.forget_path();
        block.extend(labelled(&label, self.statements(1)));
        Some(block)
    }
}
