//! What is known of a program's concrete behaviour, shared by all the analyses of that program.

use std::cell::OnceCell;
use std::sync::Arc;

use super::{Property, Violation};
use crate::cfg::Cfg;
use crate::concrete::{
    CollectOptions, Collection, Failure, Limits, Run, RunOptions, StateId, collect, run,
};
use crate::expr::{BinaryOp, UnaryOp};
use crate::syntax::build::{binary, int};
use crate::syntax::tree::ExprKind;
use crate::syntax::{Program, walk};

/// The most runs whose traces are kept, and the most steps of each.
const MAX_TRACES: usize = 64;
const MAX_TRACE_STEPS: usize = 2_000;

pub struct Evidence {
    pub cfg: Arc<Cfg>,
    pub collection: Collection,
    with_definitions: OnceCell<Collection>,
    /// What the tests of the machine and of `verify` found, which are made once for all analyses.
    pub(super) shared_violation: OnceCell<Option<Violation>>,
}

impl Evidence {
    pub fn collect(cfg: Arc<Cfg>, options: &CollectOptions) -> Evidence {
        let (with_definitions, shared_violation) = Default::default();
        Evidence { collection: collect(&cfg, options), cfg, with_definitions, shared_violation }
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
        let bounds = self.collection.options();
        let steps = bounds.max_states.min(MAX_TRACE_STEPS) as u64;
        let states = self.some_last_states(MAX_TRACES).into_iter();
        states.take_while(|_| !bounds.interrupt.is_due()).zip(0..).filter_map(
            move |(state, seed)| {
                let options = RunOptions {
                    given: self.collection.witness(&self.cfg, state),
                    seed,
                    limits: Limits { steps, bits: bounds.limits.bits, ..Limits::RUN },
                    record: true,
                    trace: true,
                    ..RunOptions::default()
                };
                run(&self.cfg, &options).ok()
            },
        )
    }
}
