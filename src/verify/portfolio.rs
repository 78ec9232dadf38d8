//! What `verify` tries, cheapest first.

use super::search::Search;
use crate::analysis::{Options, Widening};
use crate::lattice::solver::Strategy;

/// One analysis may take the time limit divided by this.
pub const SLICES: u32 = 10;

pub enum Stage {
    /// The analysis of this name.
    Analyse(&'static str, Options),
    /// An analysis, and then a backward pass of it that narrows the inputs for later searches.
    Focus(&'static str, Options),
    Search(Search),
}

/// The stages in order. A search stands between analyses, since no analysis can refute a check.
pub fn stages() -> Vec<Stage> {
    use Search::{Collection, EveryRun, RandomRuns};
    use Stage::{Analyse, Focus};
    let plain = || Options { context: 3, ..Options::default() };
    let guards = || Options { widening: Widening::Guards, delay: 1, ..plain() };
    let thresholds = || Options { widening: Widening::Thresholds, delay: 2, ..plain() };
    let split = |partition, options| Options { partition, context: 2, ..options };
    vec![
        // A short program with few inputs is settled by running it.
        Stage::Search(EveryRun { steps: 50_000 }),
        // Most bounds and divisions need only a range for each variable.
        Analyse("interval", plain()),
        // A bug that many runs show.
        Stage::Search(RandomRuns { steps: 30_000, steps_each: 5_000 }),
        // Counters that move in strides, or stop at a constant of the program.
        Analyse("interval+congruence", thresholds()),
        // Ten times as many runs, before relational domains make an analysis costly.
        Stage::Search(EveryRun { steps: 500_000 }),
        // Counters that move together, and an index below a variable length.
        Analyse("affine+octagon", guards()),
        // Any linear relation; and the inputs that can still fail, for the searches below.
        Focus("polyhedra", guards()),
        // A first turn that differs from the others, and relations with a stride.
        Analyse("polyhedra+congruence", Options { unroll: 1, ..guards() }),
        // The narrowed inputs may now be few enough to try them all.
        Stage::Search(EveryRun { steps: 8_000_000 }),
        // A bug that needs a rare input or a longer run.
        Stage::Search(RandomRuns { steps: 500_000, steps_each: 20_000 }),
        // A check that fails only on paths that cannot lead to it.
        Analyse("octagon+congruence", Options { unroll: 1, backward: 2, ..thresholds() }),
        // An invariant with a few cases, as when a flag selects a mode.
        Analyse("affine+octagon+congruence", split(4, guards())),
        // The backward pass again, where it needs more than two variables in a relation.
        Analyse("polyhedra", Options { backward: 2, ..guards() }),
        // A small state machine, whose cases appear only after some turns.
        Analyse(
            "affine+interval+congruence",
            split(4, Options { unroll: 1, delay: 4, ..thresholds() }),
        ),
        // Endless or countless runs through few states.
        Stage::Search(Collection { states: 20_000 }),
        // A loop with phases, each with its own linear relation.
        Analyse("polyhedra+congruence", split(3, guards())),
        // Cases, unrolling and the backward pass together.
        Analyse(
            "polyhedra+congruence",
            split(2, Options { unroll: 1, delay: 3, backward: 2, ..guards() }),
        ),
        // Narrows the inputs where polyhedra were too slow to.
        Focus("octagon", thresholds()),
        // A loop of millions of turns with few inputs.
        Stage::Search(EveryRun { steps: 70_000_000 }),
        // Nested loops, where widening the inner one loses what the outer one knows.
        Analyse("polyhedra+interval", Options { strategy: Strategy::Structural, ..thresholds() }),
        // A short loop whose every turn is a case of its own.
        Analyse("interval+congruence", split(8, Options { unroll: 8, ..thresholds() })),
        // A relation that settles only after the second turn.
        Analyse("polyhedra+congruence", Options { unroll: 2, delay: 3, backward: 3, ..guards() }),
        // A bug at the end of a long run.
        Stage::Search(RandomRuns { steps: 10_000_000, steps_each: 500_000 }),
        // A loop over the bits of a word, or another small constant, unrolled whole.
        Analyse("interval+congruence", split(2, Options { unroll: 128, ..plain() })),
        // The most precise analysis, and the slowest.
        Analyse("polyhedra+congruence", split(6, Options { unroll: 2, delay: 4, ..guards() })),
        // What time is left goes to the three searches at their largest.
        Stage::Search(Collection { states: 1_000_000 }),
        Stage::Search(EveryRun { steps: 2_000_000_000 }),
        Stage::Search(RandomRuns { steps: 200_000_000, steps_each: 20_000_000 }),
    ]
}

/// The first stages, up to the last that takes well under a second on most programs.
pub fn quick_stages() -> Vec<Stage> {
    let is_quick = |stage: &Stage| !matches!(stage, Stage::Analyse(_, it) if it.backward > 0);
    stages().into_iter().take_while(is_quick).collect()
}

/// The name and options of each analysis among the stages.
pub fn analyses() -> impl Iterator<Item = (&'static str, Options)> {
    stages().into_iter().filter_map(|stage| match stage {
        Stage::Analyse(name, options) | Stage::Focus(name, options) => Some((name, options)),
        Stage::Search(_) => None,
    })
}

#[cfg(test)]
mod tests {
    use crate::analysis::Analysis;

    #[test]
    fn every_stage_names_an_analysis() {
        for (name, _) in super::analyses() {
            assert_eq!(name.parse::<Analysis>().err(), None);
        }
    }
}
