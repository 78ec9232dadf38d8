//! A generated program, in the form in which it is shrunk.

use std::sync::Arc;

use super::adapter::Adapter;
use super::case::{Case, Unfit};
use super::markers::with_room_for_probes;
use super::notation::Notation;
use super::verifier::unsafe_program;
use crate::analysis::{Analysis, Options};
use crate::cfg::{Cfg, Init};
use crate::concrete::{CollectOptions, SearchMode};
use crate::generate::machine::MachineFunction;
use crate::generate::shrink::{Size, shrink};
use crate::generate::{Feature, Features, WINDOW, generate};
use crate::harness::check::Evidence;
use crate::interrupt::Interrupt;
use crate::random::Rng;
use crate::syntax::{self, Program, Tree, label_all};

const MAX_BITS: u64 = 512;

#[derive(Clone)]
pub enum Specimen {
    Language(Tree),
    Machine(MachineFunction),
}

/// All that the programs of a campaign depend on.
#[derive(Clone)]
pub struct Programs {
    pub adapter: Arc<Adapter>,
    pub seed: u64,
    pub features: Features,
    pub init: Init,
    pub interrupt: Interrupt,
}

impl Programs {
    /// A tool takes far longer than a collection of this size. C has more points for each statement,
    /// and wider inputs. A verifier's programs must be collected completely, and small ones are.
    fn bounds(&self) -> CollectOptions {
        let mut bounds = match () {
            () if self.adapter.verdict => CollectOptions::with_max_states(160),
            () if self.adapter.notation == Notation::PlainC => CollectOptions::mixed(1000),
            () => CollectOptions::mixed(400),
        };
        bounds.window = ((*WINDOW.start()).into(), (*WINDOW.end()).into());
        (bounds.limits.bits, bounds.interrupt) = (MAX_BITS, self.interrupt.clone());
        bounds
    }

    /// The flags with which `check` collects the same states.
    pub fn replay_flags(&self) -> Vec<String> {
        let CollectOptions { window: (low, high), max_states, search, .. } = self.bounds();
        let zero = if self.init == Init::Zero { "--init zero " } else { "" };
        let search = if search == SearchMode::Mixed { "mixed" } else { "breadth" };
        let flags = format!(
            "{zero}--window={low}..{high} --max-states={max_states} --max-bits={MAX_BITS} --search={search}"
        );
        flags.split(' ').map(String::from).collect()
    }

    pub fn number(&self, number: u64) -> Specimen {
        let (rng, features) =
            (&mut Rng::new(self.seed, number), self.features.and(self.adapter.features()));
        if !self.adapter.types.is_empty() {
            return Specimen::Machine(MachineFunction::generate(
                rng,
                features,
                &self.adapter.types,
            ));
        }
        let observe =
            |it| Evidence::collect(Arc::new(Cfg::lower(Arc::new(it), self.init)), &self.bounds());
        Specimen::Language(if self.adapter.verdict {
            unsafe_program(rng, features, &observe)
        } else {
            generate(rng, features)
        })
    }

    /// The case for a specimen, and the text that its points refer to.
    pub fn case(&self, specimen: &Specimen) -> Result<(Case, String), Unfit> {
        let case = match specimen {
            Specimen::Machine(function) => {
                Case::of_c(&function.to_c().ok_or("it is not C")?, &self.bounds())?
            }
            Specimen::Language(tree) => {
                let text = match () {
                    () if self.adapter.verdict => tree.to_string(),
                    () if self.adapter.has_labels() => {
                        label_all(&Program::check(tree.clone()).map_err(|it| it.to_string())?)
                            .to_string()
                    }
                    () if self.adapter.probe.is_empty() => tree.to_string(),
                    () => with_room_for_probes(tree).to_string(),
                };
                let program = syntax::parse(&text).map_err(|error| error.to_string())?;
                let case = Case::new(&self.adapter, &program, self.init, &self.bounds())?;
                if case.c_text.is_none() {
                    return Ok((case, text));
                }
                case
            }
        };
        let text = case.c_text.clone().unwrap_or_default();
        Ok((case, text))
    }

    /// Shrinks within the features, since a tool may rightly fail on what it was never meant to read.
    pub fn shrink(
        &self,
        specimen: Specimen,
        budget: usize,
        mut fails: impl FnMut(&Specimen) -> bool,
    ) -> Specimen {
        let features = self.features.and(self.adapter.features());
        match specimen {
            Specimen::Machine(function) => Specimen::Machine(function.shrink(budget, |smaller| {
                smaller.to_c().map(|_| fails(&Specimen::Machine(smaller.clone())))
            })),
            Specimen::Language(tree) => {
                let assigns_first = !features.has(Feature::Uninitialized)
                    && Program::check(tree.clone()).is_ok_and(|it| !may_read_unassigned(it));
                Specimen::Language(shrink(tree, budget, |program| {
                    let tree = program.tree.clone();
                    features.admit(&tree)
                        && !(assigns_first && may_read_unassigned(program))
                        && fails(&Specimen::Language(tree))
                }))
            }
        }
    }
}

impl Specimen {
    pub fn statements(&self) -> usize {
        let (Specimen::Language(tree) | Specimen::Machine(MachineFunction { tree, .. })) = self;
        Size::of(tree).statements
    }
}

fn may_read_unassigned(program: Program) -> bool {
    let cfg = Arc::new(Cfg::lower(Arc::new(program), Init::Any));
    let defined = "defined".parse::<Analysis>().ok();
    let outcome = defined.and_then(|analysis| analysis.run(&cfg, &Options::default()).ok());
    outcome.is_none_or(|outcome| !outcome.unassigned_reads().is_empty())
}
