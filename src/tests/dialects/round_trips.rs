use super::read;
use crate::concrete::{Execution, Interpreter, RunOutcome, Witness};
use crate::dialects::Dialect;
use crate::generate::{Features, programs};
use crate::program::Program;
use crate::testing::seeds;

const COURSES: [Dialect; 4] = [Dialect::Tip, Dialect::Interproc, Dialect::MiniC, Dialect::Gcl];

/// What a run shows, apart from lines. In mini-C an `assume` is a `halt`, which finishes.
fn ending(run: &Execution, dialect: Dialect) -> String {
    let outcome = match run.outcome {
        RunOutcome::Failed { kind, .. } => format!("{kind:?}"),
        RunOutcome::Blocked if dialect != Dialect::MiniC => "blocked".to_owned(),
        _ => "finished".to_owned(),
    };
    format!("{outcome}, printing {:?}", run.output)
}

/// Writes `program`, reads it back, and makes the same choices in both. It says whether the
/// dialect could say the program.
fn runs_alike(program: &Program, dialect: Dialect) -> bool {
    let Ok(text) = dialect.write(&program.0.program) else { return false };
    let again = read(dialect, &text);
    for seed in 0..3 {
        let before = Interpreter::new(program).seed(seed).max_steps(2000).run().unwrap();
        if matches!(before.outcome, RunOutcome::Stopped { .. }) {
            continue;
        }
        let witness = Witness { set: Default::default(), ..before.witness.clone() };
        let mut replay = Interpreter::new(&again).replay(witness);
        for (name, value) in initial_values(program, &before.witness) {
            replay = replay.set(&name, value).unwrap();
        }
        let after = replay.run().unwrap();
        let context = format!("seed {seed}\n{program}\n{text}");
        assert_eq!(ending(&before, dialect), ending(&after, dialect), "{context}");
        assert_eq!(before.witness.input, after.witness.input, "{context}");
        if before.outcome == RunOutcome::Finished {
            for (name, _) in before.state.variables() {
                let values = [&before, &after].map(|run| run.state.integer(name));
                let is_renamed = text.contains(&format!("{name}_"));
                assert!(
                    values[0].is_none() || is_renamed || values[0] == values[1],
                    "{name}, {context}"
                );
            }
        }
    }
    true
}

fn initial_values(program: &Program, witness: &Witness) -> Vec<(String, crate::int::Int)> {
    let name = |var| program.0.program.variable(var).name.to_string();
    witness.set.iter().map(|(var, value)| (name(*var), value.clone())).collect()
}

#[test]
fn a_dialect_says_most_programs_of_its_features_and_they_run_alike() {
    for dialect in COURSES {
        let (features, count) = (dialect.features().parse().unwrap(), seeds(60).end as usize);
        let said = programs(1, features).take(count).filter(|it| runs_alike(it, dialect)).count();
        assert!(said * 10 >= count * 6, "{dialect} said only {said} of {count}");
    }
}

#[test]
fn whatever_else_a_dialect_says_runs_alike() {
    for dialect in COURSES {
        let more = format!("{},locals,functions,recursion,pointers,assume", dialect.features());
        let more: Features = more.parse().unwrap();
        let tried = programs(2, more).take(seeds(80).end as usize);
        assert!(tried.filter(|program| runs_alike(program, dialect)).count() > 4, "{dialect}");
    }
}

#[test]
fn functions_shadowing_and_keywords_survive() {
    let text = "int fact(int n) { int end = 1; if (n > 1) { end = fact(n - 1); end = end * n; } return end; }
        int main() { int var = input(); { int var = 4; var = fact(var); assert(var == 24); } assert(var > 0); return 0; }";
    let program = Program::parse(text).unwrap();
    assert!(runs_alike(&program, Dialect::Tip) && runs_alike(&program, Dialect::Interproc));
    let keyword = Dialect::Interproc.parse("var continue:int; begin continue = 1; end").unwrap();
    assert_eq!(Dialect::Imp.write(&keyword).unwrap(), "int continue_;\ncontinue_ = 1;\n");
}
