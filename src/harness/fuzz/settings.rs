//! The settings that each program draws for itself, each with the flags that ask for it.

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
use crate::syntax::{Program, Tree};

/// Enough for most generated programs, and few enough to test thousands a second.
const MAX_STATES: usize = 160;
const MAX_BITS: u64 = 512;

/// What a [`Setup`] amounts to.
pub struct Settings {
    pub init: Init,
    pub collect: CollectOptions,
    pub options: Options,
}

/// Some flags, and what they do.
type Choice = (&'static str, fn(&mut Settings));

const ZERO: Choice = ("--init zero", |s| s.init = Init::Zero);
const STRUCTURAL: Choice = ("--strategy structural", |s| s.options.strategy = Strategy::Structural);

/// For each setting, the percentage of programs that change it, and what they change it to.
const KNOBS: &[(u32, &[Choice])] = &[
    (12, &[ZERO]),
    (
        4,
        &[
            ("--window=0..4", |s| s.collect.window = around(2.into())),
            ("--window=2147483646..2147483650", |s| {
                s.collect.window = around(Int::power_of_two(31))
            }),
            ("--window=-9223372036854775810..-9223372036854775806", |s| {
                s.collect.window = around(i64::MIN.into())
            }),
        ],
    ),
    (
        55,
        &[
            ("--strategy worklist", |s| s.options.strategy = Strategy::Worklist),
            ("--strategy round-robin", |s| s.options.strategy = Strategy::RoundRobin),
            ("--strategy kleene", |s| s.options.strategy = Strategy::Kleene),
            STRUCTURAL,
        ],
    ),
    (
        35,
        &[
            ("--widening thresholds", |s| s.options.widening = Widening::Thresholds),
            ("--widening thresholds", |s| s.options.widening = Widening::Thresholds),
            ("--widening thresholds --thresholds=-1,0,3,10", |s| {
                s.options.widening = Widening::Thresholds;
                s.options.thresholds = Some([-1, 0, 3, 10].map(Int::from).into());
            }),
            ("--widening guards", |s| s.options.widening = Widening::Guards),
            ("--widening guards", |s| s.options.widening = Widening::Guards),
            ("--widening none --max-iterations 12", |s| {
                s.options.widening = Widening::None;
                s.options.max_iterations = Some(12);
            }),
        ],
    ),
    (15, &[("--widen-at all", |s| s.options.widen_at = WidenAt::All)]),
    (
        30,
        &[
            ("--delay 1", |s| s.options.delay = 1),
            ("--delay 2", |s| s.options.delay = 2),
            ("--delay 4", |s| s.options.delay = 4),
        ],
    ),
    (25, &[("--narrow 0", |s| s.options.narrow = 0), ("--narrow 1", |s| s.options.narrow = 1)]),
    (12, &[("--unroll 1", |s| s.options.unroll = 1), ("--unroll 2", |s| s.options.unroll = 2)]),
    (
        8,
        &[
            ("--partition 2", |s| s.options.partition = 2),
            ("--partition 3", |s| s.options.partition = 3),
        ],
    ),
    (15, &[("--no-reduce", |s| s.options.reduce = false)]),
    (45, &[("--context 0", |s| s.options.context = 0), ("--context 2", |s| s.options.context = 2)]),
    (
        70,
        &[
            ("--heap one", |s| s.options.heap = HeapNaming::One),
            ("--heap type", |s| s.options.heap = HeapNaming::Type),
            ("--heap caller", |s| s.options.heap = HeapNaming::Caller),
            ("--heap path", |s| s.options.heap = HeapNaming::Path),
        ],
    ),
    (
        15,
        &[
            ("--backward 1", |s| s.options.backward = 1),
            ("--backward 2", |s| s.options.backward = 2),
        ],
    ),
    (8, &[("--flow-insensitive", |s| s.options.flow_insensitive = true)]),
];

fn around(centre: Int) -> (Int, Int) {
    (&centre + Int::from(*WINDOW.start()), &centre + Int::from(*WINDOW.end()))
}

/// The ways in which one program's settings differ from the defaults.
#[derive(Clone, Debug, Default)]
pub struct Setup {
    /// Whether the whole campaign starts from zeros.
    zero: bool,
    choices: Vec<Choice>,
}

impl Setup {
    pub fn plain(init: Init) -> Setup {
        Setup { zero: init == Init::Zero, choices: Vec::new() }
    }

    pub fn draw(rng: &mut Rng, tree: &Tree, init: Init) -> Setup {
        let mut setup = Setup::plain(init);
        for (share, choices) in KNOBS {
            setup.choices.extend(rng.chance(*share).then(|| rng.pick(choices)));
        }
        setup.choices.retain(|&(flags, _)| match flags {
            _ if flags == STRUCTURAL.0 => !Features::used_by(tree).has(Feature::Goto),
            _ => flags != ZERO.0 || init != Init::Zero,
        });
        setup
    }

    /// The same setup without the change at `position`, if there are so many.
    pub fn without(&self, position: usize) -> Option<Setup> {
        let mut simpler = self.clone();
        (position < self.choices.len()).then(|| {
            simpler.choices.remove(position);
            simpler
        })
    }

    fn changes(&self) -> impl Iterator<Item = &Choice> {
        self.zero.then_some(&ZERO).into_iter().chain(&self.choices)
    }

    /// The flags that differ from the defaults.
    pub fn flags(&self) -> Vec<String> {
        self.changes().flat_map(|(flags, _)| flags.split(' ')).map(String::from).collect()
    }

    /// The flags with which `check` does just what the fuzzer did.
    pub fn replay_flags(&self) -> Vec<String> {
        let mut flags = self.flags();
        if !flags.iter().any(|flag| flag.starts_with("--window")) {
            flags.push(format!("--window={}..{}", WINDOW.start(), WINDOW.end()));
        }
        flags.extend([format!("--max-states={MAX_STATES}"), format!("--max-bits={MAX_BITS}")]);
        flags
    }

    pub fn settings(&self, interrupt: &Interrupt) -> Settings {
        let mut collect = CollectOptions::with_max_states(MAX_STATES);
        (collect.window, collect.limits.bits) = (around(Int::ZERO), MAX_BITS);
        let options = Options { interrupt: interrupt.clone(), ..Options::default() };
        let mut settings = Settings { init: Init::Any, collect, options };
        self.changes().for_each(|(_, change)| change(&mut settings));
        settings
    }
}

impl Settings {
    pub fn evidence(&self, program: Program) -> Evidence {
        Evidence::collect(Arc::new(Cfg::lower(Arc::new(program), self.init)), &self.collect)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_choice_does_what_its_flags_say() {
        for &choice in KNOBS.iter().flat_map(|(_, choices)| *choices) {
            let setup = Setup { zero: false, choices: vec![choice] };
            let Settings { init, collect, options } = setup.settings(&Interrupt::default());
            let mut said = options.flags();
            said.extend((init == Init::Zero).then(|| "--init zero".into()));
            let (low, high) = &collect.window;
            said.extend(
                (collect.window != around(Int::ZERO)).then(|| format!("--window {low}..{high}")),
            );
            assert_eq!(said.join(" ").replace('=', " "), choice.0.replace('=', " "));
        }
    }
}
