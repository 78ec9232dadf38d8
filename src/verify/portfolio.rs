//! What `verify` tries, cheapest first.

use super::search::Search;
use crate::analysis::{Analysis, Options, Widening};
use crate::lattice::solver::Strategy;

/// No one analysis may take more than this share of the time.
pub const SLICES: u32 = 10;

pub enum Rung {
    Analyse(Analysis, Options),
    /// An analysis, and then a backward pass of it that narrows the inputs for later searches.
    Focus(Analysis, Options),
    Search(Search),
}

pub fn rungs() -> impl Iterator<Item = Rung> {
    use Search::{Collection, EveryRun, RandomRuns};
    let plain = || Options { context: 3, ..Options::default() };
    let guards = || Options { widening: Widening::Guards, delay: 1, ..plain() };
    let thresholds = || Options { widening: Widening::Thresholds, delay: 2, ..plain() };
    let analyse = |name: &str, options| Some(Rung::Analyse(name.parse().ok()?, options));
    let focus = |name: &str, options| Some(Rung::Focus(name.parse().ok()?, options));
    let search = |search| Some(Rung::Search(search));
    let split = |partition, options| Options { partition, context: 2, ..options };
    let rungs = [
        search(EveryRun { steps: 50_000 }),
        analyse("interval", plain()),
        search(RandomRuns { steps: 30_000, steps_each: 5_000 }),
        analyse("interval+congruence", thresholds()),
        search(EveryRun { steps: 500_000 }),
        analyse("affine+octagon", guards()),
        focus("polyhedra", guards()),
        analyse("polyhedra+congruence", Options { unroll: 1, ..guards() }),
        search(EveryRun { steps: 8_000_000 }),
        search(RandomRuns { steps: 500_000, steps_each: 20_000 }),
        analyse("octagon+congruence", Options { unroll: 1, backward: 2, ..thresholds() }),
        analyse("affine+octagon+congruence", split(4, guards())),
        analyse("polyhedra", Options { backward: 2, ..guards() }),
        analyse(
            "affine+interval+congruence",
            split(4, Options { unroll: 1, delay: 4, ..thresholds() }),
        ),
        search(Collection { states: 20_000 }),
        analyse("polyhedra+congruence", split(3, guards())),
        analyse(
            "polyhedra+congruence",
            split(2, Options { unroll: 1, delay: 3, backward: 2, ..guards() }),
        ),
        focus("octagon", thresholds()),
        search(EveryRun { steps: 70_000_000 }),
        analyse("polyhedra+interval", Options { strategy: Strategy::Structural, ..thresholds() }),
        analyse("interval+congruence", split(8, Options { unroll: 8, ..thresholds() })),
        analyse("polyhedra+congruence", Options { unroll: 2, delay: 3, backward: 3, ..guards() }),
        search(RandomRuns { steps: 10_000_000, steps_each: 500_000 }),
        analyse("interval+congruence", split(2, Options { unroll: 128, ..plain() })),
        analyse("polyhedra+congruence", split(6, Options { unroll: 2, delay: 4, ..guards() })),
        search(Collection { states: 1_000_000 }),
        search(EveryRun { steps: 2_000_000_000 }),
        search(RandomRuns { steps: 200_000_000, steps_each: 20_000_000 }),
    ];
    rungs.into_iter().flatten()
}
