//! Stepping through the solver's record, for the main analysis.

use std::rc::Rc;

use super::stepping::count_of;
use crate::analysis::{Fact, Outcome};
use crate::document::{Document, Equation, Table, Text, count, grouped};
use crate::lattice::solver::{Operator, Update};
use crate::repl::reply::{Reply, USAGE, says};
use crate::repl::session::Session;
use crate::syntax::PointId;
use crate::views::analyze::{self, Detail, Facts};
use crate::views::flow::Flow;

/// The updates of the unknowns that are points, each with its point.
pub fn updates(outcome: &Outcome) -> Vec<(PointId, &Update<Fact>)> {
    let all = outcome.solution().updates.iter();
    all.filter_map(|update| Some((outcome.point_of(update.unknown)?, update))).collect()
}

fn outcome(session: &Session) -> Result<Rc<Outcome>, String> {
    session.require_program()?;
    session.results.outcome(&session.main_analysis())
}

pub fn equations(session: &mut Session, _: &str) -> Reply {
    session.require_program()?;
    Ok(Document::new().equations(system(session)).clone())
}

/// The equations of the main analysis, one for each point.
fn system(session: &Session) -> Vec<Equation> {
    let flow = Flow::of(&session.source.program);
    if session.main_analysis().is_backward() { flow.backward_equations() } else { flow.equations() }
}

pub fn iterate(session: &mut Session, text: &str) -> Reply {
    let outcome = outcome(session)?;
    let (updates, before) = (updates(&outcome), session.updates_shown);
    let by = |text: &str| count_of(text.trim()).map(|n| usize::try_from(n).unwrap_or(usize::MAX));
    let target = match (text, text.strip_prefix('-').or(text.strip_prefix("back"))) {
        ("start", _) => 0,
        ("end", _) => updates.len(),
        (_, Some(back)) => before.saturating_sub(by(back)?),
        (_, None) => before.saturating_add(by(text)?),
    };
    session.updates_shown = target.min(updates.len());
    let ending = Text::from(format!("That was the last update: {}.", analyze::ending(&outcome)));
    let Some(&(point, update)) = session.updates_shown.checked_sub(1).map(|last| &updates[last])
    else {
        return says(format!(
            "The solver is at its start, with {} to come.",
            count(updates.len(), "update")
        ));
    };
    if target > before && before == updates.len() {
        return says(ending);
    }
    let (number, all) = (grouped(session.updates_shown), grouped(updates.len()));
    let heading = Text::from(format!("Update {number} of {all}, at "))
        + unknown_name(&outcome, update.unknown);
    let mut document = Document::new();
    document.paragraph(heading + Text::dim(format!(" (iterate {})", grouped(update.round))));
    document.equations(system(session).into_iter().nth(point.index()));
    document.table(update_table(&outcome, point, update));
    if session.updates_shown == updates.len() {
        document.paragraph(ending);
    }
    Ok(document)
}

/// Its point, and the calls under which this copy of the point is analysed.
fn unknown_name(outcome: &Outcome, unknown: usize) -> Text {
    let name = Text::strong(&*outcome.cfg().program.point(outcome.statement_of(unknown)).name);
    match &outcome.context_of(unknown)[..] {
        [] => name,
        calls => name + format!(" (called at {})", calls.join(", then ")),
    }
}

fn update_table(outcome: &Outcome, point: PointId, update: &Update<Fact>) -> Table {
    let detail = Detail::Fitting;
    let facts = Facts::new(outcome, &detail);
    let value = |fact| facts.text(&outcome.view(point, [fact]));
    let made_by = match update.operator {
        Operator::Evaluate => "new = right side".to_owned(),
        Operator::Reset => "new, to solve the loop afresh".to_owned(),
        Operator::Undo => "new, the last post-fixpoint".to_owned(),
        operator => format!("new = old {} right side", operator.symbol()),
    };
    let waiting = update.worklist.iter().map(|&unknown| unknown_name(outcome, unknown));
    let waiting = Some(Text::join(waiting, ", ")).filter(|list| !list.is_empty());
    let mut table = Table::new(["", outcome.analysis().name()]);
    table.row(["old".into(), value(&update.old)]);
    if update.operator != Operator::Evaluate {
        table.row(["right side".into(), value(&update.incoming)]);
    }
    table.row([Text::strong(made_by), value(&update.new)]);
    table.row(["worklist".into(), waiting.unwrap_or_else(|| Text::dim("empty"))]);
    table
}

pub fn table(session: &mut Session, text: &str) -> Reply {
    let outcome = outcome(session)?;
    let (updates, rounds) = (updates(&outcome), outcome.solution().rounds);
    let last = match (text, updates.get(session.updates_shown)) {
        ("all", _) | ("", None) => rounds,
        // An iterate is shown once all of its updates are made.
        ("", Some((_, next))) => next.round.saturating_sub(1),
        _ => return Err(USAGE),
    };
    let mut document =
        analyze::iterates_table(&outcome, last, &Facts::new(&outcome, &Detail::Fitting));
    document.paragraph(match rounds - last {
        0 => Text::dim(format!("The end: {}.", analyze::ending(&outcome))),
        more => Text::dim(format!(
            "{} to come; `iterate` goes on, and `table all` shows them.",
            count(more, "iterate")
        )),
    });
    Ok(document)
}
