//! The bytecode against the machine: wherever it starts and stops, it comes to the machine's own state.

use super::agreement::generated;
use super::lowered;
use crate::cfg::Cfg;
use crate::concrete::{Choice, End, Limits, Machine, Script, Witness, World, compile};
use crate::int::Int;
use crate::state::State;
use crate::testing::seeds;

struct Seeded(Script<'static>, Vec<Int>);

impl World for Seeded {
    fn choose(&mut self, choice: Choice) -> Result<Int, End> {
        Ok(self.0.answer(&choice).unwrap())
    }

    fn print(&mut self, value: Int) -> Result<(), End> {
        self.1.push(value);
        Ok(())
    }
}

/// Gives the number of steps that the bytecode took.
fn agree(cfg: &Cfg, seed: u64) -> u64 {
    let [mut quick, mut plain] = [(); 2].map(|()| {
        let world = Seeded(Script::owning(Witness::default(), seed), Vec::new());
        Machine::new(cfg, Limits { stack: 12, ..Limits::RUN }, State::initial(cfg, &[]), world)
    });
    let (mut code, mut compiled) = (compile(cfg), 0);
    let mut result = quick.start();
    assert_eq!(result, plain.start());
    for turn in seed..seed + 40 {
        if result.is_err() {
            break;
        }
        let (fuel, mut steps) = ([1, 2, 3, 7, 50][turn as usize % 5], 0);
        result = quick.run_bytecode(&mut code, fuel, &mut steps);
        assert!(steps <= fuel);
        compiled += steps;
        if steps == 0 {
            (result, steps) = (quick.step(), 1);
        }
        let wanted = (0..steps).try_for_each(|_| plain.step());
        let [got, wanted] =
            [(result, &quick), (wanted, &plain)].map(|(end, it)| (end, &it.state, &it.world.1));
        assert_eq!(got, wanted, "seed {seed}:\n{}", cfg.program.tree);
    }
    compiled
}

#[test]
fn on_generated_programs() {
    let compiled: u64 = seeds(1_500).map(|number| agree(&generated(number), number)).sum();
    assert!(compiled > 15_000, "only {compiled} steps were taken as bytecode");
}

#[test]
fn at_the_edges_of_words_and_of_calls() {
    let programs = [
        "x = -9223372036854775800; for (i = 0; i < 12; i++) { x = x - 1; y = x + 1; z = ~x; }",
        "x = 9223372036854775800; for (i = 0; i < 12; i++) { x++; y = -x; z = x > 0 ? x : 0; }",
        "int f(int a, int b) { if (a == 0) return b; return f(b, a - 1) + 1; } x = f(3, 4);",
        "int f(int n) { int t = n * 1000000; return f(t) + t; } x = f(1);",
        "int f(int n) { if (n > 0) return f(n - 1); } x = f(3) + f(0);",
        "int main() { int n = 0; d++; if (d < 5) n = main(); return n + d; } d = 0;",
        "for (i = 0; i < 3; i++) { int t = i; q = p; p = &t; t = t + 1; s = t; }",
    ];
    for (text, seed) in programs.into_iter().flat_map(|text| (0..5).map(move |seed| (text, seed))) {
        assert!(agree(&lowered(text), seed) > 0, "{text}");
    }
}
