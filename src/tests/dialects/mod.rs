//! The courses' notations: what their programs mean, what is refused, and round trips.

mod detection;
mod meanings;
mod refusals;
mod round_trips;
mod wording;

use crate::concrete::{Collector, RunOutcome};
use crate::dialects::Dialect;
use crate::program::Program;

fn read(dialect: Dialect, text: &str) -> Program {
    let program = dialect.parse(text).unwrap_or_else(|it| panic!("{}", it.render("test", text)));
    Program::lower(Ok(program)).unwrap()
}

/// Every way in which a run can end: its last state, or its failure.
fn endings(dialect: Dialect, text: &str) -> String {
    let reachable = Collector::new(&read(dialect, text)).collect();
    let failures = reachable.failures().map(|(outcome, _)| match outcome {
        RunOutcome::Failed { kind, line } => format!("{kind:?} fails on line {line}"),
        other => format!("{other:?}"),
    });
    let mut endings = Vec::from_iter(reachable.at("exit").map(|it| it.to_string()).chain(failures));
    endings.sort();
    endings.join(" | ")
}
