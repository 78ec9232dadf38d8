//! What is known of a program's concrete behaviour, shared by all the analyses of that program.

use std::cell::OnceCell;
use std::sync::Arc;

use super::{Property, Violation};
use crate::cfg::Cfg;
use crate::concrete::{
    CollectOptions, Collection, Failure, Limits, Run, RunOptions, StateId, Witness, collect, run,
};
use crate::expr::{BinaryOp, Expr, UnaryOp};
use crate::syntax::build::{binary, int};
use crate::syntax::tree::ExprKind;
use crate::syntax::{PointId, Program, walk};

/// The most runs whose traces are kept, and the most steps of each.
const MAX_TRACES: usize = 64;
const MAX_TRACE_STEPS: usize = 2_000;
const SHORT_RUN: usize = 40;
const THOROUGH_STATES: usize = 400;
const MAX_AIMED_STATES: usize = 400;

pub struct Evidence {
    pub cfg: Arc<Cfg>,
    pub collection: Collection,
    with_definitions: OnceCell<Collection>,
    short_run: OnceCell<Option<Run>>,
    failing_run: OnceCell<Option<Run>>,
    /// What the tests of the machine and of `verify` found, which are made once for all analyses.
    pub(super) shared_violation: OnceCell<Option<Violation>>,
}

impl Evidence {
    pub fn collect(cfg: Arc<Cfg>, options: &CollectOptions) -> Evidence {
        let collection = collect(&cfg, options);
        Evidence::new(cfg, collection)
    }

    pub fn new(cfg: Arc<Cfg>, collection: Collection) -> Evidence {
        let (with_definitions, shared_violation, short_run, failing_run) = Default::default();
        Evidence { cfg, collection, with_definitions, shared_violation, short_run, failing_run }
    }

    /// Whether the collection was allowed enough states to be worth the costlier tests too.
    pub(super) fn is_thorough(&self) -> bool {
        self.collection.options().max_states >= THOROUGH_STATES
    }

    /// A small collection whose sampled runs try to make `claims` false.
    pub(super) fn aimed_at(&self, claims: Vec<(PointId, Expr)>) -> Collection {
        let bounds = self.collection.options().clone();
        let max_states = (bounds.max_states / 8).min(MAX_AIMED_STATES);
        let limits =
            Limits { steps: bounds.limits.steps.min(10 * max_states as u64), ..bounds.limits };
        collect(&self.cfg, &CollectOptions { claims, max_states, limits, ..bounds })
    }

    /// The runs up to where a value would not fit C's `long long`. Points and variables keep their numbers.
    pub fn within_words(&self) -> Option<Evidence> {
        let mut tree = self.cfg.program.tree.clone();
        // Only the results of binary operators are held to the limit on size.
        walk::edit_expressions(&mut tree, &mut |expr| {
            if let ExprKind::Unary(UnaryOp::Neg, operand) = &expr.kind {
                *expr = binary(int(0), BinaryOp::Sub, (**operand).clone());
            }
        });
        let cfg = Cfg::lower(Program::check(tree).ok()?.into(), self.cfg.init);
        let mut bounds = self.collection.options().clone();
        bounds.limits.bits = 63;
        Some(Evidence::collect(cfg.into(), &bounds))
    }

    /// The collection in which each variable also knows the point that last assigned it.
    pub(super) fn with_definitions(&self) -> &Collection {
        self.with_definitions.get_or_init(|| {
            collect(
                &self.cfg,
                &CollectOptions { definitions: true, ..self.collection.options().clone() },
            )
        })
    }

    /// A violation at the check that `failure` fails, shown by its run.
    pub(super) fn violation_by(
        &self,
        property: Property,
        message: impl Into<String>,
        failure: &Failure,
    ) -> Violation {
        let witness = self.collection.failure_witness(&self.cfg, failure);
        let point = self.cfg.check(failure.check).point;
        Violation::new(property, message).at(point).shown_by(failure.state.clone(), witness)
    }

    /// The last state found at each of some points: one for each hundred states that the
    /// collection may hold, but at least two and at most `most`.
    pub(super) fn some_last_states(&self, most: usize) -> Vec<StateId> {
        let points = self.cfg.program.point_ids();
        let ends: Vec<_> = points.filter_map(|point| self.collection.at(point).last()).collect();
        let wanted = (self.collection.options().max_states / 100).clamp(2, most);
        let stride = ends.len().div_ceil(wanted).max(1);
        ends.into_iter().rev().step_by(stride).copied().collect()
    }

    /// Traced runs through some of the collected states.
    pub(super) fn traces(&self) -> impl Iterator<Item = Run> {
        let steps = self.collection.options().max_states.min(MAX_TRACE_STEPS);
        let states = self.some_last_states(MAX_TRACES).into_iter().zip(0..);
        states.map_while(move |(state, seed)| {
            self.trace(self.collection.witness(&self.cfg, state), seed, steps)
        })
    }

    /// The start of the first of [`Evidence::traces`].
    pub(super) fn short_run(&self) -> Option<&Run> {
        let witness =
            || Some(self.collection.witness(&self.cfg, *self.some_last_states(2).first()?));
        self.short_run.get_or_init(|| self.trace(witness()?, 0, SHORT_RUN)).as_ref()
    }

    /// The start of a run that fails a check.
    pub(super) fn failing_run(&self) -> Option<&Run> {
        let witness =
            || Some(self.collection.failure_witness(&self.cfg, self.collection.failures.first()?));
        self.failing_run.get_or_init(|| self.trace(witness()?, 0, SHORT_RUN)).as_ref()
    }

    /// `None` once the interrupt is due.
    fn trace(&self, given: Witness, seed: u64, steps: usize) -> Option<Run> {
        let bounds = Some(self.collection.options()).filter(|it| !it.interrupt.is_due())?;
        let limits = Limits { steps: steps as u64, bits: bounds.limits.bits, ..Limits::RUN };
        let options = RunOptions {
            given,
            seed,
            limits,
            record: true,
            trace: true,
            definitions: true,
            ..RunOptions::default()
        };
        let traced = run(&self.cfg, &options).ok()?;
        // A run that was cut has not asked for all of its answers.
        let is_longer = options.given.lengths() > traced.witness.lengths();
        Some(Run { witness: if is_longer { options.given } else { traced.witness }, ..traced })
    }
}
