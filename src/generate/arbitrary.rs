//! Generation and shrinking for the library's [`Program`].

use quickcheck::{Arbitrary, Gen};

use super::features::Features;
use super::programs::generate;
use super::shrink::smaller_programs;
use crate::cfg::Init;
use crate::program::Program;
use crate::random::Rng;
use crate::syntax::{self, Tree};

/// Random programs without end, which use only `features`. The same seed gives the same ones.
pub fn programs(seed: u64, features: Features) -> impl Iterator<Item = Program> {
    let trees = (1..).map(move |number| generate(&mut Rng::new(seed, number), features));
    trees.filter_map(|tree| with_lines(tree, Init::Any))
}

/// The smallest program found of which `fails` still holds, asking it at most `budget` times.
pub fn shrink(
    program: &Program,
    budget: usize,
    mut fails: impl FnMut(&Program) -> bool,
) -> Program {
    let mut smallest = program.clone();
    super::shrink::shrink(program.tree().clone(), budget, |candidate| {
        let failing = with_lines(candidate.tree, program.0.init).filter(&mut fails);
        failing.map(|failing| smallest = failing).is_some()
    });
    smallest
}

/// Prints a tree and reads it back, so that results can name lines of its text.
fn with_lines(tree: Tree, init: Init) -> Option<Program> {
    let program = Program::lower(syntax::parse(&tree.to_string())).ok()?;
    Some(if init == Init::Any { program } else { program.with_init(init) })
}

impl Arbitrary for Program {
    fn arbitrary(source: &mut Gen) -> Program {
        // An arbitrary `u64` is often 0, 1 or the greatest, which would repeat programs.
        let seed = u64::from_le_bytes(std::array::from_fn(|_| u8::arbitrary(source)));
        let mut programs = programs(seed, Features::ALL);
        programs.next().expect("there is no end of programs")
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Program>> {
        let init = self.0.init;
        Box::new(smaller_programs(self.tree().clone()).filter_map(move |it| with_lines(it, init)))
    }
}
