//! What analysis is for: a simpler program that behaves the same.
//!
//! It consumes the same inputs and arbitrary values, prints the same output and ends the same way.
//! So only *silent* work is ever removed: work that makes no choice, calls nothing and cannot fail.
//! The values that variables have at the end are not kept.
//!
//! Source: Wegman and Zadeck, "Constant propagation with conditional branches", 1991.

pub mod campaign;
mod changes;
mod dead;
mod expressions;
mod facts;
mod statements;
#[cfg(test)]
mod tests;
mod tidy;

use std::sync::Arc;

pub use changes::Changes;
pub(super) use dead::find as dead_assignments;
pub use facts::Unoptimized;

use crate::analysis::{Analysis, Options, Verdict};
use crate::cfg::{Cfg, Check, Init};
use crate::dialects::Dialect;
use crate::syntax::{Limits, Program, Sort, Tree, walk, with_all_points};
use changes::Keep;
use facts::Facts;

/// Each round analyses afresh what the last one left. Stopping after any round is correct.
const MAX_ROUNDS: usize = 12;

pub struct Optimized {
    pub program: Arc<Program>,
    pub changes: Changes,
    /// The checks of the original program that no run fails, in source order.
    pub needless: Vec<(Check, Verdict)>,
}

pub fn optimize(
    mut program: Arc<Program>,
    init: Init,
    analysis: &Analysis,
    options: &Options,
) -> Result<Optimized, Unoptimized> {
    // The rewriting takes a statement with no point for one that never runs.
    if !matches!(Dialect::of(&program), Dialect::Imp | Dialect::C) {
        program =
            with_all_points(&program, Limits::DEFAULT).map_err(Unoptimized::Untranslatable)?.into();
    }
    let analyse = |program: &Arc<Program>| {
        Facts::of(&Arc::new(Cfg::lower(program.clone(), init)), analysis, options)
    };
    let mut facts = analyse(&program)?;
    let needless = facts.needless_checks();
    let mut changes = Changes::default();
    for _ in 0..MAX_ROUNDS {
        // A type may have been inferred from a statement that is dead, which must then stay.
        let round = simplify(&facts, Keep::Nothing).or_else(|| simplify(&facts, Keep::References));
        let Some((simpler, made)) = round.filter(|(new, _)| new.tree != program.tree) else {
            break;
        };
        program = Arc::new(simpler);
        changes += made;
        let Ok(next) = analyse(&program) else { break };
        facts = next;
    }
    if options.interrupt.is_due() {
        return Err(Unoptimized::Interrupted);
    }
    Ok(Optimized { program, changes, needless })
}

/// One round; `None` if it would turn a pointer or an array into an integer.
fn simplify(facts: &Facts, keep: Keep) -> Option<(Program, Changes)> {
    let program = &facts.cfg.program;
    let (mut tree, mut changes, silent) = statements::fold(facts, keep);
    if tree == program.tree {
        changes.dead_assignments = dead::remove(&facts.cfg, &silent, &mut tree);
    }
    tidy::tidy(program, &mut tree, keep);
    let before = integer_places(&tree);
    let simpler = Program::check(tree).ok()?;
    (integer_places(&simpler.tree) == before).then_some((simpler, changes))
}

/// For each expression, whether it is an integer.
fn integer_places(tree: &Tree) -> Vec<bool> {
    let mut places = Vec::new();
    walk::expressions(tree, &mut |expr| places.push(expr.sort == Sort::Int));
    places
}
