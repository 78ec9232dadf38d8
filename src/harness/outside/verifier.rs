//! Programs for a C verifier, which says only whether a program is safe. In each a known run
//! violates an assertion, so "safe" is always wrong.
//! The idea is that of Klinger, Christakis and Wüstholz (2019).

use crate::cfg::CheckKind;
use crate::expr::{BinaryOp, CompareOp};
use crate::generate::shrink::Size;
use crate::generate::{Feature, Features, generate};
use crate::harness::check::Evidence;
use crate::random::Rng;
use crate::state::Object;
use crate::syntax::build::{binary, compare, int, var};
use crate::syntax::tree::{Expr, ExprKind, StmtKind};
use crate::syntax::{PointId, Program, Tree, walk};

/// Whether every run is known, and in C too does what it does here. A read of an unassigned integer
/// cuts the collection, and so does a value that is too large for a `long long`.
pub fn is_defined_in_c(evidence: &Evidence) -> bool {
    let Some(Evidence { cfg, collection, .. }) = evidence.within_words() else { return false };
    let (mut reader, points) = (collection.reader(&cfg), cfg.program.point_ids());
    let is_huge = |(_, object): (_, &Object)| matches!(object, Object::Array { length, .. } if length.bits() > 20);
    collection.is_complete()
        && collection.failures.iter().all(|it| cfg.check(it.check).kind == CheckKind::Assert)
        && points
            .flat_map(|point| collection.at(point))
            .all(|&id| !reader.read(id).heap.objects().any(is_huge))
}

/// A program that is defined in C, with one assertion, which some run violates.
pub fn unsafe_program(
    rng: &mut Rng,
    features: Features,
    observe: &dyn Fn(Program) -> Evidence,
) -> Tree {
    let features =
        features.without(Features::of(&[Feature::Assert, Feature::Big, Feature::Uninitialized]));
    let defined = |tree| Some(observe(Program::check(tree).ok()?)).filter(is_defined_in_c);
    let attempt = |_| {
        let tree = with_assertion(&defined(generate(rng, features))?, rng)?;
        (!defined(tree.clone())?.collection.failures.is_empty()).then_some(tree)
    };
    let never = || vec![StmtKind::Assert(ExprKind::Bool(false).into()).into()];
    (0..1000).find_map(attempt).unwrap_or_else(|| Tree { body: never(), ..Tree::default() })
}

/// The program with an assertion at its end, or before a statement, preferably a late one.
fn with_assertion(evidence: &Evidence, rng: &mut Rng) -> Option<Tree> {
    let program = &evidence.cfg.program;
    if program.entry.is_none() && rng.chance(50) {
        let mut tree = program.tree.clone();
        tree.body.push(StmtKind::Assert(nearly_true(evidence, program.exit(), rng)?).into());
        return Some(tree);
    }
    let count = Size::of(&program.tree).statements.max(1);
    let site = rng.below(count).max(rng.below(count));
    let (tree, inserted) = walk::at_statement(&program.tree, site, |block, position| {
        let claim = nearly_true(evidence, block[position].point?, rng)?;
        block.insert(position, StmtKind::Assert(claim).into());
        Some(())
    })?;
    inserted.map(|()| tree)
}

/// A condition on a variable, or on a difference of two, that only just fails at `point`.
fn nearly_true(
    Evidence { cfg, collection, .. }: &Evidence,
    point: PointId,
    rng: &mut Rng,
) -> Option<Expr> {
    let vars = cfg.program.visible_integers(point);
    let first = *rng.choose(&vars)?;
    let second = rng.choose(&vars).copied().filter(|&other| other != first && rng.chance(30));
    let mut reader = collection.reader(cfg);
    let value = |&id| {
        let state = reader.read(id);
        let minuend = state.integer(cfg, first)?.clone();
        second.map_or(Some(minuend.clone()), |other| Some(minuend - state.integer(cfg, other)?))
    };
    let values: Vec<_> = collection.at(point).iter().map(value).collect::<Option<_>>()?;
    let (op, bound) = match rng.below(3) {
        0 => (CompareOp::Lt, values.iter().max()?),
        1 => (CompareOp::Gt, values.iter().min()?),
        _ => (CompareOp::Ne, rng.choose(&values)?),
    };
    let named = |it| var(&cfg.program.variable(it).name);
    let subject =
        second.map_or(named(first), |other| binary(named(first), BinaryOp::Sub, named(other)));
    Some(compare(subject, op, int(bound.clone())))
}
