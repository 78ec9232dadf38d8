//! What is known of a program's concrete behaviour, shared by all the analyses of that program.

use std::cell::OnceCell;
use std::sync::Arc;

use crate::cfg::Cfg;
use crate::concrete::{CollectOptions, Collection, Limits, Run, RunOptions, collect, run};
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
}

impl Evidence {
    pub fn collect(cfg: Arc<Cfg>, options: &CollectOptions) -> Evidence {
        Evidence { collection: collect(&cfg, options), cfg, with_definitions: OnceCell::new() }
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

    /// Traced runs through the last state found at each of some points, as far as the collection's
    /// size warrants.
    pub(super) fn traces(&self) -> impl Iterator<Item = Run> {
        let bounds = self.collection.options();
        let steps = bounds.max_states.min(MAX_TRACE_STEPS) as u64;
        let points = self.cfg.program.point_ids();
        let ends: Vec<_> = points.filter_map(|point| self.collection.at(point).last()).collect();
        let stride = ends.len().div_ceil((bounds.max_states / 100).clamp(2, MAX_TRACES)).max(1);
        ends.into_iter().rev().step_by(stride).zip(0..).filter_map(move |(&state, seed)| {
            let options = RunOptions {
                given: self.collection.witness(&self.cfg, state),
                seed,
                limits: Limits { steps, bits: bounds.limits.bits, ..Limits::RUN },
                record: true,
                trace: true,
                ..RunOptions::default()
            };
            run(&self.cfg, &options).ok()
        })
    }
}
