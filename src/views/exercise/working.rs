//! Pieces of working that several solutions share.

use crate::analysis::{Invariant, Outcome};
use crate::cfg::{Cfg, CheckKind};
use crate::course::exercise::{Contrast, Solved};
use crate::course::grade::{Topic, Valuation};
use crate::document::{Cell, Document, Mark, Table, Text};
use crate::expr::Var;
use crate::lattice::solver::Operator;
use crate::views::analyze::mark;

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
        CheckKind::Assert if check.point != contrast.point => {
            format!("that point {point} is never reached")
        }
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

/// The columns of the table of iterates.
pub fn rounds(solved: &Solved) -> Vec<Topic> {
    (1..=solved.outcome.solution().rounds).map(Topic::Round).collect()
}

/// The iterates, a column each, as one fills them in on paper.
pub fn iterates(solved: &Solved) -> Document {
    let outcome = &solved.outcome;
    let mut now: Vec<Invariant> = Vec::new();
    let mut columns = Vec::new();
    for changes in outcome.iterates() {
        now.extend(changes.iter().skip(now.len()).map(|(value, _)| value.clone()));
        let mut marks = vec![None; now.len()];
        for (value, operator) in changes {
            // Where widening only joins, it is not worth a sign of its own.
            let sign =
                if solved.setup.has_infinite_chains() { mark(operator) } else { Mark::Changed };
            let point = value.point().index();
            (now[point], marks[point]) = (value, Some(sign));
        }
        let cell = |(value, mark)| Cell::marked(cell_text(solved, value), mark);
        columns.push(Vec::from_iter(now.iter().zip(marks).map(cell)));
    }
    let titles = rounds(solved).into_iter().map(Topic::column_title);
    let mut table = Table::new(["point".to_owned()].into_iter().chain(titles));
    for (row, point) in outcome.cfg().program.points.iter().enumerate() {
        table.row(
            [Cell::from(&*point.name)]
                .into_iter()
                .chain(columns[1..].iter().map(|it| it[row].clone())),
        );
    }
    with_key(solved, table)
}

/// The same table with nothing in it, and room to write.
pub fn blank_iterates(solved: &Solved) -> Document {
    let titles = rounds(solved).into_iter().map(Topic::column_title);
    let variables = variables(&solved.outcome).len();
    with_key(solved, form(solved, titles, variables.min(2)))
}

/// A blank table with a row for each point, and `room` lines of handwriting in each.
pub fn form(solved: &Solved, titles: impl IntoIterator<Item = String>, room: usize) -> Table {
    let points = solved.outcome.cfg().program.points.iter().map(|point| point.name.to_string());
    Table::form(["point".to_owned()].into_iter().chain(titles).collect(), points, room)
}

fn with_key(solved: &Solved, table: Table) -> Document {
    let mut document = Document::new();
    if !solved.setup.is_relational() {
        let names = tuple(&solved.outcome, |var| solved.outcome.cfg().name(var));
        document.paragraph(Text::from("Each cell is the value of ") + names + ".");
    }
    document.table(table);
    document
}

fn cell_text(solved: &Solved, value: &Invariant) -> Text {
    match value.is_bottom() || solved.setup.is_relational() {
        true => Text::math(value.to_string()),
        false => tuple(&solved.outcome, |var| value.describe_var(var)),
    }
}

fn variables(outcome: &Outcome) -> Vec<Var> {
    let program = &outcome.cfg().program;
    program.visible_integers(program.exit())
}

fn tuple(outcome: &Outcome, part: impl Fn(Var) -> String) -> Text {
    let parts: Vec<String> = variables(outcome).into_iter().map(part).collect();
    Text::math(if parts.len() == 1 { parts.concat() } else { format!("({})", parts.join(", ")) })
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
        (!values[0].is_bottom()).then(|| Text::from(place) + applied(solved, sign, &values))
    });
    steps.collect()
}

/// `old ∇ incoming = new`, for each variable that changed if they are independent.
fn applied(Solved { setup, outcome }: &Solved, sign: &str, values: &[Invariant; 3]) -> Text {
    if setup.is_relational() {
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
