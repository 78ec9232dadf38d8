//! The settings that each program draws for itself.

use std::sync::Arc;

use crate::analysis::{HeapNaming, Options, Widening};
use crate::cfg::{Cfg, Init};
use crate::concrete::CollectOptions;
use crate::generate::{Feature, Features, WINDOW};
use crate::harness::check::Evidence;
use crate::int::Int;
use crate::interrupt::Interrupt;
use crate::lattice::solver::{Strategy, WidenAt};
use crate::random::Rng;
use crate::syntax::tree::{ExprKind, StmtKind};
use crate::syntax::{Program, Tree, walk};
use crate::verify::portfolio;

/// Enough for most generated programs, and few enough to test thousands a second.
const USUAL_STATES: usize = 160;
/// For a program that is extreme, or that shows something new.
const MORE_STATES: usize = 480;
const MAX_BITS: u64 = 512;
/// The most copies of its statements that unrolling and contexts may make of a program, roughly.
const MAX_COPIES: usize = 700;

/// What a [`Setup`] amounts to.
pub struct Settings {
    pub init: Init,
    pub collect: CollectOptions,
    pub options: Options,
}

/// What changes one setting, and the value to give it.
type Change = (fn(&mut Settings, usize), usize);

/// A setting: the percentage of programs that change it, the values to draw from, and what sets it.
/// A value is listed more often the more it is wanted, and the last ones are the largest of use.
type Setting = (u32, &'static [usize], fn(&mut Settings, usize));

/// The settings of the program's runs.
const OF_RUNS: &[Setting] = &[
    (12, &[0], |s, _| s.init = Init::Zero),
    (4, &[0, 1, 2], |s, n| s.collect.window = around([2, 1 << 31, i64::MIN][n].into())),
];

/// The options of the analysis.
const OF_ANALYSES: &[Setting] = &[
    (55, &[0, 1, 2, 3], |s, n| {
        use Strategy::*;
        s.options.strategy = [Worklist, RoundRobin, Kleene, Structural][n];
    }),
    (35, &[0, 0, 1, 2, 2, 3], |s, n| match n {
        0 => s.options.widening = Widening::Thresholds,
        1 => {
            s.options.widening = Widening::Thresholds;
            s.options.thresholds = Some([-1, 0, 3, 10].map(Int::from).into());
        }
        2 => s.options.widening = Widening::Guards,
        _ => (s.options.widening, s.options.max_iterations) = (Widening::None, Some(12)),
    }),
    (15, &[0], |s, _| s.options.widen_at = WidenAt::All),
    (30, &[1, 1, 1, 1, 2, 2, 2, 3, 4, 4, 7, 12], |s, n| s.options.delay = n),
    (30, &[0, 0, 0, 1, 1, 2, 3, 9, 30], |s, n| s.options.narrow = n),
    (14, &[1, 1, 1, 1, 1, 2, 2, 2, 3, 4, 5, 8, 17, 128], |s, n| s.options.unroll = n),
    (10, &[2, 2, 2, 3, 3, 4, 4, 5, 6, 8], |s, n| s.options.partition = n),
    (15, &[0], |s, _| s.options.reduce = false),
    (55, &[0, 0, 0, 0, 2, 2, 2, 3, 3, 4, 6], |s, n| s.options.context = n),
    (70, &[0, 1, 2, 3], |s, n| {
        use HeapNaming::*;
        s.options.heap = [One, Type, Caller, Path][n];
    }),
    (15, &[1, 1, 1, 2, 2, 3, 4], |s, n| s.options.backward = n),
    (8, &[0], |s, _| s.options.flow_insensitive = true),
    (6, &[0], |s, _| s.options.unify = true),
    (6, &[0, 2, 2, 5, 12], |s, n| s.options.clamp = Some((-Int::from(n / 2), Int::from(n)))),
];

/// The percentage of programs that take the options of a stage of `verify` in place of those above.
const AS_VERIFY: u32 = 6;

fn take_options_of_stage(settings: &mut Settings, stage: usize) {
    settings.options = portfolio::analyses().nth(stage).map(|(_, it)| it).unwrap_or_default();
}

fn set_max_states(settings: &mut Settings, states: usize) {
    let collect = &mut settings.collect;
    (collect.max_states, collect.limits.steps) = (states, 10 * states as u64);
}

fn around(centre: Int) -> (Int, Int) {
    (&centre + Int::from(*WINDOW.start()), &centre + Int::from(*WINDOW.end()))
}

/// The ways in which one program's settings differ from the defaults.
#[derive(Clone, Debug, Default)]
pub struct Setup {
    /// That of the whole campaign.
    init: Init,
    changes: Vec<Change>,
}

impl Setup {
    pub fn plain(init: Init) -> Setup {
        Setup { init, changes: Vec::new() }
    }

    /// Random settings, among those that can take `tree` at a small cost.
    pub fn draw(rng: &mut Rng, tree: &Tree, init: Init) -> Setup {
        let draw = |rng: &mut Rng, table: &[Setting]| -> Vec<Change> {
            let change = |&(share, values, set): &Setting| {
                rng.chance(share).then(|| (set, rng.pick(values)))
            };
            table.iter().filter_map(change).collect()
        };
        let mut setup = Setup { init, changes: draw(rng, OF_RUNS) };
        let changes = match rng.chance(AS_VERIFY) {
            true => vec![(take_options_of_stage as _, rng.below(portfolio::analyses().count()))],
            false => draw(rng, OF_ANALYSES),
        };
        let shape = Shape::of(tree);
        for change in changes {
            setup.changes.push(change);
            if !shape.can_take(&setup.settings(&Interrupt::default()).options) {
                setup.changes.pop();
            }
        }
        setup
    }

    pub fn with_more_states(mut self) -> Setup {
        self.changes.push((set_max_states, MORE_STATES));
        self
    }

    /// The same setup without the change at `position`, if there are so many.
    pub fn without(&self, position: usize) -> Option<Setup> {
        let mut simpler = self.clone();
        (position < self.changes.len()).then(|| {
            simpler.changes.remove(position);
            simpler
        })
    }

    /// The flags that differ from the defaults.
    pub fn flags(&self) -> Vec<String> {
        let Settings { init, collect, options } = self.settings(&Interrupt::default());
        let zero = ["--init", "zero"].map(String::from).into_iter().filter(|_| init == Init::Zero);
        let window = (collect.window != around(Int::ZERO)).then(|| window_flag(&collect));
        zero.chain(window).chain(options.flags()).collect()
    }

    /// The flags with which `check` does just what the fuzzer did.
    pub fn replay_flags(&self) -> Vec<String> {
        let (mut flags, collect) = (self.flags(), self.settings(&Interrupt::default()).collect);
        flags.retain(|flag| !flag.starts_with("--window"));
        flags.extend([window_flag(&collect), "--search=mixed".into()]);
        let limits = [
            ("states", collect.max_states as u64),
            ("steps", collect.limits.steps),
            ("bits", collect.limits.bits),
            ("memory", collect.limits.memory as u64 >> 20),
        ];
        flags.extend(limits.map(|(name, limit)| format!("--max-{name}={limit}")));
        flags
    }

    pub fn settings(&self, interrupt: &Interrupt) -> Settings {
        let mut collect = CollectOptions::mixed(USUAL_STATES);
        (collect.window, collect.interrupt) = (around(Int::ZERO), interrupt.clone());
        (collect.limits.bits, collect.limits.memory) = (MAX_BITS, 1 << 20);
        let mut settings = Settings { init: self.init, collect, options: Options::default() };
        self.changes.iter().for_each(|&(set, value)| set(&mut settings, value));
        settings.options.interrupt = interrupt.clone();
        settings
    }
}

fn window_flag(collect: &CollectOptions) -> String {
    format!("--window={}..{}", collect.window.0, collect.window.1)
}

impl Settings {
    pub fn evidence(&self, program: Program) -> Evidence {
        Evidence::collect(Arc::new(Cfg::lower(Arc::new(program), self.init)), &self.collect)
    }
}

/// What the cost of some options depends on.
struct Shape {
    statements: usize,
    loops: u32,
    calls: usize,
    has_goto: bool,
}

impl Shape {
    fn of(tree: &Tree) -> Shape {
        use StmtKind::*;
        let (mut statements, mut loops, mut calls) = (1, 0, 0);
        walk::statements(tree, &mut |stmt| {
            statements += 1;
            loops += u32::from(matches!(
                stmt.kind,
                While { .. } | DoWhile { .. } | For { .. } | Goto(_)
            ));
            calls += usize::from(matches!(stmt.kind, Call(..)));
        });
        walk::expressions(tree, &mut |expr| {
            calls += usize::from(matches!(expr.kind, ExprKind::Call(..)))
        });
        Shape { statements, loops, calls, has_goto: Features::used_by(tree).has(Feature::Goto) }
    }

    fn can_take(&self, options: &Options) -> bool {
        let turns = (options.unroll + 1).saturating_pow(self.loops);
        let contexts = self.calls.clamp(1, 3).saturating_pow(options.context as u32);
        let copies = turns.saturating_mul(contexts).saturating_mul(self.statements);
        let is_modest = options.unroll <= 1 && options.context <= 2;
        (is_modest || copies <= MAX_COPIES)
            && !(self.has_goto && options.strategy == Strategy::Structural)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn every_option_of_verify_is_drawn_and_also_mixed_with_the_others() {
        let tree = crate::syntax::parse("while (x < 3) x++;").unwrap().tree;
        let draws =
            (0..4_000).map(|number| Setup::draw(&mut Rng::new(0, number), &tree, Init::Any));
        let options = draws.map(|setup| setup.settings(&Interrupt::default()).options.flags());
        let drawn = BTreeSet::from_iter(options);
        for (_, options) in portfolio::analyses() {
            let flags = options.flags();
            assert!(drawn.contains(&flags), "{flags:?}");
            for pair in flags.chunks(2) {
                let has_it = |other: &&Vec<String>| other.windows(2).any(|it| it == pair);
                assert!(drawn.iter().filter(has_it).count() > 5, "{pair:?}");
            }
        }
    }
}
