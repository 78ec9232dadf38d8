//! What the analyses say of a program, in the form in which the rewriting asks for it.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::analysis::{Analysis, Options, Outcome, Refusal, Verdict};
use crate::cfg::{Cfg, Check, Init};
use crate::domains::Numeric;
use crate::expr::Var;
use crate::lattice::Lattice;
use crate::lattice::solver::Stop;
use crate::syntax::tree::{Stmt, StmtKind};
use crate::syntax::{Diagnostic, PointId, Span, walk};

#[derive(Debug, thiserror::Error)]
pub enum Unoptimized {
    #[error(transparent)]
    Refused(#[from] Refusal),
    #[error("the analysis did not stabilise, so nothing is known to be safe to change")]
    Unstable,
    #[error("interrupted")]
    Interrupted,
    #[error(transparent)]
    Untranslatable(Diagnostic),
}

pub struct Facts {
    pub cfg: Arc<Cfg>,
    outcome: Outcome,
    /// The reads that may find an integer that was never assigned.
    unassigned: FxHashSet<(PointId, Var)>,
    /// The ranges of the text that hold a check which may fail.
    fallible: FxHashSet<(u32, u32)>,
    /// The statements of which some part may run. A `for` may run its initialiser and never come
    /// to its point.
    begun: FxHashSet<PointId>,
    jump_targets: FxHashSet<PointId>,
}

impl Facts {
    pub fn of(
        cfg: &Arc<Cfg>,
        analysis: &Analysis,
        options: &Options,
    ) -> Result<Facts, Unoptimized> {
        let solve = |analysis: &Analysis, options| {
            let outcome = analysis.run(cfg, options)?;
            match outcome.stop() {
                Stop::Stable => Ok(outcome),
                Stop::IterationLimit => Err(Unoptimized::Unstable),
                Stop::Interrupted => Err(Unoptimized::Interrupted),
            }
        };
        let outcome = solve(analysis, options)?;
        let mut unassigned = FxHashSet::default();
        if cfg.init == Init::Any {
            let plain = Options { interrupt: options.interrupt.clone(), ..Options::default() };
            let defined = solve(&"defined".parse().expect("it is built in"), &plain)?;
            unassigned.extend(defined.unassigned_reads().iter().map(|read| (read.point, read.var)));
        }
        let unproved = outcome.checks().into_iter().filter(|(_, verdict)| !verdict.is_safe());
        let fallible = unproved.map(|(check, _)| range(cfg.check(check).span)).collect();
        let reached =
            cfg.node_ids().filter(|&node| outcome.numbers_at(node).any(|state| !state.is_bottom()));
        let begun = reached.map(|node| cfg.node(node).statement).collect();
        let mut jump_targets = FxHashSet::default();
        walk::statements(&cfg.program.tree, &mut |stmt| {
            if let StmtKind::Goto(label) = &stmt.kind {
                jump_targets.insert(PointId::new(label.id));
            }
        });
        Ok(Facts { cfg: cfg.clone(), outcome, unassigned, fallible, begun, jump_targets })
    }

    pub fn needless_checks(&self) -> Vec<(Check, Verdict)> {
        let safe = self.outcome.checks().into_iter().filter(|(_, verdict)| verdict.is_safe());
        safe.map(|(check, verdict)| (self.cfg.check(check).clone(), verdict)).collect()
    }

    /// What is known of the integers at a point; nothing, if no run comes there.
    pub fn numbers(&self, point: PointId) -> Numeric {
        let invariant = self.outcome.at(point);
        if invariant.is_bottom() { self.top() } else { invariant.numbers().clone() }
    }

    pub fn top(&self) -> Numeric {
        self.outcome.domain().top()
    }

    /// Whether `stmt`, or a statement inside it, may run.
    pub fn may_run(&self, stmt: &Stmt) -> bool {
        stmt.any(&mut |inner| match (&inner.kind, inner.point) {
            (_, None) => false,
            (StmtKind::For { .. }, Some(point)) => self.begun.contains(&point),
            (_, Some(point)) => !self.outcome.at(point).is_bottom(),
        })
    }

    pub fn may_fail(&self, span: Span) -> bool {
        self.fallible.contains(&range(span))
    }

    pub fn may_be_unassigned(&self, point: PointId, var: Var) -> bool {
        self.unassigned.contains(&(point, var))
    }

    pub fn has_jumps(&self) -> bool {
        !self.jump_targets.is_empty()
    }

    /// Whether a `goto` leads to `stmt` or into it.
    pub fn is_jumped_into(&self, stmt: &Stmt) -> bool {
        let is_target = |point: PointId| self.jump_targets.contains(&point);
        self.has_jumps() && stmt.any(&mut |inner| inner.point.is_some_and(is_target))
    }
}

fn range(span: Span) -> (u32, u32) {
    (span.start, span.end)
}
