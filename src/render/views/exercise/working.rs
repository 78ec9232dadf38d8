//! Pieces of working that several solutions share.

use crate::analysis::{Invariant, Outcome};
use crate::cfg::{Cfg, CheckKind};
use crate::course::exercise::{Contrast, Solved};
use crate::course::grade::Valuation;
use crate::lattice::solver::Operator;
use crate::render::views::analyze::{Detail, Facts, iterates_table};
use crate::render::{Block, Document, Mark, Row, Text};

/// The name of the loop's head; empty if there is no loop.
pub fn head_of(Solved { outcome, .. }: &Solved) -> String {
    let program = &outcome.cfg().program;
    let head = program.point_ids().find(|&point| outcome.is_widening_point(point));
    head.map(|head| program.point(head).name.to_string()).unwrap_or_default()
}

pub fn check_name(contrast: &Contrast) -> String {
    let cfg = contrast.weak.outcome.cfg();
    let check = cfg.check(contrast.check);
    let point = &cfg.program.point(check.point).name;
    match check.kind {
        CheckKind::Assert => format!("the assertion at {point}"),
        _ => format!("the division at {point} safe"),
    }
}

pub fn thresholds(solved: &Solved) -> String {
    let constants = solved.outcome.cfg().constants.iter().map(ToString::to_string);
    format!("{{{}}}", constants.collect::<Vec<_>>().join(", "))
}

pub fn state(cfg: &Cfg, state: &Valuation) -> Text {
    let pairs = state.iter().map(|(var, value)| format!("{} = {value}", cfg.name(*var)));
    Text::math(pairs.collect::<Vec<_>>().join(", "))
}

/// The table of the first `rounds` iterates. Where widening only joins, it is not marked.
pub fn iterates(solved: &Solved, rounds: usize) -> Document {
    let outcome = &solved.outcome;
    let last = rounds.min(outcome.solution().rounds);
    let mut document = iterates_table(outcome, last, &Facts::new(outcome, &Detail::All));
    for block in document.blocks.iter_mut().filter(|_| !solved.setup.has_infinite_chains()) {
        let Block::Table(table) = block else { continue };
        for row in &mut table.rows {
            let Row::Cells(cells) = row else { continue };
            cells.iter_mut().for_each(|it| it.mark = it.mark.and(Some(Mark::Changed)));
        }
    }
    document
}

/// Each use of one of `operators` that changed a value, spelled out.
pub fn steps(solved: &Solved, operators: &[Operator]) -> Vec<Text> {
    let outcome = &solved.outcome;
    let updates = outcome.solution().updates.iter().filter(|it| operators.contains(&it.operator));
    let steps = updates.filter(|_| solved.setup.has_infinite_chains()).filter_map(|update| {
        let point = outcome.point_of(update.unknown)?;
        let values =
            [&update.old, &update.incoming, &update.new].map(|it| outcome.view(point, [it]));
        let sign = if update.operator == Operator::Widen { "∇" } else { "Δ" };
        let place =
            format!("Round {}, point {}: ", update.round, outcome.cfg().program.point(point).name);
        (!values[0].is_bottom()).then(|| Text::from(place) + applied(outcome, sign, &values))
    });
    steps.collect()
}

/// `old ∇ incoming = new`, for each variable that changed if they are independent.
fn applied(outcome: &Outcome, sign: &str, values: &[Invariant; 3]) -> Text {
    let relates =
        |it: &Invariant| it.condition().conjuncts().iter().any(|part| part.vars().len() > 1);
    if values.iter().any(relates) {
        let [old, incoming, new] = values;
        return Text::math(format!("({old}) {sign} ({incoming}) = ({new})"));
    }
    let vars = outcome.cfg().program.visible_integers(values[0].point()).into_iter();
    let each = vars.filter_map(|var| {
        let [old, incoming, new] = values.each_ref().map(|value| value.describe_var(var));
        let name = Text::from("for ") + Text::math(outcome.cfg().name(var)) + ", ";
        (old != new).then(|| name + Text::math(format!("{old} {sign} {incoming} = {new}")))
    });
    Text::join(each, "; ")
}
