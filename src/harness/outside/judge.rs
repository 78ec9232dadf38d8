//! A tool's claims, held against the collected states.

use itertools::Itertools;

use super::case::Case;
use super::reply::Claim;
use super::tool::excerpt;
use crate::cfg::CheckKind;
use crate::concrete::Failure;
use crate::expr::Expr;
use crate::harness::check::refute::{Refutation, refute};
use crate::harness::check::{Evidence, Findings, PointReport, Property, Violation};
use crate::syntax::PointId;

/// A claim, and a state that it leaves out, if there is one.
#[derive(Clone, Debug)]
pub struct Tested {
    pub claim: Claim,
    pub refutation: Option<Refutation>,
}

/// Tests each claim. The false ones come first, and first among them the one that a run meets
/// soonest: later ones may only follow from it.
pub fn test_claims(case: &Case, claims: Vec<Claim>) -> Vec<Tested> {
    let Evidence { cfg, collection, .. } = &case.evidence;
    let test = |claim: Claim| Tested {
        refutation: refute(cfg, collection, claim.probe.point, &claim.condition),
        claim,
    };
    let depth =
        |it: &Tested| it.refutation.as_ref().map_or(u64::MAX, |it| collection.depth(cfg, it.state));
    claims.into_iter().map(test).sorted_by_cached_key(depth).collect()
}

/// One violation for each point with a false claim, and the invariant that is claimed at each.
pub fn findings(case: &Case, tested: &[Tested]) -> Findings {
    let mut report = Findings::default();
    report.score.states = case.evidence.collection.state_count() as u64;
    let refuted = tested.iter().filter_map(|it| Some((&it.claim, it.refutation.as_ref()?)));
    report.violations.extend(
        refuted
            .unique_by(|(claim, _)| claim.probe.point)
            .map(|(claim, by)| violation(case, claim, by)),
    );
    let mut conditions = vec![Vec::new(); case.program().points.len()];
    for Tested { claim, .. } in tested {
        conditions[claim.probe.point.index()].push(claim.condition.clone());
    }
    report.points.extend(conditions.into_iter().map(|all| PointReport::Claimed(Expr::all(all))));
    report
}

fn violation(case: &Case, claim: &Claim, refutation: &Refutation) -> Violation {
    let Evidence { cfg, collection, .. } = &case.evidence;
    let condition = excerpt(&claim.condition.to_condition(&|var| case.name(var)));
    let mut message = match &claim.quote[..] {
        _ if !case.labels.is_empty() => format!("it claims `{}: {condition}`", claim.probe.name),
        [] => "its output lacks this probe, which claims that no run gets here".into(),
        [.., last] => {
            let more = if claim.quote.len() > 1 { "with its earlier lines " } else { "" };
            let meaning = if claim.condition == Expr::FALSE {
                "that no run gets here".into()
            } else {
                format!("`{condition}`")
            };
            format!("it prints `{}`, which {more}claims {meaning}", excerpt(last))
        }
    };
    message.extend(
        refutation.chosen.iter().map(|(var, value)| {
            format!("; {} is arbitrary, so it may be {value}", case.name(*var))
        }),
    );
    let state = collection.reader(cfg).read(refutation.state).clone();
    Violation::new(Property::Membership, message)
        .at(claim.probe.point)
        .shown_by(state, refutation.witness(cfg, collection))
}

/// A violation for each assertion that a run fails and that `is_called_safe`.
pub fn missed_failures(
    case: &Case,
    message: &str,
    is_called_safe: impl Fn(PointId) -> bool,
) -> Vec<Violation> {
    let Evidence { cfg, collection, .. } = &case.evidence;
    let missed = |failure: &Failure| {
        let check = cfg.check(failure.check);
        (check.kind == CheckKind::Assert && is_called_safe(check.point)).then(|| {
            let witness = collection.failure_witness(cfg, failure);
            Violation::new(Property::Verdict, message)
                .at(check.point)
                .shown_by(failure.state.clone(), witness)
        })
    };
    collection.failures.iter().filter_map(missed).collect()
}
