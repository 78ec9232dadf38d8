//! What the targets under `fuzz/` run: each reader on any bytes, with what must hold of its result.

use std::sync::Arc;

use crate::analysis::Options;
use crate::cfg::{Cfg, Init};
use crate::course::calc::calculate;
use crate::course::constraints::Constraints;
use crate::dialects::c::{CStyle, DataModel, import_c, to_c};
use crate::dialects::{Dialect, ReadOptions, to_json};
use crate::harness::regression::Header;
use crate::syntax::{self, Diagnostic, Limits, Notation, Program};

/// Shallow enough for the stack of a fuzzer's thread.
const LIMITS: Limits = Limits { depth: 100, digits: 100, ..Limits::DEFAULT };

/// Gives `read` the text of `bytes`. An error must be one that can be drawn.
fn reading(bytes: &[u8], read: impl FnOnce(&str) -> Result<(), Diagnostic>) {
    let Ok(text) = syntax::decode(bytes) else { return };
    if let Err(error) = read(&text) {
        assert!(error.render("input", &text).starts_with("error"));
    }
}

/// A program that is accepted prints as itself, and every later stage takes it.
fn accepted(program: Program, text: &str) -> Result<(), Diagnostic> {
    for notation in [Notation::Canonical, Notation::While] {
        let printed = program.tree.spelled(notation).to_string();
        assert!(syntax::parse_tree(&printed).as_ref() == Ok(&program.tree), "{printed}");
    }
    assert!(program.warnings.iter().all(|it| it.render("input", text).starts_with("warning")));
    assert!(to_json(&program).is_object());
    let cfg = Cfg::lower(Arc::new(program), Init::Any);
    to_c(&cfg.program, CStyle::Standalone).map(drop)
}

/// A program in any notation.
pub fn program(bytes: &[u8]) {
    reading(bytes, |text| accepted(syntax::parse_within(text, LIMITS)?, text));
}

/// A program of TIP, Interproc, mini-C or Guarded Commands. What is written from it is read again.
pub fn dialects(bytes: &[u8]) {
    let courses = [Dialect::Tip, Dialect::Interproc, Dialect::MiniC, Dialect::Gcl];
    for dialect in courses {
        let options =
            ReadOptions { dialect: Some(dialect), limits: LIMITS, ..ReadOptions::default() };
        reading(bytes, |text| {
            let program = crate::dialects::read(bytes, &options).program?;
            for other in courses.into_iter().chain([Dialect::Imp]) {
                if let Ok(written) = other.write(&program) {
                    assert!(other.parse(&written).is_ok(), "{written}");
                }
            }
            assert!(program.warnings.iter().all(|it| !it.render("input", text).is_empty()));
            Cfg::lower(Arc::new(program), Init::Any);
            Ok(())
        });
    }
}

/// C without directives, which would have the preprocessor open whatever file the bytes name.
pub fn c(bytes: &[u8]) {
    reading(bytes, |text| {
        if ["#", "%:", "\\\n"].iter().any(|start| text.contains(start)) {
            return Ok(());
        }
        accepted(import_c(text, None, DataModel::Ilp32, LIMITS)?, text)
    });
}

/// Lines of `LABEL: CONDITION`.
pub fn claims(bytes: &[u8]) {
    reading(bytes, |text| {
        for line in crate::claims::lines(text)? {
            crate::claims::condition(&line.text, &|_| Some(crate::expr::Var::new(0)))?;
        }
        Ok(())
    });
}

/// A line for the calculator.
pub fn calc(bytes: &[u8]) {
    for domain in ["interval", "sign", "congruence", "set"] {
        let analysis = domain.parse().expect("it is built in");
        reading(bytes, |text| calculate(text, &analysis, &Options::default(), LIMITS).map(drop));
    }
}

/// A system of constraints.
pub fn constraints(bytes: &[u8]) {
    let options = Options { max_iterations: Some(50), ..Options::default() };
    reading(bytes, |text| {
        let system = Constraints::read(text, LIMITS)?;
        system.solve(&system.carrier(), &options, false).map(drop)
    });
}

/// The settings at the top of a saved failure.
pub fn header(bytes: &[u8]) {
    let refusal = |message| Diagnostic::error(syntax::Span::default(), message);
    reading(bytes, |text| Header::read(text).map(drop).map_err(refusal));
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::random::Rng;

    /// The text with one piece dropped, or copied to another place.
    fn mutated(text: &[u8], rng: &mut Rng) -> Vec<u8> {
        let (start, at) = (rng.below(text.len()), rng.below(text.len()));
        let piece = start..text.len().min(start + 1 + rng.below(12));
        match rng.chance(50) {
            true => [&text[..piece.start], &text[piece.end..]].concat(),
            false => [&text[..at], &text[piece], &text[at..]].concat(),
        }
    }

    #[test]
    fn each_reader_takes_its_seeds_and_their_neighbours() {
        let readers = [program, dialects, c, claims, calc, constraints, header];
        let count = crate::testing::seeds(40).end;
        for (name, read) in ["program", "dialects", "c", "claims", "calc", "constraints", "header"]
            .iter()
            .zip(readers)
        {
            // The published package has no `fuzz/`, so the seeds are kept with the tests.
            let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/seeds").join(name);
            for file in std::fs::read_dir(folder).unwrap() {
                let seed = std::fs::read(file.unwrap().path()).unwrap();
                read(&seed);
                for number in 0..count {
                    let mutant = mutated(&seed, &mut Rng::new(0, number));
                    let survived = std::panic::catch_unwind(|| read(&mutant)).is_ok();
                    assert!(survived, "{name}: {}", String::from_utf8_lossy(&mutant));
                }
            }
        }
    }
}
