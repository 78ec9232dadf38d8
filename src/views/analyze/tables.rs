//! Tables with a row for each point.

use super::facts::{Detail, Facts};
use super::listing::point_label;
use crate::analysis::dataflow::Paths;
use crate::analysis::{Invariant, Outcome};
use crate::document::{Document, Table, Text};
use crate::syntax::tree::Stmt;
use crate::syntax::{PointId, Program};

/// Each point's statement, on one line.
fn statements(program: &Program) -> Vec<Text> {
    let mut statements = vec![Text::default(); program.points.len()];
    let mut note = |stmt: &Stmt| {
        if let Some(point) = stmt.point {
            statements[point.index()] = Text::code(program.headline(stmt));
        }
        false
    };
    let tree = &program.tree;
    for stmt in tree.body.iter().chain(tree.functions.iter().flat_map(|function| &function.body)) {
        stmt.any(&mut note);
    }
    statements
}

/// A table that starts each row with a point and its statement.
fn by_point<'a, R: IntoIterator<Item = Text>>(
    outcome: &Outcome,
    points: &[PointId],
    titles: impl IntoIterator<Item = &'a str>,
    cells: impl Fn(PointId) -> R,
) -> Table {
    let program = &outcome.cfg().program;
    let mut table = Table::new(["point", "statement"].into_iter().chain(titles)).with_numeric([0]);
    let statements = statements(program);
    for &point in points {
        let statement = statements[point.index()].clone();
        table.row([point_label(outcome, point).into(), statement].into_iter().chain(cells(point)));
    }
    table
}

pub fn side_by_side(outcomes: &[Outcome], points: &[PointId], detail: &Detail) -> Table {
    let names = outcomes.iter().map(|outcome| outcome.analysis().name());
    let columns: Vec<_> =
        outcomes.iter().map(|outcome| (outcome, Facts::new(outcome, detail))).collect();
    by_point(&outcomes[0], points, names, |point| {
        columns.iter().map(move |(outcome, facts)| facts.at(outcome, point))
    })
}

/// A test has an exit for each point that can come next.
pub fn entry_exit(outcome: &Outcome, points: &[PointId], facts: &Facts) -> Table {
    let way_out = |next: &Invariant| {
        Text::dim(format!("to {}: ", facts.program.point(next.point()).name)) + facts.text(next)
    };
    by_point(outcome, points, ["entry", "exit"], |point| {
        let exit = match &outcome.after(point)[..] {
            [only] => facts.text(only),
            several => Text::join(several.iter().map(way_out), "\n"),
        };
        [facts.at(outcome, point), exit]
    })
}

/// Each statement's two sets, and the equation that they stand in.
pub fn kill_gen(outcome: &Outcome, points: &[PointId]) -> Document {
    let mut document = Document::new();
    let Some(definition) = outcome.analysis().dataflow() else {
        let name = Text::code(outcome.analysis().name());
        document
            .paragraph(name + " has no kill and gen sets; a dataflow analysis such as live has.");
        return document;
    };
    let set = |names: Vec<String>| Text::math(format!("{{{}}}", names.join(", ")));
    let sets = |point| outcome.kill_and_gen(point).into_iter().flatten().map(set);
    document.table(by_point(outcome, points, ["kill", "gen"], sets));
    let [result, argument] =
        if outcome.analysis().is_backward() { ["entry", "exit"] } else { ["exit", "entry"] };
    let paths = if definition.paths == Paths::Some { "union" } else { "intersection" };
    let mut legend = format!(
        "A statement's {result} is its {argument} without kill, and then with gen. Where paths meet, \
         the {paths} is taken."
    );
    if !outcome.cfg().calls.is_empty() {
        legend += " A call also does what the function's own statements do.";
    }
    document.paragraph(Text::dim(legend));
    document
}

/// The result of a backward analysis from the checks that may fail, beside the invariants.
pub fn preconditions(
    outcome: &Outcome,
    points: &[PointId],
    facts: &Facts,
    found: Option<&[Invariant]>,
) -> Document {
    let mut document = Document::new();
    let Some(found) = found else {
        document.paragraph("There is no precondition, since the analysis did not stabilise.");
        return document;
    };
    let cells = |point: PointId| [facts.at(outcome, point), facts.text(&found[point.index()])];
    document.table(by_point(outcome, points, ["invariant", "a check fails only if"], cells));
    let scope =
        if outcome.cfg().calls.is_empty() { "" } else { " (in a function, until it returns)" };
    document.paragraph(Text::dim(format!(
        "From any other state at that point, every check passes{scope}. ⊥ means that none can fail."
    )));
    document
}

pub fn pointers(outcome: &Outcome, points: &[PointId]) -> Table {
    by_point(outcome, points, ["points to", "may alias", "must alias"], |point| {
        let invariant = outcome.at(point);
        let edge = |(from, to): (String, Vec<String>)| format!("{from} → {{{}}}", to.join(", "));
        let edges: Vec<String> = invariant.points_to().into_iter().map(edge).collect();
        let graph = Text::math(if invariant.is_bottom() { "⊥".into() } else { edges.join(", ") });
        [graph, pairs(outcome, &invariant, false), pairs(outcome, &invariant, true)]
    })
}

/// The pairs that may alias, or only those that must.
pub fn aliases(outcome: &Outcome, invariant: &Invariant, must: bool) -> Vec<[String; 2]> {
    let chosen = invariant.aliases().into_iter().filter(|alias| alias.must || !must);
    chosen.map(|alias| [alias.left, alias.right].map(|var| outcome.cfg().name(var))).collect()
}

fn pairs(outcome: &Outcome, invariant: &Invariant, must: bool) -> Text {
    let pair = |[left, right]: [String; 2]| format!("({left}, {right})");
    Text::math(Vec::from_iter(aliases(outcome, invariant, must).into_iter().map(pair)).join(", "))
}

/// What an analysis finds besides its invariants: aliases, or reads of unassigned variables.
pub fn findings(outcome: &Outcome, named: bool) -> Document {
    let program = &outcome.cfg().program;
    let mut lines = Vec::new();
    if outcome.analysis().is_about_pointers() && outcome.cfg().uses_memory() {
        let exit = outcome.at(program.exit());
        for (words, must) in [("May alias at exit: ", false), ("Must alias at exit: ", true)] {
            let pairs = pairs(outcome, &exit, must);
            lines.push(Text::from(words) + if pairs.is_empty() { "no pair".into() } else { pairs });
        }
    }
    lines.extend(outcome.unassigned_reads().iter().map(|read| {
        let verdict = if read.always { Text::bad("is used") } else { Text::warning("may be used") };
        let place = Text::from(format!("Line {}: ", program.point(read.point).span.line));
        place + Text::code(outcome.cfg().name(read.var)) + " " + verdict + " before it is assigned."
    }));
    let mut document = Document::new();
    if !lines.is_empty() {
        let whose = named.then(|| Text::strong(outcome.analysis().name()));
        document.paragraph(Text::join(whose.into_iter().chain(lines), "\n"));
    }
    document
}
